"""The tasks as a mail lists them: like ones together, no more than can be read, and each with its buttons."""

from collections.abc import Sequence
from typing import Any

from msgspec.structs import replace

from robot.actions.buttons import Buttons, is_button
from robot.actions.choice import Choice
from robot.club.context import Context
from robot.tasks.letters import restore_choices
from robot.tasks.task import Task, TaskGroup, Weight, groups_of_tasks

_MOST_OF_A_GROUP = {"appeal": 30, "letter": 30, "beside_log": 30, "held": 20, "refused": 20, "spam": 10}
_MOST_OF_ANY_OTHER = 5
_LONGEST_QUOTATION = 20_000
"""In characters. The button `show` sends the rest."""


class MailedTasks:
    """What one mail to the committee lists. The tasks that it has no room for move up as others are settled."""

    def __init__(self, context: Context, tasks: Sequence[Task]) -> None:
        self._context = context
        self._told = context.store.notes.told.all()
        self._groups = groups_of_tasks(task for task in tasks if not (task.once and self.is_told(task)))
        self._remarks = sum(task.is_remark and not task.mail for task in tasks)
        self.listed = [task for group in self._groups for task in _first_of(group)]
        # An appeal that waited for the digest has had no letter, in which these buttons would have been.
        self._restoring = {
            task.key: restore_choices(context, appeal)
            for task in self.listed
            if task.mail and not task.mail.passed_at and (appeal := context.store.appeals.of_mail(task.mail.id))
        }

    def __len__(self) -> int:
        return len(self._groups)

    def is_told(self, task: Task) -> bool:
        return bool(task.mail.passed_at) if task.mail else task.key in self._told

    def values(self, buttons: Buttons) -> dict[str, Any]:
        """Returns what `mail/matters.jinja` needs, with one member's buttons."""
        return {"groups": [self._shown(group, buttons) for group in self._groups], "remarks": self._remarks}

    def note_as_told(self) -> None:
        """Call it in the transaction that queues the mails."""
        context = self._context
        for task in self.listed:
            if task.mail:
                task.mail.passed_at = task.mail.passed_at or context.now
            if task.key not in self._told:
                context.store.notes.told[task.key].set(context.now)

    def _shown(self, group: TaskGroup, buttons: Buttons) -> dict[str, Any]:
        tasks, rows = _first_of(group), []
        # Each letter is dismissed by itself, since that says that it was read.
        are_dismissed_together = len(tasks) > 1 and not any(each.mail or each.weight == Weight.BLOCKS for each in tasks)
        for task in tasks:
            choices = [
                _in_few_words(each, task)
                for each in task.choices
                if each.action != "dismiss" or not are_dismissed_together
            ]
            choices = choices[:1] if task.remedy and group.kind == "refused" and group.for_all else choices
            choices += self._restoring.get(task.key, [])
            rows.append({"task": task, "quoted": _quotation(task), "buttons": buttons.all(choices)})
        leaving = [Choice("dismiss", value=group.key, variant="leave")] if are_dismissed_together else []
        return {
            "kind": group.kind,
            "edition": self._context.title(group.edition) if group.edition else "",
            "count": len(group.tasks),
            "rows": rows,
            "more": len(group.tasks) - len(tasks),
            "buttons": buttons.all([*group.for_all, *leaving]),
        }


def _first_of(group: TaskGroup) -> list[Task]:
    return group.tasks[: _MOST_OF_A_GROUP.get(group.kind, _MOST_OF_ANY_OTHER)]


def _in_few_words(choice: Choice, task: Task) -> Choice:
    return (
        replace(choice, variant="leave")
        if choice.action == "dismiss" and not task.mail and not choice.variant
        else choice
    )


def _quotation(task: Task) -> str:
    text = (
        "\n\n".join(filter(None, ("" if is_button(task.mail.subject) else task.mail.subject, task.mail.note)))
        if task.mail
        else ""
    )
    return text if len(text) <= _LONGEST_QUOTATION else f"{text[:_LONGEST_QUOTATION]} […]"
