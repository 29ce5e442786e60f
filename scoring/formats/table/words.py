"""Cuts a line of a table into words, and says what each looks like."""

import csv
import re
import unicodedata
from functools import lru_cache
from typing import Literal, NamedTuple

from scoring.formats.cabrillo_line import DUPE_MARKS
from scoring.formats.callsigns import doubt_as_call, spell_call
from scoring.formats.limits import MAX_WORDS_IN_ROW
from scoring.formats.moments import MONTHS, date_readings
from scoring.formats.radio import read_mode
from scoring.formats.text import latin, plain
from scoring.radio.locators import is_locator

Kind = Literal["number", "call", "locator", "letters", "ditto"]

REPORT = re.compile(r"[345][3-9N][9N]|5[3-9N]|[34][4-9]")
_DITTO = "〃"
_LONGEST_ROW = 400
_UNITS = frozenset({"UTC", "GMT", "MEZ", "CET", "KHZ", "MHZ", "GHZ"})
_MONTH = f"(?:{'|'.join(MONTHS)})[A-Z]{{0,6}}"
# Dates, times and calls with a space in them, a date joined to its time, and a spreadsheet's 599.0.
_RESPELLINGS = (
    (re.compile(r"\b([0-9]{1,2}\.) ([0-9]{1,2}\.) ?([0-9]{4})\b"), r"\1\2\3"),
    (re.compile(rf"\b([0-9]{{1,2}})\.? ({_MONTH})\.? ((?:19|20)[0-9]{{2}})\b(?=\.|\s+[0-2]|$)"), r"\1-\2-\3"),
    (re.compile(r"^([0-9]+)[.,]0$"), r"\1"),
    (re.compile(r"(:[0-9]{2}) ([AP]M)\b"), r"\1\2"),
    (re.compile(r"(-[0-9]{2})T(?=[0-9]{2}:)"), r"\1 "),
    (re.compile(r"(?<!\S)(?!OO|TT)((?:[A-Z]{2}|[0-9][A-Z])[0-9]) (?!CW|PH|SSB)([A-Z]{1,3})(?![^\s/])"), r"\1\2"),
)
_CODE_AND_CALL = re.compile(r"([A-Z]{2,3})([A-Z]{2}[0-9]{1,3}[A-Z]{1,4}(?:/[A-Z0-9])?)")
_GLUED_WITH_LETTER_O = re.compile(r"(5[5-9]9?)?(O[O0-9][0-9]|O[0-9]O)(?:[-/]([A-Z]{2}))?")
_GLUED = re.compile(
    r"(5[5-9N][9N]?(?=[0-9]{2}|[^\W0-9]{2})|[34][5-9]9?(?=0[0-9]{2}))?"  # report
    r"([0-9][0-9.,]*)?"  # serial, or band
    r"([^\W0-9]{2,}|[A-R]{2}[0-9]{2}[A-X]{2})?"  # code, mode or locator
)


class Word(NamedTuple):
    text: str
    kind: Kind
    shape: str
    """Finer than the kind: it tells 599 from 001, 19:30 and 3."""
    start: int
    end: int
    """Its cell and the next, where the line has cells; else its place in the line."""


class Row(NamedTuple):
    """A line that may be a QSO. Words that say what they are need no column, and are taken out."""

    line: int
    words: tuple[Word, ...]
    has_cells: bool
    day: str
    mode: str
    is_dupe: bool
    was_glued: bool

    def count_of(self, kind: Kind) -> int:
        return sum(word.kind == kind for word in self.words)


def cells_of(line: str) -> list[str]:
    """One cell where the line has only spaces between its words."""
    line = re.sub(r"-\s?(?:\|\||//|II|\"{1,2})\s?-|(?<![^\s])(?:\"|''|”|„|“)(?![^\s])", _DITTO, line)
    line = re.sub("[│║¦]", "|", line)
    separator = max(";\t|", key=line.count)
    if separator not in line:
        # A comma between two digits alone may be a decimal one.
        if not re.search(r"[^0-9],|,[^0-9]", line):
            return [line]
        separator = ","
    return [cell.removeprefix("=").strip(" '\"") or _DITTO * (cell == '"') for cell in _split(line, separator)]


def _split(line: str, separator: str) -> list[str]:
    return next(csv.reader([line], delimiter=separator, skipinitialspace=True))


