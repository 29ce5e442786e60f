"""What the caller knows about a file before it is read."""

from datetime import date
from typing import NamedTuple

from msgspec import Struct

from scoring.common.exchange import Field
from scoring.formats.moments import MINUTES_A_DAY, day_of, midnight
from scoring.radio.calls import is_home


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
    bands: tuple[str, ...] = ()

    def is_abroad(self, call: str) -> bool:
        return bool(self.home_prefixes) and not is_home(call, self.home_prefixes)

    def is_near(self, minute: int) -> bool:
        """Tells whether a moment is within a day of the contest."""
        if self.day is None:
            return False
        end = max((period.end for period in self.periods), default=midnight(self.day) + MINUTES_A_DAY)
        return midnight(self.day) - MINUTES_A_DAY <= minute < end + MINUTES_A_DAY

    def days_with(self, time: int) -> list[date]:
        """Returns the days on which a time of day, in UTC or local, falls between the contest's start and end."""
        if not self.periods:
            return []
        start, end = self.periods[0].start, max(period.end for period in self.periods) + self.utc_offset
        return [day_of(minute) for minute in range(start + (time - start) % MINUTES_A_DAY, end, MINUTES_A_DAY)]

    @property
    def days(self) -> set[date]:
        """The days on which a period starts or ends."""
        return {day_of(minute) for period in self.periods for minute in (period.start, period.end - 1)}

    @property
    def length(self) -> int:
        """The minutes that the periods last, together."""
        return sum(period.end - period.start for period in self.periods)

    def period_at(self, time: int) -> Span | None:
        """Returns the period that holds a time of day, whatever the date."""
        for period in self.periods:
            if (time - period.start) % MINUTES_A_DAY < period.end - period.start:
                return period
        return None

    def modes_at(self, times: list[int]) -> list[str]:
        """Returns the only mode allowed at each time of day, or "". The times may all be local."""
        in_utc, in_local = ([self.period_at(time - ahead) for time in times] for ahead in (0, self.utc_offset))
        periods = min(in_utc, in_local, key=lambda found: found.count(None))
        return [period.modes[0] if period and len(period.modes) == 1 else "" for period in periods]
