"""Reads the rows of a roster, a spreadsheet or CSV. `scoring.entries.roster` gives them their meaning."""

import re
from collections.abc import Iterator
from datetime import date, timedelta
from typing import NamedTuple, TypedDict

from scoring.common.messages import InputError, Message, message, sentences
from scoring.formats.cell_rows import ALIGNED, CellRow, Page, columns_read, has_total, read_pages
from scoring.formats.moments import date_readings, is_either_way_round
from scoring.formats.tags import bare
from scoring.formats.text import latin, plain
from scoring.radio.calls import home_call, is_call

_MAIN_COLUMNS = ("call", "club", "class", "club_station", "member")
_SPELLINGS = {
    "call": "CALLSIGN ZNAK POZIVNIZNAK POZIVNI",
    "club": "KLUB RADIOKLUB ZNAKKLUBA",
    "class": "LICENCECLASS LICENSECLASS KLASA KLASALICENCE OPERATORSKAKLASA",
    "club_station": "KLUPSKASTANICA KLUBSKASTANICA KLUPSKA KLUBSKA KLUPSKIZNAK",
    "member": "MEMBERSHIP CLAN CLANSTVO CLANSRS CLANSAVEZA",
    "email": "MAIL MEJL IMEJL EPOSTA EMAILADRESA",
    "name": "IME IMEIPREZIME PREZIMEIIME NAZIV FIRSTNAME FULLNAME",
    "surname": "PREZIME LASTNAME FAMILYNAME",
    "address": "POSTALADDRESS STREET ADRESA POSTANSKAADRESA ULICA ULICAIBROJ",
    "postcode": "POSTALCODE ZIP POSTANSKIBROJ PTT PTTBROJ",
    "town": "CITY MESTO GRAD",
    "from": "SINCE OD VAZIOD ODDATUMA DATUMPROMENE",
    "previous_call": "OLDCALL PRETHODNIZNAK STARIZNAK RANIJIZNAK PRETHODNIPOZIVNIZNAK",
}
_COLUMNS = {spelling: name for name, others in _SPELLINGS.items() for spelling in (bare(name), *others.split())}
_YES = frozenset({"YES", "Y", "DA", "D", "TRUE", "TACNO", "1", "X", "+"})
_NO = frozenset({"NO", "N", "NE", "FALSE", "NETACNO", "0", ""})
_CLASSES = {"I": "1", "II": "2", "III": "3", "PRVA": "1", "DRUGA": "2", "TRECA": "3"}
# A spreadsheet's error, such as #REF!, and a row's number are no comment.
_COMMENT = re.compile(r"#(?![A-Z/0]+[!?]$|N/A$|[0-9]+$|#+$)")
_MOST_TITLE_ROWS = 50
_MOST_WARNINGS = 10
_SPREADSHEET_DAY_ZERO = date(1899, 12, 30)


class Details(TypedDict):
    call: str
    club: str
    licence_class: str | None
    club_station: bool | None
    member: bool
    email: str
    name: str
    address: str


class RosterRecord(NamedTuple):
    line: int
    details: Details
    since: date
    previous_call: str


def read_rows(data: bytes) -> tuple[list[RosterRecord], list[Message], list[Message]]:
    """Returns the rows, what the manager should check, and how the columns were taken. Raises `InputError`."""
    clubs: dict[str, str] = {}
    sheets = _sheets_of_members(read_pages(data, lambda cells: len(_columns(cells))))
    records = [record for page, headings in sheets for record in _records(page, headings)]
    dates = [(line, cells["from"]) for line, cells in records if cells.get("from")]
    month_first = _is_month_first([written for _, written in dates])
    entries = []
    for line, cells in records:
        try:
            details = _details(cells, clubs)
            previous = _call(cells["previous_call"]) if cells.get("previous_call") else ""
            since = _date(cells["from"], month_first) if cells.get("from") else date.min
        except InputError as fault:
            raise InputError(_on_line(line, fault.message)) from None
        entries.append(RosterRecord(line, details, since, "" if previous == details["call"] else previous))
    return entries, list(_warnings(entries, dates)), _notes([headings.cells for _, headings in sheets])


def _on_line(line: int, *parts: Message) -> Message:
    return sentences(message("mistakes.roster_line", line=line), *parts)


def _warnings(entries: list[RosterRecord], dates: list[tuple[int, str]]) -> Iterator[Message]:
    if not entries:
        yield sentences(message("mistakes.roster_empty"), message("mistakes.right_file"))
    unknown = [entry for entry in entries if entry.details["licence_class"] not in (None, "", *_CLASSES.values())]
    for entry in unknown[:_MOST_WARNINGS]:
        call, written = entry.details["call"], str(entry.details["licence_class"])[:60]
        yield _on_line(entry.line, message("mistakes.roster_class", call=call, cell=repr(written)))
    if len(unknown) > _MOST_WARNINGS:
        yield message("mistakes.roster_classes", count=len(unknown))
    slashed = [(line, written) for line, written in dates if re.match("[0-9]{1,2}[-/][0-9]{1,2}[-/]", written)]
    # One date such as 25/3/2017 shows the order of them all.
    if not any(int(number) > 12 for _, written in slashed for number in re.findall("[0-9]+", written)[:2]):
        for line, written in [found for found in slashed if is_either_way_round(found[1].split()[0], None)][:1]:
            day = _date(written, month_first=False)
            forms = {"spelt": f"{day.day} {day:%B %Y}", "iso": str(day), "dotted": f"{day:%d.%m.%Y}"}
            yield _on_line(line, message("mistakes.roster_date_order", cell=repr(written), **forms))


