"""What the headings above a table call its columns."""

import re
from typing import NamedTuple

from scoring.formats.callsigns import calls_in
from scoring.formats.limits import MAX_ROW_LENGTH
from scoring.formats.table.cells import cells_of
from scoring.formats.table.grid import Grid
from scoring.formats.text import plain

SIDES = ("sent", "received")
_PATTERNS = {
    "sent": "SENT|SNT|STX|TX|S|OUT|GIVEN|RSTS|MY|OWN|MOJ[AE]?|(?:PREDA[TN]|POSLA[TN]|DAT)[AOIE]?|PREDAJA|PRED|POSL|DAO",
    "received": "RCVD?|RECD?|RECV|RECEIVED|SRX|RX|IN|RSTR|HIS|NJEGOV[A]?|PRIMLJEN[AOIE]?|PRIJEM|PRIML?J?|PRIMIO",
    "time": "TIME|UTC|UT|GMT|MEZ|CET|VRI?J?EME|QTR|POCETAK|START",
    "hour": "HOUR|HR|HH|H|SATI?|CAS",
    "minute": "MINUTES?|MINUTI?|MIN|MM",
    "date": "DATE|DATUM",
    "day": "DAY|DAN|DD",
    "month": "MONTH|MJ?ESEC",
    "year": "YEAR|GODINA|GOD",
    "call": "CALL|CALLSIGN|ZNAK|POZIVNI|STATION|STANICA|STN|KORESPONDENTA?|WORKED",
    "report": "RST?|RST[SR]|RA?E?PORT|RPRT|RPT",
    "serial": "NR|NO|NUM|NUMBER|SERIAL|SER|STX|SRX|BR|BROJ",
    "row": "RB|RBR|REDNI|RED",
    "code": "CODE|KOD|OKRUG|OZNAKA|DISTRICT|COUNTY|REG|TABLICE",
    "locator": "LOC|LOK|LOCATOR|LOKATOR|WWL|GRID|GRIDSQUARE",
    "exchange": "EXCH|EXCHANGE|RAZMENA|GRUPA",
    "frequency": "FREQ|FREQUENCY|FREKV|FREKVENCIJA|QRG|KHZ|MHZ|BAND|OPSEG",
    "mode": "MODE?|VRSTA|RADA|EMISIJA",
    "equipment": "POWER|PWR|WATTS?|SNAGA|RIG|TRX|UREDJAJ|ANT|ANTENN?A",
    "other": "PTS|POINTS?|POENA?I?|BOD|BODOV[AI]|MULTS?|MULTIPLIERS?|MNOZ[A-Z]*|MPL|TOTAL|UKUPNO|ZBIR|SCORE|KM|QRB|DIST"
    "|DISTANCE|POWER|PWR|SNAGA|NAME|IME|OP|OPERATOR|OPERATER|QSL|VIA|REMARKS?|NOTES?|COMMENTS?|NAPOMEN[AE]|PRIMEDB[AE]"
    "|ZON[AE]|PERIOD|PREFI(?:X|KS)|END|OFF|KRAJ|LOCAL|LOKALNO|AGE|AZIMUTH?|ANTENN?A",
}
_TERMS = {term: re.compile(pattern) for term, pattern in _PATTERNS.items()}


class Label(NamedTuple):
    """A cell of a heading line, or one word of it, and its place as a `Word` has it."""

    terms: frozenset[str]
    start: int
    end: int


class HeadingLine(NamedTuple):
    line: int
    labels: tuple[Label, ...]
    cell_count: int


def terms_in(text: str) -> frozenset[str]:
    """Returns what the words of a heading name, as keys of `_PATTERNS`."""
    text = re.sub(r"\bR\. ?BR?\b", "RB", plain(text))
    words = re.findall("[A-Z]+", text)
    return frozenset(term for word in words for term, pattern in _TERMS.items() if pattern.fullmatch(word))


def read_heading(text: str, line: int) -> HeadingLine | None:
    """Returns None unless the line is mostly names of columns."""
    if len(text) > MAX_ROW_LENGTH or calls_in(text):
        return None
    cells = cells_of(text)
    if sum(map(bool, cells)) > 1:
        spans = [(cell, at, at + 1) for at, cell in enumerate(cells) if cell]
    else:
        cells, spans = [], [(found[0], *found.span()) for found in re.finditer(r"\S+", text)]
    labels = tuple(Label(terms_in(words), start, end) for words, start, end in spans)
    terms = {term for label in labels for term in label.terms}
    known = sum(bool(label.terms) for label in labels)
    names_both_sides = terms.issuperset(SIDES) and known >= max(2, 0.7 * len(labels))
    names_columns = (
        known >= 2 and len(terms & {"time", "hour", "call", "report", "serial"}) >= 2 and 5 * known >= 2 * len(labels)
    )
    return HeadingLine(line, labels, len(cells)) if names_both_sides or names_columns else None


def first_side(headings: list[HeadingLine]) -> str:
    """Returns the side that the headings name first, where they name both."""
    for heading in headings:
        sides = [side for label in heading.labels for side in SIDES if side in label.terms]
        if len(set(sides)) == 2:
            return sides[0]
    return ""


def terms_by_slot(headings: list[HeadingLine], grid: Grid) -> list[frozenset[str]]:
    """Returns what each column is called, by those heading lines that line up with the rows."""
    found: list[frozenset[str]] = [frozenset()] * len(grid.slots)
    for heading in headings:
        for terms in _ways_to_line_up(heading, grid):
            kinds = {slot.kind for slot, named in zip(grid.slots, terms, strict=True) if "call" in named}
            names_call = any("call" in label.terms for label in heading.labels)
            if "call" in kinds or (not names_call and grid.has_cells and heading.cell_count == grid.cell_count):
                found = [old | new for old, new in zip(found, terms, strict=True)]
                break
    return found


def _ways_to_line_up(heading: HeadingLine, grid: Grid) -> list[list[frozenset[str]]]:
    labels = heading.labels
    if grid.has_cells:
        return [[_terms_of_cell(labels, slot.start) for slot in grid.slots]] if heading.cell_count else []
    ways = []
    if not heading.cell_count:
        over = [
            [label.terms for label in labels if label.start < slot.end and slot.start < label.end]
            for slot in grid.slots
        ]
        if sum(len(terms) == 1 for terms in over) >= 0.7 * min(len(labels), len(over)):
            ways.append([terms[0] if len(terms) == 1 else frozenset() for terms in over])
    if len(labels) == len(grid.slots):
        ways.append([label.terms for label in labels])
    return ways


def _terms_of_cell(labels: tuple[Label, ...], cell: int) -> frozenset[str]:
    """Returns a cell's terms. An empty one is merged with the last before it, and shares that one's side."""
    last = next((label for label in reversed(labels) if label.start <= cell), None)
    if last is None:
        return frozenset()
    return last.terms if last.start == cell else last.terms.intersection(SIDES)
