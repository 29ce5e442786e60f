"""Scoring runs. A run records its inputs, so that its results can be worked out again, line by line, at any time."""

from typing import get_args

import msgspec
from msgspec import Struct
from msgspec.structs import replace

from robot.club.contest import roster_from
from robot.club.context import Context
from robot.editions.ledger import Ledger
from robot.store.housekeeping import blob_key
from robot.store.tables import EditionRow, RunRow, SubmissionRow
from robot.system.errors import Refused
from robot.system.version import VERSION
from scoring.common.log import Log
from scoring.entries.decisions import Action, Decision
from scoring.entries.results import Results, Submission
from scoring.formats import Hints, read_file
from scoring.judgement import judge
from scoring.review.flags import Flag, review
from scoring.rules.edition import Edition
from scoring.rules.schema import CHECKLOG, Calendar, Rules
from scoring.score.document import results_json
from scoring.season.summary import Summary, summarise


class Inputs(Struct, frozen=True):
    """Stored as JSON for ever: never rename a field, and give every new one a default."""

    rules: Rules
    roster: str
    """The key of the roster file among the blobs."""
    logs: tuple[tuple[int, bool], ...]
    """Each log's receipt number and whether it is late, in the order of arrival."""
    decisions: tuple[Decision, ...]


def inputs_of(run: RunRow) -> Inputs:
    return msgspec.json.decode(run.inputs, type=Inputs)


def summary_of(run: RunRow) -> Summary:
    return msgspec.json.decode(run.summary, type=Summary)


def flags_of(run: RunRow) -> list[Flag]:
    return msgspec.json.decode(run.flags, type=list[Flag])


def has_competitors(run: RunRow) -> bool:
    """One stray log from years ago makes an edition too. Such an edition has nothing to publish."""
    return any(not late for _, late in inputs_of(run).logs)


def present_inputs(context: Context, edition: EditionRow, new_roster: bool = False) -> Inputs:
    contest, ledger = context.contest(edition), Ledger(context, edition)
    run = context.store.editions.latest_run(edition)
    keeps_roster = run and not new_roster and _is_past(context, edition)
    return Inputs(
        # The calendar has no bearing on a result, and a new date in it must not make one look out of date.
        rules=replace(contest.rules, calendar=Calendar()),
        roster=inputs_of(run).roster if run and keeps_roster else blob_key(contest.roster_file),
        logs=tuple((log.id, ledger.is_late(log)) for log in ledger.to_score()),
        decisions=tuple(
            Decision(action, row.station, row.reason, row.value, row.band, row.id)
            for row in context.store.decisions.in_force(edition)
            for action in get_args(Action)
            if action == row.action
        ),
    )


def is_out_of_date(context: Context, edition: EditionRow) -> bool:
    run = context.store.editions.latest_run(edition)
    return not run or inputs_of(run) != present_inputs(context, edition)


def score(context: Context, edition: EditionRow, new_roster: bool = False) -> Results:
    """Makes a new run."""
    inputs = present_inputs(context, edition, new_roster)
    context.store.blobs.put(context.contest(edition).roster_file)
    results = judge_inputs(context, edition, inputs)
    encode = msgspec.json.encode
    context.store.add(
        RunRow(
            edition_id=edition.id,
            made_at=context.now,
            inputs=encode(inputs),
            summary=encode(summarise(results)),
            flags=encode(review(results)),
            document=results_json(results),
            version=VERSION,
        )
    )
    edition.site_stale = True
    return results


def latest_run(context: Context, edition: EditionRow) -> RunRow:
    run = context.store.editions.latest_run(edition)
    if not run:
        raise Refused(
            f"{context.title(edition)} is not scored yet. That follows the deadline, or `rescore` does it now."
        )
    return run


def latest_results(context: Context, edition: EditionRow) -> Results:
    return judge_inputs(context, edition, inputs_of(latest_run(context, edition)))


def judge_inputs(context: Context, row: EditionRow, inputs: Inputs) -> Results:
    edition, contest = Edition(inputs.rules, row.date), context.contest(row)
    stored = {log.id: log for log in context.store.submissions.of_edition(row)}
    submissions = []
    for sequence, (receipt, late) in enumerate(inputs.logs):
        log = stored[receipt]
        name = log.file_name or f"{log.station}.txt"
        # The rules may have lost the category since the log came.
        declared = log.declared if log.declared == CHECKLOG or inputs.rules.category(log.declared) else None
        submissions.append(Submission(name, read_stored(context, edition, log), declared, late, sequence, receipt))
    is_present = inputs.roster == blob_key(contest.roster_file)
    roster = contest.roster if is_present else roster_from(context.store.blobs.get(inputs.roster))
    return judge(edition, submissions, roster, inputs.decisions)


def read_stored(context: Context, edition: Edition, log: SubmissionRow) -> Log:
    logs = read_file(context.store.blobs.get(log.blob), Hints(edition.rules.exchange, edition.date, log.call)).logs
    if log.part is None or log.part >= len(logs):
        raise Refused(
            f"Log {log.id} ({log.call or log.file_name}) cannot be read by these rules. Save it with "
            f"`export --log {log.id}`, mend it and `import` it, or leave it out with `decide refuse {log.id}`."
        )
    return logs[log.part]


def _is_past(context: Context, edition: EditionRow) -> bool:
    """A past edition keeps the roster that it was scored with."""
    editions = context.store.editions.of_contests([edition.contest])
    return edition.stage == "official" or any(other.date > edition.date for other in editions)
