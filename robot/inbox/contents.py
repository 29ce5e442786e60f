"""Raw mail in, its words and the logs that it offers out. It touches no database, so it can run in the sandbox."""

import re
from collections.abc import Sequence
from datetime import datetime
from hashlib import sha256
from typing import NamedTuple

from msgspec import Struct

from robot.intake.calendar import OpenCalendar
from robot.intake.checks import MOST_LOGS, check_offers
from robot.intake.files import ByDates, File, call_in_name, read_files, with_problems
from robot.intake.offers import Offer
from robot.intake.subject import Subject
from robot.mail.bounces import Bounce
from robot.mail.entity import HEADER_END
from robot.mail.limits import MAX_HEADER_BYTES, too_large
from robot.mail.parse import Envelope, Mail, parse_mail
from robot.mail.settings import ImapSettings
from scoring.common.messages import Message
from scoring.entries.categories import named_categories

TEXT_KEPT = 50_000
_BODIES_TRIED = 10
_PHOTO_BYTES = 200_000
_LOG_HEADER = re.compile(r"START-OF-LOG|CALLSIGN\s*:|PCALL\s*=|<EOR>", re.IGNORECASE)
_LOG_LINE = re.compile(r"\s*([A-Z][A-Z-]+:|\w+=|[\[<])|.*;.*;|(\D*\d+){4}")


class RawMail(NamedTuple):
    raw: bytes
    arrived: datetime
    size: int
    truncated: bool


class Contents(Struct):
    envelope: Envelope
    fingerprint: str = ""
    own_text: str = ""
    """What the sender wrote, without anything quoted."""
    note: str = ""
    """The same without the lines of a pasted log."""
    text_in_context: str = ""
    """What the sender wrote, with the quoted lines that it answers."""
    other_text: str = ""
    """What the mail quotes or forwards."""
    quotation: str = ""
    """What a reply quotes, into which the sender may have typed."""
    forwarded_sender: str = ""
    files: list[File] = []
    has_enclosure: bool = False
    """One of the files is more than a logo or a visiting card."""
    is_reaction: bool = False
    offers: list[Offer] = []
    is_quoted: bool = False
    """The log is pasted, and only in quoted text."""
    is_fragment: bool = False
    """The log is pasted QSO lines with no header, which may be part of a letter."""
    remarks: list[tuple[str, Message]] = []
    """For a mail with no log: why each of its files is none."""
    bounce: Bounce | None = None


def read_all(mails: Sequence[RawMail], calendar: OpenCalendar, imap: ImapSettings) -> list[Contents]:
    return [read_contents(mail, calendar, imap) for mail in mails]


