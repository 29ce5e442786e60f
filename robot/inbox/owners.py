"""An owner's reply releases the log that was held in their call's name."""

import re

from robot.club.context import Context
from robot.editions.ledger import Ledger
from robot.editions.notices import tell_new_statuses
from robot.inbox.correspondent import Answering
from robot.intake.submitting import RELEASE
from robot.mail.parse import Envelope
from robot.reports.replies import notice_letter
from robot.store.tables import OutgoingRow, SubmissionRow
from scoring.entries.categories import spellings

_YES = re.compile(r"\W*(DA|YES) *([,.!\n]|$)")
_DOUBT = re.compile(r"^\W*NO\b|\b(NE|NIJE|NISAM|NISMO|NEMOJ\w*|NEMAM|ODBI\w+|NOT|NEVER|LAZN\w+|FAKE)\b|N['’]T\b|\?")


def held_logs(context: Context, notice: OutgoingRow, reply: Envelope) -> list[SubmissionRow]:
    """Those that this reply may release. Official results change only by the committee's word."""
    if notice.gist != RELEASE or reply.sender != notice.recipient or reply.dmarc_failed or not notice.mail_id:
        return []
    return [
        log
        for log in context.store.submissions.of_mail(notice.mail_id)
        if log.status == "held" and notice.station in ("", log.station)
        if log.edition and log.edition.stage != "official" and log.edition.contest in context.config.contests
    ]


def confirms(text: str) -> bool:
    """A reply that seems to say no, or asks something, goes to the manager instead."""
    said = spellings(text[:300])
    return any(map(_YES.match, said)) or not any(map(_DOUBT.search, said))


def release(context: Context, answering: Answering, held: list[SubmissionRow]) -> None:
    for log in held:
        assert log.edition
        log.gate = "passed"
        changed = Ledger(context, log.edition).settle(log.station)
        if log.sender != answering.envelope.sender:
            tell_new_statuses(context, log.edition, changed, "released")
    receipts = ", ".join(str(log.id) for log in held)
    answering.reply(
        lambda subject: notice_letter(context.style, subject, "released", call=held[0].call, receipts=receipts)
    )
