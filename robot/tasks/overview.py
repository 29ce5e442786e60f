"""Where each edition stands, and what comes next."""

from collections import Counter
from datetime import datetime
from typing import NamedTuple

from robot.actions.choice import Choice
from robot.club.context import Context
from robot.editions.runs import is_empty
from robot.editions.schedule import due_at, next_stage
from robot.store.contests import STANDING
from robot.store.tables import EditionRow, Stage
from robot.tasks.gate import Wait, waits_before
from scoring.rules.edition import Edition
from scoring.rules.schema import CHECKLOG


class Overview(NamedTuple):
    edition: EditionRow
    title: str
    by_category: dict[str, int]
    """The number of standing logs."""
    next_stage: Stage | None
    due: datetime | None
    waits: list[Wait]
    """What the official results wait for. It is empty until the deadline."""
    is_overdue: bool

    @property
    def waits_for(self) -> str:
        """Names what keeps the edition from its next stage, besides the date: "hold", the kind of a wait, or ""."""
        if self.edition.on_hold:
            return "hold"
        asked = (each for each in self.waits if self.next_stage == "official" or each.hurdle.before != "official")
        return next((each.kind for each in asked), "")

    @property
    def choices(self) -> list[Choice]:
        return [Choice("resume" if self.edition.on_hold else "hold", self.edition.id)] if self.next_stage else []


def overview(context: Context, edition: EditionRow) -> Overview:
    logs = [log for log in context.store.submissions.of_edition(edition) if log.status in STANDING]
    counts = Counter((log.category or "?") if log.status == "accepted" else CHECKLOG for log in logs)
    order = [*(category.id for category in context.contest(edition).rules.categories), *counts]
    stage = None if is_empty(context, edition) else next_stage(edition)
    by_category = {name: counts[name] for name in order if name in counts}
    due = due_at(context, edition, stage) if stage else None
    waits = waits_before(context, edition, "official")
    return Overview(edition, context.title(edition), by_category, stage, due, waits, bool(due and due <= context.now))


def coming_editions(context: Context) -> list[Edition]:
    """Lists each contest's next edition that has no log yet."""
    editions = (contest.next_edition(context.now) for contest in context.config.contests.values())
    coming = [each for each in editions if each and not context.store.editions.find(each.rules.id, each.date)]
    return sorted(coming, key=lambda edition: edition.start)
