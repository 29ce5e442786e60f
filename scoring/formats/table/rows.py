"""Cuts the lines of a table into cells and words, and says what each word looks like."""

import re
import unicodedata
from collections import Counter
from functools import cache
from itertools import pairwise
from typing import Literal, NamedTuple

from scoring.formats.callsigns import doubt_as_call, is_regular_call, mend_call, spell_call
from scoring.formats.evidence import share
from scoring.formats.exchanges import ExchangeReader
from scoring.formats.fields import SQUARE_OR_LOCATOR, mend_locator
from scoring.formats.limits import MAX_ROW_LENGTH, MAX_WORDS_IN_ROW
from scoring.formats.marks import DITTO, DUPE_MARKS, read_mark
from scoring.formats.moments import MONTHS, date_readings
from scoring.formats.radio import REPORT_DIGITS, read_mode
from scoring.formats.text import latin, plain

Kind = Literal["number", "call", "locator", "letters", "mode", "date", "mark"]

REPORT = re.compile(r"[345][3-9N][9N]|5[3-9N]|[34][4-9]")
_UNITS = frozenset({"UTC", "GMT", "MEZ", "CET", "KHZ", "MHZ", "GHZ"})
_MONTH = f"(?:{'|'.join(MONTHS)})[A-Z]{{0,6}}"
# These dittos hold a space or a separator, so they are found before the line is cut.
_LONG_DITTO = re.compile(
    r"[-–—]+ ?(?:\|\||//|II|''|[\"”„“]{1,2}) ?[-–—]+"
    r"|(?<![^\s;|])(?:-?,,-?|\|\|)(?![^\s;|])|(?<![^,])\",,\"(?=,|$)"
    r"|\b(?:(?:ISTO )?KAO GORE|(?:ИСТО )?КАО ГОРЕ|(?:SAME )?AS ABOVE)\b"
)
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
_CALL = r"(?:[A-Z]{2}|[A-Z][0-9]|[0-9][A-Z])[0-9][A-Z]{1,4}(?:/[A-Z0-9]{1,3})?"
_LOCATOR = SQUARE_OR_LOCATOR.pattern
_CUT_NUMBER = re.compile("T[T0-9][0-9]|T[0-9]T")
_GLUED_TO_CALL = (
    re.compile(rf"([0-9]{{3,4}}|[0-9]+[:.][0-9]{{2}}|[0-9]*{_LOCATOR})({_CALL})"),
    re.compile(rf"([0-9]*[A-Z]{{2,3}})((?![A-Z][0-9]){_CALL})"),
    re.compile(rf"(\w*{_CALL})(5[5-9][0-9]*(?:[A-Z]{{2}}|{_LOCATOR})?)"),
)
_GLUED_TO_NUMBER = re.compile(r"([0-9][0-9.,]*|[0-9O]{3,6})([^\W0-9]{2,}|[A-R]{2}[0-9]{2}[A-X]{2})")
_REPORT_AND_SERIAL = re.compile(
    r"(5[5-9N][9N](?=...?$)|[345][5-9]9(?=[0O]...?$)|5[5-9](?=[0-8O]..$)|[345][5-9](?=[0O]...?$))([0-9O]+)"
)
_NUMBER = re.compile(r"[0-9O.,:/-]*[0-9][0-9O.,:/H-]*(?:[KMG]HZ|C?M|Z|UTC|[AP]M)?")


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


class Row(NamedTuple):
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


def cells_of(line: str, fewest_commas: int = 3) -> list[str]:
    """Cuts a line at the separator that gives the most cells. A line with only spaces in it is one cell."""
    line = _with_short_dittos(line)
    separators = [separator for separator in ";\t|" if separator in line]
    # A comma between two digits may be a decimal one, and one or two may be a remark's.
    if line.count(",") >= fewest_commas and re.search(r"[^0-9],|,[^0-9]", line):
        separators.append(",")
    cuts = (_split(line, separator) for separator in separators)
    return max(cuts, key=lambda cells: sum(map(bool, cells)), default=[line])


