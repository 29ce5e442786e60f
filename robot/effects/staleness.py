"""A person acts on what they saw. An offer is stale once its matter has moved on, and then says who moved it."""

import msgspec

from robot.actions.choice import Choice
from robot.club.context import Context
from robot.effects.decisions import decision_made_by
from robot.store.tables import JournalRow, SubmissionRow
from robot.tasks.choices import publishing
from robot.text.refusal import Refusal
from scoring.common.messages import Message, message

_ACTIONS_TOLD = 3


class StaleOffer(Refusal):
    """Things have moved on since a button was mailed or a preview was shown."""

    last_author = ""

    def may_be_overruled(self, author: str) -> bool:
        """Tells whether to offer it anew. Whoever presses a button twice is not asked to overrule themselves."""
        return self.last_author != author and self.message.code != "action.stage_has_changed"


def is_stale(context: Context, author: str, choice: Choice) -> bool:
    """Tells whether a choice's matter has been acted on since it was offered.

    Whoever has only given it another value, such as another category, may change their own mind.
    """

    def is_own_other_value(row: JournalRow) -> bool:
        made = msgspec.json.decode(row.choice, type=Choice) if row.choice and row.author == author else choice
        return made.action == choice.action and made.value != choice.value

    since = (
        context.store.journal.after_turn(choice.topic, choice.turn) if choice.topic and choice.turn is not None else []
    )
    return not all(map(is_own_other_value, since))


def require_fresh(context: Context, author: str, choice: Choice) -> None:
    journal = context.store.journal
    if choice.turn is None:
        return
    if is_stale(context, author, choice):
        stale, last = StaleOffer("action.spent"), journal.last_on(choice.topic)
        stale.last_author = last.author if last else ""
        raise stale
    if choice.kind.publishes and (edition := choice.edition_row(context)):
        present = publishing(context, choice.action, edition)
        if choice.stage not in ("", edition.stage):
            raise StaleOffer("action.stage_has_changed")
        # A button of release 1.1 has no checksum, and `advance` was not offered for an edition on hold.
        if choice.results != present.results if choice.results else choice.action == "advance" and edition.on_hold:
            raise StaleOffer("action.held_since" if edition.on_hold else "action.results_have_changed")


def what_holds(context: Context, choice: Choice) -> list[Message]:
    """Says who last acted on a choice's matter, when and why, and how its log stands."""
    journal, edition = context.store.journal, choice.edition_row(context)
    if choice.kind.publishes and edition:
        rows = journal.latest_of(edition, _ACTIONS_TOLD)
    else:
        rows = list(filter(None, [journal.last_on(choice.topic) if choice.topic else None]))
    sentences = [each for row in rows for each in _told(context, row) if each.code != "action.status_now"]
    if isinstance(log := choice.row(context), SubmissionRow) and choice.kind.matter == "log" and rows:
        sentences.append(message("action.status_now", receipt=log.id, status_words=f"action.status_{log.status}"))
    return sentences


def colleagues_last(context: Context, author: str, choice: Choice) -> list[Message]:
    """Tells of the last action on a choice's edition, if it was another member's."""
    edition = choice.edition_row(context)
    rows = context.store.journal.latest_of(edition, 1) if edition else []
    return [each for row in rows if row.author != author for each in _told(context, row)]


def _told(context: Context, row: JournalRow) -> list[Message]:
    sentences = [message("action.by", author=row.author, at_moment=context.local(row.at)), *row.done]
    if (decision := decision_made_by(context, row)) and decision.undone_at:
        sentences.append(message("action.undone_since"))
    return sentences
