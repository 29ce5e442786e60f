"""What an edition's official results wait for, besides their date."""

from collections.abc import Iterable, Sequence
from datetime import timedelta
from hashlib import sha256
from typing import Literal, NamedTuple

from robot.club.context import Context
from robot.editions.ledger import Ledger
from robot.editions.runs import groups_of
from robot.editions.schedule import appeals_end, due_at, next_stage
from robot.store.tables import EditionRow, MailRow, RunRow

TIME_TO_READ = timedelta(days=1)


class Wait(NamedTuple):
    kind: Literal["appeals", "held_logs", "doubtful_logs", "letters"]
    numbers: list[int]
    """Of the appeals, the logs or the mails."""


def official_waits(context: Context, edition: EditionRow) -> list[Wait]:
    """Lists what keeps the results from becoming official. With nothing listed, only their date does."""
    store, ledger = context.store, Ledger(context, edition)
    held = [log.id for log in store.submissions.of_edition(edition) if log.status == "held" and not ledger.is_late(log)]
    run = store.editions.latest_run(edition)
    groups = unsettled_groups(context, edition, run) if run else {}
    waits = (
        Wait("appeals", [appeal.id for appeal in store.appeals.still_open(edition)]),
        Wait("held_logs", held),
        Wait("doubtful_logs", [receipt for receipts in groups.values() for receipt in receipts]),
        Wait("letters", [mail.id for mail in _unseen_letters(context, edition)]),
    )
    return [wait for wait in waits if wait.numbers]


def is_next_stage_due(context: Context, edition: EditionRow) -> bool:
    """Tells whether the next tick moves an edition on."""
    stage = next_stage(edition)
    if not stage or edition.on_hold or due_at(context, edition, stage) > context.now:
        return False
    return stage != "official" or not official_waits(context, edition)


def unsettled_groups(context: Context, edition: EditionRow, run: RunRow) -> dict[str, list[int]]:
    """Returns, by its key, the receipts of each doubtful group's logs on which the committee has not ruled."""
    return unruled_by_key(context, edition, groups_of(run))


def unruled_by_key(context: Context, edition: EditionRow, found: Iterable[Sequence[int]]) -> dict[str, list[int]]:
    """Does what `unsettled_groups` does, for groups that were found apart from any run."""
    ruled = {each.submission_id for each in context.store.decisions.in_force(edition) if each.action == "accept"}
    groups = ([receipt for receipt in group if receipt not in ruled] for group in found)
    return {_group_key(context, group): group for group in groups if group}


def _group_key(context: Context, receipts: list[int]) -> str:
    """Names a group by its files, since a restore may give their numbers to others."""
    files = sorted((log.blob, log.part) for log in context.store.submissions.with_receipts(receipts).values())
    return f"group-{sha256(repr(files).encode()).hexdigest()[:8]}"


def _unseen_letters(context: Context, edition: EditionRow) -> list[MailRow]:
    """Lists the letters of the appeal window that the committee has had for less than a day, and not dismissed."""
    if not edition.unofficial_at:
        return []
    end = appeals_end(context, edition)
    return [
        mail
        for mail in context.store.mails.in_state("letter", edition.unofficial_at)
        if mail.arrived < end and not (mail.passed_at and mail.passed_at + TIME_TO_READ <= context.now)
        if not context.store.notes.dismissed[f"mail-{mail.id}"].get()
    ]
