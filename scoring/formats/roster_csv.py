"""Reads the rows of a roster that a spreadsheet saved. `scoring.entries.roster` gives them their meaning."""

import csv
import io
import re
from collections.abc import Iterator
from datetime import date, timedelta
from typing import NamedTuple, TypedDict

from scoring.common.problems import InputError
from scoring.formats.limits import MAX_FILE_BYTES
from scoring.formats.moments import date_readings
from scoring.formats.sniff import container_of, is_binary
from scoring.formats.tags import bare
from scoring.formats.text import decode_as, encoding_of, latin, plain
from scoring.radio.calls import home_call, is_call

_REQUIRED = ("call", "club", "class", "club_station", "member")
_SPELLINGS = {
    "call": "CALLSIGN ZNAK POZIVNIZNAK POZIVNI",
    "club": "KLUB RADIOKLUB ZNAKKLUBA",
    "class": "LICENCECLASS LICENSECLASS KLASA KLASALICENCE OPERATORSKAKLASA",
    "club_station": "KLUPSKASTANICA KLUBSKASTANICA KLUPSKA KLUBSKA KLUPSKIZNAK",
    "member": "MEMBERSHIP CLAN CLANSTVO CLANSRS CLANSAVEZA",
    "email": "MAIL MEJL IMEJL EPOSTA EMAILADRESA",
    "name": "IME IMEIPREZIME PREZIMEIIME NAZIV",
    "from": "SINCE OD VAZIOD ODDATUMA DATUMPROMENE",
    "previous_call": "OLDCALL PRETHODNIZNAK STARIZNAK RANIJIZNAK PRETHODNIPOZIVNIZNAK",
}
_COLUMNS = {spelling: name for name, others in _SPELLINGS.items() for spelling in (bare(name), *others.split())}
_YES = frozenset({"YES", "Y", "DA", "D", "TRUE", "TACNO", "1", "X", "+"})
_NO = frozenset({"NO", "N", "NE", "FALSE", "NETACNO", "0", ""})
_CLASSES = {"I": "1", "II": "2", "III": "3", "PRVA": "1", "DRUGA": "2", "TRECA": "3"}
_SEPARATORS = ";\t,|"
_MOST_TITLE_ROWS = 50
_SPREADSHEET_DAY_ZERO = date(1899, 12, 30)


class Details(TypedDict):
    call: str
    club: str
    licence_class: str
    club_station: bool
    member: bool
    email: str
    name: str


class Entry(NamedTuple):
    line: int
    details: Details
    since: date
    previous_call: str


def read_rows(data: bytes) -> Iterator[Entry]:
    clubs: dict[str, str] = {}
    records = list(_records(_text(data)))
    month_first = _is_month_first([cells.get("from", "") for _, cells in records])
    for line, cells in records:
        try:
            details = _details(cells, clubs)
            previous = _call(cells["previous_call"]) if cells.get("previous_call") else ""
            since = _date(cells["from"], month_first) if cells.get("from") else date.min
        except InputError as fault:
            raise InputError(f"Roster, line {line}: {fault}") from None
        yield Entry(line, details, since, "" if previous == details["call"] else previous)


def _text(data: bytes) -> str:
    if len(data) > MAX_FILE_BYTES:
        raise InputError(f"The roster is over {MAX_FILE_BYTES // 1_000_000} MB. Check that it is the right file.")
    encoding = encoding_of(data)
    if container_of(data) or is_binary(data, encoding):
        raise InputError("The roster is not a CSV file. Open it in the spreadsheet, choose Save As, and save as CSV.")
    return decode_as(data, encoding)


def _rows(text: str, separator: str) -> Iterator[tuple[int, list[str]]]:
    """Each row that is not blank, with the line on which it starts."""
    reader = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True)
    line = 1
    try:
        for row in reader:
            if any(cell.partition("\n")[2].count(separator) >= len(_REQUIRED) - 1 for cell in row):
                raise csv.Error  # the cell has swallowed the rows after it
            # ="001" and '001 are how a spreadsheet is kept from changing a value.
            cells = [re.sub(r"""^="(.*)"$|^'""", r"\1", " ".join(cell.split())) for cell in row]
            if any(cells):
                yield line, cells
            line = reader.line_num + 1
    except csv.Error:
        raise InputError(f"Roster, line {line}: a quotation mark is opened and not closed. Remove it.") from None


