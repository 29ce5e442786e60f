"""Builds mail as an entrant's program would, with the standard library and none of the robot's own code."""

import io
import itertools
import zipfile
from email import message_from_bytes, policy
from email.headerregistry import HeaderRegistry
from email.message import EmailMessage
from functools import lru_cache

_numbers = itertools.count(1)


class _Headers(HeaderRegistry):
    """The standard library parses a header anew each time that it is looked at, and makes a class for it."""

    @lru_cache(64)  # noqa: B019 - there is one, and it stays.
    def __getitem__(self, name):
        return super().__getitem__(name)

    @lru_cache(4096)  # noqa: B019
    def _parsed(self, name, text):
        return super().__call__(name, text)

    def __call__(self, name, value):
        return self._parsed(name, value) if type(value) is str else super().__call__(name, value)


_READING = policy.default.clone(header_factory=_Headers())
_WRITING = policy.SMTP.clone(header_factory=_READING.header_factory)


def mail(
    subject="YU1AA",
    text="73",
    files=(),
    *,
    sender="yu1aa@example.org",
    html=None,
    forwarded=(),
    headers=(),
    message_id=None,
):
    """A whole mail. `files` maps names to bytes, `forwarded` holds whole mails, and `headers` maps names to values."""
    message = EmailMessage(_WRITING)
    own = {"From": sender, "To": "robot@example.org", "Subject": subject, "Date": "Sat, 14 Mar 2020 18:00:00 +0100"}
    own["Message-ID"] = message_id or f"<{next(_numbers)}@entrant.example.org>"
    for name, value in (dict(headers) | own | dict(headers)).items():
        message[name] = value
    if text is not None:
        message.set_content(text)
    if html is not None:
        (message.set_content if text is None else message.add_alternative)(html, subtype="html")
    for name, data in dict(files).items():
        content = data.encode() if isinstance(data, str) else data
        message.add_attachment(content, "application", "octet-stream", filename=name)
    for enclosed in forwarded:
        message.add_attachment(read(enclosed))
    return message.as_bytes()


def bounce(returned, status="5.1.1", answer="550 5.1.1 User unknown", action="failed"):
    """Postfix's report that the mail `returned` was not delivered."""
    head = f"""\
Return-Path: <>
From: MAILER-DAEMON@mx.example.org (Mail Delivery System)
To: robot@example.org
Subject: Undelivered Mail Returned to Sender
Auto-Submitted: auto-replied
Message-ID: <{next(_numbers)}@mx.example.org>
Content-Type: multipart/report; report-type=delivery-status; boundary="report"

--report
Content-Type: text/plain

Your message could not be delivered.
--report
Content-Type: message/delivery-status

Reporting-MTA: dns; mx.example.org

Final-Recipient: rfc822; {read(returned)["To"]}
Action: {action}
Status: {status}
Diagnostic-Code: smtp; {answer}
--report
Content-Type: message/rfc822

"""
    return head.replace("\n", "\r\n").encode() + returned + b"\r\n--report--\r\n"


def zipped(files, method=zipfile.ZIP_DEFLATED):
    archive = io.BytesIO()
    with zipfile.ZipFile(archive, "w", method) as writer:
        for name, data in files.items():
            writer.writestr(name, data)
    return archive.getvalue()


def read(raw):
    """A mail, such as one of `smtp.messages`, as an `EmailMessage`."""
    return message_from_bytes(raw, policy=_READING)


read_once = lru_cache(512)(read)
"""For a mail that is only looked at."""


def text_of(raw):
    return read_once(raw).get_body(["plain"]).get_content().replace("\r\n", "\n")
