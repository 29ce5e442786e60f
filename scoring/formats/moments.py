"""Dates and times, as loggers, spreadsheets and people write them. All take upper-case text."""

import re
from collections.abc import Callable
from datetime import date
from functools import lru_cache, partial

from scoring.common.memo import Memo
from scoring.formats.text import plain

MINUTES_A_DAY = 24 * 60
_EPOCH = date(1970, 1, 1).toordinal()
_MONTHS = ("JAN", "FEB", "MAR", "APR", "MAY", "JUN", "JUL", "AUG", "SEP", "OCT", "NOV", "DEC")
MONTHS = {name: number for number, name in enumerate(_MONTHS, 1)} | {"MAJ": 5, "AVG": 8, "OKT": 10}


def midnight(day: date) -> int:
    """Returns the day's first minute, counted as `Qso.minute` is."""
    return (day.toordinal() - _EPOCH) * MINUTES_A_DAY


def day_of(minute: int) -> date:
    return date.fromordinal(minute // MINUTES_A_DAY + _EPOCH)


def minutes_by_day_and_time(read: Callable[[str, str], int | None]) -> Memo[str, Memo[str, int | None]]:
    """Remembers `read(day, time)` as `[day][time]`, for the few days that a contest has."""
    return Memo(lambda day: Memo(partial(read, day), 2 * MINUTES_A_DAY), 16)


@lru_cache(1 << 12)
def read_time(word: str) -> int | None:
    """Returns the minutes since midnight of `1702`, `902`, `17:02`, `17.02`, `17:02:30`, `1702Z` or `5:02PM`."""
    found = re.fullmatch(
        r"([0-9]{1,2})[-:.,H' /]?([0-5][0-9])(?:[:.]?[0-5][0-9](?:\.[0-9]+)?)? ?(Z|UTC?|H|MIN|M|AM|PM|\+00:?00|)",
        re.sub("^([0-9]{1,2}[:H ])(?=[0-9]$)", r"\g<1>0", word.replace("O", "0").replace("Ø", "0")),
    )
    # Five digits are a frequency, or a report with a serial.
    if not found or (len(word) == 5 and word.isdigit()):
        return None
    hour, minute = int(found[1]), int(found[2])
    if found[3] in ("AM", "PM") and hour <= 12:
        hour = hour % 12 + (12 if found[3] == "PM" else 0)
    return hour * 60 + minute if hour < 24 or (hour, minute) == (24, 0) else None


@lru_cache(1 << 10)
def read_date(word: str, near: date | None = None) -> date | None:
    """Reads a date in any usual order: of several readings, the one close to `near`, else the most usual."""
    readings = date_readings(word, near)
    if near:
        readings.sort(key=lambda day: abs((day - near).days) > 2)
    return readings[0] if readings else None


def is_either_way_round(word: str, near: date | None) -> bool:
    """Tells whether nothing settles which of a date's first two numbers is the month. With dots, the day is first."""
    readings = date_readings(word, near)
    is_settled = near and any(abs((day - near).days) <= 2 for day in readings)
    return len(readings) > 1 and not is_settled and bool(re.match("([0-9]{1,2})[-/](?!\\1[-/])[0-9]{1,2}[-/]", word))


def date_readings(word: str, near: date | None = None) -> list[date]:
    """Returns every date that a word can mean, the most usual first."""
    if len(word) > 24 or not re.fullmatch(r"[0-9A-Z]+(?:[-./] ?[0-9A-Z]+){0,2}\.?", word := plain(word)):
        return []
    if not re.search("[A-NP-Z]", word):
        word = word.replace("O", "0")
    parts = re.findall(r"[0-9]+|[A-Z]+", word)
    named = [part for part in parts if part.isalpha()]
    numbers = [part for part in parts if part.isdigit()]
    this_year = str(near.year if near else 1970)
    if named:
        if len(named) > 1 or named[0][:3] not in MONTHS or len(numbers) not in (1, 2):
            return []
        month = str(MONTHS[named[0][:3]])
        first, last = (*numbers, this_year)[:2]
        orders = [(last, month, first), (first, month, last)]
    elif len(parts) == 3:
        first, middle, last = parts
        orders = [(last, middle, first), (last, first, middle), (first, middle, last)]
    elif len(parts) == 2:
        orders = [(this_year, parts[1], parts[0]), (this_year, parts[0], parts[1])]
    elif len(word) == 8:
        orders = [(word[:4], word[4:6], word[6:]), (word[4:], word[2:4], word[:2])]
    elif len(word) == 6:
        orders = [(word[:2], word[2:4], word[4:]), (word[4:], word[2:4], word[:2])]
    else:
        return []
    return list(dict.fromkeys(day for order in orders if (day := _date(*order))))


def _date(year: str, month: str, day: str) -> date | None:
    if len(year) not in (2, 4) or len(month) > 2 or len(day) > 2:
        return None
    try:
        number = int(year) if len(year) == 4 else int(year) + (1900 if int(year) >= 70 else 2000)
        return date(number, int(month), int(day)) if 1900 <= number <= 2099 else None
    except ValueError:
        return None
