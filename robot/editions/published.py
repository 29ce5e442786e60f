"""Results as they were published. An upgrade, or a new roster or rules file, changes none of them: `rescore` does."""

from msgspec.structs import replace

from robot.club.contest import roster_from
from robot.club.context import Context
from robot.editions.inputs import Inputs, inputs_of, load_inputs, read_stored, references_from, submissions_from
from robot.editions.judgements import unpack_judgement
from robot.editions.run_document import read_document
from robot.editions.runs import judge_inputs, latest_run, summary_of
from robot.editions.stored_verdicts import as_stored
from robot.store.tables import EditionRow, RunRow, SubmissionRow
from robot.text.refusal import Refusal
from scoring.common.log import Log
from scoring.entries.results import Results, Submission
from scoring.entries.roster import Roster
from scoring.judgement import collector_paused
from scoring.rules.edition import Edition
from scoring.score.document import results_json


def published_results(context: Context, edition: EditionRow) -> Results:
    """Returns the latest run as it was stored."""
    run = latest_run(context, edition)
    summary = summary_of(run)
    if summary.from_table:
        from scoring.season.entered import results_from

        return results_from(Edition(inputs_of(run).rules, edition.date), summary)
    results = _as_kept(context, edition, run) or _explained_today(context, edition, run)
    results.clubs = summary.clubs
    for entry, row in zip(results.entries, summary.entries, strict=True):
        entry.claimed = row.claimed
    return results


def published_roster(context: Context, run: RunRow) -> Roster:
    """Returns the roster that a run was made with."""
    return roster_from(context.store.blobs.get(inputs_of(run).roster))


def readable_inputs(context: Context, row: EditionRow, inputs: Inputs) -> Inputs:
    """Returns a run's inputs without any file that today's readers refuse."""
    edition = Edition(inputs.rules, row.date)
    logs = context.store.submissions.with_receipts(receipt for receipt, _ in inputs.logs)
    return replace(inputs, logs=tuple(each for each in inputs.logs if read_today(context, edition, logs[each[0]])))


@collector_paused(among_threads=True)
def _as_kept(context: Context, edition: EditionRow, run: RunRow) -> Results | None:
    """Returns a run's results without judging. None if it kept no judgement, or its files are read otherwise today."""
    if not run.judgement:
        return None
    loaded = load_inputs(context, edition, inputs_of(run))
    try:
        submissions, references = submissions_from(loaded.files), references_from(loaded.references)
        results = unpack_judgement(run.judgement, loaded.edition, submissions, references)
    except (Refusal, ValueError, KeyError):
        return None
    results.roster, results.decisions = loaded.roster, loaded.decisions
    return results if results_json(results) == run.document else None


def _explained_today(context: Context, edition: EditionRow, run: RunRow) -> Results:
    """Rebuilds a run that kept no judgement. Today's judging only adds the explanations that still fit."""
    inputs, stored = inputs_of(run), read_document(run.document)
    results = _judge_today(context, edition, inputs)
    if read_document(results_json(results)) == stored:
        return results
    submissions = _submissions_by_station(context, edition, inputs, results)
    return as_stored(results, submissions, inputs.decisions, stored, summary_of(run), run.version)


def _judge_today(context: Context, row: EditionRow, inputs: Inputs) -> Results:
    try:
        return judge_inputs(context, row, inputs)
    except Refusal:
        return judge_inputs(context, row, readable_inputs(context, row, inputs))


def _submissions_by_station(
    context: Context, row: EditionRow, inputs: Inputs, today: Results
) -> dict[str, list[Submission]]:
    """Lists every log of the run, also one that would not stand today, under the station that it was taken for."""
    standing = {sheet.submission.receipt: sheet.submission for sheet in today.sheets}
    logs = {log.id: log for log in context.store.submissions.of_edition(row)}
    stations: dict[str, list[Submission]] = {}
    for sequence, (receipt, late) in enumerate(inputs.logs):
        log, submission = logs[receipt], standing.get(receipt)
        if not submission:
            content = read_today(context, today.edition, log) or Log("table", log.call, [], band=log.band)
            submission = Submission(log.file_name or f"{log.station}.txt", content, None, late, sequence, receipt)
        stations.setdefault(log.station, []).append(submission)
    return stations


def read_today(context: Context, edition: Edition, log: SubmissionRow) -> Log | None:
    """Reads a stored log, or returns None if today's readers refuse it."""
    try:
        return read_stored(context, edition, log)
    except Refusal:
        return None
