"""The matters as a mail lists them: like ones together, no more than can be read, and each with its buttons."""

from collections.abc import Sequence
from typing import Any

from msgspec.structs import replace

from robot.club.context import Context
from robot.reports.buttons import Buttons
from robot.tasks.choices import Choice, buttons_for
from robot.tasks.letters import restore_choices
from robot.tasks.matter import Item, Matter, Weight, items_of

_MOST_OF_AN_ITEM = {"appeal": 30, "letter": 30, "beside_log": 30, "held": 20, "refused": 20, "spam": 10}
_MOST_OF_ANY_OTHER = 5
_LONGEST_QUOTATION = 20_000
"""In characters. The button `show` sends the rest."""


class Tasks:
    """What one mail to the committee lists. The matters that it has no room for move up as others are settled."""

    def __init__(self, context: Context, matters: Sequence[Matter]) -> None:
        self._context = context
        self._told = context.store.notes.told.all()
        self._items = items_of(matter for matter in matters if not (matter.once and self.is_told(matter)))
        self._remarks = sum(matter.is_remark and not matter.mail for matter in matters)
        self.listed = [matter for item in self._items for matter in _first_of(item)]
        # An appeal that waited for the digest has had no letter, in which these buttons would have been.
        self._restoring = {
            matter.key: restore_choices(context, appeal)
            for matter in self.listed
            if matter.mail and not matter.mail.passed_at and (appeal := context.store.appeals.of_mail(matter.mail.id))
        }

    def __len__(self) -> int:
        return len(self._items)

    def is_told(self, matter: Matter) -> bool:
        return bool(matter.mail.passed_at) if matter.mail else matter.key in self._told

    def values(self, buttons: Buttons) -> dict[str, Any]:
        """Returns what `mail/matters.jinja` needs, with one member's buttons."""
        return {"items": [self._shown(item, buttons) for item in self._items], "remarks": self._remarks}

    def note_as_told(self) -> None:
        """Call it in the transaction that queues the mails."""
        context = self._context
        for matter in self.listed:
            if matter.mail:
                matter.mail.passed_at = matter.mail.passed_at or context.now
            if matter.key not in self._told:
                context.store.notes.told[matter.key].set(context.now)

    def _shown(self, item: Item, buttons: Buttons) -> dict[str, Any]:
        matters = _first_of(item)
        # Each letter is dismissed by itself, since that says that it was read.
        are_dismissed_together = len(matters) > 1 and not any(
            each.mail or each.weight == Weight.BLOCKS for each in matters
        )
        rows = []
        for matter in matters:
            choices = [each for each in matter.choices if each.action != "dismiss" or not are_dismissed_together]
            choices = [_in_few_words(each, matter) for each in choices]
            choices += self._restoring.get(matter.key, [])
            rows.append({"matter": matter, "quoted": _quotation(matter), "buttons": buttons_for(buttons, choices)})
        for_all = [Choice("dismiss", None, item.key, variant="leave")] if are_dismissed_together else []
        return {
            "kind": item.kind,
            "edition": self._context.title(item.edition) if item.edition else "",
            "count": len(item.matters),
            "rows": rows,
            "more": len(item.matters) - len(matters),
            "buttons": buttons_for(buttons, for_all),
        }


def _first_of(item: Item) -> list[Matter]:
    return item.matters[: _MOST_OF_AN_ITEM.get(item.kind, _MOST_OF_ANY_OTHER)]


def _in_few_words(choice: Choice, matter: Matter) -> Choice:
    return replace(choice, variant="leave") if choice.action == "dismiss" and not matter.mail else choice


def _quotation(matter: Matter) -> str:
    text = "\n\n".join(filter(None, (matter.mail.subject, matter.mail.note))) if matter.mail else ""
    return text if len(text) <= _LONGEST_QUOTATION else f"{text[:_LONGEST_QUOTATION]} […]"
