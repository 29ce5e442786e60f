"""Keeps track of the parts of the work that fail, and tells the manager of each failure once."""

import logging
from collections.abc import Callable
from datetime import timedelta

from robot.club.context import Context
from robot.mail.errors import MailError
from robot.outbox.queue import Priority, tell_manager
from robot.reports.alert import alert_letter
from robot.store.tables import OutageRow
from robot.system.backoff import is_due
from robot.system.errors import Refused, StorageError
from scoring.common.problems import InputError

logger = logging.getLogger(__name__)

PATIENCE = timedelta(minutes=30)
"""How long a fault that may mend itself goes without an alert."""
RECEIPT_OVERDUE = timedelta(hours=12)


class Outages:
    def __init__(self, context: Context, retry_now: bool = False) -> None:
        self._context = context
        self._retry_now = retry_now
        self.ongoing = context.store.outages.ongoing()

    def attempt(self, part: str, work: Callable[[], object]) -> bool:
        """Does one part of the work, unless it is waiting after a failure. Returns whether it was done."""
        if self._context.should_stop():
            return False
        if part in self.ongoing and not (self._retry_now or is_due(self.ongoing[part], self._context.now)):
            return False
        failure = _failure_of(part, work)
        if self._context.should_stop():  # Work that was cut short shows neither a fault nor its end.
            return False
        if failure:
            self.begin(part, *failure)
        else:
            self.end(part)
        return not failure

    def begin(self, part: str, message: str, needs_person: bool = True) -> None:
        context = self._context
        with context.store.transaction():
            row = self.ongoing.get(part) or OutageRow(part=part, began=context.now, attempts=0, told=False)
            row.message, row.needs_person, row.tried_at = message, needs_person, context.now
            row.attempts += 1
            self.ongoing[part] = context.store.add(row)
            if not row.told and (needs_person or context.now - row.began >= PATIENCE):
                self._alert(row)

    def end(self, part: str) -> None:
        if row := self.ongoing.pop(part, None):
            with self._context.store.transaction():
                row.ended = self._context.now

    def watch_receipts(self) -> bool:
        """The rules promise a receipt within a day. Returns whether an alert has just been queued."""
        context = self._context
        waiting = (row for row in context.store.outbox.in_state("waiting") if row.priority == Priority.REPLY)
        if overdue := [row for row in waiting if context.now - row.created >= RECEIPT_OVERDUE]:
            first, is_new = overdue[0], "receipts" not in self.ongoing
            cause = first.error or ("" if "sending" in self.ongoing else "Raise hourly_limit or daily_limit in [smtp].")
            self.begin("receipts", f"Unsent replies: {len(overdue)}, the oldest to {first.recipient}. {cause}".strip())
            return is_new
        self.end("receipts")
        return False

    def _alert(self, row: OutageRow) -> None:
        row.told = True
        tell_manager(self._context, alert_letter(self._context.config, row.part, row.message, row.began))


def _failure_of(part: str, work: Callable[[], object]) -> tuple[str, bool] | None:
    """Does the work. If it fails, returns why, and whether that needs a person."""
    try:
        work()
    except StorageError:
        raise
    except MailError as fault:
        return str(fault), fault.kind in ("tls", "login", "folder")
    except (InputError, Refused, OSError) as fault:
        return str(fault), True
    except Exception as fault:
        logger.exception("Unforeseen fault in %s", part)
        return f"{type(fault).__name__}: {fault}. This is a fault in logrobot; please report it.", True
    return None
