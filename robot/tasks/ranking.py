"""Everything that waits for a person, ranked by what is at stake."""

from collections.abc import Iterator

from robot.club.context import Context
from robot.editions.runs import is_empty
from robot.store.tables import EditionRow
from robot.tasks.on_flags import flag_tasks, group_tasks
from robot.tasks.on_logs import forwarded_tasks, held_tasks, misdated_tasks, refused_tasks, unreadable_tasks
from robot.tasks.on_mail import appeal_tasks, letter_tasks, mail_faults
from robot.tasks.on_publishing import tasks_after_publishing, tasks_before_publishing
from robot.tasks.survey import survey
from robot.tasks.task import Task, Weight


def ranked_tasks(context: Context) -> list[Task]:
    """Lists the tasks that are not dismissed: by weight, and then the costliest first.

    It may cross-check, so call it outside any transaction, or within `context.atomically`.
    """
    found: list[Task] = []
    for edition in context.store.editions.unfinished(context.config.contests):
        if edition.stage != "official":
            found += (appeal_tasks if is_empty(context, edition) else _edition_tasks)(context, edition)
    for number in context.store.notes.conduct_unsettled.all():
        if (official := context.store.editions.get(int(number))) and official.contest in context.config.contests:
            found += unsettled_conduct(context, official)
    for tasks_of in (refused_tasks, misdated_tasks, tasks_after_publishing, mail_faults, letter_tasks):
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
    yield from forwarded_tasks(context, edition)
    yield from tasks_before_publishing(context, edition)


def unsettled_conduct(context: Context, edition: EditionRow) -> list[Task]:
    """Lists the possible breaches of the rules that nobody has decided on or dismissed."""
    tasks, dismissed = flag_tasks(context, edition, survey(context, edition)), context.store.notes.dismissed
    return [
        task for task in tasks if task.kind == "breach" and not task.is_remark and not dismissed[task.group_key].get()
    ]