def _records(text: str) -> Iterator[tuple[int, dict[str, str]]]:
    """The cells of each row under the headings, by column name."""
    separator, first_line, columns = _headings(text)
    for line, cells in _rows(text, separator):
        is_remark = cells[0].startswith("#") or (sum(map(bool, cells)) == 1 and " " in max(cells))
        if line <= first_line or _columns(cells) == columns:
            continue
        found = {name: cells[at] if at < len(cells) else "" for name, at in columns.items()}
        found = {name: "" if cell in ("-", "–", "—", "/") else cell for name, cell in found.items()}
        is_total = bare(next(filter(None, cells))).startswith(("UKUPNO", "TOTAL"))
        starts_with_call = is_call(latin(re.split(r"[;,|\s]", max(cells))[0]))
        if any(found.values()) and not is_total and (starts_with_call or not is_remark):
            yield line, found


def _columns(cells: list[str]) -> dict[str, int]:
    columns: dict[str, int] = {}
    for at, cell in enumerate(cells):
        if name := _COLUMNS.get(bare(cell[:60].partition("(")[0])):
            columns.setdefault(name, at)
    return columns


def _headings(text: str) -> tuple[str, int, dict[str, int]]:
    """The separator, the line and the columns of the row that names most of them."""
    candidates = (
        (separator, line, _columns(next(csv.reader([row[:10_000]], delimiter=separator), [])))
        for separator in _SEPARATORS
        for line, row in enumerate(text.split("\n", _MOST_TITLE_ROWS)[:_MOST_TITLE_ROWS], 1)
    )
    separator, line, columns = max(candidates, key=lambda found: len(found[2]), default=(",", 1, {}))
    if missing := [name for name in _REQUIRED if name not in columns]:
        cause = f"no column is named {', '.join(missing)}" if columns else "there is no row of headings"
        raise InputError(f"Roster, line {line}: {cause}. The headings must include {', '.join(_REQUIRED)}.")
    return separator, line, columns


def _details(cells: dict[str, str], clubs: dict[str, str]) -> Details:
    club = latin(cells["club"]) if is_call(latin(cells["club"])) else cells["club"]
    return Details(
        call=_call(cells["call"]),
        # A club is one club however its rows spell it.
        club=clubs.setdefault(bare(club), club),
        licence_class=_licence_class(cells["class"]),
        club_station=_yes_or_no(cells, "club_station"),
        member=_yes_or_no(cells, "member"),
        email=cells.get("email", ""),
        name=cells.get("name", ""),
    )


def _call(cell: str) -> str:
    if not cell:
        raise InputError("the call is missing. Fill it in, or delete the row.")
    first, _, rest = latin(cell).partition(" ")
    has_remark = is_call(first) and rest[:1].isalnum()
    for call in () if has_remark else (latin(cell).replace(" ", ""), plain(cell)):
        if is_call(call) and len(home_call(call)) <= 11:
            return home_call(call)
    raise InputError(f"{cell[:60]!r} is not a call sign. Write one call, such as YU1AB, in a cell of its own.")


def _licence_class(cell: str) -> str:
    word = re.sub(r"KLASA|CLASS|KL\b|[.,]0+$|\.", "", plain(cell)).strip()
    return _CLASSES.get(word, word.lstrip("0") or word)


def _yes_or_no(cells: dict[str, str], column: str) -> bool:
    word = plain(cells[column])
    if word not in _YES | _NO:
        raise InputError(f"{column} is {cells[column][:60]!r}. Write yes or no (da or ne).")
    return word in _YES


def _is_month_first(cells: list[str]) -> bool:
    """An American spreadsheet writes 3/25/2017. One such date shows how to read the others."""
    return any((found := re.match(r"[0-9]{1,2}/([0-9]{2})/", cell)) and int(found[1]) > 12 for cell in cells)


def _date(cell: str, month_first: bool) -> date:
    word = re.sub(r"[ T]0?0:00.*| 12:00(:00)? AM| ?G(OD(INE)?)?\.?$", "", plain(cell))
    word = re.sub(r"\.? +", ".", word)
    if re.fullmatch("[2-6][0-9]{4}", word):
        return _SPREADSHEET_DAY_ZERO + timedelta(int(word))
    if month_first:
        word = re.sub("^([0-9]{1,2})/([0-9]{1,2})/", r"\2/\1/", word)
    has_year = len(re.findall("[0-9]+|[A-Z]+", word)) == 3 or (len(word) == 8 and word.isdigit())
    if not (has_year and (readings := date_readings(word))):
        raise InputError(f"{cell[:60]!r} is not a date. Write it as 2017-03-10 or 10.03.2017.")
    return readings[0]
