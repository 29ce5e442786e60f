"""A table as CSV for a spreadsheet, and as JSON."""

import csv
from collections.abc import Iterator, Mapping, Sequence
from io import StringIO

import msgspec

from robot.reports.entrant.phrases import figure, table_name
from robot.reports.site.files import File
from robot.reports.site.pages import languages
from robot.text.style import Style
from robot.text.tables import cell_text
from robot.text.words import Words
from scoring.season.awards import CLUBS, PARTICIPATION

Record = Mapping[str, object]

_FORMULA_STARTS = ("=", "+", "-", "@")


def csv_files(style: Style, name: str, columns: Sequence[str], records: Sequence[Record]) -> Iterator[File]:
    """Writes a table once for each language, since Excel expects the separator and the decimal mark of its own.

    A column is headed by the wording `site.column_<name>`, or by itself if it is a date.
    """
    for language in languages(style):
        w, text = style.words(language), StringIO()
        writer = csv.writer(text, delimiter=";" if w("report.decimal_mark") == "," else ",")
        writer.writerow(column if column[0].isdigit() else w(f"site.column_{column}") for column in columns)
        writer.writerows([_cell(w, column, record.get(column)) for column in columns] for record in records)
        yield f"{name}.{language}.csv", text.getvalue().encode("utf-8-sig")


def json_file(name: str, document: Record) -> File:
    """Writes a document as JSON that no browser could take for markup."""
    return f"{name}.json", msgspec.json.encode(document).replace(b"<", b"\\u003c") + b"\n"


def _cell(w: Words, column: str, value: object) -> str:
    if isinstance(value, int | float):
        return figure(w, value)
    if column == "status":
        return w(f"judging.status_{value}")
    if column == "category" and value in (CLUBS, PARTICIPATION) and w.language != "en":
        return table_name(w, str(value))
    # Opened under the other language's settings, either separator would start a new cell, and so a formula.
    text = cell_text(value).replace(";", " ").replace(",", " ").strip()
    return f"'{text}" if text.startswith(_FORMULA_STARTS) else text
