"""Finds the QSOs in lines of text, by the weightiest layout of each table among them."""

import re
from collections import defaultdict
from itertools import islice
from statistics import median_low
from typing import NamedTuple

from scoring.common.log import Qso
from scoring.formats.evidence import gist_of
from scoring.formats.exchanges import ExchangeReader, exchange_reader
from scoring.formats.hints import Hints
from scoring.formats.limits import MAX_ROW_LENGTH, MAX_TABLE_LINES, MAX_TABLE_QSOS, MORE_THAN_A_LETTER_CITES
from scoring.formats.marks import DITTO
from scoring.formats.moments import midnight, read_date, read_time
from scoring.formats.notes import Notes, Unreadable, check_qso_count
from scoring.formats.radio import read_mode
from scoring.formats.table.columns import columns_of
from scoring.formats.table.grid import Grid
from scoring.formats.table.headings import HeadingLine, first_side, terms_by_slot
from scoring.formats.table.layouts import has_two_qsos_in_a_row, layouts_of
from scoring.formats.table.qsos import LinedTable, QsoReader
from scoring.formats.table.rows import RowReader, TableRow, with_own_ditto
from scoring.formats.table.sides import ANY_FIELDS
from scoring.formats.table.titles import Titles, has_tag
from scoring.formats.text import latin

_MOST_TITLES = 2_000
_MOST_PARTS = 8
_SAMPLED_ROWS = 150
_DATE = re.compile("[0-9O]{4}-[0-9O]{2}-[0-9O]{2}|[0-9]{1,2}[./][0-9]{1,2}[./][0-9]{2,4}")
_CALL = re.compile("[A-Z][0-9]+[A-Z]")
_REPORT = re.compile("(?<![0-9:.])5[5-9]")


class Found(NamedTuple):
    """The QSOs in some lines, and what stands around them."""

    qsos: list[Qso]
    own_calls: list[str]
    titles: Titles


def find_qsos(lines: list[str], hints: Hints, notes: Notes) -> Found:
    """Reads the lines that form a table, and names each other line that may have been a QSO."""
    exchanges = exchange_reader(hints.exchange or ANY_FIELDS)
    reader = RowReader(exchanges)
    candidates = with_own_ditto(_candidates(lines, reader))
    rows = _rows_among(candidates, lines)
    taken = {row.line for row in rows}
    others = ((number, line) for number, line in enumerate(lines, 1) if number not in taken and line.strip(" \t;,"))
    titles = Titles(dict(islice(others, _MOST_TITLES if rows else 0)), rows[0].line if rows else 0, exchanges)
    read: list[tuple[Qso, str]] = []
    for headings, part in _parts(rows, titles):
        modes = {row.line: read_mode("".join(row.texts_of("mode")[:1])) or "" for row in part}
        unglued = reader.unglue(part, list(modes.values()))
        if unglued != part and not all(modes.values()):
            # The mode says where a report ends, and only a first reading gives the times that say the mode.
            timed, _ = _read_part(unglued, headings, titles, exchanges, hints, notes.draft())
            for qso, mode in zip(timed, hints.modes_at([qso.minute for qso in timed]), strict=True):
                modes[qso.line] = modes[qso.line] or mode
            unglued = reader.unglue(part, list(modes.values()))
        qsos, own_calls = _read_part(unglued, headings, titles, exchanges, hints, notes)
        read += zip(qsos, own_calls, strict=True)
    read.sort(key=lambda pair: pair[0].line)
    if read:
        notes.lose_all(_skipped_lines(lines, candidates, [qso.line for qso, _ in read], titles))
    return Found([qso for qso, _ in read], [own for _, own in read], titles)


def _candidates(lines: list[str], reader: RowReader) -> list[TableRow]:
    found = (reader.read(line, number) for number, line in enumerate(lines[:MAX_TABLE_LINES], 1))
    rows = list(
        islice(
            (row for row in found if row and row.count_of("number") and len(row.words) > 1),
            MAX_TABLE_QSOS + _MOST_TITLES,
        )
    )
    with_calls = sum(bool(row.count_of("call")) for row in rows)
    if with_calls >= MORE_THAN_A_LETTER_CITES:
        check_qso_count(with_calls if len(rows) < MAX_TABLE_QSOS + _MOST_TITLES else len(rows), MAX_TABLE_QSOS)
        if any(map(str.strip, lines[MAX_TABLE_LINES:])):
            raise Unreadable("too_many_lines", limit=MAX_TABLE_LINES)
    return rows


