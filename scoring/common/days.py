"""Reads a date as a manager types it."""

import re
from datetime import date

_DAY_FIRST = r"([0-9]{1,2})\. ?([0-9]{1,2})\. ?([0-9]{4})\.?"


def read_day(text: str) -> date | None:
    """Reads 1.6.2026. or 2026-06-01. A form that could be either way round, such as 1/6/2026, gives None."""
    try:
        if found := re.fullmatch(_DAY_FIRST, text.strip()):
            return date(int(found[3]), int(found[2]), int(found[1]))
        return date.fromisoformat(text.strip())
    except ValueError:
        return None
