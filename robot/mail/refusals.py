"""Whose fault an SMTP refusal is: the one mail's, or the account's, for which the whole outbox must wait."""

import re
from typing import Literal

from robot.mail.errors import Kind

Stage = Literal["MAIL", "RCPT", "DATA"]

BLOCKED = re.compile(r"outboundspamexception|unusual sending activity|bad outbound sender", re.IGNORECASE)
"""How Outlook.com, Zoho and Microsoft 365 say that they have blocked the account."""
FAILURES_LIMIT = re.compile(r"max defers and failures", re.IGNORECASE)
"""cPanel's limit on a domain's failed mail, which ends with the hour."""

_DEAD_ADDRESS = re.compile(
    r"\b[45]\.1\.(?:[0-36]|10)\b|(?:user|recipient|mailbox|address|account|domain) (?:\w+ ){0,2}"
    r"(?:unknown|not found|unavailable|disabled|not exist)|(?:unknown|invalid|no such|bad) (?:\w+ )?"
    r"(?:user|recipient|mailbox|address|domain)|unroute?able"
)
_STATUS = re.compile(r"\b[45]\.\d{1,3}\.\d{1,3}\b")
_RECIPIENTS_OWN_LIMIT = re.compile(r"\b[45]\.2\.[12]\b|(?:mailbox|inbox) (?:is )?full|over quota")
_SENDING_LIMIT = re.compile(
    r"\b5\.4\.5\b|(?:send(?:ing|er)|submission|hourly|daily|outgoing).{0,30}(?:limit|quota)|rate.?limit"
    r"|too many (?:messages|e?-?mails)|too much mail|(?:mails|messages) per (?:hour|day)"
)
_NOT_ALLOWED_TO_SEND = re.compile(
    r"relay(?:ing)? (?:access )?(?:is )?(?:denied|not permitted|not allowed|prohibited)|(?:unable|permitted) to relay"
    r"|(?:not|don't) relay|authentication (?:is )?required|(?:sender address|client host|helo command) rejected"
    r"|sender verify failed|sendasdenied"
)
_LOGIN_CODES = (530, 534, 535, 538)
_CLOSING = 421


def classify_refusal(stage: Stage, code: int, answer: str, recipient: str) -> Kind:
    """Returns the kind of fault that an SMTP server's answer stands for."""
    # Servers repeat the address, and an entrant called ratelimit@... must not stop the outbox.
    words = answer.lower().replace(recipient.lower(), "")
    if BLOCKED.search(words):
        return "blocked"
    if FAILURES_LIMIT.search(words):
        return "quota"
    if _SENDING_LIMIT.search(words) and (stage == "MAIL" or not _RECIPIENTS_OWN_LIMIT.search(words)):
        return "quota"
    if code == _CLOSING or not 400 <= code < 600:
        return "unreachable"
    # Postfix and Exim judge the sender only at RCPT, so there the words decide.
    if code in _LOGIN_CODES or _NOT_ALLOWED_TO_SEND.search(words):
        return "login"
    if stage == "MAIL":
        return "login" if code >= 500 else "unreachable"
    return "permanent" if code >= 500 else "temporary"


def likeness_of(stage: Stage, code: int, answer: str, recipient: str) -> str:
    """Returns a refusal's stage and codes, since its words vary by host and queue; "" if the address is at fault."""
    words = answer.lower().replace(recipient.lower(), "")
    if stage == "RCPT" and (_DEAD_ADDRESS.search(words) or _RECIPIENTS_OWN_LIMIT.search(words)):
        return ""
    status = _STATUS.match(words)
    return f"{stage} {code} {status[0] if status else ''}"
