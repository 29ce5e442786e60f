"""The days on which a contest's editions start."""

from calendar import monthrange
from datetime import date
from typing import get_args

from scoring.rules.schema import Calendar, Rules, Weekday

WEEKDAYS: tuple[str, ...] = get_args(Weekday)


def edition_dates(rules: Rules, year: int) -> list[date]:
    """Returns the days on which the contest starts in a year."""
    calendar = rules.calendar
    skipped = calendar.years == ("even" if year % 2 else "odd")
    moved = {usual_date(rules, given) for given in calendar.dates}
    regular = [] if skipped else [day for day in _usual_dates(calendar, year) if day not in moved]
    return sorted(day for day in {*regular, *calendar.dates} - set(calendar.cancelled) if day.year == year)


def usual_date(rules: Rules, day: date) -> date | None:
    """Returns the calendar's day whose place an edition on `day` takes: its own month's, or else the nearest.

    A year that the contest skips has one too, so that an extra edition in it displaces no other year's.
    """
    near = [each for year in range(day.year - 1, day.year + 2) for each in _usual_dates(rules.calendar, year)]
    return min(near, key=lambda each: (each.replace(day=1) != day.replace(day=1), abs(each - day)), default=None)


def next_date(rules: Rules, today: date) -> date | None:
    """Returns the first day of an edition on or after a day, if there is one."""
    calendar = rules.calendar
    last_set = max((today, *calendar.dates, *calendar.cancelled))
    dates = (day for year in range(today.year, last_set.year + 4) for day in edition_dates(rules, year))
    return next((day for day in dates if day >= today), None)


def _usual_dates(calendar: Calendar, year: int) -> list[date]:
    if not date.min.year <= year <= date.max.year:
        return []
    return [_date_in(calendar, year, month) for month in calendar.months]


def _date_in(calendar: Calendar, year: int, month: int) -> date:
    first_weekday, length = monthrange(year, month)
    if calendar.day:
        return date(year, month, min(calendar.day, length))
    weekday = WEEKDAYS.index(calendar.weekday)
    matching = list(range(1 + (weekday - first_weekday) % 7, length + 1, 7))
    if calendar.full_weekend:
        matching = [day for day in matching if 1 <= day + 5 - weekday < length] or matching
    return date(year, month, matching[min(calendar.week, len(matching)) - 1 if calendar.week > 0 else -1])