def _with_short_dittos(line: str) -> str:
    """Returns a line with one character for each long ditto, and every word still in its place."""
    line = re.sub("[│║¦]", "|", line)
    is_ruled = len(re.findall(r"(?<!\|)\|(?!\|)", line)) > 1
    return _LONG_DITTO.sub(lambda mark: mark[0] if is_ruled and mark[0] == "||" else DITTO.ljust(len(mark[0])), line)


def _split(line: str, separator: str) -> list[str]:
    """Cuts a line as CSV, except that a quotation mark alone in its cell is a ditto and opens nothing."""
    between = re.escape(separator)
    cell = rf' *=?"(?! *{between})((?:[^"]|"")*)" *(?:{between}|$)|([^{between}]*)(?:{between}|$)'
    cells = [quoted.replace('""', '"') or bare.strip() for quoted, bare in re.findall(cell, line)]
    cells = [re.sub(r"^'(?=\w)", "", cell.strip()) for cell in cells]
    if line.count('"') == 2 * line.count('""') > 0 and not line.lstrip().startswith('"'):
        # Where nothing else is quoted, "" was typed as a ditto.
        return [DITTO if cell.strip() == '""' else cell.strip() for cell in line.split(separator)]
    return cells if line.endswith(separator) else cells[:-1]


