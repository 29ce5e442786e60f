"""A contest's year, from the latest scoring of each of its editions."""

from robot.club.contest import Contest
from robot.club.context import Context
from robot.editions.runs import has_competitors, summary_of
from robot.editions.schedule import has_reached
from robot.store.tables import Stage
from scoring.rules.calendar import edition_dates
from scoring.season.table import SeasonTable, season_table


def season_of(context: Context, contest: Contest, year: int, reached: Stage = "open") -> SeasonTable:
    editions = context.store.editions
    runs = [editions.latest_run(each) for each in editions.of_year(contest.id, year) if has_reached(each, reached)]
    summaries = [summary_of(run) for run in runs if run and has_competitors(run)]
    return season_table(contest.rules, summaries, contest.roster)


def is_over(context: Context, contest: Contest, year: int) -> bool:
    """All of the year's editions are official, and no other can come."""
    editions = context.store.editions.of_year(contest.id, year)
    if not editions or any(each.stage != "official" for each in editions):
        return False
    to_come = [day for day in edition_dates(contest.rules, year) if day > editions[-1].date]
    year_has_ended = context.now.astimezone(context.config.zone).year > year
    return not to_come or (year_has_ended and contest.edition(to_come[-1]).deadline < context.now)
