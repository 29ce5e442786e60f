"""The warnings that `init` and `doctor` share, about settings that are valid and yet may do harm."""

from collections.abc import Iterator
from datetime import date, datetime

from robot.club.config import Config
from robot.club.contest import Contest
from robot.club.open_edition import earliest_open_edition
from robot.reports.plain_rules import source_text
from robot.text.words import Words
from scoring.common.messages import Message, message
from scoring.rules.schema import Source


def own_address_warning(config: Config) -> Message | None:
    """Says so if a committee member has the robot's own address."""
    if config.smtp.address.lower() in config.committee:
        return message("setup.own_address", address=config.smtp.address)
    return None


def roster_warnings(config: Config) -> Iterator[Message]:
    """Says what the rosters' reader doubts, once for a roster that several contests share."""
    for contest in {contest.roster_file: contest for contest in config.contests.values()}.values():
        for doubt in contest.roster.warnings:
            yield message("setup.roster_doubt", contest=contest.id, cause=doubt)


def source_note(contest: Contest, words: Words) -> Message | None:
    """Says which year's rules a contest follows, and what of them was not seen."""
    if contest.rules.source == Source():
        return None
    return message("setup.source", contest=contest.id, source=source_text(contest.rules, words))


def future_since_warning(config: Config, now: datetime) -> Message | None:
    """Says so if `since` is still to come."""
    if (since := config.imap.since) and since > now.astimezone(config.zone).date():
        return message("setup.since_ahead", day=since)
    return None


def open_edition_warning(config: Config, first_day: date | None, now: datetime) -> Message | None:
    """Says so if an open edition began before the first day. None is the day of a first run that is still to come."""
    edition = earliest_open_edition(config.contests.values(), now)
    if not edition or (first_day and first_day <= edition.start.date()):
        return None
    return message(
        "setup.since_skips" if first_day else "setup.first_run_skips",
        contest=edition.rules.name,
        day=edition.date,
        first=first_day or "",
        since=edition.start.date().isoformat(),
    )
