"""The arithmetic of a score."""

from collections import defaultdict
from collections.abc import Callable
from itertools import groupby
from operator import attrgetter
from typing import Any

from scoring.common.memo import Memo
from scoring.entries.results import COUNTING, NO_PERIOD, Entry, KindTally, Line, Tally
from scoring.radio.bands import BANDS, band_label
from scoring.rules.schema import Rules, Scope
from scoring.score.multipliers import MultiplierKind

Own = dict[MultiplierKind, set[str]]
"""Each kind of multiplier, with an entry's own ones."""
_WITH_PLACE: Memo[str, Memo[str, str]] = Memo(lambda where: Memo(lambda name: name + where, 1 << 13), 64)
"""A multiplier's name with its band or mode, as one text that all entries share."""


def scored_lines(rules: Rules, entry: Entry) -> list[Line]:
    """Returns the lines that an entry scores: those in its category's modes and bands."""
    category = rules.category(entry.category)
    lines = entry.lines
    if category and category.modes:
        lines = [line for line in lines if line.mode in category.modes]
    if category and category.bands:
        lines = [line for line in lines if line.band in category.bands]
    return lines


def add_up(rules: Rules, entry: Entry, kinds: list[MultiplierKind]) -> None:
    """Adds up an entry's tallies and its score."""
    own = {kind: kind.own(entry) for kind in kinds}
    lines, scored = entry.lines, scored_lines(rules, entry)
    entry.tallies = _tallies(rules, scored, own)
    entry.score = entry.all_periods_score = sum(tally.score for tally in entry.tallies)
    if len(scored) < len(lines):
        entry.all_periods_score = sum(tally.score for tally in _tallies(rules, lines, own))


def lines_by_part(rules: Rules, lines: list[Line]) -> list[tuple[str, list[Line]]]:
    """Deals lines to the parts of a score, each with its label. A line outside the contest is in none."""
    inside = [line for line in lines if line.period != NO_PERIOD and (line.verdict != "out_of_band" or line.points)]
    return [(_label(rules, group[0], rules.score.per), group) for group in _grouped(inside, rules.score.per)]


def new_multipliers(rules: Rules, entry: Entry, kinds: list[MultiplierKind]) -> dict[Line, list[tuple[str, int]]]:
    """Returns, for each line that is the first to win multipliers, their names and what each is worth."""
    firsts: dict[Line, list[tuple[str, int]]] = defaultdict(list)
    parts = lines_by_part(rules, scored_lines(rules, entry))
    for kind in kinds:
        own = kind.own(entry)
        for _, lines in parts:
            giving = [line for line in lines if line.verdict in COUNTING] + kind.survivors(lines)
            for group in _grouped(giving, kind.rule.per):
                waiting = kind.worked(group, own)[0]
                for line in sorted(group, key=attrgetter("minute")):
                    for name in sorted(kind.worked([line], set())[0] & waiting) if waiting else ():
                        waiting.remove(name)
                        firsts[line].append((name, kind.rule.worth))
    return dict(firsts)


def _grouped(lines: list[Line], scope: Scope) -> list[list[Line]]:
    if not scope:
        return [lines] if lines else []
    key: Callable[[Line], Any] = attrgetter(*scope)
    groups: dict[Any, list[Line]] = defaultdict(list)
    for value, run in groupby(lines, key):
        groups[value] += run

    def order(group: list[Line]) -> list[Any]:
        line = group[0]
        values = {"period": line.period, "band": BANDS.get(line.band, (0,))[0], "mode": line.mode}
        return [values[part] for part in scope]

    return sorted(groups.values(), key=order)


def _label(rules: Rules, line: Line, scope: Scope) -> str:
    names = {"period": rules.periods[line.period].name, "band": band_label(line.band), "mode": line.mode}
    return " ".join(dict.fromkeys(map(names.__getitem__, scope)))


def _tallies(rules: Rules, lines: list[Line], own: Own) -> list[Tally]:
    return [_tally(rules, label, group, own) for label, group in lines_by_part(rules, lines)]


def _tally(rules: Rules, label: str, lines: list[Line], own: Own) -> Tally:
    counting = [line for line in lines if line.verdict in COUNTING]
    earned = [line.points for line in lines]
    net, penalties = sum(earned), -sum([points for points in earned if points < 0]) if min(earned) < 0 else 0
    kinds = [_kind_tally(rules, kind, counting + kind.survivors(lines), own[kind]) for kind in own]
    count = sum(kind.rule.worth * len(tally.won) for kind, tally in zip(own, kinds, strict=True)) if own else None
    score = (max(net, 0) if rules.score.floor_at_zero else net) * (1 if count is None else count)
    return Tally(label, len(counting), net + penalties, penalties, count, score, kinds)


def _kind_tally(rules: Rules, kind: MultiplierKind, lines: list[Line], own: set[str]) -> KindTally:
    tally = KindTally([], [])
    scope = tuple(part for part in kind.rule.per if part not in rules.score.per)
    for group in _grouped(lines, scope):
        won, too_rare = kind.worked(group, own)
        where = f" ({_label(rules, group[0], scope)})" if scope else ""
        tally.won += map(_WITH_PLACE[where].__getitem__, sorted(won))
        tally.too_rare += map(_WITH_PLACE[where].__getitem__, sorted(too_rare))
    return tally
