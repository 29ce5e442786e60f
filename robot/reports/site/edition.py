"""The pages of one edition."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

from msgspec import to_builtins

from robot.reports.entrant import Publication, Reports
from robot.reports.site.chart import rate_chart
from robot.reports.site.claims import claims, public_logs, received
from robot.reports.site.downloads import csv_files, json_file
from robot.reports.site.files import File, file_stem, replace_folder, write_files
from robot.reports.site.map import qso_map
from robot.reports.site.pages import page, shared_files
from robot.text.style import Style
from scoring.entries.results import Results
from scoring.season.summary import Row, Summary, summarise

_ROOT = "../../"


def write_edition(
    folder: Path, style: Style, results: Results, publication: Publication, *, public_reports: bool
) -> None:
    """Replaces `<folder>/<contest>/<date>/` as a whole. At the stage "closed" nothing is public, so it is removed."""
    edition = results.edition
    write_files(folder, shared_files(style))
    files = edition_files(style, results, publication, public_reports)
    replace_folder(folder / edition.rules.id / str(edition.date), files)


def edition_files(style: Style, results: Results, publication: Publication, public_reports: bool) -> Iterator[File]:
    if publication.stage == "closed":
        return
    edition, summary = results.edition, summarise(results)
    # The first tab is the folder's index.
    tabs = {"results": "index", "claimed": "claimed"} if publication.has_results else {"claimed": "index"}
    frame = {"edition": edition, "publication": publication, "tabs": tabs | {"logs": "logs"}}
    about = {"contest": edition.rules.id, "date": edition.date, "stage": publication.stage}

    logs, claimed = received(edition.rules, results.entries), claims(results, summary)
    yield from public_logs(edition.rules, logs)
    yield from page(style, "logs", "logs", _ROOT, logs=list(logs.values()), **frame)
    yield from page(style, "claimed", tabs["claimed"], _ROOT, groups=_by_category(claimed), **frame)
    yield from csv_files(style, "claimed", ["category", "call", "qsos", "claimed"], to_builtins(claimed))
    yield json_file("claimed", about | {"entries": claimed})
    if not publication.has_results:
        return

    reports = {row.station: f"reports/{file_stem(row.station)}" for row in summary.entries if public_reports}
    yield from _results(style, results, summary, about, frame | {"reports": reports})
    yield from _reports(style, results, reports, frame | {"logs": logs}) if reports else ()


def _results(
    style: Style, results: Results, summary: Summary, about: dict[str, Any], frame: dict[str, Any]
) -> Iterator[File]:
    rules = results.edition.rules
    competing = [row for row in summary.entries if row.status != "checklog"]
    check_logs = {row.station: row for row in summary.entries if row.status == "checklog"}
    tables = {"groups": _by_category(competing), "clubs": summary.clubs}
    yield from page(style, "results", "index", _ROOT, check_logs=list(check_logs.values()), **tables, **frame)

    # A row also holds a name, so its public fields are picked one by one.
    columns = ["category", "place", "call", "status", "qsos", "counted", "claimed", "score"]
    columns += ["percent"] * rules.score.percent + ["club"] * bool(rules.clubs)
    entries = [_public(row, columns) for row in summary.entries]
    clubs = [{"club": club.club, "place": club.place, "score": club.score} for club in summary.clubs]
    yield from csv_files(style, "results", columns, entries)
    yield from csv_files(style, "clubs", ["place", "club", "score"], clubs) if clubs else ()
    yield json_file("results", about | {"entries": entries} | ({"clubs": clubs} if rules.clubs else {}))


def _public(row: Row, columns: list[str]) -> dict[str, object]:
    return {column: getattr(row, column) for column in columns}


def _reports(style: Style, results: Results, paths: dict[str, str], frame: dict[str, Any]) -> Iterator[File]:
    edition, reports = results.edition, Reports(results, style, public=True)
    has_locators = edition.rules.field_index("locator") is not None
    for station, path in paths.items():
        values = reports.values(station)
        entries = [found.entry for found in values["findings"]]
        pictures = {
            "maps": [each for entry in entries if has_locators and (each := qso_map(edition.rules, entry))],
            "chart": None if has_locators else rate_chart(edition, [line for each in entries for line in each.lines]),
        }
        yield from page(style, "report", path, "../" + _ROOT, **(frame | values | pictures))


def _by_category(rows: list[Any]) -> dict[str | None, list[Any]]:
    groups: dict[str | None, list[Any]] = {}
    for row in rows:
        groups.setdefault(row.category, []).append(row)
    return groups
