"""What shows, after a restore, that a mail of the robot's has gone already."""

import logging
import quopri
import re
from collections.abc import Sequence
from contextlib import closing
from datetime import datetime

from robot.actions.buttons import is_button
from robot.club.context import Context
from robot.intake.submissions import first_day
from robot.mail.errors import MailError
from robot.mail.parse import parse_mail
from robot.mail.sent import list_sent_mail
from robot.store.tables import MailRow, OutgoingRow
from robot.store.trace import Trace
from robot.system.sandbox import Crash, map_in_sandbox

logger = logging.getLogger(__name__)

_CODE = re.compile(r"[A-Z2-7]{16,90}")


class Evidence:
    """Gathers it from the replaced database, the provider's sent folder, and the mail that answers the robot's."""

    def __init__(self, context: Context, trace: Trace, new_mail: Sequence[MailRow]) -> None:
        self._context = context
        self.sent = dict(trace.sent)
        """When each Message-ID last went."""
        self.digests = set(trace.digests)
        self._answered: set[str] = set()
        self._pressed: dict[str, datetime] = {}
        self._searched: set[str] = set()
        self._read_sent_folder(trace)
        self._read_answers(new_mail)

    def time_sent(self, row: OutgoingRow, now: datetime) -> datetime | None:
        """Returns when a mail that waits at `now` went, or None if nothing shows that it did."""
        sent_at = self.sent.get(row.message_id)
        if row.attempts or row.tried_at:  # It is queued for a second time, so only a later sending counts.
            return sent_at if sent_at and sent_at >= now else None
        if row.kind == "digest" and row.created in self.digests:  # Its words may differ, since it tells what has gone.
            return sent_at or row.created
        if not sent_at and (row.message_id in self._answered or self._has_pressed_button(row)):
            return row.created
        return sent_at

    def _read_sent_folder(self, trace: Trace) -> None:
        context = self._context
        try:
            found = list_sent_mail(context.config.imap, trace.since.date() if trace.since else first_day(context))
        except MailError as fault:  # A mail that goes twice is better than a robot that stands still.
            logger.warning("Cannot tell from the sent folder what has gone: %s", fault)
            return
        for mail in found:
            if mail.kind == "digest" and self.sent.keys().isdisjoint(mail.message_ids):
                self.digests.add(mail.sent_at)
            self.sent |= {each: mail.sent_at for each in mail.message_ids if each not in trace.sent}

    def _read_answers(self, new_mail: Sequence[MailRow]) -> None:
        context = self._context
        with closing(map_in_sandbox(_read_answer, (context.store.blobs.get(row.blob) for row in new_mail))) as answers:
            for row, answer in zip(new_mail, answers, strict=True):
                context.should_stop()  # Feeds the watchdog.
                if not isinstance(answer, Crash):
                    message_ids, codes = answer
                    self._answered.update(message_ids)
                    for code in codes:
                        self._pressed.setdefault(code, row.arrived)

    def _has_pressed_button(self, row: OutgoingRow) -> bool:
        """Tells whether a button in the mail was pressed later. Where several mails hold it, it shows only one."""
        if not self._pressed or row.message_id in self._searched:
            return False
        self._searched.add(row.message_id)
        text = quopri.decodestring(self._context.store.outbox.message(row)).decode(errors="replace")
        pressed = [code for code in set(_CODE.findall(text)) if code in self._pressed]
        arrivals = [self._pressed.pop(code) for code in pressed]
        return any(arrival >= row.created for arrival in arrivals)


def _read_answer(raw: bytes) -> tuple[list[str], list[str]]:
    """Returns the Message-IDs that a mail answers or returns, and the code of the button that it is."""
    mail = parse_mail(raw)
    subject = mail.envelope.subject
    codes = _CODE.findall(subject.upper().replace("%20", " ")) if is_button(subject) else []
    return [*mail.envelope.references, *(mail.bounce.ids if mail.bounce else ())], codes