def _notes(rows_of_headings: list[list[str]]) -> list[Message]:
    """Says which columns were used, and what is assumed for want of one."""
    used = {cells[at]: name for cells in rows_of_headings for name, at in _columns(cells).items()}
    ignored = dict.fromkeys(cell for cells in rows_of_headings for cell in cells if cell and cell not in used)
    assumed = [message(f"roster.without_{name}") for name in _MAIN_COLUMNS if name not in used.values()]
    return [*columns_read(list(used), list(ignored)), *assumed]


def _sheets_of_members(pages: list[Page]) -> list[tuple[Page, CellRow]]:
    """Returns the sheets that have the most of a roster's main columns, each with its row of headings."""
    sheets = []
    for page in pages:
        if rows := [row for row in page.rows[:_MOST_TITLE_ROWS] if "call" in _columns(row.cells)]:
            sheets.append((page, max(rows, key=lambda row: len(_columns(row.cells)))))
    if not sheets:
        raise InputError("roster.no_call_column")
    counts = [len(_columns(headings.cells).keys() & _MAIN_COLUMNS) for _, headings in sheets]
    return [sheet for sheet, count in zip(sheets, counts, strict=True) if count == max(counts)]


def _records(page: Page, headings: CellRow) -> Iterator[tuple[int, dict[str, str]]]:
    """Yields the cells of each row under the headings, by column name."""
    columns = _columns(headings.cells)
    for line, cells in page.rows:
        is_remark = _COMMENT.match(cells[0]) or (sum(map(bool, cells)) == 1 and " " in max(cells))
        if line <= headings.line or _columns(cells) == columns:
            continue
        if page.separator == ALIGNED and not is_remark and len(cells) != len(headings.cells):
            cause = message("table.other_columns", count=len(cells), expected=len(headings.cells))
            raise InputError(_on_line(line, cause))
        found = {name: cells[at] if at < len(cells) else "" for name, at in columns.items()}
        found = {name: "" if cell in ("-", "–", "—", "/") else cell for name, cell in found.items()}
        is_total = not is_call(latin(found["call"])) and has_total(cells)
        starts_with_call = is_call(latin(re.split(r"[;,|\s]", max(cells))[0]))
        if any(found.values()) and not is_total and (starts_with_call or not is_remark):
            yield line, found


def _columns(cells: list[str]) -> dict[str, int]:
    columns: dict[str, int] = {}
    for at, cell in enumerate(cells):
        if name := _COLUMNS.get(bare(cell[:60].partition("(")[0])):
            columns.setdefault(name, at)
    return columns


def _details(cells: dict[str, str], clubs: dict[str, str]) -> Details:
    club, name, surname = (cells.get(column, "") for column in ("club", "name", "surname"))
    club = latin(club) if is_call(latin(club)) else club
    town = f"{cells.get('postcode', '')} {cells.get('town', '')}".strip()
    return Details(
        call=_call(cells["call"]),
        # A club is one club however its rows spell it.
        club=clubs.setdefault(bare(club), club),
        licence_class=_licence_class(cells["class"]) if "class" in cells else None,
        club_station=_yes_or_no(cells, "club_station") if "club_station" in cells else None,
        member=_yes_or_no(cells, "member") if "member" in cells else True,
        email=cells.get("email", ""),
        name=name if f" {surname} " in f" {name} " else f"{name} {surname}".strip(),
        address=", ".join(filter(None, (cells.get("address", ""), town))),
    )


def _call(cell: str) -> str:
    if not cell:
        raise InputError("mistakes.roster_no_call")
    first, _, rest = latin(cell).partition(" ")
    has_remark = is_call(first) and rest[:1].isalnum()
    for call in (latin(cell).replace(" ", ""), plain(cell)):
        if not has_remark and is_call(call) and len(home_call(call)) <= 11:
            return home_call(call)
    raise InputError("mistakes.roster_bad_call", cell=repr(cell[:60]))


def _licence_class(cell: str) -> str:
    word = re.sub(r"KLASA|CLASS|KL\b|[.,]0+$|\.", "", plain(cell)).strip()
    return _CLASSES.get(word, word.lstrip("0") or word)


def _yes_or_no(cells: dict[str, str], column: str) -> bool:
    word = plain(cells[column])
    if word not in _YES | _NO:
        raise InputError("mistakes.roster_yes_or_no", column=column, cell=repr(cells[column][:60]))
    return word in _YES


def _is_month_first(cells: list[str]) -> bool:
    """Tells whether the dates are American. One such as 3/25/2017 shows how to read the others."""
    return any((found := re.match(r"[0-9]{1,2}[-/]([0-9]{2})[-/]", cell)) and int(found[1]) > 12 for cell in cells)


def _date(cell: str, month_first: bool) -> date:
    word = re.sub(r"[ T]0?0:00.*| 12:00(:00)? AM| ?G(OD(INE)?)?\.?$", "", plain(cell))
    word = re.sub(r"\.? +", ".", word)
    if re.fullmatch("[2-6][0-9]{4}", word):
        return _SPREADSHEET_DAY_ZERO + timedelta(int(word))
    if month_first:
        word = re.sub("^([0-9]{1,2})[-/]([0-9]{1,2})[-/]", r"\2/\1/", word)
    has_year = len(re.findall("[0-9]+|[A-Z]+", word)) == 3 or (len(word) == 8 and word.isdigit())
    if not (has_year and (readings := date_readings(word))):
        raise InputError("mistakes.roster_bad_date", cell=repr(cell[:60]))
    return readings[0]
