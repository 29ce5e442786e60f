"""Works out whose places hang on each flag, by scoring only the entries that it touches again.

The logs are not paired again, so a QSO that is given back is taken to have no second fault.
"""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from functools import cached_property

from msgspec import Struct
from msgspec.structs import replace

from scoring.entries.admission import placed_category
from scoring.entries.categories import for_band
from scoring.entries.results import NO_PERIOD, Entry, Line, Results, Sheet, Verdict
from scoring.radio.calls import home_call
from scoring.review.clocks import ClockFault, clock_faults
from scoring.review.flag import Flag
from scoring.score.scorer import Scorer
from scoring.score.standings import apply_conditions, ranking

_CONDITIONS = ("judging.no_compulsory_station", "judging.too_few_qsos", "judging.too_few_home_qsos")
_MOST_LINES_GIVEN_BACK_IN = 1_000_000
"""One flag can touch every log. Past this many lines of such logs, the cheaper flags are ranked by their cost alone."""


class PlaceChange(Struct, frozen=True):
    """An entry's place as things stand, and as it would be. None is no place."""

    call: str
    before: int | None
    after: int | None


class Stake(Struct, frozen=True):
    """One flag, or the like doubts about the QSOs of one log, and the places that settling it would change."""

    flags: list[Flag]
    changes: list[PlaceChange]
    """The flagged station's come first, and then those of the other entries that it touches."""


def stakes(results: Results, flags: Sequence[Flag]) -> list[Stake]:
    """Weighs the flags of these results, and returns them by cost and then by place. The results stay as they are."""
    alike: dict[object, list[Flag]] = defaultdict(list)
    for at, flag in enumerate(flags):
        alike[(flag.receipt, flag.station, flag.problem.code, flag.action) if flag.line else at].append(flag)
    trials = _Trials(results)
    weighed = [
        Stake(own, _own_first(own[0], trials.changes(own))) for own in sorted(alike.values(), key=_cost, reverse=True)
    ]
    return sorted(weighed, key=lambda each: (-_cost(each.flags), [_best_place(first) for first in each.changes[:1]]))


def _own_first(flag: Flag, changes: list[PlaceChange]) -> list[PlaceChange]:
    return sorted(changes, key=lambda change: home_call(change.call) != flag.station)


def _cost(flags: list[Flag]) -> int:
    return sum(flag.cost for flag in flags)


def place_changes(before: Results, after: Results) -> list[PlaceChange]:
    """Lists the entries of `after` that have another place in `before`, the best places first."""
    was = {(entry.station, entry.category): entry.place for entry in before.entries if entry.place}
    changes = (PlaceChange(each.call, was.get((each.station, each.category)), each.place) for each in after.entries)
    return sorted((each for each in changes if each.before != each.after), key=_best_place)


def _best_place(change: PlaceChange) -> int:
    return min(place for place in (change.before, change.after) if place)


