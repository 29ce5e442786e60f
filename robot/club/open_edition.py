"""Finds the edition whose logs a robot that starts now must not miss."""

from collections.abc import Iterable
from datetime import datetime

from robot.club.contest import Contest
from scoring.rules.edition import Edition
from scoring.rules.schema import Rules


def earliest_open_edition(contests: Iterable[Contest | Rules], now: datetime) -> Edition | None:
    """Returns the edition that began first, of those that have begun and whose unofficial results are not yet due."""
    found = []
    for contest in (each if isinstance(each, Contest) else Contest(each) for each in contests):
        for edition in map(contest.edition, (*contest.dates(now.year - 1), *contest.dates(now.year))):
            days = edition.rules.timeline.unofficial_days
            if edition.start <= now < edition.days_after_deadline(edition.deadline, days):
                found.append(edition)
    return min(found, key=lambda edition: edition.start, default=None)
