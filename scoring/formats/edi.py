"""Reads EDI (REG1TEST), the format of VHF contests: one section for each band."""

import re
from datetime import date
from functools import lru_cache, partial
from itertools import compress, repeat
from sys import intern

from msgspec import Struct, structs

from scoring.common.log import Header, Log, Qso
from scoring.common.memo import Memo, complete_rows
from scoring.formats.callsigns import SURE_CALLS, calls_in, own_call
from scoring.formats.edi_record import FIELD_COUNT, MODE_CODES, USUAL_EXCHANGE, RecordReader, is_record
from scoring.formats.evidence import looks_misread, looks_reversed
from scoring.formats.exchanges import exchange_reader
from scoring.formats.fields import exact_value, mend_locator
from scoring.formats.hints import Hints
from scoring.formats.limits import MAX_LOGS_IN_FILE
from scoring.formats.marks import FIXED_COLUMNS
from scoring.formats.moments import day_of, midnight, minutes_by_day_and_time, read_date, read_time
from scoring.formats.notes import Notes, Unreadable, check_qso_count
from scoring.formats.radio import read_band
from scoring.formats.tags import Tag, Tags
from scoring.formats.text import latin
from scoring.radio.calls import home_call
from scoring.radio.locators import is_locator

_AS_CABRILLO = {
    "PSECT": "CATEGORY",
    "MOPE1": "OPERATORS",
    "MOPE2": "OPERATORS",
    "RNAME": "NAME",
    "PCLUB": "CLUB",
    "STXEQ": "EQUIPMENT",
    "SANTE": "ANTENNA",
    "SPOWE": "POWER",
    "SANTH": "ALTITUDE",
    "CTOSC": "CLAIMED-SCORE",
}
_HOME_ADDRESS = ("RADR1", "RADR2", "RPOCO", "RCITY", "RCOUN")
_SITE_ADDRESS = ("PADR1", "PADR2")


class _Section(Struct):
    """The lines of one band's log."""

    keys: dict[str, Tag] = {}
    remarks: list[Tag] = []
    records: list[int] = []
    announced: Tag | None = None
    """The count in `[QSORecords;N]`."""

    def value(self, key: str) -> str:
        return self.keys[key].value if key in self.keys else ""

    def line(self, key: str) -> int | None:
        return self.keys[key].line if key in self.keys else None


def read_edi(text: str, lines: list[str], hints: Hints, notes: Notes) -> list[Log]:
    sections = _sections(lines, notes)
    check_qso_count(sum(len(section.records) for section in sections))
    filled = [section for section in sections if section.records]
    if filled and len(filled) < len(sections):
        notes.warn("empty_band")
    logs: dict[str, Log] = {}
    for section in filled or sections[:1]:
        log = _read_section(section, text, lines, hints, notes)
        first = next(iter(logs.values()), log)
        if first.call and log.call and home_call(first.call) != home_call(log.call):
            notes.refuse("several_stations", section.line("PCALL"), call=first.call, other=log.call)
        elif log.band and log.band in logs:
            notes.warn("band_repeated", section.line("PBAND"))
        logs[log.band] = log
    return list(logs.values())


def _sections(lines: list[str], notes: Notes) -> list[_Section]:
    sections = [_Section()]
    part = "outside"
    for number, written in enumerate(lines, 1):
        if part == "records" and written[:6].isdigit() and ";" in written:
            sections[-1].records.append(number)  # most lines are these, and need none of the tests below
            continue
        line = written.strip(' \t"')
        if not line.strip(";, \t"):
            continue
        section = sections[-1]
        bracket = re.match(r"\[ *(REG.?TEST|REMARKS|QSO ?RECORDS?|END)\b[;,: \t]*([0-9]{0,9})", line, re.IGNORECASE)
        key, equals, value = line.partition("=")
        key = latin(key.strip())
        name = bracket[1].upper() if bracket else ""
        opens_header = equals and key in ("TNAME", "TDATE", "PCALL") and part in ("outside", "records")
        if name.startswith("REG") or opens_header:
            if name != "REG1TEST":
                notes.warn("edi_first_line", number)
            if section.keys or section.records:
                sections.append(section := _Section())
            if len(sections) > MAX_LOGS_IN_FILE:
                raise Unreadable("too_many_logs", number, limit=MAX_LOGS_IN_FILE)
            part = "header"
        if bracket:
            part = {"REM": "remarks", "QSO": "records", "END": "outside"}.get(name[:3], part)
            if part == "records":
                section.announced = Tag(number, bracket[2])
        elif part == "header" and equals and key.isalnum():
            section.keys.setdefault(key, Tag(number, value.strip(' \t;,"')))
        elif is_record(line, expected=part == "records") and (part != "outside" or section.keys):
            section.records.append(number)
        elif part == "remarks":
            section.remarks.append(Tag(number, line))
        elif part == "records" and calls_in(line[:200]) and sum(map(str.isdigit, line)) > 6:
            notes.lose("not_a_row", number)
        else:
            notes.warn("text_around" if part == "outside" else "line_ignored", number)
    return sections


