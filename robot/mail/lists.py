"""Mail that came through a group or a mailing list: which list it was, and who wrote it."""

import re
from collections.abc import Collection
from typing import NamedTuple

from robot.mail.addresses import addresses_in, split_address
from robot.mail.entity import Entity

_LIST_FIELDS = ("list-id", "list-post", "list-unsubscribe", "list-help", "mailing-list", "x-mailing-list")
_FIELDS_WITH_THE_LIST = ("list-post", "mailing-list", "x-mailing-list", "x-beenthere")
_FIELDS_WITH_THE_AUTHOR = ("x-original-sender", "x-original-from", "x-mailfrom", "reply-to")


class Posting(NamedTuple):
    """One mail of a list."""

    list_address: str
    """Empty where the header does not give it."""
    is_expected: bool
    """The configuration names this list."""
    author: str
    """Empty where the list hides it."""
    subject: str
    """Without the tag that the list puts before it."""


def read_posting(mail: Entity, list_addresses: Collection[str]) -> Posting | None:
    """Returns None for mail that came through no list and is no bulk mail."""
    expected = [address.lower() for address in list_addresses]
    sender = split_address(mail.field("from"))[1].lower()
    precedence = mail.keyword("precedence")
    if not (any(map(mail.has, _LIST_FIELDS)) or precedence in ("bulk", "list", "junk") or sender in expected):
        return None

    named = _addresses(mail, _FIELDS_WITH_THE_LIST)
    list_id = mail.field("list-id").rpartition("<")[2].strip("> ").lower()
    recipients = _addresses(mail, ("to", "cc"))
    named += [each for each in (*expected, sender, *recipients) if list_id and each.replace("@", ".") == list_id]
    # A list may have several addresses, and name only one. But a newsletter to such an address is no posting.
    is_newsletter = precedence in ("bulk", "junk") or not (named or list_id or precedence)
    candidates = [*named, sender] if is_newsletter else [*named, sender, *recipients]
    known = next((each for each in candidates if each in expected), "")

    # For an author whose domain has a DMARC policy, the list puts its own address into From.
    lists = {*named, *expected}
    original = _addresses(mail, ("x-original-sender",))
    if original and sender in recipients and sender not in original:
        lists.add(sender)
        named.append(sender)
    name, _, domain = sender.partition("@")
    if "=" in name and any(each.endswith(f"@{domain}") for each in lists):  # Groups.io's name=domain@groups.io.
        lists.add(sender)
    authors = [sender] if sender not in lists else _addresses(mail, _FIELDS_WITH_THE_AUTHOR)
    author = next((each for each in authors if each not in lists), "")

    address = known or next(iter(named), "")
    return Posting(address, bool(known), author, _without_tag(mail.subject, address.partition("@")[0]))


def _addresses(mail: Entity, fields: Collection[str]) -> list[str]:
    return [address for name in fields for address in addresses_in(mail.field(name))]


def _without_tag(subject: str, list_name: str) -> str:
    return re.sub(rf"\[{re.escape(list_name)}\] ?", "", subject, flags=re.IGNORECASE).strip() if list_name else subject
