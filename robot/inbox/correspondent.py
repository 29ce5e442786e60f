"""Who is answered, and how often."""

from collections.abc import Callable
from datetime import timedelta

from robot.club.context import Context
from robot.mail.parse import Envelope
from robot.outbox.queue import Priority, enqueue
from robot.reports.letters import Letter
from robot.reports.replies import reply_subject
from robot.store.tables import EditionRow, MailRow

FIRST_LOG = "first log"
"""The gist of the reply to a call's first log."""
_ALLOWANCE_FOR_LOGS = 10
"""A club's secretary sends many logs in one evening. Each first log of a call may go this far beyond the cap."""


def is_within_cap(context: Context, address: str, allowance: int = 1) -> bool:
    recent = context.store.outbox.to_recipient(address, context.now - timedelta(days=1))
    replies = sum(row.priority == Priority.REPLY and (allowance > 1 or row.gist != FIRST_LOG) for row in recent)
    return replies < allowance * context.config.replies_per_sender


class Answering:
    def __init__(self, context: Context, mail: MailRow, envelope: Envelope) -> None:
        self._context = context
        self._mail = mail
        self.envelope = envelope
        self.is_person = bool(envelope.sender) and not envelope.automatic
        self.is_person &= envelope.sender != context.config.smtp.address.lower()

    def reply(self, write: Callable[[str], Letter], *, edition: EditionRow | None = None, gist: str = "") -> None:
        """`write` is given the reply's subject, or "" if the mail had none."""
        context, envelope = self._context, self.envelope
        allowance = _ALLOWANCE_FOR_LOGS if gist == FIRST_LOG else 1
        if self.is_person and is_within_cap(context, envelope.sender, allowance):
            letter = write(reply_subject(envelope.subject))
            enqueue(
                context,
                letter,
                envelope.sender,
                Priority.REPLY,
                answers=self._mail,
                references=envelope.references,
                edition=edition,
                gist=gist,
            )
