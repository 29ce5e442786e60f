"""What a station's logs alone say of its entry, before any cross-check."""

from collections import Counter

from msgspec import Struct

from scoring.common.messages import Message
from scoring.entries.results import COUNTING, NO_PERIOD, Entry, Status, Tally
from scoring.rules.schema import Rules

_PERIOD_DROPPED = "judging.period_dropped"


class Claim(Struct):
    category: str | None
    status: Status
    reason: Message | None
    """Why it will get no place."""
    score: int
    tallies: list[Tally]
    receipts: list[int]
    """The logs that make the entry."""
    by_period: dict[str, int]
    lines: int
    counting: int
    dropped_periods: list[Message] = []
    """Where a log has replaced one that had QSOs in a period which is now empty."""

    @property
    def scores_little(self) -> bool:
        """Tells whether most of its lines count for nothing, which suggests that it was misread."""
        return self.score <= 0 or 2 * self.counting < self.lines


def claim_from(rules: Rules, entry: Entry) -> Claim:
    """Keeps of a claimed entry what a receipt tells."""
    lines = entry.lines
    periods = Counter([line.period for line in lines if line.period != NO_PERIOD])
    return Claim(
        entry.category,
        entry.status,
        entry.reason,
        entry.score,
        entry.tallies,
        receipts=[sheet.submission.receipt for sheet in entry.sheets],
        by_period={period.name: periods[index] for index, period in enumerate(rules.periods)},
        lines=sum(not line.qso.mark for line in lines),
        counting=sum(line.verdict in COUNTING for line in lines),
        dropped_periods=[note for sheet in entry.sheets for note in sheet.notes if note.code == _PERIOD_DROPPED],
    )