def _read_section(section: _Section, text: str, lines: list[str], hints: Hints, notes: Notes) -> Log:
    call = own_call(section.value("PCALL"), section.line("PCALL"), [latin(section.value("RCALL"))], hints, notes)
    band = read_band(section.value("PBAND"))
    if not band:
        notes.refuse("no_band", section.line("PBAND"))
    locator = _own_locator(section, hints, notes)
    days = [day for word in re.split(r"[;,\s]+", section.value("TDATE"))[:2] if (day := read_date(word, hints.day))]
    hints = structs.replace(hints, day=hints.day or (days[0] if days else None))
    record_notes = notes.draft()
    reader = RecordReader(band, locator, section.value("PEXCH"), days[0] if days else hints.day, hints, record_notes)
    regular, has_distances = read_regular(lines, section.records, band, locator, hints)
    qsos = regular if len(regular) == len(section.records) else _with_repairs(regular, section, lines, reader)
    is_uneven = 2 * (record_notes.lost + record_notes.count("locator_moved")) > len(section.records)
    has_fixed_columns = any(remark.value == FIXED_COLUMNS for remark in section.remarks)
    if hints.exchange and not has_fixed_columns and (is_uneven or _looks_misread(qsos, qsos is regular, hints)):
        from scoring.formats.edi_table import weigh_as_table

        records = {number: lines[number - 1] for number in section.records}
        own = {"locator": locator, "code": section.value("PEXCH").upper()}
        qsos, record_notes = weigh_as_table(qsos, records, band, own, hints, record_notes)
    notes.adopt(record_notes)
    _check_totals(section, days, qsos, notes)
    header = _header(section, notes)
    header.has_distances = has_distances or reader.has_distances
    return Log("edi", call, qsos, header, band, locator, text)


def _looks_misread(qsos: list[Qso], are_regular: bool, hints: Hints) -> bool:
    exchanges = exchange_reader(hints.exchange)
    return looks_reversed(qsos, exchanges) if are_regular else looks_misread(qsos, exchanges, hints)


def _with_repairs(regular: list[Qso], section: _Section, lines: list[str], reader: RecordReader) -> list[Qso]:
    by_line = {qso.line: qso for qso in regular}
    qsos: list[Qso] = []
    for number in section.records:
        if qso := by_line.get(number) or reader.read(lines[number - 1], number, qsos[-1] if qsos else None):
            qsos.append(qso)
    return qsos


def _own_locator(section: _Section, hints: Hints, notes: Notes) -> str:
    written = section.value("PWWLO")
    locator = latin(written).replace(" ", "")
    if not written.isascii():
        notes.warn("foreign_letters", section.line("PWWLO"))
    if mend_locator(locator[:6]) != locator[:6]:
        notes.warn("zero_or_letter", section.line("PWWLO"))
        return mend_locator(locator[:6])
    if is_locator(locator[:6]):
        return locator[:6]
    if spare := next(filter(is_locator, latin(section.value("PEXCH")).split()), ""):
        notes.warn("locator_from_exchange", section.line("PEXCH"), locator=spare)
        return spare
    if not hints.exchange or any(field.kind == "locator" for field in hints.exchange):
        notes.warn("bad_own_locator", section.line("PWWLO"))
    return locator


def _check_totals(section: _Section, days: list[date], qsos: list[Qso], notes: Notes) -> None:
    line, count = (section.announced.line, section.announced.value) if section.announced else (None, "")
    if section.records and (not count or int(count) not in (len(section.records), len(qsos))):
        notes.warn("record_count", line, found=len(qsos))
    if days and qsos and not any(min(days) <= day_of(qso.minute) <= max(days) for qso in qsos):
        notes.warn("edi_dates", section.line("TDATE"))


def _header(section: _Section, notes: Notes) -> Header:
    tags = Tags()
    address = _HOME_ADDRESS if any(map(section.value, _HOME_ADDRESS)) else _SITE_ADDRESS
    names = _AS_CABRILLO | dict.fromkeys(address, "ADDRESS")
    if section.value("SRXEQ") != section.value("STXEQ"):
        names["SRXEQ"] = "EQUIPMENT"
    if not section.value("CTOSC"):
        names["CQSOP"] = "CLAIMED-SCORE"
    for key, name in names.items():
        tags.add(name, section.value(key), section.line(key) or 0)
    for remark in section.remarks:
        tags.add("SOAPBOX", remark.value, remark.line)
    return tags.header(notes)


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
    """Returns the QSOs that need no repair and bear no mark, and whether any gives a distance.

    This is the fast path: all records at once, column by column, with no loop in Python.
    """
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
