"""Does each part of a tick so that it fails alone, and turns its failure into an outage."""

import logging
from collections.abc import Callable
from datetime import timedelta

from robot.club.context import Context
from robot.mail.errors import MailError
from robot.outbox.alerts import Outages
from robot.outbox.queue import Priority
from robot.system.backoff import is_due
from robot.system.errors import Fault, StorageError
from scoring.common.messages import InputError, MessageError, located

logger = logging.getLogger(__name__)

RECEIPT_OVERDUE = timedelta(hours=12)


class Attempts(Outages):
    """The outages, as one tick begins and ends them."""

    def __init__(self, context: Context, retry_now: bool = False) -> None:
        super().__init__(context)
        self._retry_now = retry_now
        self.faults: dict[str, Fault] = {}
        """By part, what the attempts made here have met."""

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
        return Fault("fault.bad_file", answer=fault)
    except OSError as fault:
        return Fault("fault.system", answer=located(str(fault.filename), fault) if fault.filename else fault)
    except MessageError as fault:
        return Fault("fault.refused", answer=fault)
    except Exception as fault:
        logger.exception("Unforeseen fault in %s", part)
        return Fault("fault.unforeseen", answer=f"{type(fault).__name__}: {fault}")
    return None