def _rows_among(candidates: list[TableRow], lines: list[str]) -> list[TableRow]:
    """Returns the lines that have the figures of a QSO, as titles, totals and sentences have not."""
    tabular = [
        row
        for row in candidates
        if _is_tabular(row) and not (row.words[0].kind == "letters" and has_tag(lines[row.line - 1]))
    ]
    substances = sorted(row.substance for row in tabular if row.count_of("call"))
    if not substances:
        return []
    usual = substances[len(substances) // 2]
    starts_with_a_word = 2 * sum(row.words[0].kind == "letters" for row in tabular) > len(tabular)

    def is_row(row: TableRow) -> bool:
        if row.count_of("call") and (starts_with_a_word or row.words[0].kind != "letters"):
            return row.count_of("number", "mark") >= (usual - 2) / 3
        if row.count_of("call"):
            return row.count_of("number", "mark") >= 3 and row.substance >= usual - 3
        # A row whose call is missing or mistyped still begins with a figure, or has a report.
        is_like_a_qso = row.words[0].kind == "number" or any(word.shape == "report" for word in row.words)
        return is_like_a_qso and row.count_of("number") >= 2 and row.substance >= max(3, usual - 2)

    return list(filter(is_row, tabular))


def _is_tabular(row: TableRow) -> bool:
    """Tells a row from a sentence. A remark may end a row, but a sentence has words between its figures."""
    figures = row.count_of("number", "mark")
    last = max(at for at, word in enumerate(row.words) if word.kind == "number")
    inner = [word for word in row.words[:last] if word.kind == "letters" and word.shape != "listed"]
    return figures >= 2 and (row.cell_count > 3 or len(inner) < figures)


def _parts(rows: list[TableRow], titles: Titles) -> list[tuple[list[HeadingLine], list[TableRow]]]:
    """Divides the rows by the headings above them, since each sheet or period may have its own columns."""
    parts: dict[object, list[TableRow]] = defaultdict(list)
    above: dict[object, list[HeadingLine]] = defaultdict(list)
    key: object = None
    last_line = 0
    for row in rows:
        between = range(last_line + 1, row.line)
        headings = [titles.headings[line] for line in between if line in titles.headings][-2:]
        if (headings or not titles.sheet_breaks.isdisjoint(between)) and len(parts) < _MOST_PARTS:
            call_cell = next((word.start for word in row.words if word.kind == "call" and row.cell_count), 0)
            key = (tuple(label.terms for heading in headings for label in heading.labels), call_cell)
            above[key] = headings
        parts[key].append(row)
        last_line = row.line
    return [(above[key], part) for key, part in parts.items()]


def _read_part(
    rows: list[TableRow],
    headings: list[HeadingLine],
    titles: Titles,
    exchanges: ExchangeReader,
    hints: Hints,
    notes: Notes,
) -> tuple[list[Qso], list[str]]:
    """Reads rows by their weightiest layout, and tells where a close rival would read them otherwise."""
    sample = _sample(rows, hints)
    if not sample:
        return [], []
    grid = Grid(sample)
    terms = terms_by_slot(headings, grid)
    sampled = LinedTable(sample, columns_of(grid, grid.lay_out(sample), terms), titles, exchanges, hints)
    layouts = layouts_of(sampled.columns, exchanges, first_side(headings), hints)
    if not layouts:
        return [], []
    if has_two_qsos_in_a_row(sampled.columns, hints):
        raise Unreadable("tables_side_by_side", rows[0].line)
    best, *rivals = (QsoReader(sampled, layout, notes.draft()).read()[0] for layout in layouts)
    if any(gist_of(rival) != gist_of(best) for rival in rivals):
        notes.doubt()
    sent = {qso.line: qso.sent for qso in best}
    others = {(sent.get(qso.line, qso.sent), qso.sent) for rival in rivals for qso in rival}
    disputed = {at for ours, theirs in others for at, value in enumerate(ours) if value != theirs[at]}
    if rows != sample:
        sampled = sampled._replace(rows=rows, columns=columns_of(grid, grid.lay_out(rows), terms))
    return QsoReader(sampled, layouts[0], notes).read(disputed)


def _sample(rows: list[TableRow], hints: Hints) -> list[TableRow]:
    """Returns the rows that the layout is learnt from: in a whole logbook, those of the contest."""

    def is_of_another_day(row: TableRow) -> bool:
        days = [day for word in row.texts_of("date") if (day := read_date(word, hints.day))]
        return bool(days) and not any(hints.is_near(midnight(day)) for day in days)

    with_calls = [row for row in rows if row.count_of("call")]
    of_contest = [row for row in with_calls if not is_of_another_day(row)]
    return (of_contest if len(of_contest) > 2 else with_calls)[:_SAMPLED_ROWS]


def _skipped_lines(lines: list[str], candidates: list[TableRow], read: list[int], titles: Titles) -> set[int]:
    """Returns the lines that gave no QSO and yet may have been one. `read` are those that gave one, in order."""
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
