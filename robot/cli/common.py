"""The options and the ways of printing that the commands share. Importing this costs nothing."""

import os
import sys
from collections.abc import Iterable, Sequence
from datetime import UTC, date, datetime
from pathlib import Path
from typing import Any

import click
import msgspec

from robot.text.words import LANGUAGES
from scoring.common.days import read_day

_YEARS = range(1980, 2200)


class _Day(click.ParamType[date]):
    name = "date"

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> date:
        day = read_day(str(value)) or date.min
        if day.year not in _YEARS:
            self.fail(f"{value!r} is no date. Write it as 2027-03-12 or 12.3.2027.", param, ctx)
        return day


class _Time(click.ParamType[datetime]):
    name = "time"

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> datetime:
        try:
            moment = datetime.fromisoformat(str(value))
        except ValueError:
            moment = None
        if not moment or not moment.tzinfo or moment.year not in _YEARS:
            self.fail(f"{value!r} is no time with an offset. Write it as 2027-03-15T23:59+01:00.", param, ctx)
        return moment.astimezone(UTC)


class InputPath(click.Path):
    """A path to read. Of one in a folder that is closed to this user, click would say that it does not exist."""

    def __init__(self, file_okay: bool = True, dir_okay: bool = True) -> None:
        super().__init__(exists=True, file_okay=file_okay, dir_okay=dir_okay, path_type=Path)

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> Any:
        try:
            Path(value).stat()
            is_closed = not os.access(value, os.R_OK)
        except OSError as fault:
            is_closed = isinstance(fault, PermissionError)
        if is_closed:
            cure = "Copy it to /tmp, and see that the copy is readable for that user."
            self.fail(f"The user that the robot runs as may not read {str(value)!r}. {cure}", param, ctx)
        return super().convert(value, param, ctx)


FILE = InputPath(dir_okay=False)
DAY = _Day()
TIME = _Time()
YEAR = click.IntRange(_YEARS.start, _YEARS.stop - 1)

language_option = click.option(
    "--language", type=click.Choice(LANGUAGES), default="en", show_default=True, help="The language of the output."
)
country_file_option = click.option(
    "--country-file",
    type=FILE,
    metavar="FILE",
    help="cty.dat, for a contest that counts countries. Default: that of the package hamradio-files.",
)
json_option = click.option("--json", "as_json", is_flag=True, help="Print one JSON document and nothing else.")


def print_json(document: object) -> None:
    """Prints a document as JSON. Bytes are JSON already."""
    sys.stdout.flush()
    sys.stdout.buffer.write(document if isinstance(document, bytes) else msgspec.json.encode(document))
    sys.stdout.buffer.write(b"\n")
    sys.stdout.buffer.flush()


def print_table(headings: Sequence[str], rows: Iterable[Sequence[object]], title: str = "") -> None:
    from robot.text.tables import text_table

    if title:
        click.secho(f"\n{printable(title)}", bold=True)
    click.echo(text_table(headings, rows))


def printable(text: object) -> str:
    """Blanks control characters, so that entrants' text cannot steer the manager's terminal."""
    return "".join(character if character.isprintable() or character == "\n" else " " for character in str(text))
