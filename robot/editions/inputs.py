"""All that a result depends on: the rules, the roster, the country file, the logs and the decisions."""

from collections.abc import Iterable, Iterator, Sequence
from datetime import date
from typing import NamedTuple, get_args

import msgspec
from msgspec import Struct
from msgspec.structs import replace

from robot.club.contest import roster_from
from robot.club.context import Context
from robot.editions.readings import UNREADABLE, Readings, unpack_log
from robot.store.housekeeping import blob_key
from robot.store.tables import DecisionRow, EditionRow, ReferenceRow, RunRow, SubmissionRow
from robot.text.refusal import Refusal
from scoring.common.log import Log
from scoring.entries.decisions import Action, Decision
from scoring.entries.results import Submission
from scoring.entries.roster import Roster
from scoring.rules.edition import Edition
from scoring.rules.schema import CHECKLOG, Calendar, Rules, Source


class Inputs(Struct, frozen=True):
    """The inputs of one scoring. They are stored as JSON for ever: never rename a field, and give each a default."""

    rules: Rules
    roster: str
    """The key of the roster file among the blobs."""
    logs: tuple[tuple[int, bool], ...]
    """Each log's receipt number and whether it is late, in the order of arrival."""
    decisions: tuple[Decision, ...]
    chosen: tuple[tuple[int, str], ...] = ()
    """By receipt number, the categories that senders chose after sending."""
    references: tuple[int, ...] = ()
    """The numbers of the reference logs."""
    countries: str = ""
    """The key of the country file among the blobs, for a contest that needs it."""
    table: str = ""
    """The key among the blobs of the published table that stands in for the logs."""


class StoredFile(NamedTuple):
    """A submission and what was read of it, apart from the database."""

    receipt: int
    name: str
    packed: bytes
    call: str
    station: str = ""
    sender: str = ""
    category: str | None = None
    late: bool = False

    def read(self) -> Log:
        if self.packed == UNREADABLE:
            raise Refusal("action.unreadable", receipt=self.receipt, name=self.call or self.name)
        return unpack_log(self.packed)


class LoadedInputs(NamedTuple):
    """What the inputs name, fetched from the database, so that it can be judged outside any transaction."""

    rules: Rules
    day: date
    files: list[StoredFile]
    roster: Roster
    decisions: tuple[Decision, ...]
    country_file: bytes
    references: Sequence[StoredFile] = ()

    @property
    def edition(self) -> Edition:
        return Edition(self.rules, self.day, self.country_file)


def submissions_from(files: Sequence[StoredFile]) -> list[Submission]:
    """Unpacks the logs, which are in the order of arrival."""
    return [
        Submission(file.name, file.read(), file.category, file.late, sequence, file.receipt)
        for sequence, file in enumerate(files)
    ]


def references_from(files: Sequence[StoredFile]) -> list[Submission]:
    """Unpacks the reference logs. One that today's readers refuse is left out, and blocks no scoring."""
    readable = (file for file in files if file.packed != UNREADABLE)
    return [Submission(file.name, file.read(), sequence=file.receipt, receipt=file.receipt) for file in readable]


def inputs_of(run: RunRow) -> Inputs:
    return msgspec.json.decode(run.inputs, type=Inputs)


