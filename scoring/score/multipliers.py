"""Which multiplier a line gives, and whether enough logs hold it."""

from collections import Counter, defaultdict

from scoring.common.memo import Memo
from scoring.crosscheck.thresholds import NOT_APPEARING
from scoring.crosscheck.votes import plain_code
from scoring.entries.results import Line, Presence, Sheet
from scoring.radio.calls import home_call, prefix
from scoring.rules.schema import Rules
from scoring.score.points import received_value

_FIELD_OF_KIND = {"code": "code", "square": "locator", "text": "text"}


class Multipliers:
    """Works out the multipliers of lines. Without `presence`, as for a log alone, no multiplier is too rare."""

    def __init__(self, rules: Rules, sheets: list[Sheet], presence: Presence | None) -> None:
        self._rule = rule = rules.multipliers
        self._index = rules.field_index(_FIELD_OF_KIND.get(rule.kind, ""))
        self._field = None if self._index is None else rules.exchange[self._index]
        self._codes = {plain_code(code): code for code in self._field.codes} if self._field else {}
        self._own_calls = {sheet.station: sheet.log.call for sheet in sheets}
        self._of_value = Memo(self._from_field)
        # With one log a band, a station may give one call here and another there.
        one_call = rule.kind == "prefix" and not rules.logs.per_band
        self._prefixes = {station: prefix(call) for station, call in self._own_calls.items()} if one_call else {}
        self._common = self._in_enough_logs(sheets, presence) if presence and rule.min_share else []
        """For each period, the multipliers or the stations."""

    def call_of(self, line: Line) -> str:
        """Returns the call as the station's own log gives it, else as logged."""
        return line.partner.sheet.log.call if line.partner else self._own_calls.get(line.station, line.qso.call)

    def given_by(self, line: Line) -> str:
        """Returns the line's multiplier, or "" if it has none."""
        station = line.worked
        if station in self._rule.stations:
            return station
        if self._index is not None:
            return self._from_field(received_value(line, self._index))
        return self._from_call(self.call_of(line) if self._rule.kind == "prefix" else station)

    def worked(self, lines: list[Line]) -> tuple[set[str], set[str]]:
        """Returns the multipliers that counting lines win, and those that are in too few logs."""
        names = self._given_by_all(lines)
        if not self._common:
            return names, set()
        won: set[str] = set()
        for period, common in enumerate(self._common):
            own = [line for line in lines if line.period == period]
            if self._rule.share_of == "station":
                won |= self._given_by_all([line for line in own if line.worked in common])
            else:
                won |= (names if len(own) == len(lines) else self._given_by_all(own)) & common
        return won, names - won

    def _given_by_all(self, lines: list[Line]) -> set[str]:
        """Does what `given_by` does, for many lines at once."""
        stations, index = self._rule.stations, self._index
        names = {self.given_by(line) for line in lines if line.verdict == "restored" or line.station in stations}
        if names:
            lines = [line for line in lines if line.verdict != "restored" and line.station not in stations]
        if index is not None:
            names.update(map(self._of_value.__getitem__, {line.qso.received[index] for line in lines}))
        elif self._rule.kind == "last_letter":
            names.update(map(_last_letter, {line.station[-1:] for line in lines}))
        elif self._rule.kind == "prefix":
            prefixes = self._prefixes
            names.update([prefixes.get(line.station) or self.given_by(line) for line in lines])
        return names - {""}

    def worth(self, multipliers: set[str]) -> int:
        """Counts multipliers, each of the contest's special stations by its weight."""
        return len(multipliers) + sum(weight - 1 for call, weight in self._rule.stations.items() if call in multipliers)

    def barred_for(self, sheet: Sheet) -> set[str]:
        """Returns one's own multiplier, in a contest where it is none."""
        if self._rule.own:
            return set()
        if self._index is not None:
            return {self._from_field(sheet.sent(line, self._index)) for line in sheet.lines}
        return {self._from_call(sheet.log.call)}

    def _from_call(self, call: str) -> str:
        if self._rule.kind == "prefix":
            return prefix(call)
        return _last_letter(home_call(call)) if self._rule.kind == "last_letter" else ""

    def _from_field(self, value: str) -> str:
        if self._rule.kind == "square":
            return value[:4]
        if self._rule.kind == "text":
            return value
        if self._field and value in self._field.abroad_codes:
            return ""
        return self._codes.get(plain_code(value), "") if self._codes else plain_code(value)

    def _in_enough_logs(self, sheets: list[Sheet], presence: Presence) -> list[set[str]]:
        common = []
        for period, logs in enumerate(presence.heard):
            by_station = self._rule.share_of == "station"
            counts = presence.log_count[period] if by_station else self._count_logs(sheets, period)
            common.append({name for name, count in counts.items() if 100 * count >= self._rule.min_share * len(logs)})
        return common

    def _count_logs(self, sheets: list[Sheet], period: int) -> Counter[str]:
        held: dict[str, set[str]] = defaultdict(set)
        for sheet in sheets:
            lines = [line for line in sheet.lines if line.period == period and line.verdict not in NOT_APPEARING]
            held[sheet.station] |= self._given_by_all([line for line in lines if line.station != sheet.station])
        return Counter(name for names in held.values() for name in names)


def _last_letter(station: str) -> str:
    return station[-1] if station[-1:].isalpha() else ""
