"""Tells the sender of a log that its status has changed."""

from collections.abc import Mapping

from robot.club.context import Context
from robot.editions.ledger import Ledger
from robot.outbox.queue import Priority, enqueue
from robot.reports.replies import status_letter
from robot.store.tables import Status, SubmissionRow


def tell_new_statuses(
    context: Context, ledger: Ledger, changed: Mapping[SubmissionRow, Status], cause: str, reason: str = ""
) -> None:
    """Queues a mail for each log in `changed`, which holds the former statuses. `reply.because_<cause>` says why."""
    for log, former in changed.items():
        # That a log was replaced is told with the log that replaces it.
        if "superseded" not in (former, log.status):
            tell_status(context, ledger, log, cause, reason)


def tell_status(context: Context, ledger: Ledger, log: SubmissionRow, cause: str, reason: str = "") -> None:
    """Queues a mail that gives a log's present status, if its sender has an address."""
    if log.sender not in ("", context.config.smtp.address.lower()):
        is_refused_again = log.status == "rejected" and cause == "undone"
        errors = [each for each in log.problems if each.severity == "error" and is_refused_again]
        letter = status_letter(context, log, ledger.is_late(log), cause, reason, ledger.claims.get(log.id), errors)
        enqueue(context, letter, log.sender, Priority.REPLY, answers=log.mail, edition=log.edition, station=log.station)
