"""Reads the records of an EDI log as a table, where their fields do not stand as the format has them."""

import re
from itertools import zip_longest

from scoring.common.log import Qso
from scoring.formats.edi_record import MODE_CODES, cells_of
from scoring.formats.evidence import better_of, looks_misread, looks_reversed, share
from scoring.formats.exchanges import exchange_reader
from scoring.formats.fields import mend_locator
from scoring.formats.hints import Hints
from scoring.formats.marks import DITTO, read_mark
from scoring.formats.notes import Notes, Unreadable
from scoring.formats.radio import REPORT_DIGITS
from scoring.formats.table.search import find_qsos
from scoring.radio.locators import is_locator

_MOST_CELLS = 20


def weigh_as_table(
    qsos: list[Qso], records: dict[int, str], band: str, own: dict[str, str], hints: Hints, notes: Notes
) -> tuple[list[Qso], Notes]:
    """Returns the weightier reading and its notes. `own` is what the header says was sent, by kind."""
    rows = {number: cells_of(record)[:_MOST_CELLS] for number, record in records.items()}
    rows = {number: cells for number, cells in rows.items() if "ERROR" not in cells}
    _spell_modes(list(rows.values()))
    lines = [";".join(_without_distance(rows.get(number, []))) for number in range(1, max(rows, default=0) + 1)]
    table_notes = notes.draft()
    try:
        found = find_qsos(lines, hints, table_notes).qsos
    except Unreadable:
        found = []
    for qso in found:
        qso.band, qso.khz, qso.mark = band, 0, "dupe" if "D" in rows[qso.line][-3:] else qso.mark
        qso.mode = "CROSS" if "CROSS" in rows[qso.line] else qso.mode  # A table knows no such mode.
        qso.sent = tuple(own.get(field.kind, value) for field, value in zip(hints.exchange, qso.sent, strict=True))
        qso.inferred = tuple(at for at in qso.inferred if hints.exchange[at].kind not in own)
    exchanges = exchange_reader(hints.exchange)
    best, is_close = better_of(qsos, found, exchanges, hints)
    is_close = is_close and (best is found or not _only_lacks_values(found, qsos))
    if best is found and (not is_close or looks_reversed(qsos, exchanges)):
        table_notes.lose_all(rows.keys() - {qso.line for qso in found})
        qsos, notes = found, table_notes
    not_given = sum(own.get(field.kind) == "" for field in hints.exchange)
    if best is found or is_close or looks_misread(qsos, exchanges, hints, not_given=not_given):
        notes.doubt()
    return qsos, notes


def _only_lacks_values(found: list[Qso], qsos: list[Qso]) -> bool:
    """Tells whether a reading has nothing but some of another's values, and so is no rival to it."""
    return len(found) == len(qsos) and all(
        value in ("", usual)
        for one, other in zip(found, qsos, strict=True)
        for value, usual in zip_longest(
            (one.minute, one.call, *one.sent, *one.received), (other.minute, other.call, *other.sent, *other.received)
        )
    )


def _without_distance(cells: list[str]) -> list[str]:
    """Empties the cell after the last locator, since a distance could pass for a serial."""
    last = max((at for at, cell in enumerate(cells) if at > 4 and is_locator(mend_locator(cell))), default=len(cells))
    return ["" if cell.isdigit() and at == last + 1 else cell for at, cell in enumerate(cells)]


def _spell_modes(rows: list[list[str]]) -> None:
    """Writes the mode's name for its code, in the column of codes that best suits the reports."""

    def suits_reports(at: int) -> float:
        coded = [cells for cells in rows if cells[at:] and cells[at] and not read_mark(cells[at])]
        if share(lambda cells: cells[at] in MODE_CODES, coded) < 0.9:
            return 0
        return share(lambda cells: REPORT_DIGITS.get(MODE_CODES.get(cells[at], "")) == _report_digits(cells), coded)

    at = max(range(_MOST_CELLS), key=suits_reports)
    if suits_reports(at) > 0.6:
        for cells in (cells for cells in rows if cells[at:]):
            cells[at] = DITTO if cells[at] and read_mark(cells[at]) else MODE_CODES.get(cells[at], "")


def _report_digits(cells: list[str]) -> int:
    return 3 if any(re.match("5[5-9]9", cell) for cell in cells) else 2
