"""Mail addresses and Message-IDs that are safe to put into a header or an SMTP command."""

import re

_ADDRESS = re.compile(r"(?!.*=\?)[\w!#$%&'*+/=?^`{|}~.-]{1,64}@(?=.{1,253}$)[\w-]+(?:\.[\w-]+)*", re.ASCII)
_MESSAGE_ID = re.compile(r"<(?![^>]{0,250}=\?)[!-;=?-~]{1,250}>")
_QUOTED = re.compile(r'"(?:[^"\\]|\\.)*+"')
_COMMENT = re.compile(r"\([^()]*\)")
_IN_BRACKETS = re.compile(r"<([^<>]*)>")


def is_address(text: str) -> bool:
    return _ADDRESS.fullmatch(text) is not None


def split_address(field: str) -> tuple[str, str]:
    """Returns the display name and the address of a From field. The address is "" if none is usable.

    `email.utils.parseaddr` would give "Petrovic" as the address of `Petrovic, Petar <a@example.org>`.
    """
    # A name or a comment may hold something that looks like an address. Blanks keep the positions.
    bare = _COMMENT.sub(_blanks, _QUOTED.sub(_blanks, field))
    if brackets := list(_IN_BRACKETS.finditer(bare)):
        for found in brackets:
            if is_address(address := found[1].strip().removeprefix("mailto:")):
                return _unquoted(field[: found.start()]), address
        return _unquoted(field[: brackets[0].start()]), ""
    address = next((word for word in re.split(r"[\s,;:<>]+", bare) if is_address(word)), "")
    comment = _COMMENT.search(field)
    return (comment[0][1:-1].strip() if comment else ""), address


def addresses_in(field: str) -> list[str]:
    """Returns every address in a field such as To or List-Post, in lower case."""
    words = re.split(r"[\s,;:<>]+", _COMMENT.sub(_blanks, _QUOTED.sub(_blanks, field)).lower())
    return [word for word in words if is_address(word)]


def message_ids(field: str) -> list[str]:
    """Returns every usable Message-ID in a field, with its angle brackets."""
    return _MESSAGE_ID.findall(field)


def _blanks(found: re.Match[str]) -> str:
    return " " * len(found[0])


def _unquoted(name: str) -> str:
    return _QUOTED.sub(lambda found: re.sub(r"\\(.)", r"\1", found[0][1:-1]), name).strip()
