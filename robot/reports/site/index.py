"""The site's front page."""

import datetime as dt
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path
from zoneinfo import ZoneInfo

from msgspec import Struct

from robot.reports.site.files import File, write_files
from robot.reports.site.pages import page_files, shared_files
from robot.text.style import Style
from scoring.rules.schema import Rules

RECEPTION_STAGES = ("upcoming", "open", "closed")
"""Those in which an edition's only page says how to send a log, and who has."""


class Listing(Struct, frozen=True):
    """An edition as the front page shows it."""

    contest: str
    name: str
    organiser: str
    time_zone: str
    date: dt.date
    stage: str
    """upcoming, open, closed, claimed, unofficial or official."""
    deadline: dt.datetime

    @classmethod
    def of(cls, rules: Rules, date: dt.date, stage: str, deadline: dt.datetime) -> "Listing":
        return cls(rules.id, rules.name, rules.organiser, rules.time_zone, date, stage, deadline)


def write_index(folder: Path, style: Style, listings: Iterable[Listing], upload_url: str = "") -> bool:
    """Writes the front page, and returns whether it changed. It links only pages that are there, so write it last."""
    write_files(folder, shared_files(style))
    return write_files(folder, index_files(style, listings, lambda path: (folder / path).is_file(), upload_url))


def index_files(
    style: Style, listings: Iterable[Listing], exists: Callable[[str], bool], upload_url: str = ""
) -> Iterator[File]:
    """Renders the front page. `exists` tells whether the site has a file."""
    listings = list(listings)
    contests: dict[str, list[Listing]] = {each.contest: [] for each in listings}
    for listing in sorted(listings, key=lambda each: each.date, reverse=True):
        contests[listing.contest].append(listing)
    folders = {f"{each.contest}/{name}" for each in listings for name in (each.date, each.date.year, "records")}
    linked = {name for name in (*folders, "calls") if exists(f"{name}/index.html")}
    return page_files(
        style, "index", "index", "", contests=contests, linked=linked, zone=ZoneInfo, upload_url=upload_url
    )
