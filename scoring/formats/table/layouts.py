"""Weighs the layouts that a table's columns allow, and returns the best with those too close to rule out."""

import re
from typing import NamedTuple

from scoring.formats.exchanges import ExchangeReader
from scoring.formats.hints import Hints
from scoring.formats.moments import midnight, read_date
from scoring.formats.radio import read_frequency
from scoring.formats.table.clocks import Clock, clocks_of, order_of
from scoring.formats.table.columns import Column
from scoring.formats.table.sides import CLOSE, ExchangeColumns, Places
from scoring.radio.calls import home_call

_CLOCKS_TRIED = 3
_BAND_NAMES = frozenset({"160", "80", "40", "20", "15", "10", "144", "145", "432", "435", "1296"})
_MHZ_NAMES = frozenset({"7", "14", "21", "28", "50", "70"})


class Layout(NamedTuple):
    """The place of each column that a QSO needs; None for one that the table lacks."""

    clock: Clock
    call: int
    own_call: int | None
    frequency: int | None
    date: tuple[int, ...]
    """One column, or those of the day, the month and the year."""
    exchange: Places


def layouts_of(columns: list[Column], exchanges: ExchangeReader, first_side: str, hints: Hints) -> list[Layout]:
    """Returns the best layout first, or none where the columns are not a log's."""
    calls = [column for column in columns if column.kind == "call" and column.values]
    clocks = clocks_of(columns, hints)[:_CLOCKS_TRIED] if calls else []
    if not clocks:
        return []
    call, *other_calls = sorted(calls, key=lambda column: -_as_worked_call(column, hints))
    candidates = ExchangeColumns(columns, exchanges, first_side, call.at)
    own_call = _own_call(other_calls, call, hints)
    weighed = []
    for clock in clocks:
        free = [column for column in columns if column.at not in clock.places]
        frequencies = _frequencies(free, call, hints)
        frequency = next(iter(frequencies), None)
        date = _date([column for column in free if column.at != frequency])
        taken = {*clock.places, *date, call.at, *frequencies}
        sides = candidates.best(taken)
        weighed.append(
            (clock.weight + sides.weight, Layout(clock, call.at, own_call, frequency, date, sides.places), sides, taken)
        )
    weighed.sort(key=lambda found: -found[0])
    weight, best, sides, taken = weighed[0]
    times = [time for time in best.clock.times(columns) if time is not None]
    has_reports = any(column.likeness_to_reports > 0.7 for column in columns)
    if all(at is None for at in best.exchange[1::2]) or not (has_reports or order_of(times, hints) >= 0.5):
        return []
    rivals = [layout for other, layout, _, _ in weighed[1:] if other > weight - CLOSE]
    rivals += [best._replace(exchange=places) for places in candidates.rivals(sides, taken)]
    rivals += [
        best._replace(call=other.at)
        for other in other_calls
        if _as_worked_call(other, hints) > _as_worked_call(call, hints) - 1
    ]
    return [best, *rivals]


def has_two_qsos_in_a_row(columns: list[Column], hints: Hints) -> bool:
    calls = [
        column
        for column in columns
        if column.kind == "call" and len(set(column.values)) > 2 and column.steadiness < 0.5
    ]
    times = {clock.places for clock in clocks_of(columns, hints) if len(clock.places) == 1 and clock.weight > 5}
    reports = [column for column in columns if column.likeness_to_reports > 0.7]
    return len(calls) > 1 and len(times) > 1 and (len(reports) > 2 or calls[0].at < max(times)[0] < calls[-1].at)


def _as_worked_call(column: Column, hints: Hints) -> float:
    is_own = column.share(lambda call: home_call(call) == home_call(hints.call.upper()))
    by_heading = -3 if column.terms & {"other", "sent"} else 2 if "call" in column.terms else 0
    return 3 * column.fill - 4 * column.steadiness - 3 * is_own + by_heading + column.at / 100


def _own_call(others: list[Column], call: Column, hints: Hints) -> int | None:
    """Returns the column of the station's own call, which an operator's or a QSL manager's is not."""
    for column in others:
        is_hinted = any(home_call(own) == home_call(hints.call.upper()) for own in set(column.values))
        is_likely = column.at < call.at and column.steadiness > 0.8 and column.cells[0]
        if "other" not in column.terms and (
            is_likely or "sent" in column.terms or (is_hinted and column.steadiness > 0.8)
        ):
            return column.at
    return None


def _frequencies(columns: list[Column], call: Column, hints: Hints) -> list[int]:
    """Returns the column of frequencies, then any that repeats its bands. A bare number outside the contest's bands
    needs a heading."""
    after_reports = {column.at + 1 for column in columns if column.likeness_to_reports > 0.7}
    days = {str(day.day) for day in hints.days}

    def bands_in(column: Column) -> list[str]:
        return [(read_frequency(cell, hints.bands) or ("?", 0))[0] for cell in column.cells]

    def is_one(value: str, column: Column) -> bool:
        band, _ = read_frequency(value, hints.bands) or ("?", 0)
        if "frequency" in column.terms or re.search("[MZ]$", value):
            return band != "?" or "frequency" in column.terms
        if band == "?" or (hints.bands and band not in hints.bands) or column.terms:
            return False
        if len(value) == 6 and (day := read_date(value, hints.day)) and hints.is_near(midnight(day)):
            return False
        if value.isdigit() and (len(value) < 4 or value in _BAND_NAMES):
            if column.at < call.at and column.at not in after_reports and value in _MHZ_NAMES:
                return bool(hints.bands) and not days.issuperset(column.values)
            is_apart = column.at < call.at or len(set(column.values)) <= len(column.values) / 2
            return value in _BAND_NAMES and is_apart and column.at not in after_reports
        # 28.06 is a date, though it is also a frequency.
        return not re.fullmatch(r"[0-9]{2}\.[01][0-9]|0.*", value)

    found = [
        column
        for column in columns
        if column.kind == "number"
        and column.values
        and sum(is_one(value, column) for value in column.values) >= 0.8 * len(column.values)
    ]
    # A frequency says more than a band.
    found.sort(key=lambda column: -len(column.values[0]))
    return [column.at for column in found if bands_in(column) == bands_in(found[0])]


def _date(columns: list[Column]) -> tuple[int, ...]:
    whole = [column for column in columns if column.kind == "date"]
    if whole:
        return (min(whole, key=lambda column: ("other" in column.terms, not column.cells[0], -round(column.fill))).at,)
    for column in columns:
        is_date = column.kind == "number" and len(set(column.values)) <= 3 and column.share(read_date) >= 0.8
        if is_date and (not column.terms or column.terms & {"date", "day"}):
            return (column.at,)
    parts = [next((column.at for column in columns if term in column.terms), None) for term in ("day", "month", "year")]
    return tuple(at for at in parts if at is not None) if None not in parts[:2] else ()
