"""Takes glued words apart, and says what each word looks like."""

import re
from functools import cache
from typing import Literal, NamedTuple

from scoring.formats.callsigns import doubt_as_call, is_regular_call, mend_call, spell_call
from scoring.formats.exchanges import ExchangeReader
from scoring.formats.fields import SQUARE_OR_LOCATOR, mend_locator
from scoring.formats.marks import read_mark
from scoring.formats.moments import MONTHS, date_readings
from scoring.formats.radio import read_mode
from scoring.formats.text import latin, plain

Kind = Literal["number", "call", "locator", "letters", "mode", "date", "mark"]

REPORT = re.compile(r"[345][3-9N][9N]|5[3-9N]|[34][4-9]")
CALL = r"(?:[A-Z]{2}|[A-Z][0-9]|[0-9][A-Z])[0-9][A-Z]{1,4}(?:/[A-Z0-9]{1,3})?"
_LOCATOR = SQUARE_OR_LOCATOR.pattern
_CUT_NUMBER = re.compile("T[T0-9][0-9]|T[0-9]T")
_GLUED_TO_CALL = (
    re.compile(rf"([0-9]{{3,4}}|[0-9]+[:.][0-9]{{2}}|[0-9]*{_LOCATOR})({CALL})"),
    re.compile(rf"([0-9]*[A-Z]{{2,3}})((?![A-Z][0-9]){CALL})"),
    re.compile(rf"(\w*{CALL})(5[5-9][0-9]*(?:[A-Z]{{2}}|{_LOCATOR})?)"),
)
_GLUED_TO_NUMBER = re.compile(r"([0-9][0-9.,]*|[0-9O]{3,6})([^\W0-9]{2,}|[A-R]{2}[0-9]{2}[A-X]{2})")
_BAND_AND_MODE = re.compile("((?:160|144|432|[1-8]0|1[24578]|2[148]|[267])(?:C?M)?)[-/]?([A-Z][A-Z0-9-]+)")
_REPORT_AND_SERIAL = re.compile(
    r"(5[5-9N][9N](?=...?$)|[345][5-9]9(?=[0O]...?$)|5[5-9](?=[0-8O]..$)|[345][5-9](?=[0O]...?$))([0-9O]+)"
)
_NUMBER = re.compile(r"[0-9O.,:/-]*[0-9][0-9O.,:/H-]*(?:[KMG]HZ|[CM]?M|Z|UTC|[AP]M)?")


class Word(NamedTuple):
    text: str
    kind: Kind
    shape: str
    """Finer than the kind: it tells 599 from 001 and 19:30, and a code on the contest's list from prose."""
    start: int
    end: int
    """Its cell and the next, where the line has cells; else its place in the line, or 0 where that says nothing."""
    was_cut: bool = False
    """Whether it was one of several numbers written together."""


