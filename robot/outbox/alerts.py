"""Keeps track of the parts of the work that fail, and tells the manager of each failure once."""

import logging
from collections.abc import Callable
from datetime import timedelta

from robot.club.context import Context
from robot.mail.errors import MailError
from robot.outbox.queue import Priority, tell_manager
from robot.reports.alert import alert_letter, word_fault
from robot.store.tables import OutageRow
from robot.system.backoff import is_due
from robot.system.errors import Fault, Refused, StorageError
from scoring.common.messages import InputError

logger = logging.getLogger(__name__)

PATIENCE = timedelta(minutes=30)
"""How long a fault that may mend itself goes without an alert."""
RECEIPT_OVERDUE = timedelta(hours=12)


def alert_manager(context: Context, part: str, fault: Fault, *command: object) -> None:
    """Queues an alert about something that is no outage. Call it inside a transaction."""
    config = context.config
    tell_manager(context, alert_letter(config, part, word_fault(config, fault), context.now, *command))


class Outages:
    """The parts of the work that are failing."""

    def __init__(self, context: Context, retry_now: bool = False) -> None:
        self._context = context
        self._retry_now = retry_now
        self.faults: dict[str, Fault] = {}
        """By part, what the attempts made here have met."""

    @property
    def ongoing(self) -> dict[str, OutageRow]:
        return self._context.store.outages.ongoing()

    def attempt(self, part: str, work: Callable[[], object], *, is_whole: bool = True) -> bool:
        """Does one part of the work, unless it is waiting after a failure. Returns whether it was done.

        Work that is not the whole of its part can begin an outage, but cannot end one.
        """
        context = self._context
        if context.should_stop():
            return False
        context.store.refresh()
        outage = self.ongoing.get(part)
        if outage and not (self._retry_now or is_due(outage, context.now)):
            return False
        fault = _fault_of(part, work)
        if context.should_stop():  # Work that was cut short shows neither a fault nor its end.
            return False
        if fault:
            self.faults[part] = fault
            self.begin(part, fault, needs_person=fault.needs_person if isinstance(fault, MailError) else True)
        elif outage and is_whole:
            self.end(part)
        return not fault

    def begin(self, part: str, fault: Fault, *, needs_person: bool = True) -> None:
        """Notes that a part has failed. The alert goes at once if that needs a person, and otherwise if it lasts."""
        context = self._context
        with context.store.transaction():
            row = self.note_failure(part, fault, needs_person)
            if not row.told and (needs_person or context.now - row.began >= PATIENCE):
                self.tell(row)

    def note_failure(self, part: str, fault: Fault, needs_person: bool) -> OutageRow:
        """Begins or prolongs a part's outage, and tells nobody. Call it inside a transaction."""
        context = self._context
        row = self.ongoing.get(part) or OutageRow(part=part, began=context.now, attempts=0, told=False)
        row.message, row.needs_person, row.tried_at = word_fault(context.config, fault), needs_person, context.now
        row.began = min(row.began, context.now)  # It may have begun by a clock that was ahead.
        row.attempts += 1
        return context.store.add(row)

    def tell(self, row: OutageRow) -> None:
        """Queues the alert for an outage. Call it inside a transaction."""
        row.told = True
        tell_manager(self._context, alert_letter(self._context.config, row.part, row.message, row.began))

    def end(self, part: str) -> None:
        if row := self.ongoing.get(part):
            with self._context.store.transaction():
                row.ended = self._context.now

    def watch_receipts(self) -> bool:
        """Alerts when a reply has waited half of the day that the rules allow. Returns whether it has just done so."""
        context, ongoing = self._context, self.ongoing
        waiting = (row for row in context.store.outbox.in_state("waiting") if row.priority == Priority.REPLY)
        overdue = [row for row in waiting if context.now - row.created >= RECEIPT_OVERDUE]
        if not overdue:
            self.end("receipts")
        # The alert for a sending limit has said that replies wait, and a wrong clock makes every reply look old.
        if not overdue or "sending_limit" in ongoing or "clock" in ongoing:
            return False
        cause = overdue[0].error or ("" if "sending" in ongoing else Fault("fault.budget_spent"))
        self.begin(
            "receipts", Fault("fault.replies_overdue", count=len(overdue), recipient=overdue[0].recipient, cause=cause)
        )
        return "receipts" not in ongoing


def _fault_of(part: str, work: Callable[[], object]) -> Fault | None:
    """Does the work, and returns why it failed, if it did."""
    try:
        work()
    except StorageError:
        raise
    except Fault as fault:
        return fault
    except InputError as fault:
        return Fault("fault.bad_file", answer=str(fault))
    except OSError as fault:
        return Fault("fault.system", answer=str(fault))
    except Refused as fault:
        return Fault("fault.refused", answer=str(fault))
    except Exception as fault:
        logger.exception("Unforeseen fault in %s", part)
        return Fault("fault.unforeseen", answer=f"{type(fault).__name__}: {fault}")
    return None
