"""The page of a year's table."""

from collections.abc import Iterable, Iterator
from pathlib import Path

from robot.reports.result_tables import PastYear, year_notices, year_tables
from robot.reports.site.downloads import Record, bulletin_files, csv_files, json_file
from robot.reports.site.files import File, replace_folder, write_files
from robot.reports.site.pages import page_files, shared_files
from robot.text.style import Style
from scoring.season.awards import CLUBS, PARTICIPATION
from scoring.season.table import SeasonClub, SeasonEntry


def write_season(folder: Path, style: Style, year: PastYear, diplomas: Iterable[File] = ()) -> None:
    """Replaces `<folder>/<contest>/<year>/`, and removes it for a table with no editions.

    The table must be made of published editions only. Those whose pages are written already are linked.
    """
    write_files(folder, shared_files(style))
    contest = folder / year.rules.id
    files = _season_files(contest, style, year, dict(diplomas))
    replace_folder(contest / str(year.year), files if year.table.dates else ())


def _season_files(contest: Path, style: Style, year: PastYear, diplomas: dict[str, bytes]) -> Iterator[File]:
    table, about = year.table, {"year": year.year, "final": year.final}
    linked = [day for day in table.dates if (contest / str(day) / "index.html").is_file()]
    values = {"past": year, "tables_of": year_tables, "notices_of": year_notices, "diplomas": diplomas}
    yield from page_files(style, "season", "index", "../../", linked=linked, **values)
    yield from bulletin_files(style, year)
    yield from diplomas.items()

    standings = {
        "entries": [{"call": each.call, "category": each.category} | _standing(each) for each in table.entries],
        "clubs": [{"club": each.club} | _standing(each) for each in table.clubs],
        "participation": [{"club": each.club} | _standing(each) for each in table.participation],
    }
    yield json_file("season", {"contest": year.rules.id, **about, **standings})

    rows = [_row(each.category, each.call, each) for each in table.entries]
    rows += [_row(CLUBS, each.club, each) for each in table.clubs]
    rows += [_row(PARTICIPATION, each.club, each) for each in table.participation]
    columns = ["category", "place", "call", "score", *map(str, table.dates), "not_summed"]
    yield from csv_files(style, "season", columns, rows)


def _standing(entry: SeasonEntry | SeasonClub) -> dict[str, object]:
    return {"place": entry.place, "score": entry.score, "editions": entry.figures}


def _row(category: str, call: str, entry: SeasonEntry | SeasonClub) -> Record:
    figures = {str(figure.date): figure.value for figure in entry.figures}
    not_summed = " ".join(str(figure.date) for figure in entry.figures if not figure.counts)
    return {
        "category": category,
        "place": entry.place,
        "call": call,
        "score": entry.score,
        **figures,
        "not_summed": not_summed,
    }
