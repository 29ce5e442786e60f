"""Logs that the manager brings in: from a file, or typed in from paper."""

from collections.abc import Sequence
from datetime import date, datetime, time, timedelta
from pathlib import Path

from robot.club.context import Context
from robot.intake.drafting import read_brought
from robot.intake.offering import make_offer
from robot.intake.offers import Offer, Receipt
from robot.intake.submitting import store_offer
from robot.store.tables import Gate
from scoring.entries.files import file_bytes
from scoring.rules.calendar import edition_dates
from scoring.rules.edition import Edition


def import_files(
    context: Context, edition: Edition, paths: Sequence[Path], received: datetime | None, sender: str, gate: Gate
) -> list[Receipt]:
    """Without `received`, the logs came just now, or at the last moment if the deadline has passed."""
    contest, editions = context.config.contests[edition.rules.id], context.store.editions
    drafts = (draft for path in paths for draft in read_brought(path.name, file_bytes(path), contest, edition))
    offers = list(map(make_offer, drafts))
    row = editions.find(contest.id, edition.date)
    was_held = edition.date in edition_dates(contest.rules, edition.date.year) and edition.start <= context.now
    if not (row or was_held or any(map(_has_the_date, offers))):
        # A mistyped date must not leave an edition behind, which would become the latest and draw others' logs.
        for offer in offers:
            offer.day = None
    deadline = context.deadline(row) if row else edition.deadline
    received = received or min(context.now, deadline - timedelta(seconds=1))
    return [store_offer(context, offer, received, sender, "rejected" if offer.errors else gate) for offer in offers]


def _has_the_date(offer: Offer) -> bool:
    return offer.part is not None and all(problem.code != "checks.other_dates" for problem in offer.errors)


def postmarked(edition: Edition, day: date) -> datetime:
    """A postmark has no hour, so a letter posted on the deadline's day is in time."""
    return max(edition.end, datetime.combine(day, time(), edition.zone))
