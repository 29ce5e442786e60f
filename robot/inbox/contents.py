"""Raw mail in, the logs that it offers out. Touches no database, so it can run in the sandbox."""

import re
from collections.abc import Callable, Sequence
from datetime import datetime
from hashlib import sha256
from typing import NamedTuple

from msgspec import Struct

from robot.intake.choosing import one_for_each_entry
from robot.intake.draft import Draft
from robot.intake.drafting import ReadFile, read_mailed
from robot.intake.editions import Editions
from robot.intake.offering import make_offer
from robot.intake.offers import Offer
from robot.intake.subject import Subject
from robot.mail.entity import HEADER_END
from robot.mail.limits import MAX_HEADER_BYTES, too_large
from robot.mail.parse import Envelope, Mail, parse_mail
from scoring.common.problems import Problem, warning

_TEXT_KEPT = 4000
_MOST_LOGS = 50
_BODIES_TRIED = 10
_PHOTO_BYTES = 200_000
_LOG_HEADER = re.compile(r"START-OF-LOG|CALLSIGN\s*:|PCALL\s*=|<EOR>", re.IGNORECASE)


class Incoming(NamedTuple):
    raw: bytes
    arrived: datetime
    size: int
    truncated: bool


class Examined(Struct):
    envelope: Envelope
    fingerprint: str = ""
    own_text: str = ""
    offers: list[Offer] = []
    is_quoted: bool = False
    """The log is pasted, and only in quoted text."""
    is_fragment: bool = False
    """The log is pasted QSO lines with no header, which may be part of a letter."""
    remarks: list[tuple[str, Problem]] = []
    """For a mail with no log: why each of its files is none."""
    bounced_ids: tuple[str, ...] = ()
    bounce_reason: str = ""


def examine(incoming: Incoming, editions: Editions, trusted_authserv: Sequence[str]) -> Examined:
    mail = parse_mail(incoming.raw, trusted_authserv)
    if incoming.truncated:
        mail = Mail(mail.envelope, problems=[too_large(incoming.size)])
    subject = Subject(mail.envelope.subject, *mail.forwarded_subjects)
    examined = Examined(mail.envelope, _fingerprint(incoming.raw, mail.envelope), mail.own_text[:_TEXT_KEPT])
    examined.bounced_ids, examined.bounce_reason = mail.bounced_ids, mail.bounce_reason

    def read(name: str, data: bytes) -> ReadFile:
        return read_mailed(name, data, subject, incoming.arrived, editions)

    files = [read(part.name, part.data) for part in mail.attachments]
    drafts = [draft for file in files if file.is_log for draft in file.drafts]
    if not any(draft.log for draft in drafts) and (pasted := _pasted_log(mail, read)):
        body, in_body = pasted
        is_fragment, is_quoted = not _LOG_HEADER.search(body), body in mail.quoted
        if not drafts:
            drafts, examined.is_fragment, examined.is_quoted = in_body, is_fragment, is_quoted
        elif in_body[0].log and not (is_fragment or is_quoted):
            drafts = in_body + drafts
    drafts = _without_summary_sheets(drafts)
    if drafts:
        drafts[0].found += [warning(each.code, None, "", **each.values) for each in mail.problems]
    elif mail.problems:
        drafts = read("", b"").drafts
        drafts[0].found = mail.problems
    else:
        drafts = [file.drafts[0] for file in files if _is_meant_as_log(file)][:1]
        examined.remarks = [(file.drafts[0].file_name, file.drafts[0].found[0]) for file in files][:5]
    drafts = one_for_each_entry(drafts)
    if len(drafts) > _MOST_LOGS:
        drafts = read("", b"").drafts
        drafts[0].found = [Problem("intake.too_many_logs", "error", values={"limit": _MOST_LOGS})]
    examined.offers = [make_offer(draft) for draft in drafts]
    return examined


def _pasted_log(mail: Mail, read: Callable[[str, bytes], ReadFile]) -> tuple[str, list[Draft]] | None:
    """The fullest reading: the plain text may have its lines broken where the HTML has them whole."""
    files = {body: read("", body.encode(errors="replace")) for body in mail.bodies[:_BODIES_TRIED]}
    logs = [
        (body, file.drafts)
        for body, file in files.items()
        if file.is_log and (file.drafts[0].log or _LOG_HEADER.search(body))
    ]
    return max(
        logs, key=lambda each: (each[0] not in mail.quoted, sum(draft.qso_count for draft in each[1])), default=None
    )


def _without_summary_sheets(drafts: list[Draft]) -> list[Draft]:
    """Some loggers write the summary as a log with no QSOs. Beside a real log it is no cause for a refusal."""
    sheets = [draft for draft in drafts if any(problem.code == "reading.no_qsos" for problem in draft.found)]
    first_log = next((draft for draft in drafts if draft.log), None)
    if not first_log:
        return drafts
    first_log.found += [warning("intake.file_without_qsos", file=sheet.file_name) for sheet in sheets]
    return [draft for draft in drafts if draft not in sheets]


def _is_meant_as_log(file: ReadFile) -> bool:
    """A PDF or a photo sent in place of a log is refused. A logo under a question, or an invoice, is not."""
    draft = file.drafts[0]
    if not draft.call:
        return False
    is_named_like_a_log = bool(draft.named or Subject(draft.file_name.partition(".")[0]).calls())
    return is_named_like_a_log or (file.format != "text" and (file.format != "image" or len(draft.data) > _PHOTO_BYTES))


def _fingerprint(raw: bytes, envelope: Envelope) -> str:
    end = HEADER_END.search(raw, 0, MAX_HEADER_BYTES)
    if not envelope.message_id or not end:
        return ""
    dates = re.findall(rb"(?im)^date:.*", raw[: end.start()])
    said = repr((envelope.message_id, envelope.sender, envelope.subject, envelope.dmarc_failed, dates))
    return sha256(said.encode(errors="replace") + raw[end.end() :]).hexdigest()
