"""The rows and cells of a table that a manager keeps: a spreadsheet, CSV, a web page or a Word document."""

import csv
import io
import re
from collections.abc import Callable, Iterator
from typing import NamedTuple

from scoring.common.messages import InputError, Message, MessageError, message
from scoring.formats.documents import NoText, text_of
from scoring.formats.documents.html import read_text as page_text
from scoring.formats.documents.workbook import read_sheets
from scoring.formats.limits import MAX_FILE_BYTES
from scoring.formats.sniff import container_of, is_binary, is_web_page
from scoring.formats.tags import bare
from scoring.formats.text import decode_as, encoding_of, tidy

ALIGNED = "  "
"""The separator of text whose columns are lined up with spaces. It cannot show an empty cell."""
_SEPARATORS = (";", "\t", ",", "|", ALIGNED)
_MOST_TITLE_LINES = 200
_MOST_QUOTED = 20
_LONGEST_HEADINGS = 10_000
_SEPARATORS_OF_A_ROW = 4


class CellRow(NamedTuple):
    line: int
    cells: list[str]


class Page(NamedTuple):
    """A sheet of a workbook, or the whole of any other file, without its blank rows."""

    name: str
    rows: list[CellRow]
    separator: str = ""


def read_pages(data: bytes, count_headings: Callable[[list[str]], int]) -> list[Page]:
    """Reads a file. Text is split by the separator that gives a row with the most headings. Raises `InputError`."""
    if len(data) > MAX_FILE_BYTES:
        raise InputError("table.too_large", megabytes=MAX_FILE_BYTES // 1_000_000)
    container, encoding = container_of(data), encoding_of(data)
    if container or is_binary(data, encoding):
        try:
            return _read_container(data, container, count_headings)
        except (NoText, MessageError):
            raise InputError("table.unreadable") from None
    text = decode_as(data, encoding)
    if is_web_page(text) or re.search(r"(?i)<pre\b", text):
        return [_page_of(page_text(text), count_headings, is_quoted=False)]
    return [_page_of(text, count_headings, is_quoted=True)]


def has_total(cells: list[str]) -> bool:
    """Tells whether a row calls itself a sum."""
    return any(bare(cell).startswith(("UKUPNO", "TOTAL", "SVEGA", "PROSEK", "AVERAGE")) for cell in cells)


def quoted(texts: list[str]) -> str:
    """Lists headings or titles for a message."""
    return ", ".join(f"„{text[:80]}“" for text in texts[:_MOST_QUOTED]) + ", …" * (len(texts) > _MOST_QUOTED)


def columns_read(used: list[str], ignored: list[str]) -> list[Message]:
    """Says which columns were used and which were not, by the file's own headings."""
    lists = {"table.columns_used": used, "table.columns_ignored": ignored}
    return [message(code, headings=quoted(headings)) for code, headings in lists.items() if headings]


def _read_container(data: bytes, container: str, count_headings: Callable[[list[str]], int]) -> list[Page]:
    try:
        sheets = read_sheets(data)
    except NoText:
        if container not in ("zip", "ole", "rtf"):
            raise
        return [_page_of(text_of(data, container), count_headings, is_quoted=False)]
    return [Page(sheet.name, _without_blanks(enumerate(sheet.rows, 1))) for sheet in sheets]


def _page_of(text: str, count_headings: Callable[[list[str]], int], is_quoted: bool) -> Page:
    start = [line[:_LONGEST_HEADINGS] for line in text.split("\n", _MOST_TITLE_LINES)[:_MOST_TITLE_LINES]]

    def fit(separator: str) -> int:
        return max(count_headings([cell.strip('" ') for cell in _split(line, separator)]) for line in start)

    separator = max(_SEPARATORS, key=fit)
    if is_quoted and separator != ALIGNED:
        return Page("", _without_blanks(_csv_rows(text, separator)), separator)
    lines = (_split(line, separator) for line in text.split("\n"))
    return Page("", _without_blanks(enumerate(lines, 1)), separator)


def _split(line: str, separator: str) -> list[str]:
    return re.split(r"\s{2,}|\t", line.strip()) if separator == ALIGNED else line.split(separator)


def _csv_rows(text: str, separator: str) -> Iterator[tuple[int, list[str]]]:
    """Yields each row with the line on which it starts."""
    reader = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True)
    line, widest = 1, 0
    try:
        for row in reader:
            widest = max(widest, len(row) - 1)
            if any(
                cell.partition("\n")[2].count(separator) >= min(widest or len(text), _SEPARATORS_OF_A_ROW)
                for cell in row
            ):
                raise csv.Error  # The cell has swallowed the rows after it.
            yield line, row
            line = reader.line_num + 1
    except csv.Error:
        raise InputError("table.open_quote", line=line) from None


def _without_blanks(rows: Iterator[tuple[int, list[str]]]) -> list[CellRow]:
    # ="001" and '001 are how a spreadsheet is kept from changing a value.
    cleaned = (
        CellRow(line, [re.sub(r"""^="(.*)"$|^'""", r"\1", " ".join(tidy(cell).split())) for cell in cells])
        for line, cells in rows
    )
    return [row for row in cleaned if any(row.cells)]
