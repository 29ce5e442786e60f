"""What the robot asks before it publishes. `GATE` is the whole policy, and whatever stands in the way is a task."""

from collections.abc import Callable, Sequence
from datetime import timedelta
from typing import NamedTuple

from robot.club.context import Context
from robot.editions.ledger import Ledger
from robot.editions.report_delivery import just_moved, unsent_reports
from robot.editions.runs import is_empty
from robot.editions.schedule import appeals_end, due_at, next_stage
from robot.store.tables import EditionRow, Stage
from robot.tasks.choices import has_disputable_results
from robot.tasks.doubts import disputes, lost_qsos_key, thin_logs_standing, unsettled_groups
from scoring.common.messages import Message, message

TIME_TO_READ = timedelta(days=1)
_NAMED = 12


class Hurdle(NamedTuple):
    kind: str
    """`digest.waits_<kind>` words it, and `status --json` gives it."""
    before: Stage
    """The first stage that it keeps an edition from."""
    find: Callable[[Context, EditionRow], Sequence[int | str]]
    """Lists the appeals, logs, mails or calls that are in the way."""
    stops_advance: bool = False
    """Even `advance` does not pass over it."""


class Wait(NamedTuple):
    hurdle: Hurdle
    numbers: Sequence[int | str]

    @property
    def kind(self) -> str:
        return self.hurdle.kind

    @property
    def in_words(self) -> Message:
        numbers = ", ".join(map(str, self.numbers[:_NAMED])) + (", …" if self.numbers[_NAMED:] else "")
        return message(f"digest.waits_{self.kind}", count=len(self.numbers), numbers=numbers)


def _lost_qsos(context: Context, edition: EditionRow) -> list[str]:
    return list(filter(None, [lost_qsos_key(context, edition)]))


def _open_appeals(context: Context, edition: EditionRow) -> list[int]:
    return [appeal.id for appeal in context.store.appeals.still_open(edition)]


def _held_logs(context: Context, edition: EditionRow) -> list[int]:
    ledger, logs = Ledger(context, edition), context.store.submissions.of_edition(edition)
    return [log.id for log in logs if log.status == "held" and not ledger.is_late(log)]


def _doubtful_logs(context: Context, edition: EditionRow) -> list[int]:
    return [receipt for receipts in unsettled_groups(context, edition).values() for receipt in receipts]


def _unseen_letters(context: Context, edition: EditionRow) -> list[int]:
    """Lists the letters of the appeal window that the committee has had for less than a day, and not dismissed."""
    if not has_disputable_results(context, edition):
        return []
    end = appeals_end(context, edition)
    return [
        mail.id
        for mail in context.store.mails.in_state("letter", edition.unofficial_at)
        if mail.arrived < end and not (mail.passed_at and mail.passed_at + TIME_TO_READ <= context.now)
        if not context.store.notes.dismissed[f"mail-{mail.id}"].get()
    ]


def _thin_logs(context: Context, edition: EditionRow) -> list[int]:
    return [log.id for log, _ in thin_logs_standing(context, edition)]


def _disputed_calls(context: Context, edition: EditionRow) -> list[int]:
    return [dispute.receipt for dispute in disputes(context, edition)]


GATE = (
    Hurdle("lost_qsos", "claimed", _lost_qsos),
    Hurdle("appeals", "official", _open_appeals, stops_advance=True),
    Hurdle("held_logs", "official", _held_logs, stops_advance=True),
    Hurdle("doubtful_logs", "official", _doubtful_logs, stops_advance=True),
    Hurdle("letters", "official", _unseen_letters),
    Hurdle("thin_logs", "official", _thin_logs),
    Hurdle("disputed_calls", "official", _disputed_calls),
    Hurdle("reports", "official", unsent_reports),
    Hurdle("moved", "official", just_moved),
)
"""A year's table waits for `robot.editions.seasons.missing_days`, and the site's upload for the site to be whole."""


def waits_before(context: Context, edition: EditionRow, stage: Stage) -> list[Wait]:
    """Lists what keeps a closed edition from a stage. With nothing listed, only the date does.

    It may cross-check, so call it outside any transaction, or within `context.atomically`.
    """
    if edition.stage in ("open", "official"):
        return []
    asked = (each for each in GATE if stage == "official" or each.before != "official")
    return [Wait(each, found) for each in asked if (found := each.find(context, edition))]


def has_date_come(context: Context, edition: EditionRow) -> bool:
    """Tells whether only `GATE` can keep an edition from its next stage."""
    stage = next_stage(edition)
    is_due = stage is not None and not edition.on_hold and due_at(context, edition, stage) <= context.now
    return is_due and not is_empty(context, edition)


def is_next_stage_due(context: Context, edition: EditionRow) -> bool:
    """Tells whether the next tick moves an edition on."""
    stage = next_stage(edition)
    return stage is not None and has_date_come(context, edition) and not waits_before(context, edition, stage)
