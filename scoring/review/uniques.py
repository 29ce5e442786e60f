"""Calls that are in one log only, and who was probably worked instead."""

from collections import Counter, defaultdict
from collections.abc import Iterable

from scoring.crosscheck.edits import edits
from scoring.crosscheck.thresholds import appears
from scoring.entries.results import Line, Results


def uniques(results: Results) -> dict[Line, str]:
    """Each line with a unique, and the likely true call or ""."""
    with_logs = {sheet.station for sheet in results.sheets}
    unpaired: dict[str, list[Line]] = defaultdict(list)
    for sheet in results.sheets:
        for line in sheet.lines:
            if not line.partner:
                unpaired[line.station].append(line)
    heard_by = {station: len({line.sheet.station for line in lines}) for station, lines in unpaired.items()}
    alone = [station for station, logs in heard_by.items() if logs == 1 and station not in with_logs]
    guesser = _Guesser(
        results, unpaired, {call: logs for call, logs in heard_by.items() if logs > 1 and call not in with_logs}
    )
    return {line: guesser.true_call(line) for station in alone for line in unpaired[station] if appears(line)}


class _Guesser:
    """`absent` gives, for each station that sent no log and is no unique, the number of logs that have it."""

    def __init__(self, results: Results, unpaired: dict[str, list[Line]], absent: dict[str, int]) -> None:
        rules = results.edition.rules
        self._tolerance = rules.crosscheck.tolerance_minutes
        self._unpaired = unpaired
        self._absent = absent
        fixed = [index for index, field in enumerate(rules.exchange) if field.kind in ("code", "locator")]
        self._usual = {
            call: [(at, Counter(line.qso.received[at] for line in unpaired[call]).most_common(1)[0][0]) for at in fixed]
            for call in absent
        }
        self._by_shortening: dict[str, list[str]] = defaultdict(list)
        for call in absent:
            for shortened in _shortenings(call):
                self._by_shortening[shortened].append(call)

    def true_call(self, line: Line) -> str:
        return self._station_that_logs_us(line) or self._absent_station(line)

    def _station_that_logs_us(self, line: Line) -> str:
        """Pairing left these two lines apart for want of a serial that agrees."""
        near = (
            other.sheet.log.call
            for other in self._unpaired.get(line.sheet.station, ())
            if abs(other.minute - line.minute) <= self._tolerance
            and other.band == line.band
            and other.sheet.station != line.sheet.station
            and edits(other.sheet.station, line.station) == 1
        )
        return min(near, default="")

    def _absent_station(self, line: Line) -> str:
        similar = {call for shortened in _shortenings(line.station) for call in self._by_shortening.get(shortened, ())}
        fitting = (
            call
            for call in similar
            if edits(call, line.station) == 1 and all(line.qso.received[at] == value for at, value in self._usual[call])
        )
        return min(fitting, key=lambda call: (-self._absent[call], call), default="")


def _shortenings(call: str) -> Iterable[str]:
    """Two calls that are one edit apart share one of these."""
    return {call, *(call[:at] + call[at + 1 :] for at in range(len(call)))}
