"""The page of a year's table."""

from collections.abc import Iterator
from pathlib import Path

from robot.reports.site.downloads import Record, csv_files, json_file
from robot.reports.site.files import File, replace_folder, write_files
from robot.reports.site.pages import page, shared_files
from robot.text.style import Style
from scoring.rules.schema import Rules
from scoring.season.awards import CLUBS, PARTICIPATION
from scoring.season.table import SeasonClub, SeasonEntry, SeasonTable


def write_season(folder: Path, style: Style, rules: Rules, year: int, table: SeasonTable, *, final: bool) -> None:
    """Replaces `<folder>/<contest>/<year>/`, and removes it for a table with no editions.

    The table must be made of published editions only. Those whose pages are written already are linked.
    """
    write_files(folder, shared_files(style))
    contest = folder / rules.id
    replace_folder(contest / str(year), _files(contest, style, rules, year, table, final) if table.dates else ())


def _files(contest: Path, style: Style, rules: Rules, year: int, table: SeasonTable, final: bool) -> Iterator[File]:
    linked = [day for day in table.dates if (contest / str(day) / "index.html").is_file()]
    yield from page(style, "season", "index", "../../", rules=rules, year=year, table=table, final=final, linked=linked)

    entries = [{"call": each.call, "category": each.category} | _standing(each) for each in table.entries]
    clubs, turnout = (
        [{"club": each.club} | _standing(each) for each in part] for part in (table.clubs, table.participation)
    )
    about = {"contest": rules.id, "year": year, "final": final}
    yield json_file("season", about | {"entries": entries, "clubs": clubs, "participation": turnout})

    rows = [_row(each.category, each.call, each) for each in table.entries]
    rows += [_row(CLUBS, each.club, each) for each in table.clubs]
    rows += [_row(PARTICIPATION, each.club, each) for each in table.participation]
    yield from csv_files(style, "season", ["category", "place", "call", "score", *map(str, table.dates)], rows)


def _standing(entry: SeasonEntry | SeasonClub) -> dict[str, object]:
    return {"place": entry.place, "score": entry.score, "editions": entry.figures}


def _row(category: str, call: str, entry: SeasonEntry | SeasonClub) -> Record:
    figures = {str(figure.date): figure.value for figure in entry.figures}
    return {"category": category, "place": entry.place, "call": call, "score": entry.score, **figures}
