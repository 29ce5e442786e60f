"""Finds the parts of an exchange that a logger keeps in ADIF fields meant for something else.

ADIF has no field for a contest's code, so each logger borrows another. The fields are weighed as a table's columns are.
"""

import re
from collections import Counter

from scoring.common.log import Qso
from scoring.formats.evidence import share, steadiness
from scoring.formats.exchanges import ExchangeReader
from scoring.formats.hints import Hints
from scoring.formats.limits import MAX_TABLE_QSOS
from scoring.formats.notes import Notes
from scoring.formats.table.columns import Column, columns_of
from scoring.formats.table.grid import Grid
from scoring.formats.table.rows import RowReader, TableRow
from scoring.formats.table.sides import ExchangeColumns

_SELDOM_BORROWED = re.compile(
    "CALL|BAND|FREQ|MODE|DATE|TIME_O|OPERATOR|QSL_(?:SENT|RCVD)|LOTW|UPLOAD|TX_PWR|DISTANCE|POINTS|INDEX|SFI|RADIO|ANT_"
    "|(?:^|_)(?:LAT|LON|CONT|CONTINENT|COUNTRY|ID|PFX|RUN1RUN2|IS[A-Z]+)$"
)
_READ_ALREADY = re.compile("RST_SENT|RST_RCVD|S[RT]X|S[RT]X_STRING")
_OWN = re.compile("^MY_|^TX_|_MY|SENT|STX|SNT|_TX|_OUT")
_MEANT_FOR_CODES = re.compile("EXCH|STATE|CNTY|SECT")
_MOST_NAMES = 200
_MOST_FIELDS = 20
_LONGEST_VALUE = 45
_SAMPLED_RECORDS = 150


def fill_from_borrowed_fields(
    qsos: list[Qso], records: list[dict[str, str]], exchanges: ExchangeReader, hints: Hints, notes: Notes
) -> None:
    """Fills the values that each QSO lacks from its record's other fields, where the evidence points to one."""
    gaps = _gaps(qsos, exchanges)
    lacking = sorted(set().union(*gaps))[:MAX_TABLE_QSOS]
    counts = Counter(name for at in lacking for name, value in records[at].items() if value)
    sample = [records[at] for at in lacking[:_SAMPLED_RECORDS]]
    names = [name for name, _ in counts.most_common(_MOST_NAMES) if _may_be_borrowed(name, sample, exchanges)]
    del names[_MOST_FIELDS:]
    rows = _rows([records[at] for at in lacking], names, exchanges, [qsos[at] for at in lacking])
    if not any(row.words for row in rows[:_SAMPLED_RECORDS]):
        return
    grid = Grid(rows[:_SAMPLED_RECORDS], by_cells=True)
    terms = [_terms(names[slot.start]) for slot in grid.slots]
    columns = columns_of(grid, grid.lay_out(rows), terms)
    candidates = ExchangeColumns(columns, exchanges, "", 0)
    for place, weights in enumerate(candidates.weights):
        for at in list(weights):
            if not gaps[place] or (place % 2 and "sent" in columns[at].terms):
                del weights[at]
    best = candidates.best(set())
    if any(_differ(rival, best.places, columns) for rival in candidates.rivals(best, set())):
        notes.doubt()
    for row_at, at in enumerate(lacking):
        cells = [
            columns[column].cells[row_at] if column is not None and at in gaps[place] else ""
            for place, column in enumerate(best.places)
        ]
        qso = qsos[at]
        qso.sent = _merged(qso.sent, cells[::2], exchanges, False)
        qso.received = _merged(qso.received, cells[1::2], exchanges, hints.is_abroad(qso.call))


def _may_be_borrowed(name: str, records: list[dict[str, str]], exchanges: ExchangeReader) -> bool:
    """Tells whether to weigh a field. One with a use of its own must show the contest's codes."""
    if not _SELDOM_BORROWED.search(name):
        return not _READ_ALREADY.fullmatch(name)
    values = [record[name].upper() for record in records if record.get(name)]
    return share(exchanges.codes.__contains__, values) > 0.6 and (len(set(values)) > 2 or bool(_OWN.search(name)))


def _gaps(qsos: list[Qso], exchanges: ExchangeReader) -> list[set[int]]:
    """Returns the QSOs that lack each field's sent value and received value, in turn."""
    gaps = []
    for index, field in enumerate(exchanges.fields):
        for is_sent in (True, False):
            sides = [qso.sent if is_sent else qso.received for qso in qsos]
            values = [side[index] for side in sides]
            # A code that never changes from station to station is a placeholder, and so is one that seldom fits.
            is_placeholder = not is_sent and field.kind != "report" and len(values) > 5 and steadiness(values) > 0.9
            read = [exchanges.values[index][value] for value in values if value]
            is_placeholder |= share(lambda found: not found or found.doubt > 1, read) > 0.5
            lacking = {
                at
                for at, side in enumerate(sides)
                if (is_placeholder or not side[index]) and not exchanges.excused(side, False)[index]
            }
            # Any number can pass for a serial, so one is borrowed only where the log has few of its own.
            gaps.append(lacking if field.kind in ("code", "locator") or 2 * len(lacking) > len(qsos) else set())
    return gaps


def _rows(
    records: list[dict[str, str]], names: list[str], exchanges: ExchangeReader, qsos: list[Qso]
) -> list[TableRow]:
    reader = RowReader(exchanges)
    cells = ([record.get(name, "")[:_LONGEST_VALUE].upper().replace(",", " ") for name in names] for record in records)
    rows = [reader.read_cells([*row, ""], qso.line) for row, qso in zip(cells, qsos, strict=True)]
    return reader.unglue(rows, [qso.mode for qso in qsos])


def _terms(name: str) -> frozenset[str]:
    side = "sent" if _OWN.search(name) else "received"
    return frozenset({side, "code"} if _MEANT_FOR_CODES.search(name) else {side})


def _differ(one: tuple[int | None, ...], other: tuple[int | None, ...], columns: list[Column]) -> bool:
    pairs = ((a, b) for a, b in zip(one, other, strict=True) if a is not None and b is not None)
    return any(columns[a].cells != columns[b].cells for a, b in pairs)


def _merged(values: tuple[str, ...], cells: list[str], exchanges: ExchangeReader, is_abroad: bool) -> tuple[str, ...]:
    # The CA in a station's STATE is no code, if it is abroad and need send none.
    borrowed = [
        ""
        if is_abroad and field.optional_abroad and field.kind == "code" and value not in field.abroad_codes
        else value
        for field, value in zip(exchanges.fields, exchanges.fit_cells(cells).values, strict=True)
    ]
    merged = tuple(new or old for new, old in zip(borrowed, values, strict=True))
    # A number in a borrowed field is no serial of a station that sends none.
    omitted = exchanges.excused(merged, False)
    return tuple("" if is_omitted else value for value, is_omitted in zip(merged, omitted, strict=True))
