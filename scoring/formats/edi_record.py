"""Reads one QSO record of an EDI log."""

import re
from datetime import date

from scoring.common.exchange import Exchange, Field
from scoring.common.log import Qso
from scoring.formats.callsigns import SURE_CALLS, worked_call
from scoring.formats.exchanges import exchange_reader
from scoring.formats.fields import mend_locator, read_value
from scoring.formats.hints import Hints
from scoring.formats.marks import DITTO, read_mark
from scoring.formats.moments import day_of, midnight, read_date, read_time
from scoring.formats.notes import Notes
from scoring.formats.radio import REPORT_DIGITS, read_mode
from scoring.formats.text import latin
from scoring.radio.locators import is_locator

FIELD_COUNT = 15
_MODES = dict(enumerate(("", "SSB", "CW", "CROSS", "CROSS", "AM", "FM", "RTTY", "SSTV", "ATV")))
MODE_CODES = {"": ""} | {str(code): mode for code, mode in _MODES.items()}
_REPORT, _SERIAL = Field("report"), Field("serial")
USUAL_EXCHANGE = (_REPORT, _SERIAL, Field("locator"))


def cells_of(line: str) -> list[str]:
    """Cuts a record into cells. One that went through a spreadsheet can have tabs or commas for its semicolons."""
    separator = ";" if line.count(";") > 3 else max(";\t,", key=line.count)
    return [DITTO if cell.strip() == '"' else cell.strip(' \t"') for cell in line.upper().split(separator)]


def is_record(line: str, expected: bool) -> bool:
    """Tells whether a line is a record. Where one is expected even a damaged one is, so that its loss is told."""
    cells = cells_of(line)
    if expected:
        return len(cells) > 5 or (len(cells) > 1 and cells[0].isdigit())
    return len(cells) > 9 and bool(read_date(cells[0])) and read_time(cells[1]) is not None


def _unmarked(cells: list[str], previous: Qso | None, fields: tuple[Field, ...]) -> list[str]:
    """Returns the first ten cells, with a ditto for a report as the report above, and any other mark as nothing."""
    unmarked = ["" if cell and read_mark(cell) else cell for cell in cells[:10]]
    for index, field in enumerate(fields):
        if previous and field.kind == "report":
            for at, above in ((4, previous.sent), (6, previous.received)):
                unmarked[at] = above[index] if cells[at] and not unmarked[at] else unmarked[at]
    return unmarked


