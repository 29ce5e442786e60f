"""An edition's pages until its logs are public: its rules, how to send a log, and who has sent one."""

import datetime as dt
from collections.abc import Collection, Iterator
from pathlib import Path
from typing import Any

from msgspec import Struct

from robot.reports.site.files import File, explain_faults, replace_folder
from robot.reports.site.pages import page_files, rules_files
from robot.text.style import Style
from scoring.rules.edition import Edition


class SentLog(Struct, frozen=True):
    """All that is public of a log before the claimed results."""

    call: str
    category: str | None
    band: str
    received: dt.datetime


class Reception(Struct, frozen=True):
    edition: Edition
    stage: str
    """upcoming, open or closed."""
    address: str
    """The robot's mail address."""
    upload_url: str
    """Of the upload page, or "" where the robot serves none."""
    logs: list[SentLog]

    @property
    def path(self) -> str:
        return f"{self.edition.rules.id}/{self.edition.date}"


def reception_files(style: Style, reception: Reception) -> Iterator[File]:
    """Renders the pages, with names that start from the edition's folder."""
    frame: dict[str, Any] = {
        "edition": reception.edition,
        "stage": reception.stage,
        "tabs": {"send": "index", "rules": "rules"},
    }
    yield from page_files(style, "reception", "index", "../../", reception=reception, **frame)
    yield from rules_files(style, **frame)


def write_reception(folder: Path, style: Style, reception: Reception) -> None:
    """Replaces `<folder>/<contest>/<date>/` with these pages."""
    replace_folder(folder / reception.path, reception_files(style, reception))


def remove_receptions(folder: Path, contest: str, kept: Collection[str]) -> None:
    """Removes the page of each edition that was expected and not held. `kept` has the paths of those that are listed.

    A folder that holds anything else is left alone.
    """
    with explain_faults(folder):
        for edition in (folder / contest).glob("????-??-??"):
            if f"{contest}/{edition.name}" not in kept and edition.is_dir():
                names = {path.name for path in edition.iterdir()}
                if "index.html" in names and all(name.startswith(("index.", "rules.")) for name in names):
                    replace_folder(edition, ())
