"""When each stage of an edition is due."""

from datetime import UTC, datetime, time, timedelta
from typing import get_args

from robot.club.context import Context
from robot.reports.entrant import Publication
from robot.store.tables import EditionRow, Stage

STAGES: tuple[Stage, ...] = get_args(Stage)


def has_reached(edition: EditionRow, stage: Stage) -> bool:
    return STAGES.index(edition.stage) >= STAGES.index(stage)


def next_stage(edition: EditionRow) -> Stage | None:
    return None if edition.stage == "official" else STAGES[STAGES.index(edition.stage) + 1]


def due_at(context: Context, row: EditionRow, stage: Stage) -> datetime:
    edition, deadline = context.edition(row), context.deadline(row)
    timeline = edition.rules.timeline
    if stage == "official":
        return max(appeals_end(context, row), edition.official_not_before())
    days = {"claimed": timeline.claimed_days, "unofficial": timeline.unofficial_days}.get(stage, 0)
    return edition.days_after_deadline(deadline, days)


def appeals_end(context: Context, row: EditionRow) -> datetime:
    """Returns when appeals close. The window runs from the publication, or from when late reports left."""
    edition = context.edition(row)
    published = row.unofficial_at and (context.store.notes.appeals_from[row.id].get() or row.unofficial_at)
    published = published or max(context.now, due_at(context, row, "unofficial"))
    return edition.days_after(published, edition.rules.timeline.appeal_days)


def takes_appeals(context: Context, edition: EditionRow, arrived: datetime) -> bool:
    """Tells whether a mail that arrived then is in the appeal window, and can still be heard."""
    return edition.stage == "unofficial" and arrived < appeals_end(context, edition)


def next_digest(context: Context) -> datetime:
    """Returns the first time of the nightly digest that is after now."""
    zone, hour = context.config.zone, time.fromisoformat(context.config.manager.digest_time)
    today = context.now.astimezone(zone).date()
    nights = (datetime.combine(today + timedelta(days=ahead), hour, zone).astimezone(UTC) for ahead in (0, 1))
    return next(night for night in nights if night > context.now)


def publication(context: Context, edition: EditionRow, changed: bool = False) -> Publication:
    until = appeals_end(context, edition) if edition.stage == "unofficial" else None
    stage, is_over = "closed" if edition.stage == "open" else edition.stage, bool(until and until <= context.now)
    is_extended = bool(until and context.store.notes.appeals_from[edition.id].get())
    return Publication(stage, until, context.config.site.url, changed, appeals_over=is_over, is_extended=is_extended)
