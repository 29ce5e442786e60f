"""What the other logs say that a station sent: where its own log is wrong, and where it sent none."""

from collections import defaultdict
from collections.abc import Iterator
from typing import Literal

from msgspec import Struct

from scoring.entries.results import Line, Sheet
from scoring.radio.locators import is_locator
from scoring.rules.schema import Rules

_FEWEST_VOTERS = 3
_AGREEING_PERCENT = 75
_LONGEST_NUMBERS = 20


class Way(Struct, frozen=True):
    """One way in which partners disagree with a field that a log says it sent."""

    field: int
    kind: Literal["swapped", "value", "offset", "stuck"]
    value: str = ""


class Vote(Struct):
    """What the other logs agree that a station sent, and how many of them do."""

    value: str
    stations: int


def plain_code(code: str) -> str:
    """Returns a code as it is compared: one of digits alone is a number."""
    return code.lstrip("0") or "0" if code.isdecimal() else code


def comparable(kind: str, value: str) -> str:
    """Returns the part of a field that two logs must agree on."""
    if kind == "report":
        return value[:2]
    return plain_code(value) if kind == "code" else value


def ways_of_differing(rules: Rules, sender: Line, receiver: Line, index: int) -> Iterator[Way]:
    """Yields each fault of the sender's log that would explain why the receiver copied something else."""
    kind = rules.exchange[index].kind
    sent, copied = comparable(kind, sender.sheet.stated(sender, index)), comparable(kind, receiver.qso.received[index])
    if not sent or not copied or sent == copied:
        return
    if copied == comparable(kind, sender.qso.received[index]):
        yield Way(index, "swapped")
    if kind != "serial":
        yield Way(index, "value", copied)
        return
    yield Way(index, "stuck", sent)
    if sent.isdecimal() and copied.isdecimal() and len(sent + copied) < _LONGEST_NUMBERS:
        yield Way(index, "offset", str(int(copied) - int(sent)))


def outvoted_ways(rules: Rules, sheets: list[Sheet], lines: list[Line]) -> dict[Way, int]:
    """Returns the ways in which most partners of a log, and at least three, disagree with it, and how many do."""
    disputed = [line for line in lines if line.partner and line.partner.qso.received != line.qso.sent]
    # In most logs, the first few lines already show too many partners that agree.
    agreeing = {line.station for line in sheets[0].lines[: 4 * len(disputed)] if line.agrees}
    if len(disputed) < _FEWEST_VOTERS or 2 * len(disputed) <= len(agreeing):
        return {}
    voters: dict[Way, set[str]] = defaultdict(set)
    for line in disputed:
        assert line.partner
        for index in range(len(rules.exchange)):
            for way in ways_of_differing(rules, line, line.partner, index):
                voters[way].add(line.partner.sheet.station)
    backed = {way: len(stations) for way, stations in voters.items() if len(stations) >= _FEWEST_VOTERS}
    paired = (line.partner for sheet in sheets for line in sheet.lines if line.partner)
    partners = len({partner.sheet.station for partner in paired}) if backed else 0
    return {way: count for way, count in backed.items() if 2 * count > partners}


def absent_station_votes(rules: Rules, lines: list[Line]) -> dict[tuple[str, int], Vote]:
    """Returns the agreed code or locator of the stations that sent no log, by station and field index."""
    ballots: dict[tuple[str, int], dict[str, set[str]]] = defaultdict(lambda: defaultdict(set))
    for index, field in enumerate(rules.exchange):
        if field.kind not in ("code", "locator"):
            continue
        for line in lines:
            value = plain_code(line.qso.received[index])
            if value and (field.kind == "code" or is_locator(value, field.length)):
                ballots[line.station, index][value].add(line.sheet.station)
    votes = {}
    for key, voters in ballots.items():
        counts = sorted(((len(stations), value) for value, stations in voters.items()), reverse=True)
        count, value = counts[0]
        tied = len(counts) > 1 and counts[1][0] == count
        everyone = len(set().union(*voters.values()))
        if count >= _FEWEST_VOTERS and 100 * count >= _AGREEING_PERCENT * everyone and not tied:
            votes[key] = Vote(value, count)
    return votes
