"""The editions that the calendar expects, which have no row until their first log."""

from datetime import datetime, timedelta

from robot.club.contest import Contest
from scoring.rules.edition import Edition


def expected_editions(contest: Contest, now: datetime) -> list[Edition]:
    """Lists the editions that have started and still take logs, or else the next one."""
    # An edition's day is local, so it may start on the day before in UTC.
    last_day = now.date() + timedelta(days=1)
    days = [day for year in (last_day.year - 1, last_day.year) for day in contest.dates(year)]
    current: list[Edition] = []
    for day in reversed([day for day in days if day <= last_day]):
        edition = contest.edition(day)
        if edition.deadline <= now:
            break
        current.insert(0, edition)
    if current:
        return [edition for edition in current if edition.start <= now] or current[:1]
    coming = contest.next_date(last_day + timedelta(days=1))
    return [contest.edition(coming)] if coming else []


def announced_editions(contest: Contest, now: datetime) -> list[Edition]:
    """Lists the expected editions, and the next one also while the last still takes logs."""
    editions, coming = expected_editions(contest, now), contest.next_edition(now)
    return [*editions, coming] if coming and all(each.date != coming.date for each in editions) else editions