def make_inputs(
    context: Context,
    edition: EditionRow,
    logs: Iterable[tuple[SubmissionRow, bool]],
    new_roster: bool = False,
    new_countries: bool = False,
    new_rules: bool = False,
) -> Inputs:
    """Puts the rules, the roster and the decisions beside these logs, each given with whether it is late.

    An edition that has closed keeps the rules of its latest run, unless it is given `new_rules`.
    """
    contest, logs = context.contest(edition), list(logs)
    run = context.store.editions.latest_run(edition)
    latest = inputs_of(run) if run else None
    # These two have no bearing on a result, and a change in them must not make one look out of date.
    rules = replace(contest.rules, calendar=Calendar(), source=Source())
    roster = latest.roster if latest and not new_roster and is_past(context, edition) else blob_key(contest.roster_file)
    countries = blob_key(contest.country_file) if contest.country_file else ""
    if latest and not new_rules and edition.stage != "open":
        rules, countries = latest.rules, latest.countries and (countries or latest.countries)
    # The country file changes with the system's updates, which must not move a published result.
    if latest and countries and edition.unofficial_at and not new_countries:
        countries = latest.countries or countries
    rows = context.store.decisions.in_force(edition)
    return Inputs(
        rules=rules,
        roster=roster,
        logs=tuple((log.id, late) for log, late in logs),
        decisions=tuple(decision for row in rows for decision in _decisions_from(context, row)),
        chosen=tuple((log.id, log.chosen) for log, _ in logs if log.chosen),
        countries=countries,
        table=edition.results_table,
    )


def load_inputs(context: Context, edition: EditionRow, inputs: Inputs) -> LoadedInputs:
    store, contest, chosen = context.store, context.contest(edition), dict(inputs.chosen)
    logs = store.submissions.with_receipts(receipt for receipt, _ in inputs.logs)
    borrowed = store.references.with_numbers(inputs.references)
    rows: list[SubmissionRow | ReferenceRow] = [*(logs[receipt] for receipt, _ in inputs.logs), *borrowed]
    packed = dict(zip(rows, Readings(context, Edition(inputs.rules, edition.date)).of(rows), strict=True))
    files = []
    for receipt, late in inputs.logs:
        log = logs[receipt]
        category = chosen.get(receipt) or log.declared
        if category != CHECKLOG and not inputs.rules.category(category):
            category = None  # The rules have lost it since the log came.
        files.append(_stored_file(log, packed[log])._replace(category=category, late=late))
    is_present = inputs.roster == blob_key(contest.roster_file)
    roster = contest.roster if is_present else roster_from(store.blobs.get(inputs.roster))
    references = [StoredFile(row.id, row.file_name, packed[row], row.call) for row in borrowed]
    countries = contest.country_file
    if inputs.countries and inputs.countries != blob_key(countries):
        countries = store.blobs.get(inputs.countries)
    return LoadedInputs(inputs.rules, edition.date, files, roster, inputs.decisions, countries, references)


def read_stored(context: Context, edition: Edition, log: SubmissionRow) -> Log:
    """Returns what was read of a stored log. Raises `Refusal` where it cannot be read."""
    return _stored_file(log, *Readings(context, edition).of([log])).read()


def _stored_file(log: SubmissionRow, packed: bytes) -> StoredFile:
    return StoredFile(log.id, log.file_name or f"{log.station}.txt", packed, log.call, log.station, log.sender)


def _decisions_from(context: Context, row: DecisionRow) -> Iterator[Decision]:
    """Yields what the scoring needs to know of a decision. A refusal is none of it: that log is left out."""
    for action in get_args(Action):
        if action == row.action:
            lines = (row.first_line, row.last_line) if row.first_line and row.last_line else None
            receipts = _shifted_receipts(context, row) if action == "shift" else [0]
            for receipt in receipts:
                yield Decision(action, row.station, row.reason, row.value, row.band, row.id, receipt, lines)


def _shifted_receipts(context: Context, shift: DecisionRow) -> list[int]:
    """Returns the logs that a shift moves. One from release 1.0 names none, and ends with the files that it met."""
    if shift.submission_id:
        return [shift.submission_id]
    logs = context.store.submissions.of_station(shift.station, shift.edition)
    met = [log.id for log in logs if log.received <= shift.made_at]
    return [0] if shift.edition.unofficial_at or len(met) == len(logs) else met


def is_past(context: Context, edition: EditionRow) -> bool:
    """Tells whether an edition keeps the roster that it was scored with."""
    editions = context.store.editions.with_logs(edition.contest)
    return edition.stage == "official" or any(other.date > edition.date for other in editions)
