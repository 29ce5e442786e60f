"""Weighs which columns hold the fields that were sent, and which those that were received.

A column earns weight for a field by what it holds and by its heading. Columns earn more together where they stand as
exchanges usually do.
"""

from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

from scoring.common.exchange import Field
from scoring.formats.evidence import share
from scoring.formats.exchanges import ExchangeReader
from scoring.formats.marks import REMARKS
from scoring.formats.table.columns import Column
from scoring.formats.table.headings import SIDES
from scoring.formats.text import plain

Places = tuple[int | None, ...]
"""The column of each field's sent value and received value, in turn; None where the table has none."""

ANY_FIELDS = (Field("report"), Field("serial"), Field("code"), Field("locator"))
"""What a table is searched for where no contest says."""
CLOSE = 1.5
"""A reading within this weight of the best cannot be ruled out."""
_READINGS_KEPT = 40
_COLUMNS_TRIED = 5
_FIELD_TERMS = frozenset({"report", "serial", "code", "locator"})
_OTHER_TERMS = frozenset({"time", "hour", "minute", "date", "day", "month", "year", "frequency", "mode", "other"})


class Sides(NamedTuple):
    places: Places
    weight: float


class ExchangeColumns:
    """Weighs the columns of one table."""

    def __init__(self, columns: list[Column], exchanges: ExchangeReader, first_side: str, call_at: int) -> None:
        self._columns, self._exchanges = columns, exchanges
        self._call_at = call_at
        self._sent_first = {"sent": 3.0, "received": -3.0, "": 1.0}[first_side]
        self._certainty = min(1, (len(columns[0].cells) - 1) / 3) if columns else 0
        """How far the rows are enough to show whether a value changes."""
        self.weights = [self._weights(index, side) for index in range(len(exchanges.fields)) for side in SIDES]
        """For each place, the weight of each column that could fill it."""

    def best(self, taken: set[int]) -> Sides:
        """Returns the weightiest reading that uses none of the taken columns."""
        readings = [Sides((), 0)]
        for weights in self.weights:
            free = sorted(set(weights) - taken, key=lambda at: (-weights[at], at))[:_COLUMNS_TRIED]
            longer = [(*places, at) for places, _ in readings for at in (*free, None) if at is None or at not in places]
            readings = sorted(map(self._weighed, longer), key=lambda sides: -sides.weight)[:_READINGS_KEPT]
        return readings[0]

    def rivals(self, best: Sides, taken: set[int]) -> Iterator[Places]:
        """Yields the readings next to the best that the evidence does not rule out."""
        is_usual = self._is_usual(best.places)
        for places in self._neighbours(best.places, taken):
            if any(at is not None and at not in weights for at, weights in zip(places, self.weights, strict=True)):
                continue
            # Where the columns stand in no usual order, their order is no evidence.
            is_as_apt = not is_usual and self._content(places) > self._content(best.places) - CLOSE
            if is_as_apt or self._weighed(places).weight > best.weight - CLOSE:
                yield places

    def _neighbours(self, places: Places, taken: set[int]) -> Iterator[Places]:
        yield tuple(places[index ^ 1] for index in range(len(places)))
        for index, weights in enumerate(self.weights):
            for at in sorted(set(weights) - taken - {places[index]}):
                changed = [places[index] if old == at else old for old in places]
                changed[index] = at
                yield tuple(changed)

    def _weighed(self, places: Places) -> Sides:
        return Sides(places, self._content(places) + self._order(places))

    def _content(self, places: Places) -> float:
        weight = sum(weights[at] for at, weights in zip(places, self.weights, strict=False) if at is not None)
        return weight + self._omissions(places[1::2])

    def _omissions(self, received: Places) -> float:
        """Weighs whether a field is empty just where the received code says that it is not sent."""
        weight = 0.0
        columns = [
            (field, self._columns[at])
            for field, at in zip(self._exchanges.fields, received, strict=False)
            if at is not None
        ]
        for field, column in columns:
            for codes in (other for kind, other in columns if field.omitted_with and kind.kind == "code"):
                cells = [
                    cell
                    for cell, code in zip(column.written, codes.cells, strict=True)
                    if plain(code) in field.omitted_with
                ]
                weight += 4 * share(lambda cell: not cell.strip("0"), cells) - 2 if cells else 0
        return weight

    def _order(self, places: Places) -> float:
        weight = 0.0
        for side in (places[::2], places[1::2]):
            for one, following in pairwise(at for at in side if at is not None):
                weight += {1: 2, -1: 1}.get(following - one, 0)
        pairs = self._pairs(places)
        if pairs:
            weight += self._sent_first if pairs[0][0] < pairs[0][1] else -self._sent_first
        for (sent, received), (next_sent, next_received) in pairwise(pairs):
            weight += 1 if (sent < received) == (next_sent < next_received) else -1
            if received - sent == next_received - next_sent:
                weight += 3 if abs(received - sent) == 1 else 1
        if len(places) > 1 and (places[0] is None) != (places[1] is None):
            # A first field that only one side has was sent if it stands before the call.
            weight += 0.5 if (places[0] is not None) == ((places[0] or places[1] or 0) < self._call_at) else 0
        return weight

    def _pairs(self, places: Places) -> list[tuple[int, int]]:
        """Returns the fields that both sides have, without a row number that serves as the sent serial."""
        both = [
            (sent, received)
            for sent, received in zip(places[::2], places[1::2], strict=False)
            if sent is not None and received is not None
        ]
        return both[:1] + [pair for pair in both[1:] if not pair[0] < self._call_at < min(both[0])]

    def _is_usual(self, places: Places) -> bool:
        """Tells whether the columns stand in pairs field by field, or as two exchanges in one order."""
        pairs = self._pairs(places)
        sent, received = [pair[0] for pair in pairs], [pair[1] for pair in pairs]
        offsets = {theirs - ours for ours, theirs in pairs}
        if len(offsets) == 1 and (offsets <= {1, -1} or max(sent) < min(received) or max(received) < min(sent)):
            return True
        return all(following - one == 1 for side in (sent, received) for one, following in pairwise(side))

    def _weights(self, index: int, side: str) -> dict[int, float]:
        field, values = self._exchanges.fields[index], self._exchanges.values[index]
        weights = {}
        for column in self._columns:
            is_other = "equipment" in column.terms or (side == "sent" and column.terms == {"other"})
            is_count = field.kind == "code" and len(column.values) > 3 and column.running > 0.8
            is_count &= side == "sent" or 1 in column.numbers
            if is_count or (is_other and field.kind != "text"):
                continue
            fits = column.share(lambda cell: (value := values[cell]) and value.doubt <= 1)
            if fits and index in self._exchanges.alternatives:
                fits = column.share(
                    lambda cell: any(self._exchanges.exact[at][cell] for at in self._exchanges.alternatives)
                )
            if field.kind == "code" and not field.codes and self._exchanges.fields != ANY_FIELDS:
                fits = max(fits, 0.8 * column.share(str.isdigit))  # With no list, the code may be a zone or an age.
            if field.codes and side == "received":
                # Wrong codes are still codes, which the judge should see.
                fits = max(
                    fits, column.share(lambda cell: cell.isalpha() and len(cell) < 4 and cell not in REMARKS) / 2
                )
            if fits < 0.4 or column.kind in ("date", "mode") or (column.kind == "call" and field.kind != "locator"):
                continue
            if field.kind == "report":
                weight = 9 * column.likeness_to_reports - 4 + (0.3 * column.steadiness if side == "sent" else 0)
            elif field.kind == "serial":
                weight = self._as_sent_serial(column) if side == "sent" else self._as_received_serial(column)
                weight += (
                    1.2 * column.share(lambda cell: len(cell) > 2 and cell[0] in "0O")
                    - 7 * column.likeness_to_reports**2
                )
            else:
                weight = self._as_own_value(column) if side == "sent" else self._as_their_value(column)
                if field.kind != "locator" and not field.codes:
                    weight -= 1.5 + 4 * column.share(
                        lambda cell: cell in REMARKS or (field.kind == "code" and len(cell) > 4)
                    )
                    weight -= 7 * column.likeness_to_reports
                if side == "sent" and not column.terms:
                    weight -= 7 * column.share(lambda cell: len(cell) == 1 and cell.isdigit())  # It is rather points.
                if field.kind == "text" and side == "sent":
                    weight = max(weight, self._as_sent_serial(column) - 1.5)
            weight += _by_heading(column.terms, field.kind, side) - 5 * (1 - fits)
            if weight > -2:
                weights[column.at] = weight
        return weights

    def _as_sent_serial(self, column: Column) -> float:
        if not column.numbers:
            return -5
        rising = share(lambda pair: 0 < pair[1] - pair[0] <= 10, pairwise(column.numbers))
        by_rows = 6 * column.running + 2 * rising - 2 - 3 * column.steadiness - 2 * _is_total(column)
        return (
            self._certainty * by_rows + (1 - self._certainty) * (1 + 1.5 * column.running) + (min(column.numbers) == 1)
        )

    def _as_received_serial(self, column: Column) -> float:
        numbers = column.numbers
        if not numbers:
            return -5
        # Other stations' serials grow as the contest goes on, but unevenly.
        half = len(numbers) // 2
        trend = (
            abs(2 * share(lambda pair: pair[0] < pair[1], zip(numbers, numbers[half:], strict=False)) - 1)
            if half > 2
            else 0.5
        )
        is_points = len(set(numbers)) <= min(4, len(numbers) / 2) and max(numbers) <= 10
        # Points have no leading zeros, and do not stand before a locator.
        is_points &= not column.values[0].startswith("00") and not any(
            other.kind == "locator" for other in self._columns[column.at + 1 : column.at + 2]
        )
        by_rows = (
            1
            + 2 * trend
            - (6 if half > 3 else 3) * column.running**3
            - 8 * column.steadiness**2
            - 4 * is_points
            - 4 * _is_total(column)
        )
        too_high = share(lambda number: number > 100 + 5 * len(numbers), numbers)
        return 1 + 2 * column.fill + self._certainty * by_rows - 3 * too_high - 3 * max(0, 0.6 - column.fill)

    def _as_own_value(self, column: Column) -> float:
        """Weighs a column as the code or locator that the station sends all through, and may write only once."""
        is_once = len(column.values) == 1 and len(column.cells) > 2
        return 2 + self._certainty * (10 * column.steadiness**2 - 6) - (7 if is_once and not column.cells[0] else 0)

    def _as_their_value(self, column: Column) -> float:
        is_excerpt = any(_is_excerpt(column, other) for other in self._columns if other.fill > column.fill)
        return (-4 if is_excerpt else 0.2) + 3 * column.fill + self._certainty * (2 - 7 * column.steadiness**2)


