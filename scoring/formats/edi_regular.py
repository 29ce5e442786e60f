"""The fast path: all regular records of an EDI log at once, column by column, with no loop in Python."""

from datetime import date
from functools import lru_cache, partial
from itertools import compress, repeat
from sys import intern

from scoring.common.log import Qso
from scoring.common.memo import Memo, complete_rows
from scoring.formats.callsigns import SURE_CALLS
from scoring.formats.edi_record import FIELD_COUNT, MODE_CODES, USUAL_EXCHANGE
from scoring.formats.fields import exact_value
from scoring.formats.hints import Hints
from scoring.formats.moments import midnight, minutes_by_day_and_time, read_date, read_time
from scoring.radio.locators import is_locator


def _minute(near: date | None, written_day: str, written_time: str) -> int | None:
    day, time = read_date(written_day, near), read_time(written_time)
    if day is None or time is None or len(written_day) != 6 or len(written_time) != 4 or not written_time.isdigit():
        return None
    return midnight(day) + time


@lru_cache(8)
def _minutes(near: date | None) -> Memo[str, Memo[str, int | None]]:
    return minutes_by_day_and_time(partial(_minute, near))


_MODES: Memo[str, str | None] = Memo(MODE_CODES.get)
_REPORTS, _SERIALS = (Memo(partial(exact_value, field)) for field in USUAL_EXCHANGE[:2])
_LOCATORS: Memo[str, str | None] = Memo(lambda cell: intern(cell) if is_locator(cell) else None)
_FLAGS = frozenset({"", "N"})


def read_regular(lines: list[str], numbers: list[int], band: str, locator: str, hints: Hints) -> tuple[list[Qso], bool]:
    """Returns the QSOs that need no repair and bear no mark, and whether any gives a distance."""
    kinds = [field.kind for field in hints.exchange or USUAL_EXCHANGE]
    if not is_locator(locator) or kinds != ["report", "serial", "locator"]:
        return [], False
    rows = [lines[number - 1].upper().split(";") for number in numbers]
    is_candidate = [len(cells) == FIELD_COUNT for cells in rows]
    if not any(is_candidate):
        return [], False
    columns = list(zip(*compress(rows, is_candidate), strict=True))
    read = complete_rows(
        list(compress(numbers, is_candidate)),
        list(map(dict.__getitem__, _minutes(hints.day).of_all(columns[0]), columns[1])),
        *map(Memo.of_all, (SURE_CALLS, _MODES, _REPORTS, _SERIALS, _REPORTS, _SERIALS), columns[2:8]),
        _LOCATORS.of_all(columns[9]),
        list(map(str.isdigit, columns[10])),
        *(list(map(_FLAGS.__contains__, column)) for column in columns[11:] if not _FLAGS.issuperset(column)),
    )
    found, minutes, calls, modes, sent_reports, sent_serials, reports, serials, locators, *_ = read
    sent, received = zip(sent_reports, sent_serials, repeat(locator)), zip(reports, serials, locators, strict=True)
    qsos = list(map(Qso, found, minutes, repeat(band), repeat(0), modes, calls, sent, received))
    return qsos, any(cell.isdigit() and cell != "0" for cell in columns[10])
