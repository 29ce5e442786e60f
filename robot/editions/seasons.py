"""A contest's year, from the latest scoring of each of its editions."""

from datetime import date

from msgspec import Struct

from robot.club.contest import Contest
from robot.club.context import Context
from robot.editions.inputs import inputs_of
from robot.editions.published import published_roster
from robot.editions.runs import has_competitors, summary_of, without_empty
from robot.editions.schedule import has_reached
from robot.store.tables import Stage
from scoring.entries.roster import Roster
from scoring.rules.schema import Rules
from scoring.season.table import SeasonTable, season_table


class Year(Struct):
    """A year's table, with the rules and the roster that it is made by."""

    rules: Rules
    roster: Roster
    table: SeasonTable


def year_of(context: Context, contest: Contest, year: int, reached: Stage = "open") -> Year:
    """Makes a year's table of the editions that have reached a stage, from nothing but their stored runs.

    The rules are those of the run made last, among the editions that have the year's last rules. The roster is the
    last edition's, which knows every change of call.
    """
    editions = context.store.editions
    rows = (each for each in editions.of_year(contest.id, year) if has_reached(each, reached))
    runs = {row.date: run for row in rows if (run := editions.latest_run(row)) and has_competitors(run)}
    rules, roster = contest.on(max(runs, default=date(year, 12, 31))).rules, contest.roster
    if runs:
        alike = (run for day, run in runs.items() if contest.on(day).rules is rules)
        rules = inputs_of(max(alike, key=lambda run: run.id)).rules
        roster = published_roster(context, runs[max(runs)])
    return Year(rules, roster, season_table(rules, map(summary_of, runs.values()), roster))


def season_of(context: Context, contest: Contest, year: int, reached: Stage = "open") -> SeasonTable:
    """Returns the table of `year_of`."""
    return year_of(context, contest, year, reached).table


def is_over(context: Context, contest: Contest, year: int) -> bool:
    """Tells whether all of a year's editions are official, and none of its calendar is missing."""
    editions = without_empty(context, context.store.editions.of_year(contest.id, year))
    if not editions or any(each.stage != "official" for each in editions):
        return False
    # What was published as final stays so. An edition from a table is marked as awarded from the start.
    is_awarded = all(each.awarded_at for each in editions) and not all(each.results_table for each in editions)
    return is_awarded or not missing_days(context, contest, year)


def missing_days(context: Context, contest: Contest, year: int) -> list[date]:
    """Lists the days of a year's calendar that have no results, and that no member has said to go on without."""
    editions, passed = context.store.editions, context.store.notes.gone_without.all()
    runs = {each.date: editions.latest_run(each) for each in editions.of_year(contest.id, year)}
    held = {day for day, run in runs.items() if not run or has_competitors(run)}
    return [day for day in contest.dates(year) if day not in held and f"{contest.id} {day}" not in passed]