class RecordReader:
    """Reads the irregular records of one band."""

    def __init__(
        self, band: str, locator: str, own_exchange: str, day: date | None, hints: Hints, notes: Notes
    ) -> None:
        self._band, self._locator, self._own_exchange = band, locator, own_exchange.upper()
        self._near, self._day = hints.day, day
        self._notes = notes
        self._fields = hints.exchange or USUAL_EXCHANGE
        self._tells_exchange_repairs = bool(hints.exchange)
        self._numbers = exchange_reader((_REPORT, _SERIAL))
        self._glues = self.has_distances = False

    def read(self, record: str, line: int, previous: Qso | None) -> Qso | None:
        """Returns None for an ERROR record, and, with a note, for one with no time or call."""
        cells = cells_of(record.strip(' \t"'))
        count = len(cells)
        cells += [""] * (FIELD_COUNT - count)
        day, time, call, mode, sent_report, sent_serial, report, serial, other, locator = _unmarked(
            cells, previous, self._fields
        )
        if call == "ERROR":
            return None
        minute = self._minute(day, time, line, day_of(previous.minute) if previous else self._day)
        if minute is None or not any(map(str.isalnum, call)):
            self._notes.lose("no_time" if minute is None else "no_call", line)
            return None
        if count != FIELD_COUNT:
            self._notes.warn("field_count", line)
        distance, flags = cells[10], cells[11:]
        if not is_locator(locator):
            serial, other, locator, distance = self._find_locator(serial, other, locator, distance, line)
        self.has_distances |= distance[:1].isdigit() and distance != "0"
        mode = previous.mode if previous and read_mark(cells[3]) else self._mode(mode, line)
        # A station always sends a serial, so a record with none has them glued to the reports.
        self._glues = not sent_serial and (self._glues or sent_report not in ("", "59", "599"))
        return Qso(
            line,
            minute,
            self._band,
            0,
            mode,
            SURE_CALLS[call] or worked_call(call.replace(" ", ""), line, self._notes),
            self._exchange(sent_report, sent_serial, self._own_exchange, self._locator, mode, line),
            self._exchange(report, serial, other, locator, mode, line),
            "dupe" if "D" in flags or "DUPE" in flags or distance == "D" else "",
        )

    def _minute(self, written_day: str, written_time: str, line: int, assumed_day: date | None) -> int | None:
        # A spreadsheet drops leading zeros: 0005 comes back as 5.
        time = read_time(written_time.zfill(4)) if written_time else None
        day = read_date(written_day.zfill(6) if len(written_day) == 5 else written_day, self._near)
        if time is None or not (known_day := day or assumed_day):
            return None
        if not day or len(written_day) != 6:
            self._notes.warn("date_form" if day else "date_assumed", line, day=known_day.isoformat())
        if len(written_time) != 4 or not written_time.isdigit():
            self._notes.warn("time_form", line, time=f"{time // 60:02}{time % 60:02}")
        return midnight(known_day) + time

    def _mode(self, code: str, line: int) -> str:
        if code in MODE_CODES:
            return MODE_CODES[code]
        if mode := read_mode(code):
            self._notes.warn("mode_word", line, value=code, mode=mode)
            return mode
        self._notes.warn("no_mode", line)
        return ""

    def _find_locator(self, serial: str, other: str, locator: str, distance: str, line: int) -> tuple[str, ...]:
        """Returns the same four cells, with a locator that stood in a neighbouring one moved to its own."""
        if is_locator(mend_locator(latin(other))) and (not locator or locator.isdigit()):
            cells = serial, "", other, locator or distance
        elif not is_locator(mend_locator(latin(locator))) and is_locator(mend_locator(latin(distance))):
            cells = serial, other, distance, ""
        elif not locator and (found := re.fullmatch(r"([0-9]*)[ /]*([A-Z]{2}[0-9]{2}[A-Z]{0,2})", serial)):
            cells = found[1], other, found[2], distance
        else:
            longer = re.fullmatch(r"([A-R]{2}[0-9]{2}[A-X]{2})[0-9]{2}(?:[A-X]{2})?", locator)
            return serial, other, longer[1] if longer else locator.replace(" ", ""), distance
        self._repaired("locator_moved", line)
        return cells

    def _exchange(self, report: str, serial: str, other: str, locator: str, mode: str, line: int) -> Exchange:
        report, serial = self._mend_numbers(report, serial, mode, line)
        written = {"locator": locator, "code": other, "text": other}
        values = []
        for field in self._fields:
            if field.kind not in written:
                values.append(report if field.kind == "report" else serial)
            elif written[field.kind] and (value := read_value(field, written[field.kind])):
                values.append(value.text)
                self._repaired(value.repair, line)
            else:
                values.append("")
        return tuple(values)

    def _mend_numbers(self, report: str, serial: str, mode: str, line: int) -> Exchange:
        digits = REPORT_DIGITS.get(mode, 0)
        if self._glues and not serial and re.fullmatch("5[1-9][1-8]", report):
            digits = 2  # Some give a report of two figures on CW too.
        is_short_and_glued = re.fullmatch("5[1-9][0-9O]{1,2}", report) and not serial
        if digits and is_short_and_glued and report[digits:] and (self._glues or report != "599"):
            report, serial = report[:digits], report[digits:]
            self._repaired("joined_fields", line)
        elif not (report and serial) and re.fullmatch(r".{5,}|5[1-9]9?[-/ ][0-9]", report + serial):
            fit = self._numbers.fit(tuple((report + serial).split()), mode)
            for repair in fit.repairs:
                self._repaired(repair, line)
            return fit.values
        if found := re.fullmatch(r"/?([0-9O]+) ?[/.\\-].*", serial):
            serial = found[1]
            self._repaired("serial_suffix", line)
        values = []
        for field, word in ((_REPORT, report), (_SERIAL, serial)):
            value = read_value(field, word) if word else None
            values.append(value.text if value else word)
            self._repaired(value.repair if value else "", line)
        return tuple(values)

    def _repaired(self, repair: str, line: int) -> None:
        if repair and self._tells_exchange_repairs:
            self._notes.warn(repair, line)
