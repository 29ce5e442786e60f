"""A log in a spreadsheet, whose dates, times and numbers are values and not text."""

import io
import zipfile
from datetime import date, datetime, time
from xml.sax.saxutils import escape

import openpyxl
import pytest
import xlwt

from scoring import Edition, load_rules, read_log
from tests.formats.samples import FIXTURES, JUNE, codes, read, shown, text_of, xlsx_file

QSOS = shown(read(text_of("table.csv"), JUNE))
DAY = date(2009, 6, 28)
SHEETS = {
    "Zbirni list": [["Pozivni znak", "YU1XY"], ["Okrug", "ČA"], ["Datum", DAY], ["Ukupno poena", 13]],
    "CW": [
        ["Datum", "Vreme", "Znak", "Predato", "", "Primljeno"],
        [DAY, time(19, 31), "YU7CD", 599, 1, 599, 4, "NS"],
        [DAY, time(19, 35), "YU1ADO", 599, 2, 599, "", "VD"],
        [DAY, time(19, 40), "S51AB", 599, 3, 579, 11],
    ],
    "Prazan": [],
    "SSB": [
        ["Znak", "Primljeno", "", "", "Predato", "", "Vreme"],
        ["YU5GH", 59, 27, "ŠA", 59, 4, datetime.combine(DAY, time(20, 16))],
        ["YT1IJ", 59, 35, "BG", 59, 5, datetime.combine(DAY, time(20, 20))],
    ],
}


def xls_file(sheets):
    workbook, formats = xlwt.Workbook(), {date: "dd.mm.yyyy", time: "hh:mm", datetime: "dd.mm.yyyy hh:mm"}
    for name, rows in sheets.items():
        sheet = workbook.add_sheet(name)
        for line, row in enumerate(rows):
            for at, cell in enumerate(row):
                sheet.write(line, at, cell, xlwt.easyxf(num_format_str=formats.get(type(cell), "General")))
    workbook.save(stream := io.BytesIO())
    return stream.getvalue()


def ods_cell(cell):
    if isinstance(cell, date):
        value = f'office:value-type="date" office:date-value="{cell.isoformat()}"'
    elif isinstance(cell, time):
        value = f'office:value-type="time" office:time-value="PT{cell:%HH%MM%S}S"'
    elif isinstance(cell, int):
        value = f'office:value-type="float" office:value="{cell}"'
    else:
        value = 'office:value-type="string"'
    return f"<table:table-cell {value}><text:p>{escape(str(cell))}</text:p></table:table-cell>"


def ods_file(sheets):
    tables = ""
    for name, rows in sheets.items():
        body = "".join(f"<table:table-row>{''.join(map(ods_cell, row))}</table:table-row>" for row in rows)
        tables += f'<table:table table:name="{name}">{body}</table:table>'
    with zipfile.ZipFile(stream := io.BytesIO(), "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest:manifest/>")
        archive.writestr("content.xml", f"<office:document-content>{tables}</office:document-content>")
    return stream.getvalue()


@pytest.mark.parametrize("kind", ["xlsx", "xls", "ods"])
def test_a_sheet_as_libreoffice_saves_it(kind):
    assert shown(read((FIXTURES / f"table.{kind}").read_bytes(), JUNE)) == QSOS


@pytest.mark.parametrize("write", [xlsx_file, xls_file, ods_file])
def test_a_summary_and_a_sheet_for_each_period_are_one_log(write):
    reading = read(write(SHEETS), JUNE)
    (log,) = reading.logs
    assert (shown(reading), log.call, log.header.claimed_score) == (QSOS, "YU1XY", 13)
    assert not {"date_assumed", "not_a_row", "doubtful_layout"} & set(codes(reading))


def test_a_time_stored_a_moment_short_keeps_its_minute():
    rows = [[time(19, 30, 59, 999_000), *SHEETS["CW"][1][2:]], *(row[1:] for row in SHEETS["CW"][2:])]
    assert shown(read(xlsx_file({"CW": rows}), JUNE))[0].startswith("2009-06-28 19:31")


def test_a_sheet_that_repeats_another_is_counted_once():
    reading = read(xlsx_file(SHEETS | {"CW (2)": SHEETS["CW"]}), JUNE)
    assert shown(reading) == QSOS
    assert [it.values["lines"] for it in reading.problems if it.code == "reading.sheet_repeats"] == ["20–22"]


def test_a_copy_with_another_exchange_is_named():
    copy = [["NI" if cell == "NS" else cell for cell in row] for row in SHEETS["CW"]]
    reading = read(xlsx_file(SHEETS | {"CW (2)": copy}), JUNE)
    assert shown(reading) == QSOS
    assert [it.values["lines"] for it in reading.problems if it.code == "reading.sheets_differ"] == ["20"]


@pytest.mark.parametrize(("stored", "day"), [(date(2027, 10, 9), "2027-09-10"), (date(2027, 10, 8), "2027-10-08")])
def test_a_date_whose_day_became_its_month_is_turned_back(stored, day):
    rows = [[stored, time(17, n), f"YU{n}CD", 599, n, "CA", 599, 3 * n, "NS"] for n in range(1, 6)]
    reading = read_log(xlsx_file({"Log": rows}), Edition(load_rules("yu-kt-maraton"), date(2027, 9, 10)), "YU1AB.xlsx")
    assert {qso[:10] for qso in shown(reading)} == {day}
    assert ("date_turned" in codes(reading)) == (day != stored.isoformat())


def test_a_hidden_sheet_is_not_read():
    workbook = openpyxl.load_workbook(io.BytesIO(xlsx_file(SHEETS)))
    workbook["SSB"].sheet_state = "hidden"
    workbook.save(stream := io.BytesIO())
    assert shown(read(stream.getvalue(), JUNE)) == QSOS[:3]


def test_a_cell_far_from_the_rest_is_refused_with_the_reason():
    workbook = openpyxl.Workbook()
    workbook.active["A1"] = workbook.active["XFD1048576"] = "x"
    workbook.save(stream := io.BytesIO())
    assert codes(read(stream.getvalue(), JUNE)) == ["sheet_too_large"]
