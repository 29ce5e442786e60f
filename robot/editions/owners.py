"""Whose address a call's logs come from, and to whom its results go."""

from datetime import date

from robot.club.contest import Contest
from robot.club.context import Context
from robot.store.contests import TAKEN
from robot.store.tables import EditionRow, SubmissionRow


def owners(context: Context, contest: Contest, station: str, day: date) -> list[str]:
    """The addresses that may send this call's log, the one used last first. With none, anyone may."""
    member = contest.roster.member(station, day)
    listed = [member.email.lower()] if member and member.email else []
    known = dict.fromkeys(context.store.submissions.senders(station) + listed)
    # The manager may pass a log on from the robot's own mailbox, which could confirm nothing.
    return [address for address in known if address != context.config.smtp.address.lower()]


def correspondent(context: Context, edition: EditionRow, log: SubmissionRow) -> str:
    """Who hears of this log's result; "" for nobody. Never the sender of a log that is only held."""
    if log.status == "held":
        addresses = owners(context, context.contest(edition), log.station, edition.date)
    else:
        logs = context.store.submissions.of_station(log.station, edition)
        addresses = [log.sender, *(each.sender for each in reversed(logs) if each.status in TAKEN)]
    return next((address for address in addresses if address not in ("", context.config.smtp.address.lower())), "")
