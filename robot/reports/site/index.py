"""The site's front page."""

import datetime as dt
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path
from zoneinfo import ZoneInfo

from msgspec import Struct

from robot.reports.site.files import File, write_files
from robot.reports.site.pages import page, shared_files
from robot.text.style import Style
from scoring.rules.schema import Rules

_PUBLIC_STAGES = ("claimed", "unofficial", "official")


class Listing(Struct, frozen=True):
    rules: Rules
    date: dt.date
    stage: str
    """open, closed, claimed, unofficial or official."""
    deadline: dt.datetime


class Item(Struct, frozen=True):
    """As much of a listing as the page shows."""

    contest: str
    name: str
    organiser: str
    time_zone: str
    date: dt.date
    stage: str
    deadline: dt.datetime


def write_index(folder: Path, style: Style, listings: Iterable[Listing]) -> None:
    """Links only pages that are there, so it comes after `write_edition` and `write_season`."""
    items = list(map(item_of, listings))
    write_files(folder, index_files(style, items, lambda path: (folder / path / "index.html").is_file()))


def item_of(listing: Listing) -> Item:
    rules = listing.rules
    return Item(rules.id, rules.name, rules.organiser, rules.time_zone, listing.date, listing.stage, listing.deadline)


def index_files(style: Style, items: list[Item], exists: Callable[[str], bool]) -> Iterator[File]:
    contests: dict[str, list[Item]] = {item.contest: [] for item in items}
    for item in sorted(items, key=lambda item: item.date, reverse=True):
        contests[item.contest].append(item)
    paths = {f"{item.contest}/{item.date}" for item in items if item.stage in _PUBLIC_STAGES}
    paths |= {f"{item.contest}/{item.date.year}" for item in items}
    yield from shared_files(style)
    yield from page(style, "index", "index", "", contests=contests, linked=set(filter(exists, paths)), zone=ZoneInfo)
