"""Makes a row of words of each line that may be a QSO."""

import re
import unicodedata
from collections import Counter
from itertools import pairwise
from typing import NamedTuple

from scoring.formats.evidence import share
from scoring.formats.exchanges import ExchangeReader
from scoring.formats.limits import MAX_ROW_LENGTH, MAX_WORDS_IN_ROW
from scoring.formats.marks import DITTO, DUPE_MARKS
from scoring.formats.moments import MONTHS
from scoring.formats.radio import REPORT_DIGITS, read_mode
from scoring.formats.table.cells import cells_of, with_short_dittos
from scoring.formats.table.words import CALL, REPORT, Kind, Word, WordReader

_UNITS = frozenset({"UTC", "GMT", "MEZ", "CET", "KHZ", "MHZ", "GHZ"})
_MONTH = f"(?:{'|'.join(MONTHS)})[A-Z]{{0,6}}"
# Dates and times with a space in them, a spreadsheet's 599.0, and what is joined to a date, a row's number, a label
# or a line of dots.
_RESPELLINGS = (
    (re.compile(r"\b([0-9]{1,2}\.) ([0-9]{1,2}\.) ?([0-9]{4})\b"), r"\1\2\3"),
    (re.compile(rf"\b([0-9]{{1,2}})\.? ({_MONTH})\.? ((?:19|20)[0-9]{{2}})\b(?=\.|\s+[0-2]|$)"), r"\1-\2-\3"),
    (re.compile(r"^([0-9]+)[.,]0$"), r"\1"),
    (re.compile(r"(:[0-9]{2}) ([AP]M)\b"), r"\1\2"),
    (re.compile(r"(?<!\S)([0-9O]?[0-9O])(?: ?: | :| ?[HČЧ] ?)([0-5O]?[0-9O])(?: ?(?:MIN|M|'))?(?![\w])"), r"\1:\2"),
    (re.compile(r"(-[0-9]{2})T(?=[0-9]{2}:)"), r"\1 "),
    (re.compile(r"\b(20[0-9]{6})[T_]?(?=[0-9]{4}(?:[0-9]{2})?\b)"), r"\1 "),
    (re.compile(r"(?<!\S)([0-9]{1,4}[.)](?=[0-9]{1,2}:[0-9]{2})|[A-Z]{1,5}[:=](?=\w))"), r"\1 "),
    (re.compile(r"(?<=\w)(?:\.{3,}|_{2,})(?=\w)"), " "),
)
_SPACED_CALL = re.compile(r"(?<!\S)(?!OO|TT)((?:[A-Z]{2}|[0-9][A-Z])[0-9]) (?!CW|PH|SSB)([A-Z]{1,3})(?![^\s/])")


class TableRow(NamedTuple):
    """A line that may be a QSO."""

    line: int
    words: tuple[Word, ...]
    cell_count: int
    """0 where only spaces part its words."""
    is_dupe: bool
    was_glued: bool

    def count_of(self, *kinds: Kind) -> int:
        return sum(word.kind in kinds for word in self.words)

    @property
    def substance(self) -> int:
        """The number of words that only a QSO has many of: all but plain words."""
        return sum(word.kind != "letters" or word.shape == "listed" for word in self.words)

    def texts_of(self, kind: Kind) -> list[str]:
        return [word.text for word in self.words if word.kind == kind]


