"""One matter for the committee."""

from typing import Any

from msgspec import Struct

from scoring.common.messages import Message
from scoring.entries.results import Sheet


class Flag(Struct, frozen=True):
    """Something that the committee should look at. Flags are stored as JSON: give each new field a default."""

    station: str
    """The home call."""
    band: str
    """The band of the log concerned; "" where it is all of the station's."""
    problem: Message
    action: str = ""
    """The `scoring.entries.decisions.Action` that would settle it, if one would."""
    value: str = ""
    line: int | None = None
    """The QSO line that the action is about."""
    receipt: int = 0
    """The receipt of the submission concerned; 0 where it is about the station."""
    lines: tuple[int, int] | None = None
    """The first and last line that the shift would move; None for the whole log."""
    cost: int = 0
    """The QSOs lost by it, in that log and in others, all told."""
    others: tuple[str, ...] = ()
    """The other stations that lose QSOs by it."""
    leads: bool = False
    """Whether it should lead the digest, even before the deadline."""
    like_lines: tuple[int, ...] = ()
    """Every line that the same action would settle, where the flag stands for several."""


def flag_on(sheet: Sheet, problem: Message, **fields: Any) -> Flag:
    """Makes a flag about one sheet, with any further fields of `Flag`."""
    return Flag(sheet.station, sheet.band, problem, receipt=sheet.submission.receipt, **fields)
