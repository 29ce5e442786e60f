"""Where each edition stands, and what comes next."""

from collections import Counter
from datetime import datetime
from typing import NamedTuple

from robot.club.context import Context
from robot.editions.schedule import due_at, next_stage
from robot.store.contests import STANDING
from robot.store.tables import EditionRow, Stage
from scoring.entries.results import Results
from scoring.rules.edition import Edition, next_edition
from scoring.rules.schema import CHECKLOG

_LOGS_TO_BE_MISSED = 3


class Overview(NamedTuple):
    edition: EditionRow
    title: str
    by_category: dict[str, int]
    """The number of standing logs."""
    next_stage: Stage | None
    due: datetime | None
    waits_for: str
    """"hold", "appeals" or ""."""


def overview(context: Context, edition: EditionRow) -> Overview:
    logs = [log for log in context.store.submissions.of_edition(edition) if log.status in STANDING]
    counts = Counter((log.category or "?") if log.status == "accepted" else CHECKLOG for log in logs)
    order = [*(category.id for category in context.contest(edition).rules.categories), *counts]
    stage = next_stage(edition)
    waits_for = "hold" if edition.on_hold else "appeals" if context.store.appeals.still_open(edition) else ""
    by_category = {name: counts[name] for name in order if name in counts}
    due = due_at(context, edition, stage) if stage else None
    return Overview(edition, context.title(edition), by_category, stage, due, waits_for)


def coming_editions(context: Context) -> list[Edition]:
    """Each contest's next edition that has no log yet."""
    editions = (next_edition(contest.rules, context.now) for contest in context.config.contests.values())
    coming = [each for each in editions if each and not context.store.editions.find(each.rules.id, each.date)]
    return sorted(coming, key=lambda edition: edition.start)


def missing_logs(results: Results) -> list[tuple[str, int]]:
    """The stations that are in many logs and sent none, with the number of those logs."""
    senders = {sheet.station for sheet in results.sheets + results.references}
    heard = {
        (log, station) for logs in results.presence.heard for log, stations in logs.items() for station in stations
    }
    counts = Counter(station for _, station in heard if station not in senders)
    often = [(station, count) for station, count in counts.items() if count >= _LOGS_TO_BE_MISSED]
    return sorted(often, key=lambda each: (-each[1], each[0]))
