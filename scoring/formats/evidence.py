"""Weighs the readings of a file against each other, by how much each looks like a log of the contest."""

from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from itertools import compress, pairwise
from typing import TypeVar

from scoring.common.log import Qso
from scoring.formats.callsigns import is_regular_call
from scoring.formats.exchanges import ExchangeReader
from scoring.formats.hints import Hints

Item = TypeVar("Item")

_SAMPLED_QSOS = 12
_FIRST_SERIALS = tuple(map(str, range(1, _SAMPLED_QSOS + 1)))
_CLEAR_LEAD = 0.75
"""What a reading must gain, for each QSO that it reads otherwise, to leave no doubt."""


def share(test: Callable[[Item], object], items: Iterable[Item]) -> float:
    answers = [bool(test(item)) for item in items]
    return sum(answers) / len(answers) if answers else 0


def numbers_in(values: Iterable[str]) -> list[int]:
    return [int(value) for value in values if value.isascii() and value.isdigit() and len(value) < 10]


def running(numbers: Sequence[int]) -> float:
    """Returns near 1 where numbers run on as sent serials do, even in a log that is reversed or sorted by call."""
    if len(numbers) < 2:
        return float(list(numbers) == [1])
    steps = Counter(new - old for old, new in pairwise(numbers))
    in_order = max(steps[1] + steps[2] / 2, steps[-1] + steps[-2] / 2) / (len(numbers) - 1)
    distinct = set(numbers)
    in_any_order = sum(number - 1 in distinct for number in distinct) / (len(numbers) - 1)
    return in_any_order if len(numbers) > 5 and in_any_order > max(0.85, in_order) else in_order


def steadiness(values: Sequence[str]) -> float:
    """Returns 1 where a value never changes, as a sent code does not, and 0 where none repeats."""
    if len(values) < 2:
        return float(len(values))
    return (max(Counter(values).values()) - 1) / (len(values) - 1)


def weight_of(qsos: Sequence[Qso], exchanges: ExchangeReader, hints: Hints) -> float:
    """Returns a point for each sound time, call and value, and more where each side behaves as that side should."""
    weight = 0.0
    for qso in qsos:
        weight += 1 + is_regular_call(qso.call) + bool(qso.mode)
        weight += any(hints.period_at(qso.minute - ahead) for ahead in (0, hints.utc_offset))
        weight += exchanges.count_sound(qso.sent, False) + exchanges.count_sound(
            qso.received, hints.is_abroad(qso.call)
        )
        omitted = exchanges.excused(qso.received, False)
        weight -= sum(bool(value.strip("0")) for value in compress(qso.received, omitted))
    for index, field in enumerate(exchanges.fields):
        sent = [qso.sent[index] for qso in qsos if qso.sent[index]]
        received = [qso.received[index] for qso in qsos if qso.received[index]]
        if field.kind == "serial":
            weight += len(sent) * running(numbers_in(sent)) - len(received) * steadiness(received) / 2
        elif field.kind != "report":
            weight += len(sent) * steadiness(sent) - len(received) * steadiness(received) / 2
    return weight


def looks_misread(
    qsos: Sequence[Qso], exchanges: ExchangeReader, hints: Hints, are_regular: bool = False, not_given: int = 0
) -> bool:
    """Tells quickly, from a few QSOs, whether many values are unsound or the sides are the wrong way round.

    The values of regular lines were found sound when they were read, and are not looked at again. `not_given` is
    how many sent values a header should have given and has not, which says nothing against the reading.
    """
    sample = qsos[:: max(1, len(qsos) // _SAMPLED_QSOS)]
    if len(sample) < 3:
        return False
    whole, unsure = len(exchanges.fields), () if are_regular else sample
    sent = share(lambda qso: exchanges.count_sound(qso.sent, True) < whole - not_given, unsure)
    received = share(lambda qso: exchanges.count_sound(qso.received, hints.is_abroad(qso.call)) < whole, unsure)
    serials = [
        qso.received[at] for at, field in enumerate(exchanges.fields) if field.kind == "serial" for qso in sample
    ]
    has_reports_for_serials = share(("59", "599").__contains__, serials) > 0.4
    return max(sent, received) > 0.4 or has_reports_for_serials or looks_reversed(qsos, exchanges)


def looks_reversed(qsos: Sequence[Qso], exchanges: ExchangeReader) -> bool:
    """Tells whether, in the first QSOs, the received side behaves more like a sent one than the sent side does."""
    qsos, leads = qsos[:_SAMPLED_QSOS], [0.0]
    ours_by_field = list(zip(*(qso.sent for qso in qsos), strict=True))
    changing = [sent for sent in ours_by_field if len(set(sent)) > 1]
    if len(qsos) < 3 or changing == [_FIRST_SERIALS]:
        return False  # Nearly every log sends 1, 2, 3 and one code, and needs no weighing.
    for index, field in enumerate(exchanges.fields):
        sent, received = ours_by_field[index], [qso.received[index] for qso in qsos]
        if field.kind == "serial":
            ours, theirs = running(numbers_in(sent)), running(numbers_in(received))
            leads.append(theirs - ours + (0.5 if theirs == 1 > ours else 0))
        elif field.kind != "report" and all(received):
            leads.append(steadiness(received) - steadiness(sent))
    return max(sum(leads), *leads) > 0.55


def better_of(usual: list[Qso], other: list[Qso], exchanges: ExchangeReader, hints: Hints) -> tuple[list[Qso], bool]:
    """Returns the weightier of two readings of the same lines, and whether the other is too close to rule out."""
    lead = weight_of(other, exchanges, hints) - weight_of(usual, exchanges, hints)
    differing = len({line for line, *_ in gist_of(usual) ^ gist_of(other)})
    return other if differing and lead >= 0 else usual, abs(lead) < _CLEAR_LEAD * differing


def gist_of(qsos: Iterable[Qso]) -> set[tuple[object, ...]]:
    """Returns what two readings must share to be the same."""
    return {(qso.line, qso.minute, qso.mode, qso.call, qso.sent, qso.received) for qso in qsos}
