"""Finds the lines that gave no QSO and yet may have been one, so that none is dropped in silence."""

import re
from statistics import median_low

from scoring.formats.limits import MAX_ROW_LENGTH, MAX_TABLE_LINES
from scoring.formats.marks import DITTO
from scoring.formats.moments import read_time
from scoring.formats.table.rows import TableRow
from scoring.formats.table.titles import Titles, has_tag
from scoring.formats.text import latin

_DATE = re.compile("[0-9O]{4}-[0-9O]{2}-[0-9O]{2}|[0-9]{1,2}[./][0-9]{1,2}[./][0-9]{2,4}")
_CALL = re.compile("[A-Z][0-9]+[A-Z]")
_REPORT = re.compile("(?<![0-9:.])5[5-9]")


def skipped_lines(lines: list[str], candidates: list[TableRow], read: list[int], titles: Titles) -> set[int]:
    """Returns their numbers, given those of the lines that were read, in order."""
    first, last = read[0], read[-1]
    found = {row.line for row in candidates if _has_a_qsos_words(row, first < row.line < last)}
    # A garbled line has no such words, but still has about as many figures as the others.
    usual = median_low(_figures(lines[number - 1]) for number in read[:200])
    unread = set(range(1, min(len(lines), MAX_TABLE_LINES) + 1)).difference(read, titles.headings)
    for number in unread:
        line = latin(lines[number - 1][:MAX_ROW_LENGTH])
        share, has_call = _figures(line) / max(usual, 6), bool(_CALL.search(line))
        if first < number < last:
            is_like_a_row = share >= (0.6 if has_call else 0.8)
        else:
            is_next = number in (first - 1, last + 1)
            is_like_a_row = share >= 0.6 and has_call + is_next + bool(_REPORT.search(line)) > 1
        if is_like_a_row and len(re.findall(r"\b[^\W\d]{5,}\b", line)) < 2 and not line.lstrip().startswith(">"):
            found.add(number)
    return {number for number in found & unread if not has_tag(lines[number - 1])}


def _has_a_qsos_words(row: TableRow, is_among_qsos: bool) -> bool:
    has_time = any(read_time(word) is not None for word in row.texts_of("number") if len(word) > 3)
    if not row.count_of("call"):
        return is_among_qsos and row.texts_of("mark").count(DITTO) > 1
    if is_among_qsos:
        return has_time or row.words[0].kind != "letters"
    return has_time and (row.words[0].kind == "number" or any(word.shape == "report" for word in row.words))


def _figures(line: str) -> int:
    """Counts the figures outside dates, which titles have too."""
    return sum(map(str.isdigit, _DATE.sub("", line)))
