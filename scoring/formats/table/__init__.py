"""Reads a log that is a table of text: typed, saved from a spreadsheet, or printed by a logger."""

from itertools import islice

from scoring.common.log import Log, Qso
from scoring.formats.callsigns import calls_in, own_call, spell_call
from scoring.formats.exchanges import exchange_reader
from scoring.formats.hints import Hints
from scoring.formats.limits import MAX_TABLE_LINES, MAX_TABLE_QSOS
from scoring.formats.notes import Notes, Refusal, check_qso_count
from scoring.formats.sniff import MORE_THAN_A_LETTER_CITES
from scoring.formats.table.columns import Layout, find_layout
from scoring.formats.table.grid import lay_out, pattern_of
from scoring.formats.table.qsos import QsoReader
from scoring.formats.table.titles import Titles
from scoring.formats.table.words import Row, read_row
from scoring.radio.calls import home_call

_MOST_TITLES = 2_000


def read_table(text: str, lines: list[str], hints: Hints, notes: Notes) -> list[Log]:
    """No log where the text holds no table of QSOs."""
    rows = _rows(lines, {alias: code for field in hints.exchange for alias, code in field.aliases.items()})
    with_calls = [row for row in rows if row.count_of("call")]
    if not with_calls:
        return []
    pattern = pattern_of(with_calls)
    # A row with a missing or mistyped call still has the figures of a QSO; a line of totals has not.
    figures = sum(word.kind == "number" for word in pattern)
    rows = [row for row in rows if row.count_of("number") + row.count_of("ditto") >= _fewest_figures(row, figures)]
    if not rows:
        return []
    taken = {row.line for row in rows}
    others = [(number, line) for number, line in enumerate(lines, 1) if number not in taken and line.strip()]
    titles = Titles(dict(others[:_MOST_TITLES]), rows[0].line)
    codes = exchange_reader(hints.exchange).codes
    layout = find_layout(lay_out(rows, pattern), pattern, codes, titles.received_first)
    if layout is None or not _is_log(layout, titles):
        return []
    if layout.is_side_by_side:
        raise Refusal("tables_side_by_side", rows[0].line)
    notes.warn("table_read")
    reader = QsoReader(layout, titles, hints, notes)
    qsos = reader.read(rows)
    _note_skipped(others, rows, notes)
    call = _own_call(layout, titles, qsos, hints, notes)
    return [Log("table", call, qsos, titles.tags.header(notes), locator=reader.own("locator"), text=text)]


def _rows(lines: list[str], aliases: dict[str, str]) -> list[Row]:
    found = filter(None, (read_row(line, number, aliases) for number, line in enumerate(lines[:MAX_TABLE_LINES], 1)))
    rows = list(islice(found, MAX_TABLE_QSOS + 1))
    if sum(row.count_of("call") for row in rows) >= MORE_THAN_A_LETTER_CITES:
        check_qso_count(len(rows), MAX_TABLE_QSOS)
        if any(map(str.strip, lines[MAX_TABLE_LINES:])):
            raise Refusal("too_many_lines", limit=MAX_TABLE_LINES)
    return rows


def _fewest_figures(row: Row, usual: int) -> float:
    return usual / 3 if row.count_of("call") else max(3, usual - 1)


def _is_log(layout: Layout, titles: Titles) -> bool:
    """A letter may quote a few QSOs in columns too."""
    count = len(layout.call.values)
    serials = layout.sent["serial"].numbers if "serial" in layout.sent else []
    if titles.is_appeal:
        return count >= MORE_THAN_A_LETTER_CITES and serials[:3] == [1, 2, 3]
    if count >= MORE_THAN_A_LETTER_CITES or serials[:3] == [1, 2, 3]:
        return True
    is_titled = titles.has_headings or bool(titles.tags.first("CALLSIGN"))
    return count > 3 * titles.sentences and (count >= 3 or (is_titled and not titles.sentences))


def _note_skipped(others: list[tuple[int, str]], rows: list[Row], notes: Notes) -> None:
    """A line among the QSOs that names a station may have been one."""
    numbers = {row.line for row in rows}
    for number, line in others[:_MOST_TITLES]:
        if number - 1 in numbers and calls_in(line[:200]) and (number + 1 in numbers or line.lstrip()[0].isdigit()):
            notes.warn("line_ignored", number)


def _own_call(layout: Layout, titles: Titles, qsos: list[Qso], hints: Hints, notes: Notes) -> str:
    """A title may name the organiser or the club, so it is the last resort."""
    declared = titles.tags.first("CALLSIGN")
    in_rows = [spell_call(value) for value in layout.own_call.values] if layout.own_call else []
    worked = {home_call(qso.call) for qso in qsos}
    in_titles = [call for call in titles.calls if home_call(call) not in worked]
    if in_titles and not (calls_in(declared) or in_rows) and calls_in(hints.call) in ((), (in_titles[0],)):
        notes.warn("call_from_title", call=in_titles[0])
        return in_titles[0]
    return own_call(declared, titles.tags.line("CALLSIGN"), in_rows, hints, notes)
