"""Everything that waits for a person, ranked by what is at stake."""

from collections.abc import Iterator
from datetime import timedelta

from robot.actions.choice import Choice
from robot.club.context import Context
from robot.editions.runs import is_out_of_date
from robot.editions.schedule import due_at, has_reached
from robot.editions.waits import official_waits
from robot.store.tables import EditionRow
from robot.tasks.choices import dismissal, publishing
from robot.tasks.on_flags import flag_tasks, group_tasks
from robot.tasks.on_logs import held_tasks, misdated_tasks, refused_tasks, unreadable_tasks
from robot.tasks.on_mail import appeal_tasks, letter_tasks, mail_faults
from robot.tasks.survey import survey
from robot.tasks.task import Task, Weight, name_in
from scoring.common.messages import message

_PROMISE_WARNING = timedelta(days=3)


def ranked_tasks(context: Context) -> list[Task]:
    """Lists the tasks that are not dismissed: by weight, and then the costliest first.

    It may cross-check, so call it outside any transaction, or within `context.atomically`.
    """
    found: list[Task] = []
    for edition in context.store.editions.unfinished(context.config.contests):
        if edition.stage != "official":
            found += _edition_tasks(context, edition)
    for tasks_of in (refused_tasks, misdated_tasks, _unscored_decisions, mail_faults, letter_tasks):
        found += tasks_of(context)
    dismissed, told = context.store.notes.dismissed.all(), context.store.notes.told.all()

    def is_dismissed(task: Task) -> bool:
        # A group's button must not take away what came after the mail that it was in.
        with_group = task.key in told and task.group_key in dismissed and told[task.key] <= dismissed[task.group_key]
        return task.weight != Weight.BLOCKS and (task.key in dismissed or with_group)

    listed = (task for task in found if not is_dismissed(task))
    return sorted(listed, key=lambda task: (task.weight, task.kind != "appeal", -task.qsos))


def _edition_tasks(context: Context, edition: EditionRow) -> Iterator[Task]:
    surveyed = survey(context, edition)
    yield from appeal_tasks(context, edition)
    yield from held_tasks(context, edition)
    yield from unreadable_tasks(context, edition, surveyed)
    yield from group_tasks(context, edition, surveyed)
    yield from flag_tasks(context, edition, surveyed)
    yield from _broken_promises(context, edition)
    run = context.store.editions.latest_run(edition)
    if run and edition.stage == "unofficial" and is_out_of_date(context, edition):
        key = f"run-{name_in(edition, run.inputs)}"
        choices = [publishing(context, "rescore", edition), dismissal(key)]
        yield Task(key, "outdated", Weight.WORK, run.made_at, [message("digest.outdated")], choices, edition)


def _unscored_decisions(context: Context) -> Iterator[Task]:
    """Yields a task for each official edition whose results lack a later decision."""
    for edition, decided in context.store.editions.decided_since_official(context.config.contests):
        run = context.store.editions.latest_run(edition)
        if run and run.made_at <= decided and is_out_of_date(context, edition):
            key, text = f"run-{name_in(edition, decided.timestamp())}", [message("digest.unscored_decision")]
            choices = [publishing(context, "rescore", edition), dismissal(key)]
            yield Task(key, "outdated", Weight.PLACE, decided, text, choices, edition)


def _broken_promises(context: Context, row: EditionRow) -> Iterator[Task]:
    # One stray log of an earlier year opens an edition too, and nobody waits for its results.
    if not any(log.status in ("accepted", "held") for log in context.store.submissions.of_edition(row)):
        return
    edition = context.edition(row)
    for promise in edition.rules.timeline.promises:
        promised = edition.promised(promise, context.deadline(row))
        if has_reached(row, promise.stage) or context.now < promised - _PROMISE_WARNING:
            continue
        is_waiting = promise.stage == "official" and bool(official_waits(context, row))
        is_late = due_at(context, row, promise.stage) > promised
        if row.on_hold or is_waiting or is_late or context.store.outages.ongoing():
            key, stage = f"promise-{name_in(row, promise.stage)}", message(f"digest.stage_{promise.stage}")
            text = [message("digest.promised", stage=stage, by=promised.astimezone(edition.zone))]
            choices = [] if is_waiting else [publishing(context, "advance", row)]
            choices = [Choice("resume", row.id)] if row.on_hold else choices
            yield Task(key, "promise", Weight.WORK, promised - _PROMISE_WARNING, text, [*choices, dismissal(key)], row)
