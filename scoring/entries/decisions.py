"""What a committee decided, as an input to the scoring."""

from collections import Counter
from collections.abc import Iterable
from typing import Literal

from msgspec import Struct

from scoring.common.log import Qso

Action = Literal[
    "accept", "category", "checklog", "unrank", "disqualify", "restore", "void", "shift", "locator", "code"
]


class Decision(Struct, frozen=True):
    """Of two decisions on one matter, the later in the list stands. `accept` is only shown: the robot applies it."""

    action: Action
    station: str
    """The home call."""
    reason: str
    value: str = ""
    """The category, minutes, locator or code; for a QSO, its key."""
    band: str = ""
    """Limits the decision to one band's log."""
    number: int = 0
    receipt: int = 0
    """Limits the decision to the submission with that receipt, so that it ends when that file is superseded."""
    lines: tuple[int, int] | None = None
    """The first and last line that a shift moves. Shifts of different runs add up, and add to the whole log's."""

    def covers(self, station: str, band: str, receipt: int = 0) -> bool:
        """Tells whether the decision is about that log."""
        return self.station == station and self.band in ("", band) and self.receipt in (0, receipt)


def qso_keys(qsos: Iterable[Qso]) -> list[str]:
    """Names each QSO by all that it says, so that a decision follows it into a corrected log and never to another QSO.

    Stored decisions hold these keys: their form must not change.
    """
    seen: Counter[str] = Counter()
    keys = []
    for qso in qsos:
        key = "|".join((qso.call, str(qso.minute), qso.band, qso.mode, " ".join(qso.sent), " ".join(qso.received)))
        seen[key] += 1
        keys.append(f"{key}|{seen[key]}")
    return keys