class RowReader:
    """Reads the lines of one file."""

    def __init__(self, exchanges: ExchangeReader) -> None:
        self._exchanges = exchanges
        self._words = WordReader(exchanges)

    def read(self, text: str, line: int) -> TableRow | None:
        """Returns None for a line that is quoted from another mail, is too long, or has no figures."""
        if len(text) > MAX_ROW_LENGTH or text.lstrip().startswith(">") or not re.search("[0-9]", text):
            return None
        text = text.upper() if text.isascii() else unicodedata.normalize("NFKC", text.replace("´", "'")).upper()
        cells = cells_of(text)
        if sum(map(bool, cells)) <= 2 and len(cells) < 5:
            cells = [re.sub(r"[;|]|,(?![0-9])", " ", with_short_dittos(text)).expandtabs()]
        return self.read_cells(cells, line)

    def read_cells(self, cells: list[str], line: int) -> TableRow:
        """Reads upper-case cells. A single one is a line whose words are parted by spaces."""
        lacks_call = not re.search(rf"\b{CALL}\b", " ".join(cells))
        words: list[Word] = []
        is_dupe = was_glued = False
        for written, start, end in _spans(cells, lacks_call):
            pieces = self._words.pieces(written)
            was_glued |= len(pieces) > 1 and not read_mode(pieces[-1])
            was_cut = sum(self._words.look(piece)[0] == "number" for piece in pieces) > 1
            for piece in pieces:
                word = Word(piece, *self._words.look(piece), start, end, was_cut)
                goes_on = (
                    words
                    and word.shape == words[-1].shape == "prose"
                    and (len(cells) == 1 or start == words[-1].start)
                    and piece != words[-1].text
                )
                if piece in DUPE_MARKS:
                    is_dupe = True
                elif piece not in _UNITS and not goes_on:
                    words.append(word)
        return TableRow(line, tuple(words[:MAX_WORDS_IN_ROW]), len(cells) if len(cells) > 1 else 0, is_dupe, was_glued)

    def unglue(self, rows: list[TableRow], modes: list[str]) -> list[TableRow]:
        """Parts `5991` and `597` into report and serial by each row's mode, in a table whose reports are written so."""
        rows = self._without_false_squares(rows)
        glued = [[word.text for word in row.words if _is_glued(word.text)] for row in rows]
        lacks_reports = [sum(word.shape == "report" for word in row.words) < 2 or row.was_glued for row in rows]
        if share(all, zip(glued, lacks_reports, strict=True)) < 0.25:
            return rows
        digits = [REPORT_DIGITS.get(mode, 0) for mode in modes]
        by_voice = [text for texts, count in zip(glued, digits, strict=True) if count == 2 for text in texts]
        if share(lambda text: text[2] == "9", by_voice) > 0.7:
            digits = [3] * len(rows)  # The writer gives 599 in every mode.
        return list(map(self._unglued, rows, digits))

    def _without_false_squares(self, rows: list[TableRow]) -> list[TableRow]:
        """Parts `BG10` into code and serial, where nearly all that looks like a square begins with a listed code."""
        squares = {word.text for row in rows for word in row.words if word.shape == "square"}
        codes = [self._words.listed(square[:2]) for square in squares]
        if len(set(codes) - {""}) < 3 or share(bool, codes) < 0.8:
            return rows

        def parted(row: TableRow) -> TableRow:
            words = [
                Word(piece, *self._words.look(piece), word.start, word.end) if piece != word.text else word
                for word in row.words
                for piece in ((word.text[:2], word.text[2:]) if word.text in squares else (word.text,))
            ]
            return row._replace(words=tuple(words), was_glued=row.was_glued or len(words) > len(row.words))

        return list(map(parted, rows))

    def _unglued(self, row: TableRow, report_digits: int) -> TableRow:
        words: list[Word] = []
        # Both reports of a QSO have one length, so the 599 beside a 596 is 59 9.
        by_voice = any(_is_glued(word.text) and word.text[2] != "9" for word in row.words)
        lacks_serial = any(
            word.text == "599" and not word.was_cut and self._follows_a_serial(following)
            for word, following in pairwise(row.words)
        )
        cut = report_digits or (2 if by_voice or lacks_serial else 3)
        for word in row.words:
            if re.fullmatch("5[5-9][0-9O]{1,2}", word.text) and word.text[cut:] and not word.was_cut:
                for piece in (word.text[:cut], word.text[cut:]):
                    words.append(Word(piece, *self._words.look(piece), word.start, word.end))
            else:
                words.append(word)
        return row._replace(words=tuple(words), was_glued=row.was_glued or len(words) > len(row.words))

    def _follows_a_serial(self, word: Word) -> bool:
        omitting = {code for field in self._exchanges.fields for code in field.omitted_with}
        return word.kind == "locator" or (word.shape == "listed" and self._words.listed(word.text) not in omitting)


def with_own_ditto(rows: list[TableRow]) -> list[TableRow]:
    """Takes a word for the writer's ditto, where it stands in the rows that lack the reports of the first."""

    def reports(row: TableRow) -> int:
        return sum(word.shape == "report" for word in row.words)

    with_calls = [row for row in rows if row.count_of("call")]
    first = next(filter(reports, with_calls), None)
    lacking = [row for row in with_calls if first and reports(row) < reports(first)]
    if first is None or len(lacking) < max(2, len(with_calls) / 3):
        return rows
    counts = Counter(
        text
        for row in lacking
        for text in {word.text for word in row.words if word.kind == "letters" and word.shape != "listed"}
    )
    dittos = {text for text, count in counts.items() if count > 0.8 * len(lacking)} - set(first.texts_of("letters"))

    def marked(word: Word) -> Word:
        return word._replace(text=DITTO, kind="mark", shape="") if word.text in dittos else word

    return [row._replace(words=tuple(map(marked, row.words))) for row in rows] if dittos else rows


def _is_glued(text: str) -> bool:
    return bool(re.fullmatch("5[5-9][0-9O]{1,2}", text)) and not REPORT.fullmatch(text)


def _spans(cells: list[str], joins_calls: bool) -> list[tuple[str, int, int]]:
    spans = []
    for at, cell in enumerate(cells):
        for pattern, joined in _RESPELLINGS:
            cell = pattern.sub(joined, cell)
        if joins_calls or _SPACED_CALL.fullmatch(cell):
            cell = _SPACED_CALL.sub(r"\1\2", cell)
        for found in re.finditer(r"\S+", cell):
            if len(cells) > 1:
                spans.append((found[0], at, at + 1))
            else:
                # With single spaces, a word's place in the line says nothing of its column.
                spans.append((found[0], *(found.span() if "  " in cell.strip() else (0, 0))))
    return spans