def _is_excerpt(column: Column, other: Column) -> bool:
    """Tells whether a column only repeats some values of another, as one of new multipliers does."""
    return (
        share(
            lambda pair: pair[0] == pair[1], (pair for pair in zip(column.cells, other.cells, strict=True) if pair[0])
        )
        > 0.8
    )


def _is_total(column: Column) -> bool:
    """Tells whether a column is a running total of points: it grows by a few set amounts, seldom by one."""
    steps = [new - old for old, new in pairwise(column.numbers)]
    return (
        len(steps) > 2
        and min(steps) >= 0
        and len(set(steps)) <= min(4, len(steps) - 1)
        and steps.count(1) < 0.7 * len(steps)
        and column.numbers[0] in steps
    )


def _by_heading(terms: frozenset[str], kind: str, side: str) -> float:
    weight = 0.0
    if len(terms.intersection(SIDES)) == 1:
        weight += 1.5 if side in terms else -1.5
    if kind in terms:
        return weight + 2 - (3 if "other" in terms else 0)
    if "row" in terms:
        return weight + (-0.5 if (kind, side) == ("serial", "sent") else -2)
    if terms & _OTHER_TERMS:
        return weight - (2 if kind == "code" else 5)
    return weight - (0.5 if terms & _FIELD_TERMS else 0)
