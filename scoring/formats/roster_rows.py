"""Reads the rows of a roster, a spreadsheet or CSV. `scoring.entries.roster` gives them their meaning."""

import csv
import io
import re
from collections.abc import Iterator
from datetime import date, timedelta
from typing import NamedTuple, TypedDict

from scoring.common.messages import InputError, Message, message, sentences
from scoring.formats.documents import NoText
from scoring.formats.documents.workbook import read_sheets
from scoring.formats.limits import MAX_FILE_BYTES
from scoring.formats.moments import date_readings, is_either_way_round
from scoring.formats.notes import Unreadable
from scoring.formats.sniff import container_of, is_binary
from scoring.formats.tags import bare
from scoring.formats.text import decode_as, encoding_of, latin, plain, tidy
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
_SEPARATORS = ";\t,|"
_MOST_TITLE_ROWS = 50
_MOST_WARNINGS = 10
_SPREADSHEET_DAY_ZERO = date(1899, 12, 30)


class Details(TypedDict):
    call: str
    club: str
    licence_class: str
    club_station: bool
    member: bool
    email: str
    name: str
    address: str


class RosterRecord(NamedTuple):
    line: int
    details: Details
    since: date
    previous_call: str


def read_rows(data: bytes) -> tuple[list[RosterRecord], list[Message]]:
    """Returns the rows, and a message for each thing that the manager should check. A mistake raises `InputError`."""
    clubs: dict[str, str] = {}
    records = _records_of_sheets(_texts(data))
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
    return entries, list(_warnings(entries, dates))


def _on_line(line: int, *parts: Message) -> Message:
    return sentences(message("mistakes.roster_line", line=line), *parts)


def _warnings(entries: list[RosterRecord], dates: list[tuple[int, str]]) -> Iterator[Message]:
    if not entries:
        yield sentences(message("mistakes.roster_empty"), message("mistakes.right_file"))
    unknown = [entry for entry in entries if entry.details["licence_class"] not in ("", *_CLASSES.values())]
    for entry in unknown[:_MOST_WARNINGS]:
        call, written = entry.details["call"], entry.details["licence_class"][:60]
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


def _texts(data: bytes) -> list[str]:
    """Returns the text of a CSV file, or of each sheet of a workbook."""
    if len(data) > MAX_FILE_BYTES:
        too_large = message("mistakes.roster_too_large", size=MAX_FILE_BYTES // 1_000_000)
        raise InputError(sentences(too_large, message("mistakes.right_file")))
    container, encoding = container_of(data), encoding_of(data)
    if not container and not is_binary(data, encoding):
        return [decode_as(data, encoding)]
    try:
        sheets = read_sheets(data)
    except (NoText, Unreadable):
        raise InputError("mistakes.roster_unreadable") from None
    texts = []
    for sheet in sheets:
        csv.writer(text := io.StringIO(), lineterminator="\n").writerows(
            [" ".join(cell.split()) for cell in row] for row in sheet.rows
        )
        texts.append(tidy(text.getvalue()))
    return texts or [""]


def _records_of_sheets(texts: list[str]) -> list[tuple[int, dict[str, str]]]:
    """Returns the records of every sheet that has a roster's headings. With none, tells what the closest lacks."""
    counts = [len(_headings(text)[2].keys() & _REQUIRED) for text in texts]
    return [
        record for text, count in zip(texts, counts, strict=True) if count == max(counts) for record in _records(text)
    ]


def _rows(text: str, separator: str) -> Iterator[tuple[int, list[str]]]:
    """Yields each row that is not blank, with the line on which it starts."""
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
        raise InputError(_on_line(line, message("mistakes.roster_quote"))) from None


def _records(text: str) -> Iterator[tuple[int, dict[str, str]]]:
    """Yields the cells of each row under the headings, by column name."""
    separator, first_line, columns = _headings(text)
    if missing := [name for name in _REQUIRED if name not in columns]:
        code = "mistakes.roster_no_column" if columns else "mistakes.roster_no_headings"
        cure = message("mistakes.roster_headings", columns=", ".join(_REQUIRED))
        raise InputError(_on_line(first_line, message(code, columns=", ".join(missing)), cure))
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
    """Returns the separator, the line and the columns of the row that names most of them."""
    candidates = (
        (separator, line, _columns(next(csv.reader([row[:10_000]], delimiter=separator), [])))
        for separator in _SEPARATORS
        for line, row in enumerate(text.split("\n", _MOST_TITLE_ROWS)[:_MOST_TITLE_ROWS], 1)
    )
    return max(candidates, key=lambda found: len(found[2]), default=(",", 1, {}))


def _details(cells: dict[str, str], clubs: dict[str, str]) -> Details:
    club = latin(cells["club"]) if is_call(latin(cells["club"])) else cells["club"]
    town = f"{cells.get('postcode', '')} {cells.get('town', '')}".strip()
    return Details(
        call=_call(cells["call"]),
        # A club is one club however its rows spell it.
        club=clubs.setdefault(bare(club), club),
        licence_class=_licence_class(cells["class"]),
        club_station=_yes_or_no(cells, "club_station"),
        member=_yes_or_no(cells, "member"),
        email=cells.get("email", ""),
        name=cells.get("name", ""),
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
