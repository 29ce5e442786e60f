"""Calls that are in one log only, and who was probably worked instead."""

from collections import Counter, defaultdict

from scoring.crosscheck.edits import edits
from scoring.crosscheck.nearby import NearbyLines
from scoring.crosscheck.thresholds import appears
from scoring.crosscheck.votes import plain_code
from scoring.entries.results import Line, Results


def uniques(results: Results) -> dict[Line, str]:
    """Maps each line with a unique to the likely true call, or to ""."""
    finder = Uniques(results)
    return {line: finder.station_that_logs_us(line) or finder.known_station(line) for line in finder.lines}


class Uniques:
    """The `lines` whose call is in no other log, and the stations that each could be a miscopy of."""

    def __init__(self, results: Results) -> None:
        rules = results.edition.rules
        self._tolerance = rules.crosscheck.tolerance_minutes
        self._fixed = [index for index, field in enumerate(rules.exchange) if field.kind in ("code", "locator")]
        everyone = results.references + results.sheets
        sheets = {sheet.station: sheet for sheet in everyone}
        unpaired: dict[str, list[Line]] = defaultdict(list)
        for sheet in everyone:
            for line in sheet.lines:
                if not line.partner:
                    unpaired[line.station].append(line)
        absent = {call: lines for call, lines in unpaired.items() if call not in sheets}
        self._logs = {call: len({line.sheet.station for line in lines}) for call, lines in absent.items()}
        alone = (line for call, own in absent.items() if self._logs[call] == 1 for line in own)
        self.lines = [line for line in alone if appears(line) and not line.sheet.is_reference]

        # What each station that is in several logs sends. Without a code or locator, a log of its own rules it out.
        self._sends = {
            call: Counter(self._fixed_part(line.qso.received) for line in lines).most_common(1)[0][0]
            for call, lines in absent.items()
            if self._logs[call] > 1
        }
        for call, sheet in sheets.items():
            self._logs[call] = max(counts.get(call, 0) for counts in results.presence.log_count)
            if self._fixed and sheet.lines and self._logs[call] > 1:
                self._sends[call] = tuple(plain_code(sheet.sent(sheet.lines[0], index)) for index in self._fixed)
        self._by_shortening: dict[str, list[str]] = defaultdict(list)
        for call in self._sends:
            for shortened in _shortenings(call):
                self._by_shortening[shortened].append(call)

        with_uniques = {line.sheet.station for line in self.lines}
        logging = (line for call in with_uniques for line in unpaired.get(call, ()) if line.sheet.station != call)
        self._logging = NearbyLines(logging, lambda line: _keys(line.station, line.band, line.sheet.station))

    def station_that_logs_us(self, line: Line) -> str:
        """Returns a call one edit away whose log has us at that time, though no serial agrees; or ""."""
        near = (
            other.sheet.log.call
            for other in self._logging.around(line.minute, _keys(line.sheet.station, line.band, line.station))
            if abs(other.minute - line.minute) <= self._tolerance and edits(other.sheet.station, line.station) == 1
        )
        return min(near, default="")

    def known_station(self, line: Line) -> str:
        """Returns a call one edit away that is in several logs and sends the line's code or locator; or ""."""
        similar = {call for shortened in _shortenings(line.station) for call in self._by_shortening.get(shortened, ())}
        received = self._fixed_part(line.qso.received)
        fitting = (
            call
            for call in similar - {line.sheet.station}
            if self._sends[call] == received and edits(call, line.station) == 1
        )
        return min(fitting, key=lambda call: (-self._logs[call], call), default="")

    def _fixed_part(self, exchange: tuple[str, ...]) -> tuple[str, ...]:
        return tuple(plain_code(exchange[index]) for index in self._fixed)


def _keys(logged: str, band: str, call: str) -> list[tuple[str, str, str]]:
    return [(logged, band, shortened) for shortened in _shortenings(call)]


def _shortenings(call: str) -> set[str]:
    """Returns a call, and the call without each of its letters. Two calls one edit apart share one of these."""
    return {call, *(call[:at] + call[at + 1 :] for at in range(len(call)))}
