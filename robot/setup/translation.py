"""Translates the English messages of the layers below, which know no language: a bad key, roster or folder.

`templates/words/mistakes.toml` is the catalogue. As in gettext, the English sentence is its own key, and a sentence
that the catalogue lacks stays English.
"""

import re
import tomllib
from functools import cache
from typing import NamedTuple

from robot.system.resources import TEMPLATES
from robot.text.words import Words

_PLACEHOLDER = re.compile(r"{([a-z]+)}")
_CLAUSE_END = re.compile(r"[:.?] |\Z")
_NESTED = ("cause", "wanted", "place")
"""The placeholders that hold English of their own. Any other holds a name or a path."""
_LONGEST_MESSAGE = 2000


class _Entry(NamedTuple):
    name: str
    pattern: re.Pattern[str]


def translate(message: str, language: str) -> str:
    """Returns the message with each clause that the catalogue knows in that language."""
    if language == "en" or len(message) > _LONGEST_MESSAGE:
        return message
    pieces, start = [], 0
    while start < len(message):
        piece, start = _next_clause(message, start, language)
        pieces.append(piece)
    return "".join(pieces)


def _next_clause(message: str, start: int, language: str) -> tuple[str, int]:
    """Returns the clause at `start`, translated if it is known, and where the next one begins."""
    for name, pattern in _catalogue():
        if found := pattern.match(message, start):
            values = found.groupdict()
            space = values.pop("space_")
            values |= {key: translate(values[key], language) for key in _NESTED if key in values}
            return Words(language)(f"mistakes.{name}", **values) + space, found.end()
    end = next(_CLAUSE_END.finditer(message, start)).end()
    return message[start:end], end


@cache
def _catalogue() -> list[_Entry]:
    """Returns the entries with the wordiest first, so that the most exact one wins."""
    entries = tomllib.loads((TEMPLATES / "words" / "mistakes.toml").read_text("utf-8"))
    names = sorted(
        entries.keys() - {"sentences", "located"}, key=lambda name: -len(_PLACEHOLDER.sub("", entries[name]["en"]))
    )
    return [_Entry(name, _pattern_of(entries[name]["en"])) for name in names]


def _pattern_of(english: str) -> re.Pattern[str]:
    """Makes the pattern of a sentence. A placeholder stays within its clause."""
    pattern = ""
    for index, part in enumerate(_PLACEHOLDER.split(english)):
        if index % 2 == 0:
            pattern += re.escape(part)
        else:
            pattern += f"(?P<{part}>(?:(?![:.?] ).)+?)"
    # An entry with no full stop is a whole value of a placeholder, or is followed by its own punctuation.
    return re.compile(pattern + (r"(?P<space_> |\Z)" if english[-1] in ".:?" else r"(?P<space_>[:.] |\.?\Z)"))
