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
from robot.store.database import require_room
from robot.store.tables import OutgoingRow
from robot.system.backoff import is_due
from robot.system.errors import Refused
from robot.system.progress import progress

logger = logging.getLogger(__name__)

GIVE_UP_AFTER = timedelta(days=5)
_ATTEMPTS_IN_TURN = 2
_ATTEMPTS_TO_GIVE_UP = 10
_GMAIL_DAILY_LIMIT = 450
_DAILY_PERCENT_KEPT_FOR_REPLIES = 10


class Transport(Protocol):
    def send(self, recipient: str, message: bytes) -> None: ...


Connect = Callable[[], AbstractContextManager[Transport]]


def send_waiting(context: Context, connect: Connect, *, retry_now: bool = False, budgets: bool = True) -> int:
    """Returns how many were sent. Raises `MailError` where the fault is the server's or the account's."""
    store, sent = context.store, 0
    due = [row for row in store.outbox.in_state("waiting") if retry_now or is_due(row, context.now)]
    if due and budgets:
        room = _room(context)
        due = [row for ahead, row in enumerate(due) if ahead < room[Priority(row.priority)]]
    if not due:
        return 0
    # A disk that cannot note that a mail has gone must fail here, and not after each sending of it.
    require_room(context.config.data_dir)
    # A mail at which the server keeps breaking off goes last, so that it holds up no other.
    due.sort(key=lambda row: row.attempts // _ATTEMPTS_IN_TURN)
    with connect() as transport, progress(due, "Sending mail") as shown:
        for row in shown:
            if context.should_stop():
                break
            sent += _send(context, transport, row, server_works=sent > 0)
    return sent


def _room(context: Context) -> dict[Priority, int]:
    """How many mails may go now. Bulk leaves a part of the day's limit, so that receipts never wait a day."""
    smtp, now = context.config.smtp, context.now

    def left(limit: int, period: timedelta) -> int:
        # The hour ahead counts too, in case the clock was set back.
        return limit - context.store.outbox.count_sent(now - period, now + timedelta(hours=1))

    room = dict.fromkeys(Priority, left(smtp.hourly_limit, timedelta(hours=1)))
    at_gmail = smtp.host.lower().endswith((".gmail.com", ".googlemail.com"))
    if daily := smtp.daily_limit or (_GMAIL_DAILY_LIMIT if at_gmail else 0):
        today, kept = left(daily, timedelta(days=1)), daily * _DAILY_PERCENT_KEPT_FOR_REPLIES // 100
        # Alerts are left out, or the one that says that the day's limit is too low would wait for it too.
        for each in (Priority.REPLY, Priority.MANAGER, Priority.BULK):
            room[each] = min(room[each], today - kept * (each == Priority.BULK))
    return room


def _send(context: Context, transport: Transport, row: OutgoingRow, server_works: bool) -> bool:
    refusal = None
    try:
        transport.send(row.recipient, context.store.outbox.message(row))
    except MailError as fault:
        if fault.kind not in ("temporary", "permanent"):
            with context.store.transaction():
                # With no `tried_at` it has no wait of its own, and goes as soon as the server is back.
                row.attempts, row.tried_at, row.error = row.attempts + 1, None, str(fault)
                if server_works and fault.kind != "quota" and _is_hopeless(context, row):
                    row.state, row.tried_at = "failed", context.now
            raise
        refusal = fault
        logger.warning("%s", fault)
    with context.store.transaction():
        row.attempts += 1
        row.tried_at = context.now
        row.error = str(refusal or "")
        if not refusal:
            row.state = "sent"
        elif refusal.kind == "permanent" or _is_hopeless(context, row):
            row.state = "failed"
    return not refusal


def _is_hopeless(context: Context, row: OutgoingRow) -> bool:
    return row.attempts > _ATTEMPTS_TO_GIVE_UP and context.now - row.created > GIVE_UP_AFTER


def queue_again(context: Context, row: OutgoingRow, recipient: str = "") -> None:
    if row.state == "waiting" and not recipient:
        raise Refused(f"Outgoing mail {row.id} is still waiting. `tick --retry` tries it at once.")
    if recipient:
        row.recipient = recipient.lower()
        row.message = re.sub(rb"(?m)^To: [^\r\n]*", lambda _: b"To: " + recipient.encode(), row.message, count=1)
    row.state, row.attempts, row.created, row.error = "waiting", 0, context.now, ""
