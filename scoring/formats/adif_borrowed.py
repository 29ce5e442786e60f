"""Finds the parts of an exchange that a logger keeps outside ADIF's own fields for it.

ADIF has no field for a contest's code, so each logger adds one or borrows another. Only the fields named here are
looked at, and they are weighed as a table's columns are.
"""

import re
from collections import Counter

from scoring.common.exchange import Exchange, Field
from scoring.common.log import Qso
from scoring.formats.evidence import share, steadiness
from scoring.formats.exchanges import ExchangeReader
from scoring.formats.hints import Hints
from scoring.formats.limits import MAX_TABLE_QSOS
from scoring.formats.notes import Notes
from scoring.formats.table.columns import Column, columns_of
from scoring.formats.table.grid import Grid
from scoring.formats.table.rows import RowReader, TableRow
from scoring.formats.table.sides import ExchangeColumns, Places

_APP = "(?:APP_[A-Z0-9]+_|CONTEST_)"
_MEANT = re.compile(rf"{_APP}?(?:(?:MY|S?[RT]X|SENT|RCVD)_?)?EXCH\w*|{_APP}(?:SENT|RCVD|S[RT]X)[0-9]?")
"""A logger's own fields for the exchange, such as APP_N1MM_EXCHANGE1 and APP_DXLOG_RCVD."""
_DISTRICT = re.compile("(?:MY_)?(?:STATE|CNTY|COUNTY|ARRL_SECT|VE_PROV|REGION|(?:DARC_)?DOK|DISTRICT|OKRUG)")
_REMARK = re.compile(rf"COMMENT|NOTES|QSLMSG|{_APP}?USER(?:DEF\w*|_?[0-9]|TEXT)")
"""Free text, which may hold either side or both."""
_BORROWED = re.compile(
    rf"{_DISTRICT.pattern}|{_REMARK.pattern}|(?:MY_)?GRIDSQUARE|QTH|NAME|CHECK|CLASS|PRECEDENCE|S[RT]X"
    rf"|{_APP}(?:MISCTEXT|RECINFO[0-9]?)"
)
_OWN = re.compile("(?:^|_)(?:MY|S?TX|SENT)")
_MOST_FIELDS = 20
_LONGEST_VALUE = 45
_SAMPLED_RECORDS = 150


def fill_from_other_fields(
    qsos: list[Qso], records: list[dict[str, str]], call: str, exchanges: ExchangeReader, hints: Hints, notes: Notes
) -> None:
    """Fills the values that the QSOs lack: from the fields meant for an exchange, and only then from borrowed ones."""
    counts = Counter(name for record in records for name, value in record.items() if value)
    if any(field.kind == "serial" for field in exchanges.fields):
        del counts["STX"], counts["SRX"]  # These have been read.
    for pattern in (_MEANT, _BORROWED):
        names = [name for name, _ in counts.most_common() if pattern.fullmatch(name)][:_MOST_FIELDS]
        gaps = _gaps(qsos, call, exchanges, hints)
        lacking = sorted(set().union(*gaps))[:MAX_TABLE_QSOS]
        rows = _rows([records[at] for at in lacking], names, exchanges, [qsos[at] for at in lacking])
        if not any(row.words for row in rows[:_SAMPLED_RECORDS]):
            continue
        grid = Grid(rows[:_SAMPLED_RECORDS], by_cells=True)
        columns = columns_of(grid, grid.lay_out(rows), [_terms(names[slot.start]) for slot in grid.slots])
        sources = [names[slot.start] for slot in grid.slots if slot.kind != "mark"]
        candidates = ExchangeColumns(columns, exchanges, "", 0)
        for place, weights in enumerate(candidates.weights):
            given = Counter(name for at in gaps[place] for name in names if records[at].get(name))
            for at in list(weights):
                # What stands in every record is there for its own sake, and fills no odd gap.
                is_in_gaps = given[sources[at]] > (0 if pattern is _MEANT else counts[sources[at]] / 2)
                if not (is_in_gaps and _may_hold(sources[at], columns[at], place, exchanges.fields, gaps)):
                    del weights[at]
        best = candidates.best(set())
        if any(_differ(rival, best.places, columns) for rival in candidates.rivals(best, set())):
            notes.doubt()
        for row, at in enumerate(lacking):
            used = [column if at in gaps[place] else None for place, column in enumerate(best.places)]
            cells = ["" if column is None else columns[column].cells[row] for column in used]
            qso, stated = qsos[at], qsos[at].sent
            qso.sent = _merged(stated, cells[::2], exchanges)
            qso.received = _merged(qso.received, cells[1::2], exchanges)
            taken = tuple(index for index, value in enumerate(qso.sent) if value and value != stated[index])
            if taken and pattern is _BORROWED:
                qso.inferred, value = taken, " ".join(qso.sent[index] for index in taken)
                named = dict.fromkeys(sources[column] for column in used[::2] if column is not None)
                notes.warn("sent_from_field", qso.line, value=value, field=", ".join(named))


