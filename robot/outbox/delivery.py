"""Sends what waits in the outbox, within the provider's limits."""

import logging
import re
from collections.abc import Callable
from contextlib import AbstractContextManager
from datetime import timedelta
from typing import Protocol

from robot.club.context import Context
from robot.mail.errors import MailError
from robot.outbox.queue import Priority
from robot.outbox.refusals_in_a_row import RefusalsInARow
from robot.outbox.sending_limit import is_paused, resume_sending
from robot.reports.alert import word_fault
from robot.store.database import require_room
from robot.store.tables import OutgoingRow
from robot.system.backoff import is_due
from robot.system.progress import progress
from robot.text.refusal import Refusal

logger = logging.getLogger(__name__)

GIVE_UP_AFTER = timedelta(days=5)
_ATTEMPTS_IN_TURN = 2
_ATTEMPTS_TO_GIVE_UP = 10
_DAILY_PERCENT_KEPT_FOR_REPLIES = 10


class Transport(Protocol):
    """What takes the mail: the SMTP server, or a rehearsal's folder."""

    def send(self, recipient: str, message: bytes) -> None: ...


Connect = Callable[[], AbstractContextManager[Transport]]


class Postman:
    """Sends from the outbox. Only the holder of the ticks' lock may have one, so that no mail goes twice."""

    def __init__(self, context: Context, connect: Connect, *, retry_now: bool = False, budgets: bool = True) -> None:
        self._context = context
        self._connect = connect
        self._retry_now = retry_now
        self._budgets = budgets
        self._tried: set[int] = set()
        self.sent = 0

    def send_replies(self) -> None:
        """Sends the alerts and replies that are due. Raises `MailError` for a fault of the server or the account."""
        self._send([row for row in self._due() if row.priority <= Priority.REPLY], lambda: False)

    def send_all(self, gives_way: Callable[[], bool] = lambda: False) -> None:
        """Sends all that is due. Reports and diplomas are left to the next tick once `gives_way` returns true."""
        self._send(self._due(), gives_way)

    def _due(self) -> list[OutgoingRow]:
        context = self._context
        waiting = [row for row in context.store.outbox.in_state("waiting") if row.id not in self._tried]
        due = [row for row in waiting if self._retry_now or is_due(row, context.now)]
        if (
            context.store.notes.restore_trace.get()
        ):  # Until the robot has caught up, any other mail may have gone already.
            due = [row for row in due if row.priority == Priority.ALERT]
        if not self._budgets:
            return due
        if is_paused(context) and not self._retry_now:
            # Each alert is tried once, since the limit may have ended, or may not count mail within the provider.
            due = [row for row in due if row.priority == Priority.ALERT and not row.attempts]
        else:
            resume_sending(context)
        if not due:
            return []
        room = _room(context)
        return [row for ahead, row in enumerate(due) if ahead < room[Priority(row.priority)]]

    def _send(self, due: list[OutgoingRow], gives_way: Callable[[], bool]) -> None:
        if not due:
            return
        context = self._context
        # A disk that cannot note that a mail has gone must fail here, and not after each sending of it.
        require_room(context.config.data_dir)
        # A mail at which the server keeps breaking off goes last, so that it holds up no other.
        due.sort(key=lambda row: row.attempts // _ATTEMPTS_IN_TURN)
        in_a_row = RefusalsInARow(context)
        with self._connect() as transport, progress(due, "Sending mail") as shown:
            for row in shown:
                context.store.refresh()
                if context.should_stop():
                    break
                is_bulk = row.priority == Priority.BULK
                if row.state == "waiting":
                    self._send_one(transport, row, in_a_row)
                if is_bulk and gives_way():
                    break

    def _send_one(self, transport: Transport, row: OutgoingRow, in_a_row: RefusalsInARow) -> None:
        context, recipient, refusal = self._context, row.recipient, None
        self._tried.add(row.id)
        try:
            transport.send(recipient, context.store.outbox.message(row))
            self.sent += 1
        except MailError as fault:
            refusal = fault
        with context.store.transaction():
            # Where `resend` has given it another address meanwhile, it has yet to go there.
            if row.recipient == recipient:
                if refusal:
                    refusal = in_a_row.judge(row, refusal)
                else:
                    in_a_row.note_sent(row)
                self._note_attempt(row, refusal)
        if refusal and not refusal.concerns_one_mail:
            raise refusal
        if refusal:
            logger.warning("%s", refusal)

    def _note_attempt(self, row: OutgoingRow, refusal: MailError | None) -> None:
        context = self._context
        if not refusal:
            context.store.outbox.note_sent(row, context.now)
            return
        row.attempts, row.tried_at, row.error = row.attempts + 1, context.now, word_fault(context.config, refusal)
        if refusal.concerns_one_mail:
            if refusal.kind == "permanent" or is_hopeless(context, row):
                row.state = "failed"
        elif self.sent and refusal.kind not in ("quota", "blocked") and is_hopeless(context, row):
            row.state = "failed"  # The server takes other mail, and breaks off at this one.
        else:
            row.tried_at = None  # So it has no wait of its own, and goes as soon as the server is back.


def _room(context: Context) -> dict[Priority, int]:
    """Returns how many mails may go now. Bulk leaves a part of the day's limit, so that receipts never wait a day."""
    smtp, now = context.config.smtp, context.now

    def left(limit: int, period: timedelta) -> int:
        # The hour ahead counts too, in case the clock was set back.
        return limit - context.store.outbox.count_sent(now - period, now + timedelta(hours=1))

    room = dict.fromkeys(Priority, left(smtp.hourly_limit, timedelta(hours=1)))
    if daily := smtp.most_in_a_day:
        today = left(daily, timedelta(days=1))
        # Alerts are left out, or the one that says that the day's limit is too low would wait for it too.
        for priority in (Priority.REPLY, Priority.MANAGER):
            room[priority] = min(room[priority], today)
        room[Priority.BULK] = min(room[Priority.BULK], today - daily * _DAILY_PERCENT_KEPT_FOR_REPLIES // 100)
    return room


def is_hopeless(context: Context, row: OutgoingRow) -> bool:
    """Returns whether a mail has been tried so often, and for so long, that it is given up."""
    return row.attempts > _ATTEMPTS_TO_GIVE_UP and context.now - row.created > GIVE_UP_AFTER


def queue_again(context: Context, row: OutgoingRow, recipient: str = "") -> None:
    """Has a mail sent again, to its old recipient or a new one. Call it inside a transaction."""
    if row.state == "waiting" and recipient.lower() in ("", row.recipient):
        raise Refusal("action.still_waiting", number=row.id)
    if recipient:
        row.recipient = recipient.lower()
        row.message = re.sub(rb"(?m)^To: [^\r\n]*", lambda _: b"To: " + recipient.encode(), row.message, count=1)
    row.state, row.attempts, row.created, row.error = "waiting", 0, context.now, ""
