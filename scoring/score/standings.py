"""The conditions for a place, the places, and the percentages."""

from collections import Counter, defaultdict
from collections.abc import Callable, Sequence
from itertools import islice

from scoring.common.messages import Message, warning
from scoring.crosscheck.thresholds import appears
from scoring.entries.results import COUNTING, Entry, Line
from scoring.radio.calls import operates_under
from scoring.rules.schema import Rules

_STATUS_ORDER = ("ranked", "unranked", "disqualified", "checklog")


def percent(score: int, best: int) -> float:
    """Returns a score as a percentage of the best, rounded half up to two decimals; 0 where the best is nothing."""
    return (20_000 * score + best) // (2 * best) / 100 if best > 0 else 0.0


def places(scores: Sequence[float]) -> list[int]:
    """Returns the places for scores from the highest down. Equal scores share a place: 1, 2, 2, 4."""
    first: dict[float, int] = {}
    return [first.setdefault(score, place) for place, score in enumerate(scores, 1)]


def apply_conditions(
    rules: Rules, entries: list[Entry], call_of: Callable[[Line], str], *, more_may_come: bool = False
) -> None:
    """Takes the place from each entry that misses a condition. `more_may_come` is for logs not yet judged."""
    home_qsos: Counter[str] = Counter()
    if needed := rules.conditions.min_home_qsos:
        for entry in entries:
            counting = (line for line in entry.lines if line.verdict in COUNTING)
            at_home = (line for line in counting if operates_under(call_of(line), rules.home_prefixes))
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


def rank(rules: Rules, entries: list[Entry]) -> None:
    """Sorts the entries, and gives the ranked ones their places."""
    order = {category.id: index for index, category in enumerate(rules.categories)}
    entries.sort(
        key=lambda entry: (
            order.get(entry.category or "", len(order)),
            _STATUS_ORDER.index(entry.status),
            -entry.score,
            entry.call,
        )
    )
    ranked: dict[str | None, list[Entry]] = defaultdict(list)
    for entry in entries:
        if entry.status == "ranked":
            ranked[entry.category].append(entry)
    for rivals in ranked.values():
        for entry, place in zip(rivals, places([entry.score for entry in rivals]), strict=True):
            entry.place = place
            entry.percent = percent(entry.score, rivals[0].score) if rules.score.percent else None
