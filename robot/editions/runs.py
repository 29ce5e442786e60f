"""Scoring runs. A run records its inputs and its results, and is never edited."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from functools import partial

import msgspec
from msgspec.structs import replace

from robot.club.context import Context
from robot.editions.inputs import (
    Inputs,
    LoadedInputs,
    inputs_of,
    load_inputs,
    make_inputs,
    references_from,
    submissions_from,
)
from robot.editions.judgements import pack_judgement
from robot.editions.ledger import Ledger
from robot.editions.references_in_use import references_in_use
from robot.store.tables import EditionRow, RunRow
from robot.system.version import VERSION
from robot.text.refusal import Refusal
from scoring.common.messages import InputError
from scoring.entries.results import Results
from scoring.judgement import collector_paused, judge
from scoring.review.groups import doubtful_groups
from scoring.score.document import results_json
from scoring.season.summary import Summary, summarise

Outputs = dict[str, bytes | str]
"""A run's columns, by name."""


def summary_of(run: RunRow) -> Summary:
    return msgspec.json.decode(run.summary, type=Summary)


def groups_of(run: RunRow) -> list[tuple[int, ...]]:
    """Returns the receipts of each group of logs that hardly any other sender's log confirms."""
    return msgspec.json.decode(run.groups or "[]", type=list[tuple[int, ...]])


def has_competitors(run: RunRow) -> bool:
    """Tells whether a run has anything to publish. One stray log from years ago makes an edition too."""
    inputs = inputs_of(run)
    return bool(inputs.table) or any(not late for _, late in inputs.logs)


def is_empty(context: Context, edition: EditionRow) -> bool:
    """Tells whether an edition has closed with nothing to publish. It stays there until a log counts as in time.

    It goes by the logs and not by the latest run, so that an import is seen at once.
    """
    if edition.stage != "closed":
        return False
    ledger = Ledger(context, edition)
    return all(map(ledger.is_late, ledger.to_score()))


def without_empty(context: Context, editions: Iterable[EditionRow]) -> list[EditionRow]:
    return [each for each in editions if not is_empty(context, each)]


def under_way(context: Context) -> list[EditionRow]:
    """Lists the editions that are on their way to official results."""
    unfinished = context.store.editions.unfinished(context.config.contests)
    return [each for each in without_empty(context, unfinished) if each.stage != "official"]


def present_inputs(
    context: Context,
    edition: EditionRow,
    new_roster: bool = False,
    new_countries: bool = False,
    new_rules: bool = False,
) -> Inputs:
    ledger = Ledger(context, edition)
    logs = ((log, ledger.is_late(log)) for log in ledger.to_score() if not edition.results_table)
    inputs = make_inputs(context, edition, logs, new_roster, new_countries, new_rules)
    return replace(inputs, references=references_in_use(context, edition))


def is_out_of_date(context: Context, edition: EditionRow) -> bool:
    """Tells whether an input has changed since the latest run. An upgrade alone does not outdate published results."""
    run = context.store.editions.latest_run(edition)
    if not run or (run.version != VERSION and not edition.unofficial_at):
        return True
    return inputs_of(run) != present_inputs(context, edition)


def trial_run(context: Context, edition: EditionRow, inputs: Inputs) -> RunRow:
    """Scores these inputs only as far as telling who would move. The run has no more than its document."""
    return _run(context, edition, inputs, _document)


def _run(context: Context, edition: EditionRow, inputs: Inputs, work: Callable[[LoadedInputs], Outputs]) -> RunRow:
    encoded = msgspec.json.encode(inputs)
    key = (work, edition.id, edition.date, encoded)
    if inputs.table:
        work = partial(_outputs_of_table, table=context.store.blobs.get(inputs.table))
    outputs = context.done(key) or context.slow(key, partial(work, load_inputs(context, edition, inputs)))
    return RunRow(edition_id=edition.id, made_at=context.now, version=VERSION, inputs=encoded, **outputs)


def score(
    context: Context,
    edition: EditionRow,
    new_roster: bool = False,
    new_countries: bool = False,
    new_rules: bool = False,
) -> RunRow:
    """Scores an edition as it stands, and stores the run. Call it within `context.atomically`."""
    run = _run(context, edition, present_inputs(context, edition, new_roster, new_countries, new_rules), _outputs)
    context.store.blobs.put(context.contest(edition).roster_file)
    if country_file := context.contest(edition).country_file:
        context.store.blobs.put(country_file)
    edition.site_stale = True
    return context.store.add(run)


def latest_run(context: Context, edition: EditionRow) -> RunRow:
    run = context.store.editions.latest_run(edition)
    if not run:
        raise Refusal("action.not_scored", edition=context.name_of(edition))
    return run


def judge_inputs(context: Context, edition: EditionRow, inputs: Inputs) -> Results:
    """Judges stored inputs by today's code."""
    return judge_loaded(load_inputs(context, edition, inputs))


def judge_loaded(loaded: LoadedInputs) -> Results:
    submissions, references = submissions_from(loaded.files), references_from(loaded.references)
    return judge(loaded.edition, submissions, loaded.roster, loaded.decisions, references=references)


@contextmanager
def _judged(loaded: LoadedInputs) -> Iterator[Results]:
    """Judges, and then parts the lines from each other, which frees them far sooner than the collector would."""
    with collector_paused(among_threads=True):
        results = judge_loaded(loaded)
        yield results
        for sheet in results.sheets + results.references:
            for line in sheet.lines:
                line.partner = None
            sheet.lines, sheet.log.qsos = [], []


def _document(loaded: LoadedInputs) -> Outputs:
    with _judged(loaded) as results:
        return {"document": results_json(results)}


def _outputs(loaded: LoadedInputs) -> Outputs:
    """Works out the columns of a run that follow from its inputs."""
    senders, encode = {file.receipt: file.sender for file in loaded.files if file.sender}, msgspec.json.encode
    with _judged(loaded) as results:
        return {
            "summary": encode(summarise(results)),
            "document": results_json(results),
            "judgement": pack_judgement(results),
            "groups": encode([group.receipts for group in doubtful_groups(results, senders)]).decode(),
        }


def _outputs_of_table(loaded: LoadedInputs, table: bytes) -> Outputs:
    from scoring.season.entered import enter_table, results_from

    try:
        summary = enter_table(table, loaded.edition, loaded.roster).summary
    except InputError as fault:  # The rules have changed under it.
        raise Refusal("table.not_understood", fault.message) from None
    return {"summary": msgspec.json.encode(summary), "document": results_json(results_from(loaded.edition, summary))}
