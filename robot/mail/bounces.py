"""Which mail a bounce returns, and why."""

import re

from msgspec import Struct

from robot.mail.addresses import addresses_in, message_ids
from robot.mail.charsets import one_line
from robot.mail.entity import Entity
from robot.mail.envelope import Envelope
from robot.mail.refusals import BLOCKED, FAILURES_LIMIT
from robot.mail.walk import Walk

_LONGEST_REASON = 300
_LONGEST_NOTICE = 100_000
_RETURNED_TYPES = ("message/rfc822", "message/global", "text/rfc822-headers", "message/global-headers")
_FAILED = re.compile(r"^action:[ \t]*failed", re.IGNORECASE | re.MULTILINE)
_DELAY = re.compile(
    r"\bdelay|^warning:|not yet been delivered|will (?:be retried|retry|keep trying)|warning only", re.I
)
_PASTED_HEADER = re.compile(r"^(?:return-path|received|from|message-id):", re.IGNORECASE | re.MULTILINE)
_PASTED_ID = re.compile(r"^message-id:\s{0,10}(<.{1,250})", re.IGNORECASE | re.MULTILINE)
_SMTP_ANSWER = re.compile(r"\b5\d\d[ -].*")
# Only the sender's own limits. A full mailbox, or a recipient's server that takes mail slowly, is none.
_SENDING_LIMIT = re.compile(
    r"limit for sending|\b5\.4\.5\b|\b(?:sending|submission) ?(?:rate )?(?:limit|quota)|outgoing mail .{0,40}limit"
    r"|max(?:imum)? (?:number of )?(?:e-?mails|messages) per (?:hour|day)"
    r"|ograničenje (?:za )?slanj|ограничење (?:за )?слањ"
    f"|{BLOCKED.pattern}|{FAILURES_LIMIT.pattern}",
    re.IGNORECASE,
)


class Bounce(Struct, frozen=True):
    """A report that a mail was not delivered."""

    ids: tuple[str, ...]
    """The Message-IDs by which the returned mail may be known. The likeliest is the last."""
    reason: str
    is_limit: bool = False
    """The account has sent too much, or is blocked. The address is not at fault."""
    recipient: str = ""
    subject: str = ""
    """The returned mail's, where the bounce shows it."""


def read_bounce(mail: Entity, envelope: Envelope, walk: Walk) -> Bounce | None:
    """Reads a mail server's notice. Returns None for a mere delay, or a notice of success."""
    notice = "\n".join(text.body.own + text.body.quoted for text in walk.texts if not text.forwarded)[:_LONGEST_NOTICE]
    # Exim and qmail write no report, and paste the returned mail below their notice.
    header = _PASTED_HEADER.search(notice)
    explanation, pasted = (notice[: header.start()], notice[header.start() :]) if header else (notice, "")
    report = "\n".join(walk.delivery_reports)
    failed = _FAILED.search(report) if report else not (_DELAY.search(envelope.subject) or _DELAY.search(explanation))
    if not failed:
        return None

    enclosed = (part.enclosed() for part in mail.outer_parts() if part.media_type in _RETURNED_TYPES)
    returned = next(enclosed, None) or Entity(pasted.encode(errors="replace"))
    ids = walk.enclosed_ids or message_ids(" ".join(_PASTED_ID.findall(notice))) or list(envelope.references[-1:])
    if returned.has("x-logrobot"):
        ids = [each for each in message_ids(returned.field("references")) if each not in ids] + ids
    recipients = [returned.field("to"), _report_field(report, "final-recipient"), mail.field("x-failed-recipients")]

    diagnosis = _report_field(report, "diagnostic-code").removeprefix("smtp;")
    answer = _SMTP_ANSWER.search(explanation)
    said = [diagnosis, *explanation.splitlines(), " ".join(explanation.split()), _report_field(report, "status")]
    limit = next((text for text in said if _SENDING_LIMIT.search(text)), "")
    reason = limit or diagnosis or (answer[0] if answer else "") or _report_field(report, "status") or envelope.subject
    return Bounce(
        ids=tuple(dict.fromkeys(ids)),
        reason=one_line(reason[:_LONGEST_REASON]),
        is_limit=bool(limit),
        recipient=next(iter(addresses_in(" ".join(recipients))), ""),
        subject=returned.subject,
    )


def _report_field(report: str, name: str) -> str:
    found = re.search(rf"^{name}:(.*(?:\n[ \t].*)*)", report, re.IGNORECASE | re.MULTILINE)
    return found[1].strip() if found else ""
