"""Finds what a person has typed into or below the quotation of a mail of the robot's."""

import re
from collections.abc import Iterable
from typing import NamedTuple

from robot.mail.bodies import without_quoted_header

# Mail programs write a link's target beside its label, and may break it over lines.
_LINK = re.compile(r"<(?:mailto:|https?:|[\w.+-]{1,64}@)[^<>]{0,2000}>|(?:mailto:|https?://)\S+")
_NOT_A_LETTER = re.compile(r"[\W_]+")
_LETTERS_TO_KNOW_IT_BY = 200
_MOST_LINES_COMPARED = 5000


class Additions(NamedTuple):
    """The lines of a quotation that the robot never wrote."""

    text: str = ""
    in_context: str = ""
    """The same, each passage under the robot's line above it."""
    is_in_robots_mail: bool = False
    """Most or much of the quotation is the robot's mail. Otherwise it may quote anything."""


def find_additions(quotation: str, written: Iterable[str]) -> Additions:
    """Compares a quotation with the texts of the mail that it answers, by letters alone, as programs rewrap both."""
    originals = [_letters(_LINK.sub("", text)) for text in written]
    added: list[str] = []
    in_context: list[str] = []
    above, known = "", 0
    for number, line in enumerate(without_quoted_header(_LINK.sub("", quotation))):
        if not (letters := _letters(line)):
            continue
        if number < _MOST_LINES_COMPARED and any(letters in original for original in originals):
            above, known = line.strip(), known + len(letters)
        else:
            added.append(line.strip())
            in_context += [f"> {above}", added[-1]] if above else [added[-1]]
            above = ""
    enough = min(_LETTERS_TO_KNOW_IT_BY, max(map(len, originals), default=0) // 2)
    return Additions("\n".join(added), "\n".join(in_context), known >= enough)


def _letters(text: str) -> str:
    return _NOT_A_LETTER.sub("", text).casefold()
