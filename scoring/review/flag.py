"""One matter for the committee."""

from msgspec import Struct

from scoring.common.problems import Problem


class Flag(Struct, frozen=True):
    station: str
    """The home call."""
    band: str
    """The band of the log concerned; "" where it is all of the station's."""
    problem: Problem
    action: str = ""
    """The `scoring.entries.decisions.Action` that would settle it, if one would."""
    value: str = ""
    line: int | None = None
    """The QSO line that the action is about."""
