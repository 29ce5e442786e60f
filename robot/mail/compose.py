"""Builds the robot's mail: 7-bit, marked as automatic, and the same bytes for the same arguments."""

import binascii
import re
import uuid
from base64 import encodebytes
from collections.abc import Iterable
from datetime import datetime
from email.header import Header
from email.message import Message
from email.utils import format_datetime, formataddr

from robot.mail.addresses import message_ids, split_address
from robot.mail.charsets import one_line

_LONGEST_SUBJECT = 250
_LONGEST_NAME = 100
_MOST_REFERENCES = 10
_MEDIA_TYPE = re.compile(r"(?!multipart/|message/)[\w.+-]+/[\w.+-]+(?:; ?charset=[\w-]+)?", re.ASCII)


def new_message_id(sender: str, name: str = "") -> str:
    """Makes a Message-ID in the sender's domain. Without a name it is random."""
    domain = split_address(sender)[1].partition("@")[2] or "logrobot.invalid"
    return f"<{name or uuid.uuid4().hex}@{domain}>"


def compose(
    *,
    sender: str,
    recipient: str,
    subject: str,
    text: str,
    html: str | None,
    kind: str,
    message_id: str,
    date: datetime,
    reply_to: str = "",
    in_reply_to: str = "",
    references: Iterable[str] = (),
    attachments: Iterable[tuple[str, str, bytes]] = (),
) -> bytes:
    """Returns a whole mail. `attachments` are (name, media type, content); without `html` it is plain text."""
    mail = _text_part("plain", text)
    if html:
        mail = _multipart("alternative", [mail, _text_part("html", html)])
    if files := [_file_part(*attachment) for attachment in attachments]:
        mail = _multipart("mixed", [mail, *files])

    own_id = "".join(message_ids(message_id)[:1]) or new_message_id(sender)
    parent = message_ids(in_reply_to)[:1]
    ancestors = [known for known in dict.fromkeys(message_ids(" ".join(references))) if known not in parent]
    headers = {
        "From": _mailbox(sender),
        "To": _mailbox(recipient) or "undisclosed-recipients:;",
        "Reply-To": _mailbox(reply_to),
        "Subject": _encoded(one_line(subject)[:_LONGEST_SUBJECT]),
        "Date": format_datetime(date),
        "Message-ID": own_id,
        "In-Reply-To": "".join(parent),
        # Some providers replace the Message-ID. Here the robot's own survives, and comes back in replies and bounces.
        "References": "\n ".join([*ancestors, own_id, *parent][-_MOST_REFERENCES:]),
        "Auto-Submitted": "auto-replied" if in_reply_to else "auto-generated",
        "X-Auto-Response-Suppress": "OOF, AutoReply, RN, NRN",  # Not "All": that would silence Exchange's bounces too.
        "X-Logrobot": _encoded(one_line(kind)),
        "MIME-Version": "1.0",
    }
    return (_header(headers) + mail).replace(b"\n", b"\r\n")


def _encoded(text: str) -> str:
    # Plain text that looks like an encoded word would be decoded by the reader, line breaks and all.
    if text.isascii() and "=?" not in text:
        return text
    return Header(text, "utf-8", header_name="Subject").encode()


def _mailbox(field: str) -> str:
    name, address = split_address(one_line(field))
    name = name[:_LONGEST_NAME]
    if not address:
        return ""
    return formataddr((name, address)) if _encoded(name) == name else f"{_encoded(name)}\n <{address}>"


def _header(fields: dict[str, str]) -> bytes:
    """Writes fields that are encoded and folded already. `email.generator` would do that again, slowly."""
    return "".join(f"{name}: {value}\n" for name, value in fields.items() if value).encode("ascii")


def _text_part(subtype: str, text: str) -> bytes:
    lines = text.replace("\r\n", "\n").replace("\r", "\n").removesuffix("\n") + "\n"
    fields = {"Content-Type": f"text/{subtype}; charset=utf-8", "Content-Transfer-Encoding": "quoted-printable"}
    return _header(fields) + b"\n" + binascii.b2a_qp(lines.encode(errors="replace"))


def _file_part(name: str, media_type: str, content: bytes) -> bytes:
    part = Message()
    part["Content-Type"] = media_type if _MEDIA_TYPE.fullmatch(media_type) else "application/octet-stream"
    part["Content-Transfer-Encoding"] = "base64"
    # The end of a long name is kept, because the extension is there.
    name = one_line(name).replace("=?", "=_").encode()[-2 * _LONGEST_NAME :].decode(errors="ignore")
    part.add_header("Content-Disposition", "attachment", filename=name or "attachment")
    return _header(dict(part.items())) + b"\n" + encodebytes(content)


def _multipart(subtype: str, parts: list[bytes]) -> bytes:
    # A fixed boundary is safe: "=_" occurs in neither quoted-printable nor base64.
    boundary = f"=_logrobot_{subtype}"
    line = f"\n--{boundary}".encode()
    header = _header({"Content-Type": f'multipart/{subtype}; boundary="{boundary}"'})
    return header + b"".join(line + b"\n" + part for part in parts) + line + b"--\n"
