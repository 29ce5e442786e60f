"""What the tests of the readers share."""

import io
from datetime import date
from pathlib import Path

import docx
import openpyxl

from robot.text.words import Words
from scoring.common.exchange import Field
from scoring.common.log import from_minute
from scoring.formats import Hints, read_file

FIXTURES = Path(__file__).parent / "fixtures"

_CODE = Field(
    "code",
    codes=("BG", "CA", "KS", "NI", "NS", "SA", "VC", "VD", "VR"),
    aliases={"ČA": "CA", "KŠ": "KS", "ŠA": "SA", "VŠ": "VC", "VIDOVDAN": "VD"},
)
HF = Hints((Field("report"), Field("serial", omitted_with=("VD",)), _CODE), date(2017, 3, 10))
JUNE = Hints(HF.exchange, date(2009, 6, 28), "YU1AB")
VHF = Hints((Field("report"), Field("serial"), Field("locator")), date(2012, 3, 3))
HINTS = {"cabrillo.log": HF, "band.edi": VHF, "table.csv": JUNE, "records.adi": HF}


def text_of(name):
    return (FIXTURES / name).read_text("utf-8")


def read(content, hints=HF):
    """Also proves that each problem can be put into words."""
    reading = read_file(content.encode() if isinstance(content, str) else content, hints)
    for problem in reading.problems:
        assert Words("en").problem(problem) != Words("sr").problem(problem)
    return reading


def codes(reading):
    return [problem.code.removeprefix("reading.") for problem in reading.problems]


def show(qso):
    """A QSO on one line; a missing value is a dash."""
    values = (qso.band, qso.khz, qso.mode, qso.call, *qso.sent, "/", *qso.received)
    words = [f"{from_minute(qso.minute):%Y-%m-%d %H:%M}", *(str(value or "-") for value in values), qso.mark]
    return " ".join(words).strip()


def shown(reading):
    assert reading.accepted, reading.problems
    return [show(qso) for log in reading.logs for qso in log.qsos]


def word_file(paragraphs, rows=()):
    document = docx.Document()
    for paragraph in paragraphs:
        document.add_paragraph(paragraph)
    table = document.add_table(0, max(map(len, rows), default=1))
    for row in rows:
        for cell, value in zip(table.add_row().cells, row, strict=True):
            cell.text = value
    document.save(stream := io.BytesIO())
    return stream.getvalue()


def xlsx_file(sheets):
    """Takes each sheet's rows by its name."""
    workbook = openpyxl.Workbook(write_only=True)
    for name, rows in sheets.items():
        sheet = workbook.create_sheet(name)
        for row in rows:
            # A text that begins with = would be saved as a formula.
            sheet.append([f" {cell}" if cell == "=" else cell for cell in row])
    workbook.save(stream := io.BytesIO())
    return stream.getvalue()
