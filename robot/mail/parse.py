"""Raw mail in; its sender, files and texts out. No mail makes these functions raise."""

import logging
import re
from collections.abc import Collection

from msgspec import Struct

from robot.mail.bodies import Body
from robot.mail.bounces import Bounce, read_bounce
from robot.mail.charsets import one_line
from robot.mail.entity import Entity
from robot.mail.envelope import Envelope, read_envelope
from robot.mail.limits import MAX_MAIL_BYTES, LimitError, too_large
from robot.mail.walk import Attachment, Walk
from scoring.common.messages import Message, error

__all__ = ["Attachment", "Envelope", "Mail", "parse_headers", "parse_mail"]

logger = logging.getLogger(__name__)

_GMAIL_PART = "text/vnd.google.email-reaction+json"
_OUTLOOK_PICTURE = re.compile(rb"<img[^<>]{0,500}\.office\.net/assets/reaction/")
_OUTLOOK_TEXT = re.compile(r"(?:\[[^\]\n]{1,200}\]\s*)?[^\n]{1,120} reacted to your message:?[\s_]*")
_HTML_START_BYTES = 4000


class Mail(Struct, frozen=True):
    """A mail, taken apart."""

    envelope: Envelope
    attachments: list[Attachment] = []
    """Every file, wherever in the mail it was, in the order of the mail."""
    bodies: list[str] = []
    """Texts that may hold a pasted log, best first: plain, HTML, those of forwarded mail, and last what is quoted."""
    quoted: list[str] = []
    """Those of the bodies that are only quoted."""
    own_text: str = ""
    """What the sender wrote, without anything quoted."""
    text_in_context: str = ""
    """The same, with the quoted lines that it answers."""
    quotation: str = ""
    """What the sender's own text quotes."""
    forwarded_subjects: list[str] = []
    forwarded_sender: str = ""
    """Who wrote the first enclosed mail, or else the one below a header in the text, which a reply may have too."""
    bounce: Bounce | None = None
    """For a bounce that reports a failure: which mail it returns, and why."""
    is_reaction: bool = False
    """It is an emoji that a mail program sent for a press on a button."""
    problems: list[Message] = []
    """Why some or all of the mail could not be read."""


def parse_headers(raw: bytes, trusted_authserv: Collection[str] = (), list_addresses: Collection[str] = ()) -> Envelope:
    """Reads a mail's header, and nothing below it."""
    return read_envelope(Entity(raw), trusted_authserv, list_addresses)


def parse_mail(raw: bytes, trusted_authserv: Collection[str] = (), list_addresses: Collection[str] = ()) -> Mail:
    """Takes a whole mail apart. The other arguments are the keys of those names in `[imap]`."""
    entity = Entity(raw)
    envelope = read_envelope(entity, trusted_authserv, list_addresses)
    if len(raw) > MAX_MAIL_BYTES:
        return Mail(envelope, problems=[too_large(len(raw))])
    walk = Walk()
    try:
        walk.visit(entity)
    except LimitError as fault:
        walk.problems.append(fault.message)
    except Exception:  # No known mail causes this. Its sender must still hear that it was not read.
        logger.exception("Cannot take apart the mail %s", envelope.message_id)
        walk.problems.append(error("mail.unreadable"))

    texts = sorted(walk.texts, key=lambda text: (text.forwarded, text.html))
    written = _distinct([text.body.own for text in texts])
    quoted = [each for each in _distinct([text.body.quoted for text in texts]) if each not in written]
    subjects = walk.forwarded_subjects + [one_line(text.body.quoted_subject[:1000]) for text in texts]
    senders = walk.forwarded_senders + [text.body.quoted_sender for text in texts]
    own = _own_bodies(walk, html=False) or _own_bodies(walk, html=True)
    own_text = "".join(body.own for body in own).strip()
    return Mail(
        envelope,
        attachments=walk.files,
        bodies=written + quoted,
        quoted=quoted,
        own_text=own_text,
        text_in_context="".join(body.in_context for body in own).strip(),
        quotation=next((text.body.quoted for text in texts if text.body.quoted and not text.forwarded), ""),
        forwarded_subjects=_distinct(subjects),
        forwarded_sender=next(filter(None, senders), "").lower(),
        bounce=read_bounce(entity, envelope, walk) if envelope.automatic == "bounce" else None,
        is_reaction=_is_reaction(entity, own_text),
        problems=walk.problems,
    )


def _own_bodies(walk: Walk, html: bool) -> list[Body]:
    """Lists the parts with the sender's own words. Apple Mail cuts them into several around the attachments."""
    return [text.body for text in walk.texts if not text.forwarded and text.html == html and text.body.own.strip()]


def _distinct(texts: list[str]) -> list[str]:
    return list(dict.fromkeys(filter(None, texts)))


def _is_reaction(mail: Entity, own_text: str) -> bool:
    """Returns whether the mail is an emoji reaction: Gmail's, Outlook's, or one by RFC 9078."""
    if _OUTLOOK_TEXT.fullmatch(own_text[:1000]):
        return True
    for part in (mail, *mail.outer_parts()):
        if part.media_type == _GMAIL_PART or part.keyword("content-disposition") == "reaction":
            return True
        # Outlook words the line in its user's language. A longer text is a reply that only quotes a reaction.
        is_one_line = own_text and "\n" not in own_text.strip("_ \n") and own_text.rstrip("_ \n").endswith(":")
        if (
            is_one_line
            and part.media_type == "text/html"
            and _OUTLOOK_PICTURE.search(part.content(), 0, _HTML_START_BYTES)
        ):
            return True
    return False
