"""What a mailbox's folders are for, by their special-use flags (RFC 6154) or their usual names."""

import re
from collections.abc import Mapping
from typing import Literal

from robot.mail.settings import ImapSettings

Role = Literal["named", "spam", "archive"]
Listing = Mapping[str, set[bytes]]
"""Each folder's flags, in lower case."""


def _named(names: str) -> re.Pattern[str]:
    return re.compile(rf"(?:(?:inbox|\[gmail\]|\[google mail\])[./])?(?:{names})", re.IGNORECASE)


_SPAM = _named(r"spam|junk|junk e-?mail|junk mail|bulk|bulk mail|neželjen[ao](?: e?-?pošta)?|непожељн[ао](?: пошта)?")
# Thunderbird and Roundcube archive into a folder for each year or month.
_ARCHIVE = _named(r"(?:archives?|archived|arhiva|архива)(?:[./][\d./-]+)?|all|all mail|sva pošta|сва пошта")
_SENT = _named(r"sent|sent (?:mail|items|messages)|posla[tn]o|послато|poslate poruke|послате поруке")
_SPAM_FLAGS = {b"\\junk", b"\\spam"}
_ARCHIVE_FLAGS = {b"\\all", b"\\allmail", b"\\archive"}


def polled_folders(settings: ImapSettings, listing: Listing) -> dict[str, Role]:
    """Returns the folders to poll, in order. Archives come last, because one of all mail may hold the spam too."""
    roles: dict[str, Role] = {"INBOX" if name.upper() == "INBOX" else name: "named" for name in settings.folders}
    if settings.poll_spam:
        for name, flags in listing.items():
            if flags & _SPAM_FLAGS or _SPAM.fullmatch(name):
                roles.setdefault(name, "spam")
    if settings.poll_archive:
        for name, flags in listing.items():
            if is_archive(name, flags):
                roles.setdefault(name, "archive")
    return roles


def is_archive(name: str, flags: set[bytes]) -> bool:
    return bool(flags & _ARCHIVE_FLAGS or _ARCHIVE.fullmatch(name))


def sent_folders(listing: Listing) -> list[str]:
    """Returns the folders in which the provider may keep what the account has sent."""
    return [
        name
        for name, flags in listing.items()
        if b"\\sent" in flags or _SENT.fullmatch(name) or is_archive(name, flags)
    ]
