"""A club whose robot has published results, and ways to look into its database and its site."""

import sqlite3
from contextlib import closing
from datetime import timedelta

from tests.publishing.making import contents
from tests.support.club import DAY, MARATON, address, at, simulated

HOME = f"{MARATON}/{DAY}"


def sql(club, statement, *values):
    with closing(sqlite3.connect(club.data / "logrobot.sqlite")) as database, database:
        return database.execute(statement, values).fetchall()


def site_files(club):
    return contents(club.data / "site")


def days_after(day, days):
    return at(f"{day + timedelta(days=days)}T12:00+01:00")


def play_edition(club, simulation, day=DAY, until=(25, 60, 100)):
    """Mails a simulation's logs, and ticks on each of the days `until` after the contest. Returns the robot's mails."""
    for log in simulation.logs:
        club.mail(f"{log.call} {log.category}", {log.file_name: log.data}, days_after(day, 2), sender=address(log.call))
    return [mail for days in (2, *until) for mail in club.tick(days_after(day, days))]


def official_maraton(club, day=DAY):
    simulation = simulated(day=day, error_rate=0.08)
    club.configure(roster=simulation.roster_csv)
    play_edition(club, simulation, day, until=(7, 20))
    return simulation
