"""What each line earns before multipliers."""

from operator import attrgetter

from scoring.crosscheck.conditions import Calls, Matcher, measure
from scoring.entries.results import COUNTING, Entry, Line
from scoring.rules.edition import Edition
from scoring.rules.long_forms import points_cases, scores_distance
from scoring.score.tallies import scored_lines


class QsoPoints:
    """Gives lines their points, by the first of the contest's cases that each fits."""

    def __init__(self, edition: Edition, calls: Calls) -> None:
        self._rules = edition.rules
        self._cases = points_cases(edition.rules)
        self._matcher = Matcher(edition, [case.when for case in self._cases], calls)
        self._needs_distance = scores_distance(edition.rules)

    def give(self, entry: Entry) -> None:
        """Gives each line of an entry its distance, its case and its points."""
        values, needs_distance = [case.points for case in self._cases], self._needs_distance
        for sheet in entry.sheets:
            measure(self._rules, sheet)
            for line, case in zip(sheet.lines, self._matcher.first_fitting(sheet.lines), strict=True):
                full = values[case]
                if needs_distance:  # With no distance a QSO earns nothing, and not the points of the farthest.
                    full *= line.km if self._cases[case].per_km else bool(line.km)
                if case:  # Setting a struct's field is slow, and most contests have one case.
                    line.case = case
                line.points = full if line.verdict == "ok" else self._lesser_points(line, full)
        if self._rules.points.second_mode_bonus:
            for line in second_mode_lines(scored_lines(self._rules, entry)):
                line.points += self._rules.points.second_mode_bonus

    def _lesser_points(self, line: Line, full: int) -> int:
        rule = self._rules.points
        if line.verdict == "unverified" and rule.unverified is not None:
            return rule.unverified
        if line.verdict in COUNTING:
            return full
        if line.verdict == "dupe" and not line.qso.mark:
            return -self._rules.dupes.penalty_factor * full
        if line.verdict == "busted_exchange" and rule.busted_exchange:
            return rule.busted_exchange
        return -rule.penalty if line.verdict in rule.penalised else 0


def second_mode_lines(lines: list[Line]) -> list[Line]:
    """Returns, for each station and band, the first counting line that is in another mode than those before it."""
    first: dict[tuple[str, str], str] = {}
    second: dict[tuple[str, str], Line] = {}
    for line in sorted(lines, key=attrgetter("minute")):
        if line.verdict in COUNTING and first.setdefault((line.worked, line.band), line.mode) != line.mode:
            second.setdefault((line.worked, line.band), line)
    return list(second.values())