class RowReader:
    """Reads the lines of one file, and remembers what each word looks like."""

    def __init__(self, exchanges: ExchangeReader) -> None:
        self._exchanges = exchanges
        self._pieces = cache(self._pieces_of)
        self._look = cache(self._look_of)

    def read(self, text: str, line: int) -> Row | None:
        """Returns None for a line that is quoted from another mail, is too long, or has no figures."""
        if len(text) > MAX_ROW_LENGTH or text.lstrip().startswith(">") or not re.search("[0-9]", text):
            return None
        text = text.upper() if text.isascii() else unicodedata.normalize("NFKC", text.replace("´", "'")).upper()
        cells = cells_of(text)
        if sum(map(bool, cells)) <= 2 and len(cells) < 5:
            cells = [re.sub(r"[;|]|,(?![0-9])", " ", _with_short_dittos(text)).expandtabs()]
        return self.read_cells(cells, line)

    def read_cells(self, cells: list[str], line: int) -> Row:
        """Reads upper-case cells. A single one is a line whose words are parted by spaces."""
        lacks_call = not re.search(rf"\b{_CALL}\b", " ".join(cells))
        words: list[Word] = []
        is_dupe = was_glued = False
        for written, start, end in _spans(cells, lacks_call):
            pieces = self._pieces(written)
            was_glued |= len(pieces) > 1 and not read_mode(pieces[-1])
            was_cut = sum(self._look(piece)[0] == "number" for piece in pieces) > 1
            for piece in pieces:
                word = Word(piece, *self._look(piece), start, end, was_cut)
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
        return Row(line, tuple(words[:MAX_WORDS_IN_ROW]), len(cells) if len(cells) > 1 else 0, is_dupe, was_glued)

    def unglue(self, rows: list[Row], modes: list[str]) -> list[Row]:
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

    def _without_false_squares(self, rows: list[Row]) -> list[Row]:
        """Parts `BG10` into code and serial, where nearly all that looks like a square begins with a listed code."""
        squares = {word.text for row in rows for word in row.words if word.shape == "square"}
        codes = [self._listed(square[:2]) for square in squares]
        if len(set(codes) - {""}) < 3 or share(bool, codes) < 0.8:
            return rows

        def parted(row: Row) -> Row:
            words = [
                Word(piece, *self._look(piece), word.start, word.end) if piece != word.text else word
                for word in row.words
                for piece in ((word.text[:2], word.text[2:]) if word.text in squares else (word.text,))
            ]
            return row._replace(words=tuple(words), was_glued=row.was_glued or len(words) > len(row.words))

        return list(map(parted, rows))

    def _unglued(self, row: Row, report_digits: int) -> Row:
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
                    words.append(Word(piece, *self._look(piece), word.start, word.end))
            else:
                words.append(word)
        return row._replace(words=tuple(words), was_glued=row.was_glued or len(words) > len(row.words))

    def _follows_a_serial(self, word: Word) -> bool:
        omitting = {code for field in self._exchanges.fields for code in field.omitted_with}
        return word.kind == "locator" or (word.shape == "listed" and self._listed(word.text) not in omitting)

    def _listed(self, word: str) -> str:
        """Returns the code on the contest's list that a word spells, or ""."""
        for field, values in zip(self._exchanges.fields, self._exchanges.values, strict=True):
            if field.codes and (value := values[word]) and value.doubt <= 1:
                return value.text
        return ""

    def _pieces_of(self, written: str) -> tuple[str, ...]:
        """Takes `599/001`, `599001BG` and `80CW` apart, and drops the stars and brackets that mark a multiplier."""
        word = written.strip("*#()[]<>!?.,;:+=_-–—/\"'")
        if (not self._listed(word) or written == "DO.") and (mark := read_mark(written)):
            return (mark,)
        if self._listed(word):
            # VIDOVDAN and VD must count as one value. A short spelling stays, so that its repair is told.
            return (self._listed(word) if len(word) > 3 else word,)
        if _is_whole_date(word) or _CUT_NUMBER.fullmatch(word):
            return (word,)
        if "-" in word and re.search(f"{_CALL}(?<=/.)-", word):
            return tuple(piece for part in word.split("-") if part for piece in self._pieces(part))
        for cut in (-2, 2):
            head, tail = word[:cut], word[cut:]
            number, code = (head, tail) if cut < 0 else (tail, head)
            if (
                re.fullmatch("(?:5NN)?[0-9O]*", number)
                and number.strip("O")
                and self._listed(code)
                and not SQUARE_OR_LOCATOR.fullmatch(word)
            ):
                return (*self._pieces(head), *self._pieces(tail))
        if self._listed(word[:2]) and re.fullmatch(_CALL, word[2:]) and mend_call(word) == word:
            return word[:2], word[2:]
        is_mistyped = mend_call(word) != word or SQUARE_OR_LOCATOR.fullmatch(mend_locator(word))
        for pattern in _GLUED_TO_CALL:
            if (found := pattern.fullmatch(word)) and not is_mistyped:
                return (*self._pieces(found[1]), *self._pieces(found[2]))
        if self._look(word)[0] in ("call", "locator"):
            return (word,)
        if re.fullmatch(r"[0-9][0-9.,:]*(?:[KMG]HZ|C?M|Z|H|UTC|[AP]M)", word) and not re.match(
            "0[0-9]{2}[A-Z]|59", word
        ):
            return (word,)
        parts = re.split(r"[-/_]+|(?<=^5[5-9])[.,:]|(?<=^5[5-9]9)[.,:]|(?<=[0-9])[.,](?=[^\W0-9]{2})", word, maxsplit=4)
        if len(parts) > 1 and not re.fullmatch("[0-3][0-9][-/][01][0-9]|[0-2][0-9][-/][0-5][0-9]", word):
            return tuple(piece for part in parts if part for piece in self._pieces(part))
        if found := _REPORT_AND_SERIAL.fullmatch(word):
            return found.groups()
        if (
            (found := _GLUED_TO_NUMBER.fullmatch(word))
            and not REPORT.fullmatch(word)
            and self._look(word)[0] != "number"
        ):
            return (*self._pieces(found[1]), found[2])
        return (word,)

    def _look_of(self, word: str) -> tuple[Kind, str]:
        spelt = latin(word)
        if self._listed(word):
            return "letters", "listed"
        if read_mark(word):
            return "mark", ""
        if read_mode(word):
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


def with_own_ditto(rows: list[Row]) -> list[Row]:
    """Takes a word for the writer's ditto, where it stands in the rows that lack the reports of the first."""

    def reports(row: Row) -> int:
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


def _is_whole_date(word: str) -> bool:
    parts = re.findall(r"[0-9O]*[0-9][0-9O]*|[^\W0-9]+", word)
    has_month_name = len(parts) == 2 and not word.isalnum() and plain(parts[1])[:3] in MONTHS
    is_packed = re.fullmatch("(?:19|20)[0-9]{6}", word)
    # 19.30.15 is a time, and 3.521.5 a frequency: neither has a date's reading.
    return bool((len(parts) == 3 or has_month_name or is_packed) and date_readings(word))
