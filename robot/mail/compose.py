"""Builds the robot's mail: 7-bit, marked as automatic, and the same bytes for the same arguments."""

import binascii
import re
import uuid
from base64 import encodebytes
from collections.abc import Iterable
from datetime import datetime
from email.header import Header
from email.message import Message
from email.policy import compat32
from email.utils import format_datetime, formataddr

from robot.mail.addresses import message_ids, split_address
from robot.mail.charsets import one_line

# `policy.default` parses every header that it is given, and takes several times as long.
_POLICY = compat32.clone(linesep="\r\n", max_line_length=None)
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
    for name, value in headers.items():
        if value:
            mail[name] = value
    return mail.as_bytes(policy=_POLICY)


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


def _part(media_type: str, encoding: str, content: bytes) -> Message:
    part = Message()
    part["Content-Type"] = media_type
    part["Content-Transfer-Encoding"] = encoding
    part.set_payload(content.decode("ascii"))
    return part


def _text_part(subtype: str, text: str) -> Message:
    lines = text.replace("\r\n", "\n").replace("\r", "\n").removesuffix("\n") + "\n"
    return _part(f"text/{subtype}; charset=utf-8", "quoted-printable", binascii.b2a_qp(lines.encode(errors="replace")))


def _file_part(name: str, media_type: str, content: bytes) -> Message:
    safe_type = media_type if _MEDIA_TYPE.fullmatch(media_type) else "application/octet-stream"
    part = _part(safe_type, "base64", encodebytes(content))
    # The end of a long name is kept, because the extension is there.
    name = one_line(name).replace("=?", "=_").encode()[-2 * _LONGEST_NAME :].decode(errors="ignore")
    part.add_header("Content-Disposition", "attachment", filename=name or "attachment")
    return part


def _multipart(subtype: str, parts: list[Message]) -> Message:
    whole = Message()
    # A fixed boundary is safe: "=_" occurs in neither quoted-printable nor base64.
    whole["Content-Type"] = f'multipart/{subtype}; boundary="=_logrobot_{subtype}"'
    for part in parts:
        whole.attach(part)
    return whole
