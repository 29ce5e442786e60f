"""What the lines around a table's QSOs say: the header, the headings, and each section's mode and date."""

import re
import string
from bisect import bisect
from datetime import date

from scoring.formats.callsigns import calls_in
from scoring.formats.exchanges import ExchangeReader
from scoring.formats.hints import Hints
from scoring.formats.moments import MINUTES_A_DAY, midnight, read_date
from scoring.formats.radio import read_band, read_mode
from scoring.formats.table.cells import cells_of
from scoring.formats.table.headings import HeadingLine, read_heading
from scoring.formats.tags import Tags, is_tag
from scoring.formats.text import SHEET_BREAK, plain
from scoring.radio.locators import is_locator

_OWN_TAGS = {"code": "CODE", "locator": "GRIDLOCATOR"}
_OWN_CODE = re.compile(r"\b(?:OKRU[GZ]|OZNAK|KOD|CODE|DISTRICT|COUNTY|EXCH|RAZMEN|PREDAJ|DAVAO|SENT|LOCATION)\w*")
_BAND = re.compile(r"\b[0-9]+(?:[.,][0-9]+)? ?(?:[MG]HZ|C?M)\b|(?:OPSEG|BAND)\W+[0-9]+\b(?![.,]| ?[MGC])")
_EQUIPMENT = re.compile(r"\b(?:ANT|DIPOL|VISIN|ASL|ALTIT|UREDJ|RIG)")
"""An aerial of 40 m names no band."""
_APPEAL = re.compile(r"\b(?:ZALB|ZALIM|PRIGOVOR|APPEAL|PROTEST|REKLAMAC)")
_WORDS_IN_A_SENTENCE = 6
_LONGEST_TITLE = 400


def has_tag(line: str) -> bool:
    """Tells whether a line begins with a name such as `Znak:`."""
    found = re.match(r"\W*([^\W\d][^\d:=;\t|]{0,40})[:=]", line)
    return bool(found and is_tag(found[1]))


class Titles:
    """Reads the lines that are no rows, given by their numbers."""

    def __init__(self, lines: dict[int, str], first_row: int, exchanges: ExchangeReader) -> None:
        self._exchanges = exchanges
        self._mentioned: dict[str, str] = {}
        """The own code and locator, where a title gives them without a tag."""
        self.tags = Tags()
        self.headings: dict[int, HeadingLine] = {}
        self.sheet_breaks = {number for number, line in lines.items() if line == SHEET_BREAK}
        self.calls: list[str] = []
        self.day: date | None = None
        self.sentences = 0
        self.is_appeal = False
        self._modes: dict[int, str] = {}
        """By the line of a title that names one mode."""
        self._bands: list[tuple[int, str]] = []
        self._dates: list[tuple[int, str]] = []
        for number, line in lines.items():
            if heading := read_heading(line, number):
                self.headings[number] = heading
            self._read(line[:_LONGEST_TITLE], number, number < first_row)

    def own(self, kind: str) -> str:
        """Returns the code or locator that the header gives as the station's own, or ""."""
        words: list[str] = re.findall(r"\w+", self.tags.first(_OWN_TAGS.get(kind, "")).upper())
        listed = [word for word in words if kind == "code" and plain(word) in self._exchanges.codes]
        return (listed or words or [self._mentioned.get(kind, "")])[0]

    def states(self, kind: str) -> bool:
        """Tells whether a tag gives the own code or locator, which is otherwise only picked out of a title."""
        return bool(self.tags.first(_OWN_TAGS.get(kind, "")))

    def modes_by_line(self, rows: dict[int, str]) -> dict[int, str]:
        """Returns for each row the last mode that a title or a row has named, given each row's own or ""."""
        mode, found = "", {}
        for line, named in sorted((self._modes | rows).items()):
            mode = named or mode
            if line in rows:
                found[line] = mode
        return found

    def band_above(self, line: int) -> str:
        """Returns the last band that a title has named alone, or ""."""
        at = bisect(self._bands, (line, ""))
        return self._bands[at - 1][1] if at else ""

    def date_above(self, line: int, hints: Hints) -> str:
        """Returns the date that heads the rows from this line on, if it is one of a contest of several days."""
        at = bisect(self._dates, (line, ""))
        if not at or self._dates[at - 1][0] != line - 1:
            return ""
        written = self._dates[at - 1][1]
        day = read_date(written, hints.day)
        if day is None:
            return ""
        start = midnight(day)
        return (
            written
            if any(start < period.end and period.start < start + MINUTES_A_DAY for period in hints.periods)
            else ""
        )

    def _read(self, line: str, number: int, is_above: bool) -> None:
        text = plain(line).replace("_", " ")
        words = re.findall("[A-Z][A-Z0-9]*", text)
        self.is_appeal |= bool(_APPEAL.search(text))
        if len(modes := set(filter(None, map(read_mode, words)))) == 1 and modes <= {"CW", "SSB", "FM"}:
            self._modes[number] = modes.pop()
        if len(bands := set(map(read_band, _BAND.findall(text))) - {""}) == 1 and not _EQUIPMENT.search(text):
            self._bands.append((number, bands.pop()))
        if not (number in self.headings or self._read_tags(line, number)) and len(words) >= _WORDS_IN_A_SENTENCE:
            self.sentences += 1
        if written := re.search(r"[0-9]{1,4}[-./] ?[0-9A-Z]{1,9}[-./] ?[0-9]{2,4}", text):
            self._dates.append((number, written[0]))
        if is_above:
            self.calls += calls_in(line)
            self._read_mentions(text, words)
            self.day = self.day or (read_date(written[0]) if written else None)

    def _read_mentions(self, text: str, words: list[str]) -> None:
        for named in _OWN_CODE.finditer(text):
            for word in re.findall(r"\w+", text[named.end() :])[:4]:
                if word in self._exchanges.codes:
                    self._mentioned.setdefault("code", word)
        for word in filter(is_locator, words):
            self._mentioned.setdefault("locator", word)

    def _read_tags(self, line: str, number: int) -> bool:
        """Reads `Znak: YU1AB  Kategorija: 1`, or the same in cells, and tells whether there was a tag."""
        cells = cells_of(line, fewest_commas=1) if re.search(r'[;\t|]|^[^:]*,|:"?,', line) else [line]
        pieces = [
            piece
            for cell in cells
            for piece in re.split(r"(?<=[:=])| {3,}", cell)
            if piece.strip(".:=_" + string.whitespace)
        ]
        found, name = False, ""
        for piece in map(str.strip, pieces):
            value, following = _before_tag(piece) if piece.endswith((":", "=")) else (piece, "")
            if not name and not following and is_tag(piece):
                following = piece
            elif name:
                found |= self.tags.add(name, value.strip(" ,._"), number)
            name = following
        return found


def _before_tag(piece: str) -> tuple[str, str]:
    """Divides `YU1AB Ime i prezime:` into the last tag's value and the next tag's name."""
    words = piece[:-1].split()
    for at in range(max(0, len(words) - 4), len(words)):
        if is_tag(name := " ".join(words[at:])):
            return " ".join(words[:at]), name
    return " ".join(words[:-1]), ""