def read_row(text: str, line: int, aliases: dict[str, str]) -> Row | None:
    """None for a title, a sentence or a quoted line. A code spelt out as a word becomes the code, by `aliases`."""
    if len(text) > _LONGEST_ROW or text.lstrip().startswith(">") or len(re.findall("[0-9]", text)) < 4:
        return None
    cells = cells_of(text.upper() if text.isascii() else unicodedata.normalize("NFKC", text).upper())
    has_cells = len(cells) > 2
    words: list[Word] = []
    day, mode, is_dupe, was_glued = "", "", False, False
    for written, start, end in _spans(cells if has_cells else [" ".join(cells)]):
        if not day and _is_whole_date(written):
            day = written
            continue
        pieces = _pieces(written)
        for piece in pieces:
            if not mode and (found := read_mode(piece)):
                mode = found
            elif piece in DUPE_MARKS:
                is_dupe = True
            elif piece not in _UNITS:
                word = aliases.get(plain(piece), piece) if len(piece) > 3 else piece
                words.append(Word(word, *_look(word), start, end))
                was_glued |= len(pieces) > 1 and not read_mode(pieces[-1])
    row = Row(line, tuple(words[:MAX_WORDS_IN_ROW]), has_cells, day, mode, is_dupe, was_glued)
    return row if _is_tabular(row) else None


def _is_tabular(row: Row) -> bool:
    numbers = row.count_of("number")
    # A cell may hold anything, but a line that begins with a word is a sentence or a tag.
    if numbers < 2 or (row.words[0].kind == "letters" and not (row.has_cells and numbers > 3)):
        return False
    # A remark may end a row, but a sentence has words between its figures.
    last = max(at for at, word in enumerate(row.words) if word.kind == "number")
    inner = [word for word in row.words[:last] if word.kind == "letters"]
    return len(inner) <= numbers and (row.has_cells or sum(word.shape == "prose" for word in inner) <= 2)


def _spans(cells: list[str]) -> list[tuple[str, int, int]]:
    spans = []
    for at, cell in enumerate(cells):
        for pattern, joined in _RESPELLINGS if len(cell) > 2 else ():
            cell = pattern.sub(joined, cell)
        for found in re.finditer(r"\S+", cell):
            # With single spaces, a word's place in the line says nothing of its column.
            spans.append((found[0], *((at, at + 1) if len(cells) > 1 else found.span() if "  " in cell else (0, 0))))
    return spans


@lru_cache(1 << 12)
def _is_whole_date(word: str) -> bool:
    parts = re.findall(r"[0-9]+|[^\W0-9]+", word)
    has_month_name = len(parts) == 2 and not word.isalnum() and plain(parts[1])[:3] in MONTHS
    # 19.30.15 is a time, and 3.521.5 a frequency: neither has a date's reading.
    return (len(parts) == 3 or has_month_name) and bool(date_readings(word))


@lru_cache(1 << 12)
def _pieces(written: str) -> tuple[str, ...]:
    """Takes `599/001`, `599001BG` and `80CW` apart, and drops the stars and brackets that mark a multiplier."""
    word = written.strip("*#()[]<>!?.,;:+=_-–—/\"'")
    if found := _CODE_AND_CALL.fullmatch(word):
        return found.groups()
    if found := _GLUED_WITH_LETTER_O.fullmatch(word):
        return tuple(filter(None, found.groups()))
    if word == _DITTO or _look(word)[0] in ("call", "locator"):
        return (word,)
    if not any(map(str.isalnum, word)):
        return ()
    if re.fullmatch(r"[0-9][0-9.,:]*(?:[KMG]HZ|C?M|Z|H|UTC|[AP]M)", word) and not re.match("0[0-9]{2}[A-Z]|59", word):
        return (word,)
    if len(parts := re.split("[-/]+", word, maxsplit=4)) > 1 and not re.fullmatch("[0-3][0-9][-/][01][0-9]", word):
        return tuple(piece for part in parts for piece in _unglued(part))
    return _unglued(word)


def _unglued(word: str) -> tuple[str, ...]:
    found = _GLUED.fullmatch(word)
    return tuple(filter(None, found.groups())) if found and not REPORT.fullmatch(word) else (word,)


@lru_cache(1 << 12)
def _look(word: str) -> tuple[Kind, str]:
    spelt = latin(word)
    if word == _DITTO:
        return "ditto", ""
    if REPORT.fullmatch(spelt):
        return "number", "report" if len(spelt) == 3 or spelt == "59" else "99"
    if is_locator(spelt):
        return "locator", ""
    if re.fullmatch(r"[0-9O.,:/-]*[0-9][0-9O.,:/H-]*(?:[KMG]HZ|C?M|Z|UTC|[AP]M)?", spelt):
        return "number", re.sub("[0-9O]", "9", spelt)
    if re.fullmatch(r"T[T0-9][0-9]|T[0-9]T", spelt):
        return "number", "999"
    if doubt_as_call(spell_call(word)) in (0, 1) and not re.match(r"[0-9]{2}|5NN", spelt):
        return "call", ""
    return "letters", "prose" if len(word) > 3 else ""
