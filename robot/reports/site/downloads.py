"""What the site offers beside its pages: tables as CSV and JSON, bulletins and diplomas."""

import csv
from collections.abc import Iterable, Iterator, Mapping, Sequence
from datetime import date
from io import StringIO

import msgspec

from robot.reports.entrant.phrases import figure, table_name
from robot.reports.result_tables import PastEdition, PastYear
from robot.reports.site.files import File, diploma_path
from robot.reports.site.pages import languages
from robot.text.style import Style
from robot.text.tables import cell_text
from robot.text.words import Words
from scoring.rules.schema import Rules
from scoring.season.awards import CLUBS, PARTICIPATION, Award

Record = Mapping[str, object]

_FORMULA_STARTS = ("=", "+", "-", "@")


def csv_files(style: Style, name: str, columns: Sequence[str], records: Sequence[Record]) -> Iterator[File]:
    """Writes a table once for each language, since Excel expects the separator and the decimal mark of its own.

    A column is headed by the wording `site.column_<name>`, after its period or band if it is named `<name>:<part>`.
    One that is a date is headed by itself.
    """
    for language in languages(style):
        w, text = style.words(language), StringIO()
        writer = csv.writer(text, delimiter=";" if w("report.decimal_mark") == "," else ",")
        writer.writerow(_heading(w, column) for column in columns)
        writer.writerows([_cell(w, column, record.get(column)) for column in columns] for record in records)
        yield f"{name}.{language}.csv", text.getvalue().encode("utf-8-sig")


def json_file(name: str, document: Record) -> File:
    """Writes a document as JSON that no browser could take for markup."""
    return f"{name}.json", msgspec.json.encode(document).replace(b"<", b"\\u003c") + b"\n"


def bulletin_files(style: Style, results: PastEdition | PastYear) -> Iterator[File]:
    """Renders the bulletin, without any person's name, in each language."""
    from robot.reports.diplomas.bulletin import bulletin_pdf

    for language in languages(style):
        yield f"bulletin.{language}.pdf", bulletin_pdf(style, results, language=language)


def diploma_files(style: Style, rules: Rules, awards: Iterable[Award], when: date | int) -> Iterator[File]:
    """Renders each award's diploma, without any person's name."""
    from robot.reports.diplomas import public_diploma_pdf

    for award in awards:
        yield diploma_path(award.station or award.call, award.category), public_diploma_pdf(style, rules, award, when)


def _heading(w: Words, column: str) -> str:
    name, _, part = column.partition(":")
    return column if column[0].isdigit() else _cell(w, "", f"{part} {w(f'site.column_{name}')}")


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
