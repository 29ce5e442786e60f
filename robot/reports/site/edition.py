"""The pages of an edition whose logs are public."""

from collections.abc import Iterable, Iterator
from itertools import chain
from pathlib import Path, PurePosixPath
from typing import Any

from msgspec import to_builtins

from robot.reports.entrant import Publication, Reports
from robot.reports.site.chart import rate_chart
from robot.reports.site.claims import claims, public_logs, received_logs
from robot.reports.site.downloads import csv_files, json_file
from robot.reports.site.files import File, file_stem, replace_folder, write_files
from robot.reports.site.map import qso_map
from robot.reports.site.pages import page_files, shared_files
from robot.reports.zips import zipped
from robot.text.style import Style
from scoring.entries.results import Results
from scoring.season.summary import Summary, summarise

_ROOT = "../../"


def write_edition(
    folder: Path,
    style: Style,
    results: Results,
    publication: Publication,
    *,
    public_reports: bool,
    summary: Summary | None = None,
    diplomas: Iterable[File] = (),
    call_pages: bool = False,
) -> None:
    """Replaces `<folder>/<contest>/<date>/` as a whole. At the stage "closed" nothing is public, so it is removed.

    The tables show `summary`, the stored one, where it is given. With `call_pages`, the site has a page for each call.
    """
    edition = results.edition
    write_files(folder, shared_files(style))
    pages = edition_files(style, results, summary or summarise(results), publication, public_reports, call_pages)
    replace_folder(folder / edition.rules.id / str(edition.date), chain(pages, diplomas))


def edition_files(
    style: Style, results: Results, summary: Summary, publication: Publication, public_reports: bool, call_pages: bool
) -> Iterator[File]:
    """Renders all that is public of an edition at its stage."""
    if publication.stage == "closed":
        return
    edition = results.edition
    # The first tab is the folder's index.
    tabs = {"results": "index", "claimed": "claimed"} if publication.has_results else {"claimed": "index"}
    frame = {"edition": edition, "publication": publication, "tabs": tabs | {"logs": "logs"}, "call_pages": call_pages}
    about = {"contest": edition.rules.id, "date": edition.date, "stage": publication.stage}

    logs, claimed = received_logs(edition.rules, results.entries), claims(results, summary)
    files = list(public_logs(edition.rules, logs))
    yield from files
    if files:
        yield "logs.zip", zipped([(PurePosixPath(path).name, content) for path, content in files], edition.date)
    yield from page_files(style, "logs", "logs", _ROOT, logs=list(logs.values()), **frame)
    yield from page_files(style, "claimed", tabs["claimed"], _ROOT, groups=_by_category(claimed), **frame)
    yield from csv_files(style, "claimed", ["category", "call", "qsos", "claimed"], to_builtins(claimed))
    yield json_file("claimed", about | {"entries": claimed})
    if not publication.has_results:
        return

    reports = {row.station: f"reports/{file_stem(row.station)}" for row in summary.entries if public_reports}
    yield from _result_files(style, results, summary, about, frame | {"reports": reports})
    if reports:
        yield from _report_files(style, results, reports, frame | {"logs": logs})


def _result_files(
    style: Style, results: Results, summary: Summary, about: dict[str, Any], frame: dict[str, Any]
) -> Iterator[File]:
    rules = results.edition.rules
    competing = [row for row in summary.entries if row.status != "checklog"]
    check_logs = {row.station: row for row in summary.entries if row.status == "checklog"}
    tables = {"groups": _by_category(competing), "clubs": summary.clubs, "check_logs": list(check_logs.values())}
    yield from page_files(style, "results", "index", _ROOT, **tables, **frame)

    # A row also holds a name, so its public fields are picked one by one.
    columns = ["category", "place", "call", "status", "qsos", "counted", "claimed", "score"]
    if rules.score.percent:
        columns.append("percent")
    if rules.clubs:
        columns.append("club")
    entries = [{column: getattr(row, column) for column in columns} for row in summary.entries]
    clubs = [{"club": club.club, "place": club.place, "score": club.score} for club in summary.clubs]
    yield from csv_files(style, "results", columns, entries)
    if clubs:
        yield from csv_files(style, "clubs", ["place", "club", "score"], clubs)
    document = about | {"entries": entries}
    if rules.clubs:
        document["clubs"] = clubs
    yield json_file("results", document)


def _report_files(style: Style, results: Results, paths: dict[str, str], frame: dict[str, Any]) -> Iterator[File]:
    edition, reports = results.edition, Reports(results, style, public=True)
    has_locators = edition.rules.field_index("locator") is not None
    for station, path in paths.items():
        values = reports.values(station)
        entries = [found.entry for found in values["findings"]]
        pictures = {
            "maps": [each for entry in entries if has_locators and (each := qso_map(edition.rules, entry))],
            "chart": None if has_locators else rate_chart(edition, [line for each in entries for line in each.lines]),
        }
        yield from page_files(style, "report", path, "../" + _ROOT, **(frame | values | pictures))


def _by_category(rows: list[Any]) -> dict[str | None, list[Any]]:
    groups: dict[str | None, list[Any]] = {}
    for row in rows:
        groups.setdefault(row.category, []).append(row)
    return groups
