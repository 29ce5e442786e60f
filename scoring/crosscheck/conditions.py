"""Tells which of a rules file's conditions a line fits."""

from collections.abc import Iterable, Sequence
from operator import attrgetter
from typing import Any, NamedTuple

from scoring.common.memo import Memo
from scoring.crosscheck.votes import plain_code
from scoring.entries.results import Line, Sheet
from scoring.radio.calls import home_call, is_home
from scoring.radio.locators import distance_km
from scoring.rules.edition import Edition
from scoring.rules.schema import Condition, Rules

_KEYS_OF_FACT = {
    "me": ("my_call", "my_country", "my_continent"),
    "them": ("their_call", "their_country", "their_continent"),
    "my_code": ("my_code",),
    "their_code": ("their_code",),
    "mode": ("modes",),
    "band": ("bands",),
    "km": ("max_km",),
}


class Calls:
    """Spells the call that a line worked as that station's own log does, or else as it was logged."""

    def __init__(self, rules: Rules, sheets: list[Sheet]) -> None:
        self._own = {sheet.station: sheet.log.call for sheet in sheets}
        self._per_band = rules.logs.per_band

    def of(self, line: Line) -> str:
        """Returns one line's call."""
        return line.partner.sheet.log.call if line.partner else self._own.get(line.station, line.qso.call)

    def of_all(self, lines: list[Line]) -> list[str]:
        """Returns each line's call, mostly without fetching its partner from memory."""
        if self._per_band:  # A station may give one call on this band and another on that.
            return list(map(self.of, lines))
        own = self._own.get
        return [self.of(line) if line.verdict == "restored" else own(line.station) or line.qso.call for line in lines]


class Party(NamedTuple):
    """What the conditions can tell of one station. `call` is empty unless they name it."""

    call: str = ""
    is_home: bool = False
    country: str = ""
    continent: str = ""


class Facts(NamedTuple):
    """What the conditions can tell of one QSO."""

    me: Party = Party()
    them: Party = Party()
    my_code: str = ""
    their_code: str = ""
    mode: str = ""
    band: str = ""
    km: int = 0


class Matcher:
    """Finds the first of some conditions that each line fits. Lines with the same facts are worked out once."""

    def __init__(self, edition: Edition, conditions: Sequence[Condition], calls: Calls) -> None:
        rules = edition.rules
        self._edition, self._conditions, self._calls = edition, conditions, calls
        self._code = rules.field_index("code") or 0
        self._listed = frozenset(map(plain_code, rules.exchange[self._code].codes))
        self._named = {call for each in conditions for call in (*each.my_call, *each.their_call)}
        self._asked = _facts_asked(conditions)
        self._parties = Memo(self._party)
        self._first: Memo[tuple[Any, ...], int] = Memo(self._find_first)

    def first_fitting(self, lines: list[Line]) -> Iterable[int]:
        """Returns the index of each line's first condition, or the number of conditions where it fits none."""
        if not self._asked:
            return [0] * len(lines)
        return map(self._first.__getitem__, zip(*(self._column(fact, lines) for fact in self._asked), strict=True))

    def fitting(self, lines: list[Line]) -> list[Line]:
        """Returns the lines that fit any of the conditions."""
        if not self._asked:
            return lines
        none = len(self._conditions)
        return [line for line, at in zip(lines, self.first_fitting(lines), strict=True) if at != none]

    def fits_own_station(self, line: Line) -> bool:
        """Tells whether a line would fit if it were a QSO with its own station."""
        mirrored = [{"them": "me", "their_code": "my_code"}.get(fact, fact) for fact in self._asked]
        return self._first[tuple(value for fact in mirrored for value in self._column(fact, [line]))] < len(
            self._conditions
        )

    def _column(self, fact: str, lines: list[Line]) -> Iterable[object]:
        if fact == "me":
            return map(self._parties.__getitem__, map(attrgetter("sheet.submission.log.call"), lines))
        if fact == "them":
            return map(self._parties.__getitem__, self._calls.of_all(lines))
        if fact == "my_code":
            return [plain_code(line.sheet.sent(line, self._code)) for line in lines]
        if fact == "their_code":
            return [plain_code(line.received(self._code)) for line in lines]
        return map(attrgetter(fact), lines)

    def _party(self, call: str) -> Party:
        station, countries = home_call(call), self._edition.countries
        place = countries.place_of[call] if countries else ("", "")
        return Party(
            station if station in self._named else "", is_home(call, self._edition.rules.home_prefixes), *place
        )

    def _find_first(self, values: tuple[Any, ...]) -> int:
        facts = Facts(**dict(zip(self._asked, values, strict=True)))
        return next((at for at, each in enumerate(self._conditions) if self._fits(each, facts)), len(self._conditions))

    def _fits(self, condition: Condition, facts: Facts) -> bool:
        me, them, my_code, their_code, mode, band, km = facts
        return (
            _holds(condition.my_call, me.call)
            and _holds(condition.their_call, them.call)
            and _holds(condition.my_country, me.country, home=me.is_home)
            and _holds(condition.their_country, them.country, me.country, home=them.is_home)
            and _holds(condition.my_continent, me.continent)
            and _holds(condition.their_continent, them.continent, me.continent)
            and _holds(condition.my_code, my_code, listed=my_code in self._listed)
            and _holds(condition.their_code, their_code, my_code, listed=their_code in self._listed)
            and _holds(condition.modes, mode)
            and _holds(condition.bands, band)
            and (not condition.max_km or 0 < km <= condition.max_km)
        )


def measure(rules: Rules, sheet: Sheet) -> None:
    """Gives each line of a sheet its distance, in a contest with locators."""
    index = rules.field_index("locator")
    if index is None:
        return
    corrected, length = sheet.corrected.get(index), rules.exchange[index].length
    for line in sheet.lines:
        there = line.qso.received[index] if line.verdict == "ok" else line.received(index)
        line.km = distance_km(corrected or line.qso.sent[index], there, length)


def ineligible_lines(edition: Edition, sheets: list[Sheet]) -> set[Line]:
    """Returns the lines that fit none of the contest's `[[eligible]]` tables, where it has any."""
    rules = edition.rules
    if not rules.eligible:
        return set()
    matcher = Matcher(edition, rules.eligible, Calls(rules, sheets))
    found: set[Line] = set()
    for sheet in sheets:
        measure(rules, sheet)
        found |= set(sheet.lines).difference(matcher.fitting(sheet.lines))
    return found


def _facts_asked(conditions: Sequence[Condition]) -> list[str]:
    """Lists the facts that the conditions look at. "same" and "other" look at one's own side too."""
    keys = set()
    for condition in conditions:
        for key in condition.__struct_fields__:
            if value := getattr(condition, key):
                keys.add(key)
                if key.startswith("their_") and {"same", "other"}.intersection(value):
                    keys.add(key.replace("their_", "my_"))
    return [fact for fact, own in _KEYS_OF_FACT.items() if keys.intersection(own)]


def _holds(wanted: Sequence[str], value: str, mine: str = "", **words: bool) -> bool:
    """Tells whether one key of a condition holds. `words` says which of its special words are true of the station."""
    if not wanted:
        return True
    same = value == mine != ""
    words |= {"same": same, "other": not same}
    return any(words.get(each, plain_code(each) == value) for each in wanted) != (wanted[0] == "not")
