"""The sheets of an .xlsx, .xls or .ods file.

The library reserves room for every cell up to a sheet's furthest, and ends the whole process if there is none. A file
of 2 KB can ask for 500 GB, so the library runs in a process of its own: see `workbook_child`.
"""

import json
import subprocess
import sys
from pathlib import Path
from typing import NamedTuple

from scoring.formats.documents.text_rows import NoText, row_text
from scoring.formats.limits import MAX_FILE_BYTES, MAX_SHEET_CELLS
from scoring.formats.notes import Unreadable
from scoring.formats.text import SHEET_BREAK

_CHILD = Path(__file__).with_name("workbook_child.py")
_DAMAGED = 3


class Worksheet(NamedTuple):
    name: str
    rows: list[list[str]]


def read_sheets(data: bytes) -> list[Worksheet]:
    """Returns the visible sheets that hold anything. Raises `NoText` for a damaged file,
    and `Unreadable` past a limit.
    """
    command = [sys.executable, "-P", str(_CHILD), str(MAX_SHEET_CELLS), str(MAX_FILE_BYTES), str(_DAMAGED)]
    child = subprocess.run(command, input=data, capture_output=True, check=False)
    if child.returncode == _DAMAGED:
        raise NoText("spreadsheet")
    if child.returncode:
        raise Unreadable("sheet_too_large", limit=MAX_SHEET_CELLS)
    return [Worksheet(name, rows) for name, rows in json.loads(child.stdout)]


def read_text(data: bytes) -> str:
    """Returns a line for each row. Several sheets follow one another, each under its name."""
    sheets = read_sheets(data)
    texts = ["".join(map(row_text, sheet.rows)) for sheet in sheets]
    if len(sheets) == 1:
        return texts[0]
    return f"{SHEET_BREAK}\n".join(f"{sheet.name}\n{text}" for sheet, text in zip(sheets, texts, strict=True))
