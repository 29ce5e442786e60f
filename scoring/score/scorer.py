"""Puts an edition's points and multipliers together."""

from scoring.crosscheck.conditions import Calls
from scoring.entries.results import Entry, Line, Presence, Sheet
from scoring.rules.edition import Edition
from scoring.rules.long_forms import multiplier_kinds
from scoring.score.multipliers import MultiplierKind
from scoring.score.points import QsoPoints
from scoring.score.tallies import add_up, new_multipliers


class Scorer:
    """Scores the entries of an edition whose `sheets` have their verdicts. `presence` is None for a log alone."""

    def __init__(self, edition: Edition, sheets: list[Sheet], presence: Presence | None) -> None:
        self._rules = rules = edition.rules
        self.calls = Calls(rules, sheets)
        self.points = QsoPoints(edition, self.calls)
        self._kinds = [MultiplierKind(edition, rule, self.calls, sheets, presence) for rule in multiplier_kinds(rules)]

    def score(self, entry: Entry) -> None:
        """Gives an entry's lines their points, and the entry its score."""
        self.points.give(entry)
        self.add_up(entry)

    def add_up(self, entry: Entry) -> None:
        """Gives an entry the score of the points that its lines have."""
        add_up(self._rules, entry, self._kinds)

    def new_multipliers(self, entry: Entry) -> dict[Line, list[tuple[str, int]]]:
        """Returns the multipliers that each line is the first to win, with what each is worth."""
        return new_multipliers(self._rules, entry, self._kinds)
