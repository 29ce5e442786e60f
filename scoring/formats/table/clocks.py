"""Finds the ways in which a table's columns can be read as times, and weighs each."""

import re
from collections.abc import Callable, Iterator
from itertools import pairwise
from typing import NamedTuple

from scoring.formats.evidence import share
from scoring.formats.hints import Hints
from scoring.formats.moments import MINUTES_A_DAY, midnight, read_date, read_time
from scoring.formats.table.columns import Column
from scoring.formats.text import latin

Times = list[int | None]
"""Each row's minutes since midnight."""

_LONGEST_STEP_BACK = 10


class Clock(NamedTuple):
    """One or two columns, and how their times are written."""

    form: Callable[[list[Column]], Times]
    places: tuple[int, ...]
    weight: float = 0

    def times(self, columns: list[Column]) -> Times:
        return self.form([columns[at] for at in self.places])


def clocks_of(columns: list[Column], hints: Hints) -> list[Clock]:
    """Returns the readings that give most rows a time, the weightiest first."""
    weighed = []
    for clock in _candidates(columns, hints):
        times = [time for time in clock.times(columns) if time is not None]
        if len(times) >= 0.6 * len(columns[0].cells):
            used = [columns[at] for at in clock.places]
            weighed.append(clock._replace(weight=clock.weight + _weight(times, used, hints)))
    return sorted(weighed, key=lambda clock: -clock.weight)


def order_of(times: list[int], hints: Hints) -> float:
    """Returns near 1 where times follow one another as a contest's do: closely, unless it is long and they are few."""
    steps = [(new - old) % MINUTES_A_DAY for old, new in pairwise(times)]
    usual = min(max(30, 2 * hints.length / max(1, len(times))), MINUTES_A_DAY / 6)
    return sum(1 if step <= usual else 0.6 if step <= 4 * usual else 0 for step in steps) / len(steps) if steps else 1


def _candidates(columns: list[Column], hints: Hints) -> Iterator[Clock]:
    """Yields each form that a column's values allow, weighted by how usual it is."""
    for column in columns:
        if column.kind != "number" or not column.values or column.likeness_to_reports > 0.7:
            continue
        if _holds_dates(column, hints):
            continue
        at, is_short = column.at, column.share(lambda value: re.fullmatch("[0-9O]{1,2}", value))
        if column.share(lambda value: re.fullmatch("[0-9]{1,2}[.,][0-9]{1,2}", value)) > 0.6:
            # A spreadsheet leaves no zero at the end of a number, and one who pads 17,05 does not write 17,5 for it.
            ends_in_zero = column.share(lambda value: re.search("[.,][0-9]0", value))
            is_padded = column.share(lambda value: re.search("[.,]0[0-9]", value))
            yield Clock(_as_decimals, (at,), -2 if ends_in_zero else 2 if is_padded else 1.2)
        if column.share(lambda value: re.fullmatch("(?:0|[3-6][0-9]{4})[.,][0-9]{3,}", value)) > 0.5:
            yield Clock(_as_fractions, (at,), 1)
        if any(len(value) > 3 for value in column.values):
            yield Clock(_as_written, (at,), -0.1)
        elif column.share(lambda value: re.fullmatch("[1-9][0-9]{2}", value)) > 0.5:
            yield Clock(_as_written, (at,), -2)
        if at + 1 < len(columns) and columns[at + 1].kind == "number" and (is_short > 0.9 or "hour" in column.terms):
            yield Clock(_as_hours_and_minutes, (at, at + 1), -0.5)
        for minutes in columns:
            if "hour" in column.terms and "minute" in minutes.terms and minutes.at not in (at, at + 1):
                yield Clock(_as_hours_and_minutes, (at, minutes.at), -0.5)


def _holds_dates(column: Column, hints: Hints) -> bool:
    """Tells whether a column repeats the contest's days. `06.03` and `160507` could be times too."""
    days = {value: read_date(value, hints.day) for value in set(column.values)}
    return 2 * len(days) <= len(column.values) and all(day and hints.is_near(midnight(day)) for day in days.values())


def _weight(times: list[int], used: list[Column], hints: Hints) -> float:
    in_utc, in_local = (share(hints.period_at, [time - ahead for time in times]) for ahead in (0, hints.utc_offset))
    weight = 4 * len(times) / len(used[0].cells) + 3 * max(order_of(times, hints), 0.9 * order_of(times[::-1], hints))
    weight += max(4.5 * in_utc, 2.3 * in_local) + 1.5 * used[0].share(lambda value: ":" in value)
    if len(times) > 1 and len(set(times)) == 1:
        weight -= 5
    if used[0].running > 0.9 and used[0].numbers[:1] == [1] and len(times) > 1:
        weight -= 4
    for column in used:
        if column.terms:
            weight += 2.5 if column.terms & {"time", "hour", "minute"} and "other" not in column.terms else -2.5
    return weight - used[0].at / 100


def _digits(cell: str) -> str:
    return latin(cell).replace("O", "0")


def _as_written(columns: list[Column]) -> Times:
    """Reads `17:31`, `1731` and `17:4`. On paper, the hour is often written only when it changes."""
    cells = [re.sub("^([0-9]{1,2}[.,:])([0-9])$", r"\g<1>0\2", _digits(cell)) for cell in columns[0].cells]
    times = [read_time(cell) for cell in cells]
    last, following = None, [*cells[1:], ""]
    for at, cell in enumerate(cells):
        if times[at] is None and last is not None and re.fullmatch("[0-5]?[0-9]", cell):
            step = (int(cell) - last) % 60
            goes_on = re.fullmatch("[0-5]?[0-9]", following[at]) and 0 <= int(following[at]) - int(cell) < 60 - step
            is_back = step >= 60 - _LONGEST_STEP_BACK and (int(cell) < last % 60 or not goes_on)
            times[at] = (last + step - (60 if is_back else 0)) % MINUTES_A_DAY
        last = last if times[at] is None else times[at]
    return times


def _as_decimals(columns: list[Column]) -> Times:
    """Reads `17,4` as 17:40 and `18` as 18:00, since a spreadsheet took the time for a number."""
    parts = (re.fullmatch("([0-9]{1,2})(?:[.,:]([0-9]{1,2}))?", _digits(cell)) for cell in columns[0].cells)
    return [read_time(f"{found[1]}:{found[2] or '':0<2}") if found else None for found in parts]


def _as_fractions(columns: list[Column]) -> Times:
    """Reads `0,729861`, the part of the day, which is how a spreadsheet keeps a time."""
    parts = (re.fullmatch("[0-9]+(?:[.,]([0-9]+))?", cell) for cell in columns[0].cells)
    return [round(float(f"0.{found[1] or 0}") * 86_400) // 60 if found else None for found in parts]


def _as_hours_and_minutes(columns: list[Column]) -> Times:
    hours, minutes = columns
    pairs = zip(map(_digits, hours.above), map(_digits, minutes.cells), strict=True)
    return [read_time(f"{hour.rstrip('H')}:{minute:0>2}") if minute else None for hour, minute in pairs]
