"""Finds the QSOs that both logs have, but on different bands or in different modes."""

from collections.abc import Iterable

from scoring.crosscheck.nearby import NearbyLines
from scoring.entries.results import Line
from scoring.rules.schema import Rules


def lines_on_other_channels(rules: Rules, lines: Iterable[Line], stations: set[str]) -> dict[Line, Line]:
    """Maps each unpaired line to the other log's unpaired line that has its calls, its time and a serial of it.

    `stations` are those that sent a log.
    """
    serial = rules.field_index("serial")

    def keys(one: str, other: str, sent: tuple[str, ...], received: tuple[str, ...]) -> list[tuple[str, ...]]:
        if serial is None:
            return [(one, other)]
        return [(one, other, "sent", sent[serial]), (one, other, "received", received[serial])]

    unpaired = [
        line for line in lines if not line.partner and line.station in stations and line.station != line.sheet.station
    ]
    nearby = NearbyLines(
        unpaired, lambda line: keys(line.sheet.station, line.station, line.qso.sent, line.qso.received)
    )
    found = {}
    for line in unpaired:
        mirrored = keys(line.station, line.sheet.station, line.qso.received, line.qso.sent)
        others = [
            other
            for other in nearby.around(line.minute, mirrored)
            if abs(line.minute - other.minute) <= rules.crosscheck.tolerance_minutes
            and (line.band != other.band or (rules.crosscheck.modes_must_agree and line.mode != other.mode))
        ]
        if others:
            found[line] = min(others, key=lambda other: (abs(line.minute - other.minute), other.band, other.qso.line))
    return found
