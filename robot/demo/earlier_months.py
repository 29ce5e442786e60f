"""The editions from before the demo's robot began, which it has only as published tables."""

from datetime import datetime

from robot.actions.choice import Choice
from robot.club.config import Config
from robot.club.context import open_context
from robot.demo.month import MANAGER
from robot.demo.simulation import Simulation, simulate
from robot.effects.perform import perform
from robot.text.refusal import Refusal
from scoring.entries.files import read_log
from scoring.entries.results import Submission
from scoring.entries.roster import Roster
from scoring.judgement import judge
from scoring.rules.edition import Edition

_QSOS = 40


def table_rows(edition: Edition, simulation: Simulation, roster: Roster) -> list[list[str]]:
    """Judges a simulated edition, and lays its results out as a manager would in a spreadsheet."""
    logs = [Submission(log.file_name, read_log(log.data, edition).logs[0], log.category) for log in simulation.logs]
    results, rows = judge(edition, logs, roster), [[edition.rules.name, f"{edition.date:%d.%m.%Y.}"]]
    for category in edition.rules.categories:
        if ranked := [entry for entry in results.entries if entry.category == category.id and entry.place]:
            rows += [[], [f"Kategorija {category.id}"], ["Plasman", "Pozivni znak", "Ukupno"]]
            rows += [[f"{entry.place}.", entry.call, str(entry.score)] for entry in ranked]
    rows += [[], ["Klubovi"], ["Plasman", "Klub", "Poeni"]]
    return rows + [[f"{club.place}.", club.club, f"{club.score:.2f}".replace(".", ",")] for club in results.clubs]


def enter_earlier_months(config: Config, first: Edition, stations: int, now: datetime) -> int:
    """Writes the table of each of the year's editions before one, and enters it. Returns their number."""
    contest, folder = config.contests[first.rules.id], config.path.with_name("tables")
    days = [day for day in contest.dates(first.date.year) if day < first.date]
    folder.mkdir()
    with open_context(config, now) as context:
        for edition in map(contest.edition, days):
            rows = table_rows(edition, simulate(edition, stations, qsos=_QSOS), contest.roster)
            path = folder / f"{edition.date}.csv"
            path.write_text("".join(f"{';'.join(row)}\n" for row in rows), "utf-8-sig")
            choice = Choice(
                "import-results", contest=contest.id, day=edition.date, files=((path.name, path.read_bytes()),)
            )
            if refusal := perform(context, MANAGER, choice).refusal:
                raise Refusal(refusal)
    return len(days)
