"""Finds logs kept in local time, and measures how far each log's clock is off."""

from scoring.crosscheck.pairs import Pairing
from scoring.entries.results import Line, Sheet
from scoring.entries.screen import LOCAL_TIME_SHIFTS, Screen

_PARTNERS_TO_MEASURE = 3


def shift_by_matches(sheet: Sheet, disputed: list[Line], screen: Screen, pairing: Pairing) -> int:
    """Returns the shift from the logged times that more than doubles the lines that match, or the present one."""
    if 2 * sum([not line.partner for line in disputed]) <= len(sheet.lines):
        return sheet.shift
    matches = {shift: pairing.count_matches(sheet, shift - sheet.shift) for shift in (0, *LOCAL_TIME_SHIFTS)}
    best = max(LOCAL_TIME_SHIFTS, key=matches.__getitem__)
    gained = matches[best] - matches[sheet.shift]
    # One partner with a wrong hour must not drag a good log out of the contest's time.
    lost = screen.count_in_periods(sheet, sheet.shift) - screen.count_in_periods(sheet, best)
    return best if gained > matches[sheet.shift] and gained > lost else sheet.shift


def clock_offset(sheet: Sheet) -> int | None:
    """Returns the median of the differences from the partners' times."""
    differences = sorted([line.ahead for line in sheet.lines if line.partner is not None])
    if len(differences) < _PARTNERS_TO_MEASURE:
        return None
    middle = len(differences) // 2
    return min(differences[middle], differences[-middle - 1], key=abs)