class WordReader:
    """Reads the words of one file, and remembers its answers."""

    def __init__(self, exchanges: ExchangeReader) -> None:
        self._exchanges = exchanges
        self.pieces = cache(self._pieces_of)
        self.look = cache(self._look_of)

    def listed(self, word: str) -> str:
        """Returns the code on the contest's list that a word spells, or "". A number could be anything else too."""
        for field, values in zip(self._exchanges.fields, self._exchanges.values, strict=True):
            if field.codes and (value := values[word]) and value.doubt <= 1 and not value.text.isdigit():
                return value.text
        return ""

    def _pieces_of(self, written: str) -> tuple[str, ...]:
        """Takes `599/001`, `599001BG` and `80CW` apart, and drops the stars and brackets that mark a multiplier."""
        word = written.strip("*#()[]<>!?.,;:+=_-–—/\"'")
        if (not self.listed(word) or written == "DO.") and (mark := read_mark(written)):
            return (mark,)
        if self.listed(word):
            # VIDOVDAN and VD must count as one value. A short spelling stays, so that its repair is told.
            return (self.listed(word) if len(word) > 3 else word,)
        if _is_whole_date(word) or _CUT_NUMBER.fullmatch(word) or read_mode(word):
            return (word,)
        if (found := _BAND_AND_MODE.fullmatch(word)) and read_mode(found[2]) and not self.listed(found[2]):
            # With its unit, the 20 of 20CW cannot be taken for a serial.
            return f"{found[1].removesuffix('M')}M", found[2]
        if "-" in word and re.search(f"{CALL}(?<=/.)-", word):
            return tuple(piece for part in word.split("-") if part for piece in self.pieces(part))
        for cut in (-2, 2):
            head, tail = word[:cut], word[cut:]
            number, code = (head, tail) if cut < 0 else (tail, head)
            if (
                re.fullmatch("(?:5NN)?[0-9O]*", number)
                and number.strip("O")
                and self.listed(code)
                and not SQUARE_OR_LOCATOR.fullmatch(word)
            ):
                return (*self.pieces(head), *self.pieces(tail))
        if self.listed(word[:2]) and re.fullmatch(CALL, word[2:]) and mend_call(word) == word:
            return word[:2], word[2:]
        is_mistyped = mend_call(word) != word or SQUARE_OR_LOCATOR.fullmatch(mend_locator(word))
        for pattern in _GLUED_TO_CALL:
            if (found := pattern.fullmatch(word)) and not is_mistyped:
                return (*self.pieces(found[1]), *self.pieces(found[2]))
        if self.look(word)[0] in ("call", "locator"):
            return (word,)
        if re.fullmatch(r"[0-9][0-9.,:]*(?:[KMG]HZ|[CM]?M|Z|H|UTC|[AP]M)", word) and not re.match(
            "0[0-9]{2}[A-Z]|59", word
        ):
            return (word,)
        parts = re.split(r"[-/_]+|(?<=^5[5-9])[.,:]|(?<=^5[5-9]9)[.,:]|(?<=[0-9])[.,](?=[^\W0-9]{2})", word, maxsplit=4)
        if len(parts) > 1 and not re.fullmatch("[0-3][0-9][-/][01][0-9]|[0-2][0-9][-/][0-5][0-9]", word):
            return tuple(piece for part in parts if part for piece in self.pieces(part))
        if found := _REPORT_AND_SERIAL.fullmatch(word):
            return found.groups()
        if (
            (found := _GLUED_TO_NUMBER.fullmatch(word))
            and not REPORT.fullmatch(word)
            and self.look(word)[0] != "number"
        ):
            return (*self.pieces(found[1]), found[2])
        return (word,)

    def _look_of(self, word: str) -> tuple[Kind, str]:
        spelt = latin(word)
        if self.listed(word):
            # A code that stands for a serial shares its column.
            return "number" if self._exchanges.alternatives else "letters", "listed"
        if read_mark(word):
            return "mark", ""
        if read_mode(word) and not (is_regular_call(word) or _CUT_NUMBER.fullmatch(word)):
            return "mode", ""
        if _is_whole_date(word):
            return "date", ""
        if REPORT.fullmatch(spelt):
            return "number", "report" if len(spelt) == 3 or spelt == "59" else "99"
        if _NUMBER.fullmatch(spelt):
            return "number", re.sub("[0-9O]", "9", spelt)
        if _CUT_NUMBER.fullmatch(spelt):
            return "number", "999"
        is_mended = (
            not spelt.isalpha() and not is_regular_call(spelt) and SQUARE_OR_LOCATOR.fullmatch(mend_locator(spelt))
        )
        if is_mended or SQUARE_OR_LOCATOR.fullmatch(spelt):
            return "locator", "square" if len(spelt) == 4 else ""
        if doubt_as_call(spell_call(word)) in (0, 1) and not re.match(
            r"[0-9O]{2}[0-9]|[0O][0-9]O\b|[0-9]{2}|5NN", spelt
        ):
            return "call", ""
        return "letters", "prose" if len(word) > 3 else ""


def _is_whole_date(word: str) -> bool:
    parts = re.findall(r"[0-9O]*[0-9][0-9O]*|[^\W0-9]+", word)
    has_month_name = len(parts) == 2 and not word.isalnum() and plain(parts[1])[:3] in MONTHS
    is_packed = re.fullmatch("(?:19|20)[0-9]{6}", word)
    # 19.30.15 is a time, and 3.521.5 a frequency: neither has a date's reading.
    return bool((len(parts) == 3 or has_month_name or is_packed) and date_readings(word))
