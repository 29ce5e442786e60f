"""Finds the edition whose logs a robot that starts now must not miss."""

from collections.abc import Iterable
from datetime import datetime

from scoring.rules.calendar import edition_dates
from scoring.rules.edition import Edition
from scoring.rules.schema import Rules


def earliest_open_edition(contests: Iterable[Rules], now: datetime) -> Edition | None:
    """Returns the edition that began first, of those that have begun and whose unofficial results are not yet due."""
    found = []
    for rules in contests:
        for day in (*edition_dates(rules, now.year - 1), *edition_dates(rules, now.year)):
            edition = Edition(rules, day)
            if edition.start <= now < edition.days_after_deadline(edition.deadline, rules.timeline.unofficial_days):
                found.append(edition)
    return min(found, key=lambda edition: edition.start, default=None)
