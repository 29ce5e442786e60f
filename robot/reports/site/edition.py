"""The pages of an edition whose logs are public, or that was entered from a table."""

from collections.abc import Iterable, Iterator
from itertools import groupby
from operator import attrgetter
from pathlib import Path, PurePosixPath
from typing import Any

from msgspec import to_builtins

from robot.reports.entrant import Publication, Reports
from robot.reports.result_tables import (
    PastEdition,
    check_logs,
    detail_figures,
    edition_legend,
    edition_notices,
    edition_tables,
)
from robot.reports.site.chart import rate_chart
from robot.reports.site.checked_log import checked_log
from robot.reports.site.claims import claims, public_logs, received_logs
from robot.reports.site.downloads import bulletin_files, csv_files, json_file
from robot.reports.site.files import File, file_stem, replace_folder, write_files
from robot.reports.site.map import qso_map
from robot.reports.site.pages import page_files, rules_files, shared_files
from robot.reports.zips import zipped
from robot.text.style import Style
from scoring.entries.results import Results
from scoring.rules.edition import Edition
from scoring.score.scorer import Scorer
from scoring.season.summary import Summary, summarise

_ROOT = "../../"


def write_edition(folder: Path, style: Style, edition: Edition, files: Iterable[File]) -> None:
    """Replaces `<folder>/<contest>/<date>/` as a whole."""
    write_files(folder, shared_files(style))
    replace_folder(folder / edition.rules.id / str(edition.date), files)


def edition_files(
    style: Style,
    results: Results,
    publication: Publication,
    *,
    public_reports: bool,
    summary: Summary | None = None,
    announced: Edition | None = None,
    diplomas: Iterable[File] = (),
    call_pages: bool = False,
) -> Iterator[File]:
    """Renders all that is public of an edition at its stage, which at the stage "closed" is nothing.

    The tables show `summary`, the stored one, and the page of rules shows `announced`, where they are given.
    With `call_pages`, the site has a page for each call and each year.
    """
    if publication.stage == "closed":
        return
    edition, summary = results.edition, summary or summarise(results)
    # The first tab is the folder's index.
    tabs = {"results": "index", "claimed": "claimed"} if publication.has_results else {"claimed": "index"}
    frame = _frame(edition, publication, tabs | {"logs": "logs", "rules": "rules"}, call_pages)

    logs, claimed = received_logs(edition.rules, results.entries), claims(results, summary)
    files = list(public_logs(edition.rules, logs))
    yield from files
    if files:
        yield "logs.zip", zipped([(PurePosixPath(path).name, content) for path, content in files], edition.date)
    yield from page_files(style, "logs", "logs", _ROOT, logs=list(logs.values()), **frame)
    yield from rules_files(style, **frame | {"edition": announced or edition})
    groups = {category: list(rows) for category, rows in groupby(claimed, attrgetter("category"))}
    yield from page_files(style, "claimed", tabs["claimed"], _ROOT, groups=groups, **frame | {"stage": "claimed"})
    yield from csv_files(style, "claimed", ["category", "call", "qsos", "claimed"], to_builtins(claimed))
    yield json_file("claimed", _about(edition, publication) | {"entries": claimed})
    if not publication.has_results:
        return

    reports = {row.station: f"reports/{file_stem(row.station)}" for row in summary.entries if public_reports}
    frame["diplomas"] = dict(diplomas)
    yield from _result_files(style, edition, summary, publication, frame | {"reports": reports})
    if reports:
        yield from _report_files(style, results, reports, frame | {"logs": logs})


def entered_files(style: Style, edition: Edition, summary: Summary, publication: Publication) -> Iterator[File]:
    """Renders an edition that was entered from its published table. Neither its logs nor its rules are known."""
    frame = _frame(edition, publication, {"results": "index"}, call_pages=True)
    return _result_files(style, edition, summary, publication, frame | {"reports": {}, "diplomas": {}})


def _frame(edition: Edition, publication: Publication, tabs: dict[str, str], call_pages: bool) -> dict[str, Any]:
    return {"edition": edition, "stage": publication.stage, "tabs": tabs, "call_pages": call_pages}


def _about(edition: Edition, publication: Publication) -> dict[str, object]:
    return {"contest": edition.rules.id, "date": edition.date, "stage": publication.stage}


def _result_files(
    style: Style, edition: Edition, summary: Summary, publication: Publication, frame: dict[str, Any]
) -> Iterator[File]:
    rules = edition.rules
    past = PastEdition(rules, summary, publication.stage == "official", publication.corrections)
    wording = {"tables_of": edition_tables, "notices_of": edition_notices, "legend_of": edition_legend}
    values = {"past": past, "publication": publication, "check_logs": check_logs(summary)}
    yield from page_files(style, "results", "index", _ROOT, **wording, **values, **frame)
    yield from bulletin_files(style, past)
    yield from frame["diplomas"].items()

    # A row also holds a name, so its public fields are picked one by one.
    columns = ["category", "place", "call", "status", "qsos", "counted", "claimed", "score"]
    if rules.score.percent:
        columns.append("percent")
    if rules.clubs:
        columns.append("club")
    entries = [{column: getattr(row, column) for column in columns} for row in summary.entries]
    details = {f"{each.name}:{each.part}": each.of for each in detail_figures(rules, summary.entries)}
    records = [
        entry | {column: of(row) for column, of in details.items()}
        for entry, row in zip(entries, summary.entries, strict=True)
    ]
    yield from csv_files(style, "results", [*columns, *details], records)
    clubs = [{"club": club.club, "place": club.place, "score": club.score} for club in summary.clubs]
    if clubs:
        yield from csv_files(style, "clubs", ["place", "club", "score"], clubs)
    document = _about(edition, publication) | {"entries": entries}
    if rules.clubs:
        document["clubs"] = clubs
    yield json_file("results", document)


def _report_files(style: Style, results: Results, paths: dict[str, str], frame: dict[str, Any]) -> Iterator[File]:
    edition, reports = results.edition, Reports(results, style, public=True)
    rules, scorer = edition.rules, Scorer(edition, results.sheets, results.presence)
    has_locators = rules.field_index("locator") is not None
    for station, path in paths.items():
        values = reports.values(station)
        findings = values["findings"]
        values["checked_logs"] = [checked_log(rules, scorer, values["say"], found) for found in findings]
        values["maps"] = {found.entry: qso_map(rules, found.entry) for found in findings if has_locators}
        values["charts"] = {found.entry: rate_chart(edition, found.lines) for found in findings if not has_locators}
        yield from page_files(style, "report", path, "../" + _ROOT, **(frame | values))
