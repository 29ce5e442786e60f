"""What a visitor can work out from the published pages alone is the score. The acceptance cases are used too, where
they lie beside the project."""

import csv
import json
import re
from collections import Counter, defaultdict
from datetime import date
from html import unescape
from io import StringIO
from pathlib import Path

import pytest

from robot.reports.entrant import Publication
from robot.reports.site import edition_files
from robot.reports.site.files import file_stem
from scoring.entries.files import read_log
from scoring.entries.results import Submission
from scoring.entries.roster import read_roster
from scoring.judgement import judge
from scoring.rules.edition import Edition
from scoring.rules.loader import built_in_contests, load_rules
from tests.publishing.making import DAY, ENGLISH, contents, pdf_text, simulated

CASES = Path(__file__).parents[3] / "shared" / "cases"


def judged_case(folder):
    expected = json.loads((folder / "expected.json").read_text())
    edition, roster = (
        Edition(load_rules(expected["contest"]), date.fromisoformat(expected["date"])),
        folder / "roster.csv",
    )
    paths = sorted((folder / "logs").iterdir())
    logs = [Submission(path.name, log) for path in paths for log in read_log(path.read_bytes(), edition).logs]
    results = judge(edition, logs, read_roster(roster.read_bytes()) if roster.exists() else None)
    scores = Counter(entry["score"] for entry in expected["entries"] if "score" in entry)
    assert scores <= Counter(entry.score for entry in results.entries)
    return results


@pytest.fixture(
    scope="module",
    params=[*built_in_contests(), *sorted(CASES.glob("*"))],
    ids=lambda each: f"case-{each.name}" if isinstance(each, Path) else each,
)
def published(request):
    """An edition's results, and the files of its folder."""
    if isinstance(request.param, str):
        return simulated(request.param), contents(request.getfixturevalue("whole_site") / request.param / str(DAY))
    results = judged_case(request.param)
    return results, dict(edition_files(ENGLISH, results, Publication("official"), public_reports=True))


def text(html):
    return unescape(re.sub("<[^>]*>", "", html)).strip()


def rows(table):
    body = table.partition("<tbody>")[2].partition("</tbody>")[0]
    return [list(map(text, re.split("<td[^>]*>", row)[1:])) for row in body.split("<tr")[1:]]


def reports(results, files):
    """Yields each entry with its part of the report, the rows of its checked log, and the multipliers it is given."""
    by_station = defaultdict(list)
    for entry in results.entries:
        by_station[entry.station].append(entry)
    for station, entries in by_station.items():
        report, _, checked = files[f"reports/{file_stem(station)}.en.html"].decode().partition('id="checked"')
        logs = iter(checked.split('<table class="checked">')[1:])
        for entry, section in zip(entries, report.split("<dl>")[1:], strict=True):
            tables = [next(logs) for _ in entry.sheets]
            given = re.search(r"The rules also give (\d+)", tables[-1])
            yield entry, section, [row for table in tables for row in rows(table)], int(given[1]) if given else 0


def score_of(rules, points, multipliers):
    return (max(points, 0) if rules.score.floor_at_zero else points) * (multipliers if rules.has_multipliers else 1)


def test_the_lines_of_each_checked_log_add_up_to_the_score(published):
    results, files = published
    rules = results.edition.rules
    for entry, _, log, given in reports(results, files):
        assert [(row[0].split()[0], row[3]) for row in log] == [
            (str(line.qso.line), line.qso.call) for line in entry.lines
        ]
        points, multipliers = Counter(), Counter({"": given})
        for row in (row for row in log if row[7] != "–"):
            part = row[2] if rules.score.per else ""
            points[part] += int(row[7])
            multipliers[part] += sum(int(name.partition("×")[2] or 1) for name in "".join(row[8:]).split())
        assert sum(score_of(rules, points[part], multipliers[part]) for part in points) == entry.score, entry.call


def terms(formula):
    """Reads "(90 − 6) × 20" as the points less the penalties, and the multipliers."""
    points, penalties, multipliers = re.fullmatch(r"\(?(-?\d+)(?: − (\d+))?\)?(?: × (\d+))?", formula).groups("0")
    return [int(points) - int(penalties), int(multipliers)]


def test_each_claim_less_the_listed_losses_is_the_score(published):
    results, files = published
    rules, losses = results.edition.rules, 0
    for entry, section, log, _ in reports(results, files):
        within = section.partition("Outside the category, these")[0]
        items = [text(each) for each in re.findall(r'<div class="item[^>]*>([^<]*)', within)]
        arithmetic = rows(within.partition("How the score is made")[2])
        parts = {row[0]: terms(row[2] if len(row) == 5 else row[-1]) for row in arithmetic[:-1] or arithmetic}
        only = "" if rules.score.per else "Total"
        for item in items:
            if claim := re.match(r"(?:(.*), t|T)he claim is (.*) = ", item):
                parts[claim[1] or only] = terms(claim[2])
        claimed = int(re.search(r"Claimed score</dt><dd>(-?\d+)", section)[1])
        assert sum(score_of(rules, *part) for part in parts.values()) == claimed, entry.call

        for item in items:
            if qso := re.match(r"Line (\d+)[^,]*, ([^,]*), (\S+):", item):
                part = only or next(
                    row[2]
                    for row in log
                    if (row[0].split()[0], row[3]) == (qso[1], qso[3]) and (row[2] in qso[2] or len(entry.sheets) == 1)
                )
                for cost in re.findall(r"(?:Points lost|Penalty points): (\d+)", item):
                    parts[part][0] -= int(cost)
                    losses += 1
            elif names := re.match(r"(?i)(?:(.*?), )?(lost with their|in under|won beyond)[^:]*: (.*)", item):
                worth = sum(
                    rules.multipliers.stations.get(name, 1) for name in re.sub(r"\(.*?\);?", "", names[3]).split()
                )
                parts[names[1] or only][1] += worth if names[2].lower() == "won beyond" else -worth
        assert sum(score_of(rules, *part) for part in parts.values()) == entry.score, entry.call
    assert losses


def test_the_bulletin_the_page_and_the_csv_have_each_entry_s_figures(published):
    results, files = published
    bulletin = pdf_text(files["bulletin.en.pdf"])
    tables = files["index.en.html"].decode().split('<table class="results">')[1:]
    on_page = [row for table in tables for row in rows(table)]
    records = list(csv.DictReader(StringIO(files["results.en.csv"].decode("utf-8-sig"))))
    competing = [
        (entry, record) for entry, record in zip(results.entries, records, strict=True) if entry.status != "checklog"
    ]
    at = 0
    for (entry, record), row in zip(competing, on_page, strict=True):
        ending = [str(entry.score)] + [
            f"{entry.percent:.2f}" if entry.percent is not None else ""
        ] * results.edition.rules.score.percent
        assert [row[0], row[1].split()[0], *row[-len(ending) :]] == [str(entry.place or "–"), entry.call, *ending]
        assert record["Faulty QSOs (%)"] in row
        at = bulletin.index(" ".join(filter(None, row)), at)
        for tally in entry.tallies if results.edition.rules.has_multipliers else ():
            figures = [record[f"{tally.label} {name}".strip()] for name in ("Points", "Multipliers")]
            assert figures == [str(tally.points), str(tally.multipliers)]
            assert set(figures) <= set("/".join(row).split("/"))
    for club in results.clubs:
        stations = " · ".join(f"{call} {brought:.2f}" for call, brought in club.stations)
        at = bulletin.index(f"{club.place} {club.club} {stations} {club.score:.2f}", at)
    assert all(entry.call in bulletin[at:] for entry in results.entries if entry.status == "checklog")
