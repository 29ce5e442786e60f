"""The conditions for a place, the one ranking, and the percentages."""

from collections import Counter, defaultdict
from collections.abc import Callable, Hashable, Sequence
from itertools import islice
from typing import NamedTuple, get_args

from scoring.common.messages import Message, warning
from scoring.crosscheck.thresholds import appears
from scoring.entries.results import COUNTING, Entry, Line, Screened
from scoring.radio.calls import is_home
from scoring.rules.schema import Rules, TieBreak
from scoring.score.tallies import scored_lines

_STATUS_ORDER = ("ranked", "unranked", "disqualified", "checklog")
_SCREENED = frozenset(get_args(Screened))


class Share(NamedTuple):
    """So many QSOs of so many."""

    part: int
    whole: int

    @property
    def percent(self) -> float:
        return percent(self.part, self.whole)

    def exceeds(self, limit: int) -> bool:
        """Tells whether it is more than a percentage, before any rounding."""
        return 100 * self.part > limit * self.whole


def percent(score: int, best: int) -> float:
    """Returns a score as a percentage of the best, rounded half up to two decimals; 0 where the best is nothing."""
    return (20_000 * score + best) // (2 * best) / 100 if best > 0 else 0.0


def places(scores: Sequence[Hashable]) -> list[int]:
    """Returns the places for scores from the highest down. Equal scores share a place: 1, 2, 2, 4."""
    first: dict[Hashable, int] = {}
    return [first.setdefault(score, place) for place, score in enumerate(scores, 1)]


def apply_conditions(
    rules: Rules, entries: list[Entry], call_of: Callable[[Line], str], *, more_may_come: bool = False
) -> None:
    """Takes the place from each entry that misses a condition. `more_may_come` is for logs not yet judged."""
    home_qsos: Counter[str] = Counter()
    if needed := rules.conditions.min_home_qsos:
        for entry in entries:
            counting = (line for line in entry.lines if line.verdict in COUNTING)
            at_home = (line for line in counting if is_home(call_of(line), rules.home_prefixes))
            home_qsos[entry.station] += len(list(islice(at_home, needed)))
    so_far = more_may_come and rules.logs.per_band
    for entry in entries:
        if entry.status in ("ranked", "unranked") and (reason := _lacks_compulsory_station(rules, entry)):
            entry.status, entry.reason = "checklog", reason
        elif entry.status == "ranked" and (reason := _too_few_qsos(rules, entry, home_qsos[entry.station], so_far)):
            entry.status, entry.reason = "unranked", reason


def _own_periods(rules: Rules, entry: Entry) -> list[tuple[int, str]]:
    modes = set(category.modes) if (category := rules.category(entry.category)) else set()
    return [(at, period.name) for at, period in enumerate(rules.periods) if not modes or modes & set(period.modes)]


def _lacks_compulsory_station(rules: Rules, entry: Entry) -> Message | None:
    station = rules.conditions.compulsory_station
    if station in ("", entry.station):
        return None
    lines = (line for line in entry.lines if line.worked == station)
    worked = {line.period for line in lines if appears(line) and line.verdict not in ("not_in_log", "voided")}
    lacking = [name for index, name in _own_periods(rules, entry) if index not in worked]
    return warning("judging.no_compulsory_station", call=station, periods=", ".join(lacking)) if lacking else None


def _too_few_qsos(rules: Rules, entry: Entry, home_qsos: int, so_far: bool) -> Message | None:
    conditions = rules.conditions
    for index, name in _own_periods(rules, entry):
        if needed := conditions.min_qsos.get(name):
            count = sum(line.period == index and line.verdict in COUNTING for line in entry.lines)
            if count < needed:
                return warning("judging.too_few_qsos", period=name, count=count, needed=needed)
    if home_qsos < conditions.min_home_qsos:
        prefixes = ", ".join(rules.home_prefixes)
        code = "judging.too_few_home_qsos_so_far" if so_far else "judging.too_few_home_qsos"
        return warning(code, count=home_qsos, needed=conditions.min_home_qsos, prefixes=prefixes)
    return None


def faulty_share(rules: Rules, entry: Entry) -> Share:
    """Counts an entry's faulty QSOs, among those in its category that were checked against the other logs."""
    verdicts = Counter(line.verdict for line in scored_lines(rules, entry) if line.verdict not in _SCREENED)
    return Share(sum(verdicts[fault] for fault in set(rules.review.faulty)), verdicts.total())


def ranking(rules: Rules, rivals: Sequence[Entry]) -> dict[Entry, int]:
    """Returns the places of one category's entries, the best first: by score, and then by each tie-break in turn."""
    equals = Counter(entry.score for entry in rivals)

    def merit(entry: Entry) -> tuple[int, ...]:
        tie_breaks = rules.score.tie_breaks if equals[entry.score] > 1 else ()
        return entry.score, *(_tie_break(rules, entry, by) for by in tie_breaks)

    merits = {entry: merit(entry) for entry in rivals}
    order = sorted(merits, key=merits.__getitem__, reverse=True)
    return dict(zip(order, places([merits[entry] for entry in order]), strict=True))


def _tie_break(rules: Rules, entry: Entry, by: TieBreak) -> int:
    """Returns a figure of which more is better."""
    if by == "fewer_faults":
        return -faulty_share(rules, entry).part
    return sum(tally.qsos if by == "more_qsos" else tally.multipliers or 0 for tally in entry.tallies)


def rank(rules: Rules, entries: list[Entry]) -> None:
    """Gives the ranked entries their places, and sorts all."""
    ranked: dict[str | None, list[Entry]] = defaultdict(list)
    for entry in entries:
        if entry.status == "ranked":
            ranked[entry.category].append(entry)
    for rivals in ranked.values():
        best = max(entry.score for entry in rivals)
        for entry, place in ranking(rules, rivals).items():
            entry.place, entry.percent = place, percent(entry.score, best) if rules.score.percent else None
    order = {category.id: index for index, category in enumerate(rules.categories)}
    entries.sort(
        key=lambda entry: (
            order.get(entry.category or "", len(order)),
            _STATUS_ORDER.index(entry.status),
            entry.place or -entry.score,
            entry.call,
        )
    )
