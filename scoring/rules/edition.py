"""One edition of a contest: its rules' times, made exact for a day."""

from calendar import monthrange
from datetime import UTC, date, datetime, time, timedelta
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple
from zoneinfo import ZoneInfo

from msgspec.structs import replace

from scoring.common.log import from_minute, to_minute
from scoring.rules.calendar import WEEKDAYS, next_date, usual_date
from scoring.rules.country_file import country_file_for
from scoring.rules.long_forms import needs_countries
from scoring.rules.schema import Clock, Period, Promise, Rules

if TYPE_CHECKING:
    from scoring.radio.countries import Countries

DEFAULT_DEADLINE_DAYS = 7
_FURTHEST_MOVE = timedelta(days=60)
_HALF_A_YEAR = timedelta(days=183)


class Window(NamedTuple):
    """A period, in minutes since 1970. `end` is its first minute outside."""

    period: Period
    start: int
    end: int


class Edition:
    """The contest `rules`, held from the day `date`. All times are in UTC.

    `country_file` is the bytes of cty.dat. Without them, a contest that needs it takes the system's.
    """

    def __init__(self, rules: Rules, date: date, country_file: bytes = b"") -> None:
        held = tuple(period for period in rules.periods if not period.months or date.month in period.months)
        # In a month that no period names, the edition was moved, and nothing tells which of them it has.
        self.rules = rules = replace(rules, periods=held) if 0 < len(held) < len(rules.periods) else rules
        self._country_file = country_file
        self.date = date
        self.zone = ZoneInfo(rules.time_zone)
        self.windows = [self._window(period) for period in rules.periods]
        self.start = from_minute(min(window.start for window in self.windows))
        self.end = from_minute(max(window.end for window in self.windows))
        self.last_day = date + timedelta(days=max(period.end_day for period in rules.periods))
        self.deadline = self._deadline()

    @cached_property
    def countries(self) -> "Countries | None":
        """The countries, in a contest that needs them. Raises `InputError` where there is no country file."""
        if not needs_countries(self.rules):
            return None
        from scoring.radio.countries import read_countries  # most contests should not wait for it

        return read_countries(self._country_file or country_file_for(self.rules))

    def nearest_period(self, mode: str, minute: int) -> int:
        """Returns the index of the period nearest to a minute, of those that allow a mode if any does."""
        distances = [
            (mode not in period.modes, max(start - minute, minute - end)) for period, start, end in self.windows
        ]
        return distances.index(min(distances))

    def days_after_deadline(self, deadline: datetime, days: int) -> datetime:
        """Returns the end of the Nth day after a deadline, or the deadline itself for 0."""
        # A deadline at 24:00 belongs to the day that it ends.
        return max(deadline, self.days_after(deadline - timedelta(seconds=1), days)) if days else deadline

    def days_after(self, moment: datetime, days: int) -> datetime:
        """Returns 24:00 local time on the Nth day after a moment."""
        return self.end_of_day(moment.astimezone(self.zone).date() + timedelta(days=days))

    def end_of_day(self, day: date) -> datetime:
        """Returns 24:00 local time on a day."""
        return self._moment(day, "24:00", "local")

    def official_not_before(self) -> datetime:
        """Returns the earliest moment at which the rules let results become official."""
        day = self._fixed_day(self.rules.timeline.official_not_before)
        return max(self.end, self._moment(day, "00:00", "local")) if day else self.end

    def promised(self, promise: Promise, deadline: datetime) -> datetime:
        """Returns the moment by which the rules promise a stage."""
        if promise.by:
            # Where the day itself does not hold, the edition keeps the time that it usually has.
            usual = usual_date(self.rules, self.date) or self.date
            return self.end_of_day(self._fixed_day(promise.by) or self._next(promise.by, usual) + (self.date - usual))
        if promise.after == "deadline":
            return self.days_after_deadline(deadline, promise.days)
        return self.end_of_day(self.last_day + timedelta(days=promise.days))

    def _window(self, period: Period) -> Window:
        start = self._moment(self.date + timedelta(days=period.start_day), period.start, period.clock)
        end = self._moment(self.date + timedelta(days=period.end_day), period.end, period.clock)
        return Window(period, to_minute(start), to_minute(end))

    def _moment(self, day: date, clock_time: str, clock: Clock) -> datetime:
        hours, minutes = map(int, clock_time.split(":"))
        midnight = datetime.combine(day, time(), self.zone if clock == "local" else UTC)
        return (midnight + timedelta(hours=hours, minutes=minutes)).astimezone(UTC)

    def _deadline(self) -> datetime:
        """Works out the deadline, on the latest of the days that the rules give."""
        rule = self.rules.deadline
        days = []
        if rule.days_after is not None:
            days.append(self.last_day + timedelta(days=rule.days_after))
        if rule.weekday:
            ahead = (WEEKDAYS.index(rule.weekday) - self.last_day.weekday() - 1) % 7 + 1
            days.append(self.last_day + timedelta(days=ahead))
        if fixed := self._fixed_day(rule.date):
            days.append(fixed)
        day = max(days, default=self.last_day + timedelta(days=DEFAULT_DEADLINE_DAYS))
        return max(self.end, self._moment(day, rule.time, rule.clock))

    def _fixed_day(self, month_and_day: str) -> date | None:
        """Dates a day of the year that the rules name. It does not hold for an edition moved past it, or moved far."""
        if not month_and_day:
            return None
        usual = usual_date(self.rules, self.date)
        day = self._next(month_and_day, usual or self.date)
        is_near = abs(self.date - usual) <= _FURTHEST_MOVE if usual else day - self.date < _HALF_A_YEAR
        return day if is_near and day >= self.last_day else None

    @staticmethod
    def _next(month_and_day: str, earliest: date) -> date:
        month, day = map(int, month_and_day.split("-"))
        years = (earliest.year, earliest.year + 1)
        candidates = (date(year, month, min(day, monthrange(year, month)[1])) for year in years)
        return next(candidate for candidate in candidates if candidate >= earliest)


def next_edition(rules: Rules, now: datetime) -> Edition | None:
    """Returns the edition that is on the air, or else the next one."""
    day = next_date(rules, now.date() - timedelta(days=1 + max(period.end_day for period in rules.periods)))
    while day and Edition(rules, day).end <= now:
        day = next_date(rules, day + timedelta(days=1))
    return Edition(rules, day) if day else None