class _Trials:
    """Tries what settling a flag would do to the places."""

    def __init__(self, results: Results) -> None:
        self._results = results
        self._rules = results.edition.rules
        self._lines_left = _MOST_LINES_GIVEN_BACK_IN
        self._entries: dict[str, list[Entry]] = defaultdict(list)
        self._ranked: dict[str | None, list[Entry]] = defaultdict(list)
        for entry in results.entries:
            self._entries[entry.station].append(entry)
            if entry.place:
                self._ranked[entry.category].append(entry)

    def changes(self, flags: list[Flag]) -> list[PlaceChange]:
        flag = flags[0]
        entry, sheet = next(
            (entry, sheet)
            for entry in self._entries[flag.station]
            for sheet in entry.sheets
            if flag.receipt in (0, sheet.submission.receipt) and flag.band in ("", sheet.band)
        )
        if flag.action in ("unrank", "disqualify") or flag.problem.code == "review.operators_by_band":
            return self._moved({each: replace(each, status="unranked") for each in self._entries[flag.station]})
        if flag.action == "category":
            return self._in_other_categories(entry)
        if flag.action in ("locator", "code"):
            return self._with_own_field(entry, sheet, flag.action, flag.value) if flag.value else []
        if flag.action == "void":
            return self._with_verdict("voided", _named_lines(sheet, flags))
        lost = self._lost_lines(sheet, flags) if flag.cost else []
        self._lines_left -= sum(len(each.lines) for each in {line.sheet for line in lost})
        return self._with_verdict("restored", lost) if lost and self._lines_left > 0 else []

    @cached_property
    def _scorer(self) -> Scorer:
        return Scorer(self._results.edition, self._results.sheets, self._results.presence)

    @cached_property
    def _clock_faults(self) -> dict[Sheet, list[ClockFault]]:
        return clock_faults(self._results)

    @cached_property
    def _lost_with(self) -> dict[tuple[str, str], list[Line]]:
        """By the station logged and the verdict, the lines that do not count."""
        lost: dict[tuple[str, str], list[Line]] = defaultdict(list)
        for sheet in self._results.sheets:
            for line in sheet.lines:
                if line.verdict != "ok":
                    lost[line.station, line.verdict].append(line)
        return lost

    def _lost_lines(self, sheet: Sheet, flags: list[Flag]) -> list[Line]:
        flag = flags[0]
        kind, _, verdict = flag.problem.code.removeprefix("review.").partition("_")
        if flag.action == "shift":
            return [line for fault in self._clock_faults[sheet] if fault.lines == flag.lines for line in fault.lost]
        if kind == "most":
            return [line for line in sheet.lines if line.verdict == verdict]
        if kind == "costs":
            return [line for line in self._lost_with.get((sheet.station, verdict), ()) if sheet.band in ("", line.band)]
        return _named_lines(sheet, flags)

    def _with_verdict(self, verdict: Verdict, lines: list[Line]) -> list[PlaceChange]:
        copies = self._copies(line.sheet.station for line in lines)
        chosen = set(lines)
        for entry, copy in copies.items():
            for line, copied in zip(entry.lines, copy.lines, strict=True):
                if line in chosen:
                    copied.verdict = verdict
                    if line.period == NO_PERIOD:
                        copied.period = self._results.edition.nearest_period(line.mode, line.minute)
        return self._moved(self._scored(copies))

    def _with_own_field(self, entry: Entry, sheet: Sheet, kind: str, value: str) -> list[PlaceChange]:
        copies = self._copies([entry.station])
        if (index := self._rules.field_index(kind)) is not None:
            copies[entry].sheets[entry.sheets.index(sheet)].corrected = sheet.corrected | {index: value}
        return self._moved(self._scored(copies))

    def _in_other_categories(self, entry: Entry) -> list[PlaceChange]:
        """Returns the changes in the category that would give an entry its best place."""
        rules, log, placed = self._rules, entry.sheets[-1].log, []
        for category in for_band(rules, [each.id for each in rules.categories], log):
            if category != entry.category and placed_category(rules, category, log, entry.member)[0] == category:
                copies = self._copies([entry.station])
                copies[entry].category, copies[entry].status = category, "ranked"
                changes = self._moved(self._scored(copies))
                if changes and changes[0].after:
                    placed.append(changes)
        return min(placed, key=lambda changes: changes[0].after or 0, default=[])

    def _copies(self, stations: Iterable[str]) -> dict[Entry, Entry]:
        """Copies all the entries of these stations, down to their lines."""
        entries = (entry for station in dict.fromkeys(stations) for entry in self._entries[station])
        return {entry: replace(entry, sheets=[_copy_of(sheet) for sheet in entry.sheets]) for entry in entries}

    def _scored(self, tried: dict[Entry, Entry]) -> dict[Entry, Entry]:
        """Scores the copies of whole stations' entries, and holds them to the conditions for a place."""
        for copy in tried.values():
            if copy.category and copy.reason and copy.reason.code in _CONDITIONS:
                copy.status = "ranked"
            self._scorer.score(copy)
        apply_conditions(self._rules, list(tried.values()), self._scorer.calls.of)
        return tried

    def _moved(self, tried: dict[Entry, Entry]) -> list[PlaceChange]:
        """Ranks each copy in place of its entry, and lists who has another place then."""
        after: dict[Entry, int | None] = dict.fromkeys(tried)
        originals = {copy: entry for entry, copy in tried.items() if copy.status == "ranked"}
        for category in dict.fromkeys(each.category for pair in tried.items() for each in pair):
            rivals = [entry for entry in self._ranked[category] if entry not in tried]
            rivals += [copy for copy in originals if copy.category == category]
            after |= {originals.get(each, each): place for each, place in ranking(self._rules, rivals).items()}
        moved = {each: PlaceChange(each.call, each.place, new) for each, new in after.items() if each.place != new}
        return [moved[each] for each in sorted(moved, key=lambda each: (each not in tried, _best_place(moved[each])))]


def _copy_of(sheet: Sheet) -> Sheet:
    copy = replace(sheet)
    copy.lines = [replace(line, sheet=copy) for line in sheet.lines]
    return copy


def _named_lines(sheet: Sheet, flags: list[Flag]) -> list[Line]:
    numbers = {number for flag in flags for number in (flag.line, *flag.like_lines)}
    return [line for line in sheet.lines if line.qso.line in numbers]
