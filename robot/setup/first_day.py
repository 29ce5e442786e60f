"""Finds the open edition whose early logs a robot would skip, because they came before its first day."""

from collections.abc import Iterable
from datetime import date, datetime
from typing import NamedTuple

from robot.club.config import Config
from robot.setup.sentences import Sentence
from scoring.rules.calendar import edition_dates
from scoring.rules.edition import Edition
from scoring.rules.schema import Rules


class OpenEdition(NamedTuple):
    name: str
    day: date
    since: date
    """The latest `since` under which none of its logs is skipped."""


def earliest_open_edition(contests: Iterable[Rules], now: datetime) -> OpenEdition | None:
    """Returns the edition that began first, of those that have begun and still take logs."""
    found = []
    for rules in contests:
        for day in (*edition_dates(rules, now.year - 1), *edition_dates(rules, now.year)):
            edition = Edition(rules, day)
            if edition.start <= now < edition.deadline:
                # `since` is a day in UTC, in which an edition may begin on the eve of its date.
                found.append(OpenEdition(rules.name, day, min(day, edition.start.date())))
    return min(found, key=lambda each: each.since, default=None)


def first_day_warning(config: Config, first_day: date | None, now: datetime) -> Sentence | None:
    """Says which mail would be lost by that first day. None is the day of a first run that is still to come."""
    edition = earliest_open_edition((contest.rules for contest in config.contests.values()), now)
    if edition and (not first_day or first_day > edition.since):
        key = "setup.since_skips" if first_day else "setup.first_run_skips"
        return Sentence(key, contest=edition.name, day=edition.day, first=first_day, since=edition.since.isoformat())
    if first_day and first_day > now.astimezone(config.zone).date():
        return Sentence("setup.since_ahead", day=first_day)
    return None
