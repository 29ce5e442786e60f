"""Which multipliers lines give, and whether enough logs hold them."""

from collections import Counter, defaultdict

from scoring.common.memo import Memo
from scoring.crosscheck.conditions import Calls, Matcher
from scoring.crosscheck.thresholds import NOT_APPEARING
from scoring.crosscheck.votes import comparable, plain_code
from scoring.entries.results import Entry, Line, Presence, Sheet
from scoring.radio.calls import home_call, prefix
from scoring.rules.edition import Edition
from scoring.rules.schema import FIELD_OF_MULTIPLIER, Multiplier


class MultiplierKind:
    """Works out one kind of multiplier. Without `presence`, as for a log alone, none is too rare."""

    def __init__(
        self, edition: Edition, rule: Multiplier, calls: Calls, sheets: list[Sheet], presence: Presence | None
    ) -> None:
        self.rule = rule
        self._edition, self._calls = edition, calls
        self._matcher = Matcher(edition, [rule.when], calls)
        self._index = edition.rules.field_index(FIELD_OF_MULTIPLIER.get(rule.kind, ""))
        self._field = None if self._index is None else edition.rules.exchange[self._index]
        self._codes = {plain_code(code): code for code in self._field.codes} if self._field else {}
        self._name_of = Memo(self._from_field if self._field else self._from_call)
        """The multiplier of a call or of a field's value; "" for none."""
        forgiven = rule.despite_miscopied + (() if edition.rules.crosscheck.compare_reports else ("report",))
        self._must_be_right = [
            (at, each.kind) for at, each in enumerate(edition.rules.exchange) if each.kind not in forgiven
        ]
        self._common = self._in_enough_logs(sheets, presence) if presence and rule.min_share else []
        """For each period, the multipliers or the stations."""

    def survivors(self, lines: list[Line]) -> list[Line]:
        """Returns the lines that keep their multiplier though a part of the exchange was miscopied."""
        if not self.rule.despite_miscopied:
            return []
        return [line for line in lines if line.verdict == "busted_exchange" and self._is_right_otherwise(line)]

    def own(self, entry: Entry) -> set[str]:
        """Returns the entry's own multipliers, in a contest that bars them or gives them."""
        if self.rule.own == "worked":
            return set()
        if self._index is None:
            return {self._name_of[sheet.log.call] for sheet in entry.sheets} - {""}
        sent = Counter(self._name_of[line.sheet.sent(line, self._index)] for line in entry.lines)
        del sent[""]
        # A log that sends many codes is given only one.
        return {name for name, _ in sent.most_common(1 if self.rule.own == "given" else None)}

    def worked(self, lines: list[Line], own: set[str]) -> tuple[set[str], set[str]]:
        """Returns the multipliers that counting lines win, and those that are in too few logs."""
        names = self._given_by(lines)
        won = self._common_among(lines, names) if self._common else names
        if self.rule.own == "given" and self._matcher.fits_own_station(lines[0]):
            return won | own, names - won - own
        barred = own if self.rule.own == "never" else set()
        return won - barred, names - won - barred

    def _given_by(self, lines: list[Line]) -> set[str]:
        lines, index = self._matcher.fitting(lines), self._index
        if index is None:
            values = self._calls.of_all(lines)
        else:
            values = [
                line.received(index) if line.verdict == "restored" else line.qso.received[index] for line in lines
            ]
        return set(map(self._name_of.__getitem__, values)) - {""}

    def _from_call(self, call: str) -> str:
        station, countries = home_call(call), self._edition.countries
        if self.rule.kind == "country" and countries:
            return countries.place_of[call].country
        if self.rule.kind == "last_letter":
            return station[-1] if station[-1:].isalpha() else ""
        return prefix(call) if self.rule.kind == "prefix" else station

    def _from_field(self, value: str) -> str:
        if self.rule.kind == "square":
            return value[:4]
        if self.rule.kind == "text":
            return value
        if self._field and value in self._field.abroad_codes:
            return ""
        return self._codes.get(plain_code(value), "") if self._codes else plain_code(value)

    def _is_right_otherwise(self, line: Line) -> bool:
        if not line.partner:
            return False
        for index, kind in self._must_be_right:
            sent, copied = line.partner.sheet.stated(line.partner, index), line.qso.received[index]
            if sent not in ("", copied) and comparable(kind, sent) != comparable(kind, copied):
                return False
        return True

    def _common_among(self, lines: list[Line], names: set[str]) -> set[str]:
        won: set[str] = set()
        for period, common in enumerate(self._common):
            own = [line for line in lines if line.period == period]
            if self.rule.share_of == "station":
                won |= self._given_by([line for line in own if line.worked in common])
            else:
                won |= (names if len(own) == len(lines) else self._given_by(own)) & common
        return won

    def _in_enough_logs(self, sheets: list[Sheet], presence: Presence) -> list[set[str]]:
        common = []
        for period, logs in enumerate(presence.heard):
            by_station = self.rule.share_of == "station"
            counts = presence.log_count[period] if by_station else self._count_logs(sheets, period)
            common.append({name for name, count in counts.items() if 100 * count >= self.rule.min_share * len(logs)})
        return common

    def _count_logs(self, sheets: list[Sheet], period: int) -> Counter[str]:
        held: dict[str, set[str]] = defaultdict(set)
        for sheet in sheets:
            lines = [line for line in sheet.lines if line.period == period and line.verdict not in NOT_APPEARING]
            held[sheet.station] |= self._given_by([line for line in lines if line.station != sheet.station])
        return Counter(name for names in held.values() for name in names)
