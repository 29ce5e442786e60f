"""The site's front page, and each contest's own."""

import datetime as dt
from collections.abc import Callable, Iterable, Iterator
from operator import attrgetter
from pathlib import Path
from zoneinfo import ZoneInfo

from msgspec import Struct

from robot.reports.site.files import File, write_files
from robot.reports.site.pages import page_files, shared_files
from robot.text.style import Style
from scoring.rules.edition import Edition
from scoring.season.summary import Summary

RECEPTION_STAGES = ("upcoming", "open", "closed")
"""Those in which an edition's pages only give the rules, and say how to send a log and who has."""
RESULT_STAGES = ("unofficial", "official")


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
    start: dt.datetime | None = None
    end: dt.datetime | None = None
    winners: tuple[tuple[str | None, str, int], ...] = ()
    """Each category, call and score. Only the latest results need them."""

    @classmethod
    def of(cls, edition: Edition, stage: str, deadline: dt.datetime, summary: Summary | None = None) -> "Listing":
        rules, rows = edition.rules, summary.entries if summary else ()
        winners = tuple((row.category, row.call, row.score) for row in rows if row.place == 1)
        names = rules.id, rules.name, rules.organiser, rules.time_zone
        return cls(*names, edition.date, stage, deadline, edition.start, edition.end, winners)

    @property
    def path(self) -> str:
        return f"{self.contest}/{self.date}"


def write_index(folder: Path, style: Style, listings: Iterable[Listing], upload_url: str = "") -> bool:
    """Writes these pages, and returns whether any changed. They link only pages that are there, so write them last."""
    write_files(folder, shared_files(style))
    return write_files(folder, index_files(style, listings, lambda path: (folder / path).is_file(), upload_url))


def index_files(
    style: Style, listings: Iterable[Listing], exists: Callable[[str], bool], upload_url: str = ""
) -> Iterator[File]:
    """Renders the front page, and then the same for each contest alone. `exists` tells whether the site has a file."""
    listings = list(listings)
    contests: dict[str, list[Listing]] = {each.contest: [] for each in listings}
    for listing in sorted(listings, key=attrgetter("date"), reverse=True):
        contests[listing.contest].append(listing)
    folders = {f"{each.contest}/{name}" for each in listings for name in (each.date, each.date.year, "records")}
    linked = {name for name in (*folders, "calls") if exists(f"{name}/index.html")}
    with_rules = {each.path for each in listings if exists(f"{each.path}/rules.en.html")}
    values = {"linked": linked, "with_rules": with_rules, "zone": ZoneInfo, "upload_url": upload_url}
    yield from page_files(style, "index", "index", "", contests=contests, **_news(listings), **values)
    for contest, own in contests.items():
        yield from page_files(
            style, "index", f"{contest}/index", "../", contests={contest: own}, **_news(own), **values
        )


def _news(listings: list[Listing]) -> dict[str, object]:
    """Picks what a page begins with: the next contest, those that take logs, and the latest results."""
    by_date = sorted(listings, key=attrgetter("date"))
    return {
        "coming": next((each for each in by_date if each.stage == "upcoming"), None),
        "taking_logs": [each for each in by_date if each.stage == "open"],
        "latest": next((each for each in reversed(by_date) if each.stage in RESULT_STAGES), None),
    }
