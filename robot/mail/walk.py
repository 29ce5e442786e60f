"""The walk through a mail's parts, forwarded mails and archives, down to its files and texts."""

import re
from typing import NamedTuple

from msgspec import Struct

from robot.mail.addresses import message_ids, split_address
from robot.mail.bodies import Body, split_quotes, unwrap_flowed
from robot.mail.charsets import decode_text
from robot.mail.entity import Entity, uuencoded_files
from robot.mail.limits import KB, MAX_HEADER_BYTES, LimitError, MailBudget
from robot.mail.tnef import is_tnef, tnef_files
from scoring.common.messages import Message, error
from scoring.formats.archives import ArchiveError, files_in
from scoring.formats.documents.html import mail_text

_NOT_CONTENT = re.compile(
    r"application/(?:x-)?(?:pkcs7-signature|pgp-signature|pgp-keys|applefile)|message/disposition-notification"
)
_ENCRYPTED = re.compile(r"multipart/encrypted|application/(?:x-)?pkcs7-mime")
_DELIVERY_STATUS = ("message/delivery-status", "message/global-delivery-status")
_RETURNED_HEADER = ("text/rfc822-headers", "message/global-headers")
_MAIL = ("message/rfc822", "message/global")
_SIGNATURE_NAMES = ("smime.p7s", "signature.asc", "openpgp_signature.asc")
_EMBEDDED_PICTURE = re.compile(rb"data:image/[\w.+-]{1,20};base64,[A-Za-z0-9+/=\s]*+")


class Attachment(Struct, frozen=True):
    name: str
    """Without folder or control character; "" if the file has none."""
    data: bytes


class Text(NamedTuple):
    forwarded: bool
    html: bool
    body: Body


class Walk:
    """Collects what one mail holds. `LimitError` ends the walk; what was found until then stays."""

    def __init__(self) -> None:
        self.files: list[Attachment] = []
        self.texts: list[Text] = []
        self.problems: list[Message] = []
        self.forwarded_subjects: list[str] = []
        self.forwarded_senders: list[str] = []
        self.enclosed_ids: list[str] = []
        self.delivery_reports: list[str] = []
        self._budget = MailBudget()

    def visit(self, entity: Entity, depth: int = 0, forwarded: bool = False) -> None:
        self._budget.enter_part(depth)
        if entity.header_too_large:
            raise LimitError("mail.header_too_large", limit_kb=MAX_HEADER_BYTES // KB)
        kind = entity.media_type
        if _ENCRYPTED.fullmatch(kind):
            self.problems.append(error("mail.encrypted"))
        elif kind.startswith("multipart/"):
            self._multipart(entity, depth, forwarded)
        elif kind in _MAIL:
            self._enclosed_mail(entity.enclosed(), depth + 1)
        elif kind in _RETURNED_HEADER:
            self.enclosed_ids += message_ids(entity.enclosed().field("message-id"))
        elif kind in _DELIVERY_STATUS:
            self.delivery_reports.append(decode_text(entity.content()[: 16 * KB]))
        elif not _NOT_CONTENT.fullmatch(kind):
            name = entity.file_name
            attached = name or entity.keyword("content-disposition") == "attachment"
            if attached or kind not in ("text/plain", "text/html"):
                self._file(name, entity.content(), depth)
            else:
                self._text(entity, depth, forwarded)

    def _multipart(self, entity: Entity, depth: int, forwarded: bool) -> None:
        default_type = "message/rfc822" if entity.media_type == "multipart/digest" else "text/plain"
        found = False
        for raw in entity.subparts():
            found = True
            self.visit(Entity(raw, default_type), depth + 1, forwarded)
        if not found:  # A gateway has flattened the mail and left its Content-Type.
            self._text(entity, depth, forwarded)

    def _enclosed_mail(self, mail: Entity, depth: int) -> None:
        if subject := mail.subject:
            self.forwarded_subjects.append(subject)
        self.forwarded_senders.append(split_address(mail.field("from"))[1])
        self.enclosed_ids += message_ids(mail.field("message-id"))
        self.visit(mail, depth, forwarded=True)

    def _text(self, entity: Entity, depth: int, forwarded: bool) -> None:
        html = entity.media_type == "text/html"
        content = _EMBEDDED_PICTURE.sub(b"", entity.content()) if html else entity.content()
        self._budget.read_text(len(content))
        text = decode_text(content, entity.parameter("content-type", "charset"))
        if html:
            text = mail_text(text)
        elif entity.parameter("content-type", "format").lower() == "flowed":
            text = unwrap_flowed(text, entity.parameter("content-type", "delsp").lower() == "yes")
        self.texts.append(Text(forwarded, html, split_quotes(text)))
        for name, data in uuencoded_files(content):
            self._packed_file(name, data, depth + 1)

    def _packed_file(self, name: str, data: bytes, depth: int) -> None:
        self._budget.enter_part(depth)
        self._file(name, data, depth)

    def _file(self, name: str, data: bytes, depth: int) -> None:
        """Keeps or unpacks a file by its content: mailers call a zip anything from text/plain upwards."""
        try:
            if (files := files_in(name, data, self._budget)) is not None:
                for inner_name, inner_data in files:
                    self._packed_file(inner_name, inner_data, depth + 1)
            elif is_tnef(data):
                self._winmail(name or "winmail.dat", data, depth)
            elif mail := _saved_mail(name, data):
                self._enclosed_mail(mail, depth + 1)
            elif name.lower() not in _SIGNATURE_NAMES:
                self.files.append(Attachment(name, data))
        except ArchiveError as fault:
            self.problems.append(fault.message)

    def _winmail(self, name: str, data: bytes, depth: int) -> None:
        self._budget.unpack(len(data), name)
        try:
            for inner_name, inner_data in tnef_files(data):
                self._packed_file(inner_name, inner_data, depth + 1)
        except ValueError:
            self.problems.append(error("mail.winmail_broken", name=name))


def _saved_mail(name: str, data: bytes) -> Entity | None:
    """Returns the mail in an .eml file. Cabrillo has `Name: value` lines too, so only a mail's own fields count."""
    mail = Entity(data.removeprefix(b"\xef\xbb\xbf"))
    if mail.has("start-of-log") or mail.has("qso"):
        return None
    signs = sum(map(mail.has, ("from", "mime-version", "message-id", "received", "content-type")))
    return mail if signs >= (1 if name.lower().endswith(".eml") else 2) else None
