"""Tells an emoji reaction, which a mail program sends as a reply, from a mail that a person wrote."""

import re

from robot.mail.entity import Entity

_GMAIL_PART = "text/vnd.google.email-reaction+json"
_OUTLOOK_PICTURE = re.compile(rb"<img[^<>]{0,500}\.office\.net/assets/reaction/")
_OUTLOOK_TEXT = re.compile(r"(?:\[[^\]\n]{1,200}\]\s*)?[^\n]{1,120} reacted to your message:?[\s_]*")
_HTML_START_BYTES = 4000


def is_reaction(mail: Entity, own_text: str) -> bool:
    """Returns whether the mail is a reaction: Gmail's, Outlook's, or one by RFC 9078."""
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
