"""Tells entrants of their results, and of a change in the status of their log."""

from collections import defaultdict
from collections.abc import Mapping

from robot.club.context import Context
from robot.editions.ledger import Ledger
from robot.editions.owners import correspondent
from robot.editions.schedule import publication
from robot.outbox.queue import Priority, enqueue
from robot.reports.entrant import Reports
from robot.reports.replies import status_letter
from robot.store.tables import EditionRow, Status, SubmissionRow
from scoring.entries.results import Entry, Results

_WHILE_HELD = " (held)"
"""Marks a report that could not go to the log's sender, who is owed one when the log is released."""


def send_reports(context: Context, edition: EditionRow, results: Results) -> list[str]:
    """Queues a report for each station that has had none, or whose result differs from its last. Returns them."""
    reports = Reports(results, context.style)
    told = context.store.outbox.last_gists("report", edition.id)
    logs = {log.id: log for log in context.store.submissions.of_edition(edition)}
    stations: dict[str, list[Entry]] = defaultdict(list)
    for entry in results.entries:
        stations[entry.station].append(entry)
    mailed = []
    for station, entries in stations.items():
        gist = "; ".join(f"{each.category} {each.status} {each.place} {each.score} {each.percent}" for each in entries)
        own = [logs[sheet.submission.receipt] for entry in entries for sheet in entry.sheets]
        changed = station in told and told[station].removesuffix(_WHILE_HELD) != gist
        gist += _WHILE_HELD if any(log.status == "held" for log in own) else ""
        addresses = {correspondent(context, edition, log) for log in own} - {""}
        if addresses and told.get(station) != gist:
            letter = reports.letter(station, publication(context, edition, changed))
            for address in sorted(addresses):
                enqueue(context, letter, address, Priority.BULK, edition=edition, station=station, gist=gist)
            mailed.append(station)
    return mailed


def tell_new_statuses(
    context: Context, edition: EditionRow, changed: Mapping[SubmissionRow, Status], cause: str, reason: str = ""
) -> None:
    """`changed` holds the former statuses, and `reply.because_<cause>` says why."""
    ledger = Ledger(context, edition)
    for log, former in changed.items():
        # That a log was replaced is told with the log that replaces it.
        if log.mail and log.sender and "superseded" not in (former, log.status):
            letter = status_letter(context, log, ledger.is_late(log), cause, reason)
            enqueue(context, letter, log.sender, Priority.REPLY, answers=log.mail, edition=edition, station=log.station)
