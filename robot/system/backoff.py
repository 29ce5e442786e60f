"""When something that failed is tried again: at the next tick, then after 2, 4, 8 ... minutes, an hour at most."""

from datetime import datetime, timedelta
from typing import Protocol

LONGEST_WAIT = timedelta(hours=1)


class Tried(Protocol):
    """Something that has failed: a mail, or a part of the work."""

    @property
    def attempts(self) -> int: ...

    @property
    def tried_at(self) -> datetime | None: ...


def is_due(failure: Tried, now: datetime) -> bool:
    """Returns whether the wait after its last attempt is over."""
    if failure.attempts < 2 or not failure.tried_at:
        return True
    wait = min(LONGEST_WAIT, timedelta(minutes=2 ** min(failure.attempts - 1, 6)))
    # An attempt that lies in the future means that the clock was set back.
    return not failure.tried_at <= now < failure.tried_at + wait
