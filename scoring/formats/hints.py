"""What the caller knows about a file before it is read."""

from datetime import date
from typing import NamedTuple

from msgspec import Struct

from scoring.common.exchange import Field


class Span(NamedTuple):
    """A period of the contest, in minutes since 1970. `end` is its first minute outside."""

    start: int
    end: int
    modes: tuple[str, ...]


class Hints(Struct, frozen=True):
    exchange: tuple[Field, ...] = ()
    """The contest's fields. With none, an exchange is the words of the log, as many as there are."""
    day: date | None = None
    """The edition's first day: it fills in a missing date or year, and settles the order of day and month."""
    call: str = ""
    """From the subject or the file name, for a log that names its own call nowhere."""
    periods: tuple[Span, ...] = ()
    utc_offset: int = 0
    """The minutes by which the contest's local time is ahead, since some keep their log in it."""
    home_prefixes: tuple[str, ...] = ()
    """A call that starts otherwise is abroad."""
