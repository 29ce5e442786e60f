"""Tells whether a person's words are nothing but a yes, a no, courtesy or a cover note. Anything else is unknown."""

import re
import unicodedata
from collections.abc import Collection
from typing import NamedTuple

from robot.inbox.vocabulary import DEVICE_LINE, FIRST_NAMES, FRIENDLY_SIGNS, PHRASES
from scoring.entries.categories import spellings
from scoring.radio.calls import home_call
from scoring.radio.locators import is_locator

_LONGEST_TEXT = 1500
_LONGEST_SIGNATURE = 6
_LONGEST_PHRASE = 12
_PATTERNS = {kind: re.compile("|".join(patterns)) for kind, patterns in PHRASES.items()}
_DEVICE_LINE = re.compile(DEVICE_LINE)
_WORD = re.compile(r"[^\W_]+(?:/[^\W_]+)*")
_CONTACT = re.compile(
    r"<?(?:mailto:)?[\w.+-]{1,64}@[\w.-]+>?|<?(?:https?://|www\.)\S+|\[(?:cid|image):[^\]]{0,80}\]"
    r"|(?i:\b(?:tel|mob|gsm|phone)\W{1,3})?(?<!\d)(?:\+|0)\d[\d /()-]{6,16}\d"
)
_DOUBTING_MARKS = re.compile(r"[?¿]|:-?[(/]|\.\.\.|…")
_POLITE = frozenset({"greeting", "closing", "thanks"})


class Said(NamedTuple):
    """What is known of a text."""

    kinds: frozenset[str]
    """Of the known phrases in it: see `vocabulary.PHRASES`."""
    unknown: list[str]
    """The other words, apart from the writer's call and name."""
    is_marked: bool = False
    """It has a question mark, an unfriendly emoji, or too much text."""

    def is_only(self, kinds: Collection[str]) -> bool:
        return not self.unknown and not self.is_marked and self.kinds <= {*kinds}

    @property
    def is_yes(self) -> bool:
        return "yes" in self.kinds and self.is_only({"yes", *_POLITE})

    @property
    def is_no(self) -> bool:
        # "Ne, hvala" may decline the question.
        return "no" in self.kinds and self.is_only({"no", "greeting", "closing"})

    @property
    def is_courtesy(self) -> bool:
        return bool(self.kinds - {"greeting"}) and self.is_only({"content", *_POLITE})

    @property
    def says_nothing(self) -> bool:
        """Tells whether the text is empty, or no more than a cover note."""
        return self.is_only({"cover", "content", *_POLITE})


def read_words(text: str, own: Collection[str] = ()) -> Said:
    """Sorts a text into known phrases and unknown words. `own` are words that are the writer's: calls and names."""
    if len(text) > _LONGEST_TEXT:
        return Said(frozenset(), [], is_marked=True)
    own = {plain_word(word) for each in own for word in _WORD.findall(each)}
    text = _CONTACT.sub(" ", text)
    signs = {each for each in text if unicodedata.category(each) == "So"}
    kinds: set[str] = {"thanks"} if signs else set()
    unknown: list[str] = []
    lines = text.splitlines()
    start = next((number for number, line in enumerate(lines) if line.strip() == "--"), len(lines))
    for number, line in enumerate(lines):
        in_signature = start < number <= start + _LONGEST_SIGNATURE
        unknown += _read_line(line, own, kinds, in_signature)
    return Said(frozenset(kinds), unknown, bool(_DOUBTING_MARKS.search(text) or signs - FRIENDLY_SIGNS))


def has_unfriendly_sign(text: str) -> bool:
    return any(unicodedata.category(each) == "So" and each not in FRIENDLY_SIGNS for each in text[:_LONGEST_TEXT])


def is_device_line(line: str) -> bool:
    """Tells whether a line is what a phone puts under every mail."""
    return bool(_DEVICE_LINE.fullmatch(" ".join(_plain_words(line))))


def is_closing(line: str) -> bool:
    """Tells whether a line is a closing, such as "Pozdrav, Pera"."""
    plain = _plain_words(_CONTACT.sub(" ", line[:_LONGEST_TEXT]))
    kind, length = _longest_phrase(plain)
    return kind == "closing" and len(plain) <= length + 3


def _plain_words(line: str) -> list[str]:
    return [plain_word(word) for word in _WORD.findall(line[:_LONGEST_TEXT])]


def _read_line(line: str, own: Collection[str], kinds: set[str], in_signature: bool) -> list[str]:
    """Adds the kinds of a line's phrases to `kinds`, and returns its unknown words."""
    written = _WORD.findall(line)
    plain = [plain_word(word) for word in written]
    if _DEVICE_LINE.fullmatch(" ".join(plain)):
        return []
    unknown, at = [], 0
    while at < len(plain):
        kind, length = _longest_phrase(plain[at:])
        if kind:
            kinds.add(kind)
        elif not _is_of_the_writer(written[at], plain[at], own, in_signature):
            unknown.append(written[at])
        at += length or 1
    return unknown


def _longest_phrase(plain: list[str]) -> tuple[str, int]:
    """Returns the kind and the number of words of the longest phrase with which a text begins."""
    for length in range(min(len(plain), _LONGEST_PHRASE), 0, -1):
        words = " ".join(plain[:length])
        if kind := next((kind for kind, pattern in _PATTERNS.items() if pattern.fullmatch(words)), ""):
            return kind, length
    return "", 0


def _is_of_the_writer(written: str, plain: str, own: Collection[str], in_signature: bool) -> bool:
    # Cyrillic has no Y, so YU1AB is written as it sounds.
    calls = {home_call(form) for each in spellings(written) for form in (each, each.replace("J", "Y", 1))}
    if not calls.isdisjoint(own) or plain in FIRST_NAMES:
        return True
    is_surname = written.istitle() and len(plain) > 4 and plain.endswith("IC")
    # Below the line that mail programs draw, a club, a street and a town are taken for what they look like.
    return is_surname or (in_signature and (written.istitle() or written.isdecimal() or is_locator(plain)))


def plain_word(word: str) -> str:
    return spellings(word.replace("đ", "dj").replace("Đ", "Dj"))[0].replace("Đ", "DJ")