def _may_hold(name: str, column: Column, place: int, fields: tuple[Field, ...], gaps: list[set[int]]) -> bool:
    """Tells whether a field may give one of the `Places`."""
    kind, is_sent, is_remark = fields[place // 2].kind, place % 2 == 0, bool(_REMARK.fullmatch(name))
    if is_sent != ("sent" in column.terms) and not is_remark:
        return False
    if is_sent and is_remark and kind == "code":
        # Only beside the sent serial: alone it is rather the 73 of a greeting, or the IC of a radio.
        return any(field.kind == "serial" and sent for field, sent in zip(fields, gaps[::2], strict=True))
    if is_sent:
        return kind not in ("code", "locator") or column.steadiness > 0.8
    # The same few numbers, such as 73 and 100 W, are stock remarks.
    is_varied = column.fill > 0.5 and len(set(column.values)) >= min(8, 0.7 * len(column.values))
    return is_varied or not (is_remark and column.kind == "number" and kind != "report")


def _gaps(qsos: list[Qso], call: str, exchanges: ExchangeReader, hints: Hints) -> list[set[int]]:
    """Returns the QSOs that lack each field's sent value and received value, in turn."""
    gaps = []
    for index, field in enumerate(exchanges.fields):
        received = [qso.received[index] for qso in qsos]
        # A received code that never changes from station to station is a placeholder, and so is one that seldom fits.
        read = [exchanges.values[index][value] for value in received if value]
        is_placeholder = field.kind != "report" and len(received) > 5 and steadiness(received) > 0.9
        is_placeholder |= share(lambda found: not found or found.doubt > 1, read) > 0.5
        ours, theirs = [(qso.sent, call) for qso in qsos], [(qso.received, qso.call) for qso in qsos]
        for sides, is_void in ((ours, False), (theirs, is_placeholder)):
            lacking = {
                at
                for at, (side, sender) in enumerate(sides)
                if (is_void or not side[index]) and not exchanges.excused(side, hints.is_abroad(sender))[index]
            }
            # Any number can pass for a serial, so one is looked for only where the log has few of its own.
            is_common = 2 * len(lacking) > len(qsos) or field.sent_by != "all"
            gaps.append(lacking if is_common or field.kind in ("code", "locator") else set())
    return gaps


def _is_omitted(field: Field, values: Exchange) -> bool:
    return any(code in values for code in field.omitted_with)


def _rows(
    records: list[dict[str, str]], names: list[str], exchanges: ExchangeReader, qsos: list[Qso]
) -> list[TableRow]:
    reader = RowReader(exchanges)
    cells = ([record.get(name, "")[:_LONGEST_VALUE].upper().replace(",", " ") for name in names] for record in records)
    rows = [reader.read_cells([*row, ""], qso.line) for row, qso in zip(cells, qsos, strict=True)]
    return reader.unglue(rows, [qso.mode for qso in qsos])


def _terms(name: str) -> frozenset[str]:
    side = "sent" if _OWN.search(name) else "received"
    return frozenset({side, "code"} if _MEANT.fullmatch(name) or _DISTRICT.fullmatch(name) else {side})


def _differ(one: Places, other: Places, columns: list[Column]) -> bool:
    pairs = ((a, b) for a, b in zip(one, other, strict=True) if a is not None and b is not None)
    return any(columns[a].cells != columns[b].cells for a, b in pairs)


def _merged(values: Exchange, cells: list[str], exchanges: ExchangeReader) -> Exchange:
    found = exchanges.fit_cells(exchanges.with_one_alternative(cells)).values
    # A number in another field is no serial of a station that sends none.
    fields = zip(exchanges.fields, found, values, strict=True)
    return tuple(
        "" if _is_omitted(field, found) else old if _is_omitted(field, values) else new or old
        for field, new, old in fields
    )
