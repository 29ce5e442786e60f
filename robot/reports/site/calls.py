"""A page for each call: its results in every contest and year, with its reports and diplomas."""

import datetime as dt
import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from pathlib import Path

from msgspec import Struct

from robot.reports.result_tables import PastEdition, PastYear
from robot.reports.site.files import File, diploma_path, file_stem, replace_folder
from robot.reports.site.pages import languages, page_files
from robot.text.style import Style
from scoring.rules.schema import Rules
from scoring.season.awards import CLUBS, PARTICIPATION


class Result(Struct, kw_only=True):
    """One row of a call's page."""

    holder: str
    """The home call, or the club, whose name is on its files."""
    rules: Rules
    when: dt.date | int
    """An edition's day, or the year of a year's table."""
    category: str | None
    status: str = "ranked"
    place: int | None
    ranked: int
    """How many have a place in the category."""
    score: float
    final: bool
    report: str = ""
    """Its path from the site's top folder, without the language and the suffix; "" if there is none."""
    diploma: str = ""

    @property
    def folder(self) -> str:
        return f"{self.rules.id}/{self.when}"

    @property
    def is_year(self) -> bool:
        return isinstance(self.when, int)


def write_calls(
    folder: Path, style: Style, editions: Iterable[PastEdition], years: Iterable[PastYear], *, public_reports: bool
) -> None:
    """Replaces `<folder>/calls/`. It links only reports and diplomas that are there, so write those first."""
    results: dict[str, list[Result]] = defaultdict(list)
    other_calls: dict[str, set[str]] = defaultdict(set)
    for edition in editions:
        for result in _edition_results(edition):
            report = f"{result.folder}/reports/{file_stem(result.holder)}"
            is_public = public_reports and result.category != CLUBS
            if is_public and (folder / f"{report}.{languages(style)[0]}.html").is_file():
                result.report = report
            results[result.holder].append(result)
    for year in years:
        for calls, result in _year_results(year):
            for call in calls:
                results[call].append(result)
                other_calls[call] |= calls - {call}
    for own in results.values():
        own.sort(key=_place_in_time, reverse=True)
        for result in own:
            diploma = f"{result.folder}/{diploma_path(result.holder, result.category)}"
            if result.final and result.status in ("ranked", "unranked") and (folder / diploma).is_file():
                result.diploma = diploma
    replace_folder(folder / "calls", _files(style, results, other_calls) if results else ())


def _files(style: Style, results: dict[str, list[Result]], other_calls: dict[str, set[str]]) -> Iterator[File]:
    groups: dict[str, list[str]] = defaultdict(list)
    for call in sorted(results):
        groups[_group_of(call)].append(call)
    yield from page_files(style, "calls", "index", "../", groups=groups)
    for call, own in results.items():
        contests: dict[str, list[Result]] = defaultdict(list)
        for result in own:
            contests[result.rules.id].append(result)
        others = sorted(other_calls[call])
        yield from page_files(style, "call", file_stem(call), "../", call=call, contests=contests, others=others)


def _group_of(call: str) -> str:
    """Returns a call up to its last digit, as in "YU1", or the first letter of a name that has none."""
    prefix = re.match(r"[A-Z0-9]{1,3}\d", call)
    return prefix[0] if prefix else call[:1]


def _place_in_time(result: Result) -> tuple[int, dt.date]:
    """Sorts a year's table after that year's editions."""
    return (result.when, dt.date.max) if isinstance(result.when, int) else (result.when.year, result.when)


def _edition_results(edition: PastEdition) -> Iterator[Result]:
    rules, summary, final = edition.rules, edition.summary, edition.official
    ranked = Counter(row.category for row in summary.entries if row.place)
    for row in summary.entries:
        yield Result(
            holder=row.station,
            rules=rules,
            when=summary.date,
            category=row.category,
            status=row.status,
            place=row.place,
            ranked=ranked[row.category],
            score=row.score,
            final=final,
        )
    for club in summary.clubs:
        yield Result(
            holder=club.club,
            rules=rules,
            when=summary.date,
            category=CLUBS,
            place=club.place,
            ranked=len(summary.clubs),
            score=club.score,
            final=final,
        )


def _year_results(year: PastYear) -> Iterator[tuple[set[str], Result]]:
    """Yields each row of a year's table, with all the calls under which it was earned."""
    table = year.table
    rows = [(each.call, each.stations, each.category, each.place, each.score) for each in table.entries]
    rows += [(each.club, (), CLUBS, each.place, each.score) for each in table.clubs]
    rows += [(each.club, (), PARTICIPATION, each.place, each.score) for each in table.participation]
    ranked = Counter(category for _, _, category, _, _ in rows)
    for holder, stations, category, place, score in rows:
        result = Result(
            holder=holder,
            rules=year.rules,
            when=year.year,
            category=category,
            place=place,
            ranked=ranked[category],
            score=score,
            final=year.final,
        )
        yield {holder, *stations}, result
