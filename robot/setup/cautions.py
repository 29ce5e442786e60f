"""The warnings that `init` and `doctor` share, about settings that are valid and yet may do harm."""

from collections.abc import Iterator
from datetime import date, datetime

from robot.club.config import Config
from robot.club.contest import Contest
from robot.club.open_edition import earliest_open_edition
from robot.setup.sentences import Sentence
from scoring.rules.schema import Source


def own_address_warning(config: Config) -> Sentence | None:
    """Says so if a committee member has the robot's own address."""
    if config.smtp.address.lower() in config.committee:
        return Sentence("setup.own_address", address=config.smtp.address)
    return None


def roster_warnings(config: Config) -> Iterator[Sentence]:
    """Says what the rosters' reader doubts, once for a roster that several contests share."""
    doubts = {doubt: name for name, contest in config.contests.items() for doubt in contest.roster.warnings}
    for doubt, name in doubts.items():
        yield Sentence("setup.roster_doubt", contest=name, cause=Exception(doubt))


def source_note(contest: Contest) -> Sentence | None:
    """Says which year's rules a contest follows, and what of them was not seen."""
    if contest.rules.source == Source():
        return None
    return Sentence("setup.source", contest=contest.id, source=contest.rules)


def future_since_warning(config: Config, now: datetime) -> Sentence | None:
    """Says so if `since` is still to come."""
    if (since := config.imap.since) and since > now.astimezone(config.zone).date():
        return Sentence("setup.since_ahead", day=since)
    return None


def open_edition_warning(config: Config, first_day: date | None, now: datetime) -> Sentence | None:
    """Says so if an open edition began before the first day. None is the day of a first run that is still to come."""
    edition = earliest_open_edition((contest.rules for contest in config.contests.values()), now)
    if not edition or (first_day and first_day <= edition.start.date()):
        return None
    return Sentence(
        "setup.since_skips" if first_day else "setup.first_run_skips",
        contest=edition.rules.name,
        day=edition.date,
        first=first_day,
        since=edition.start.date().isoformat(),
    )
