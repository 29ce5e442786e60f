"""Results as they were published. An upgrade, or a new roster or rules file, changes none of them: `rescore` does."""

from msgspec.structs import replace

from robot.club.contest import roster_from
from robot.club.context import Context
from robot.editions.inputs import Inputs, inputs_of, read_stored
from robot.editions.run_document import read_document
from robot.editions.runs import judge_inputs, latest_run, summary_of
from robot.editions.stored_verdicts import as_stored
from robot.store.tables import EditionRow, RunRow, SubmissionRow
from robot.system.errors import Refused
from scoring.common.log import Log
from scoring.entries.results import Results, Submission
from scoring.entries.roster import Roster
from scoring.rules.edition import Edition
from scoring.score.document import results_json


def published_results(context: Context, edition: EditionRow) -> Results:
    """Returns the latest run as it was stored. Today's judging only adds the explanations that still fit."""
    run = latest_run(context, edition)
    inputs, summary = inputs_of(run), summary_of(run)
    results = _judge_today(context, edition, inputs)
    stored = read_document(run.document)
    if read_document(results_json(results)) != stored:
        submissions = _submissions_by_station(context, edition, inputs, results)
        results = as_stored(results, submissions, inputs.decisions, stored, summary, run.version)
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


def _judge_today(context: Context, row: EditionRow, inputs: Inputs) -> Results:
    try:
        return judge_inputs(context, row, inputs)
    except Refused:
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
    except Refused:
        return None