def read_contents(incoming: RawMail, calendar: OpenCalendar, imap: ImapSettings) -> Contents:
    mail = parse_mail(incoming.raw, imap.trusted_authserv, imap.list_addresses)
    if incoming.truncated:
        mail = Mail(mail.envelope, problems=[too_large(incoming.size)])
    subject, destination = Subject(mail.envelope.subject, *mail.forwarded_subjects), ByDates(calendar, incoming.arrived)
    contents = Contents(mail.envelope, _fingerprint(incoming.raw, mail.envelope), mail.own_text[:TEXT_KEPT])
    contents.note, contents.bounce, contents.is_reaction = contents.own_text, mail.bounce, mail.is_reaction
    contents.text_in_context = mail.text_in_context[:TEXT_KEPT]
    contents.quotation, contents.forwarded_sender = mail.quotation, mail.forwarded_sender
    contents.files = [(part.name, part.data) for part in mail.attachments]
    others = [body for body in mail.bodies if body in mail.quoted or mail.forwarded_subjects]
    contents.other_text = "\n\n".join(body for body in others if body.strip() != mail.own_text)[:TEXT_KEPT]

    files = read_files(contents.files, destination, subject)
    if sum(len(data) for _, data in contents.files) > len(incoming.raw):
        for file in files:
            file.came_in = "whole-mail.eml", incoming.raw
    offers = [offer for offer in files if offer.is_log]
    in_bodies = {} if any(offer.log for offer in offers) else _read_bodies(mail, destination, subject)
    if pasted := _pasted_log(in_bodies, mail):
        body, in_body = pasted
        is_fragment, is_quoted = not _LOG_HEADER.search(body), body in mail.quoted
        contents.note = "\n".join(line for line in contents.own_text.splitlines() if not _LOG_LINE.match(line))
        if not offers:
            offers, contents.is_fragment, contents.is_quoted = in_body, is_fragment, is_quoted
        elif in_body[0].log and not (is_fragment or is_quoted):
            offers = in_body + offers
    enclosures = [file for file in files if not _is_decoration(file)]
    contents.has_enclosure = bool(enclosures or mail.problems)
    if mail.problems:
        offers = with_problems(offers, mail.problems, ("", b""), destination, subject)
    elif not offers:
        offers = [file for file in files if _is_meant_as_log(file, subject)][:1]
        contents.remarks = [(file.file_name, file.problems[0]) for file in enclosures][:5]
        contents.remarks += [("", problem) for problem in _nameless_log(in_bodies, mail)]
    else:
        offers += [file for file in enclosures if not file.is_log and any(offer.log for offer in offers)]
    contents.offers = check_offers(offers, most_logs=MOST_LOGS)
    return contents


def _read_bodies(mail: Mail, destination: ByDates, subject: Subject) -> dict[str, list[Offer]]:
    """Reads the mail's texts as files, and keeps those that look like a log."""
    bodies = mail.bodies[:_BODIES_TRIED]
    read = {body: read_files([("", body.encode(errors="replace"))], destination, subject) for body in bodies}
    return {body: offers for body, offers in read.items() if offers[0].is_log}


def _pasted_log(in_bodies: dict[str, list[Offer]], mail: Mail) -> tuple[str, list[Offer]] | None:
    """Finds the body that reads fullest. The plain text may have its lines broken where the HTML has them whole."""
    logs = [(body, offers) for body, offers in in_bodies.items() if offers[0].log or _LOG_HEADER.search(body)]
    return max(
        logs, key=lambda each: (each[0] not in mail.quoted, sum(offer.qso_count for offer in each[1])), default=None
    )


def _nameless_log(in_bodies: dict[str, list[Offer]], mail: Mail) -> list[Message]:
    """Returns why typed QSO lines were no log, where that is only because no call says whose they are."""
    problems = (each for body, offers in in_bodies.items() if body not in mail.quoted for each in offers[0].problems)
    return [problem for problem in problems if problem.code == "reading.no_own_call"][:1]


def _is_decoration(file: Offer) -> bool:
    """Tells a logo or a visiting card, which a mail program adds by itself."""
    is_card = file.data[:20].lstrip(b"\xef\xbb\xbf \r\n").upper().startswith(b"BEGIN:VCARD")
    return is_card or (file.format == "image" and len(file.data) <= _PHOTO_BYTES)


def _is_meant_as_log(file: Offer, subject: Subject) -> bool:
    """Tells a PDF or a photo that was sent in place of a log from a logo under a question, or an invoice."""
    if not file.call or (_is_decoration(file) and file.format != "image"):
        return False
    rest = "".join(subject.without_call(file.call)[:1])
    if call_in_name(file.file_name) or (file.edition and named_categories(file.edition.rules, rest)):
        return True
    return file.format != "text" and not _is_decoration(file)


def _fingerprint(raw: bytes, envelope: Envelope) -> str:
    end = HEADER_END.search(raw, 0, MAX_HEADER_BYTES)
    if not envelope.message_id or not end:
        return ""
    dates = re.findall(rb"(?im)^date:.*", raw[: end.start()])
    said = repr((envelope.message_id, envelope.sender, envelope.subject, envelope.dmarc_failed, dates))
    return sha256(said.encode(errors="replace") + raw[end.end() :]).hexdigest()
