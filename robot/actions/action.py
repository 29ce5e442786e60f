"""What every action shares: one transaction, an author, an outcome that is data, and a preview."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import Concatenate, Generic, ParamSpec

from msgspec import Struct

from robot.club.context import Context
from robot.editions.moves import ClubMove, Move, changed_inputs, club_moves, moves
from robot.editions.runs import present_inputs, score, trial_run
from robot.editions.schedule import next_digest
from robot.editions.waits import is_next_stage_due
from robot.intake.receipts import Receipt
from robot.store.tables import DecisionRow, EditionRow, JournalRow, RunRow, SubmissionRow
from robot.text.refusal import Mistake, Refusal
from scoring.common.messages import Message, Value

Arguments = ParamSpec("Arguments")


class Outcome(Struct):
    """What an action did, or why it did nothing."""

    edition: EditionRow | None = None
    topic: str = ""
    """What it was about: see `robot.reports.buttons.topic_of`."""
    done: list[Message] = []
    """What was done, as sentences to be worded."""
    refusal: Message | None = None
    details: list[Message] = []
    """What caused the refusal, such as the errors in a file."""
    is_mistake: bool = False
    """The refusal is of the request itself, and not of how things stand."""
    decisions: list[DecisionRow] = []
    logs: list[SubmissionRow] = []
    """Those that it was about."""
    receipts: list[Receipt] = []
    changes: list[Message] = []
    """What the scoring was given anew."""
    moves: list[Move] | None = None
    """Who moved, or would in results that are not scored yet or are official. None where that was not worked out."""
    club_moves: list[ClubMove] = []
    is_scored: bool = False
    """The edition's stored results show it."""
    mailed: list[str] = []
    """The stations to which a report goes."""
    afterwards: Callable[[], object] | None = None
    """Writes much mail after the commit, so that nobody waits for it. Where it is not called, the tick does so."""

    def say(self, name: str, /, **values: Value) -> "Outcome":
        """Adds the sentence `action.<name>` to what was done."""
        self.done.append(Message(f"action.{name}", values=values))
        return self

    def note_moves(self, before: RunRow, after: RunRow) -> None:
        """Notes the entries and the clubs that differ between two runs."""
        self.moves, self.club_moves = moves(before, after), club_moves(before, after)


class Action(Generic[Arguments]):
    """Makes an action of a function that takes the context and the author, and raises `Refusal` or returns an outcome.

    The function runs by `Context.atomically`, and so may be begun more than once.
    """

    def __init__(self, function: Callable[Concatenate[Context, str, Arguments], Outcome]) -> None:
        self._function = function
        self.__doc__ = function.__doc__

    def __call__(self, context: Context, author: str, /, *args: Arguments.args, **kwargs: Arguments.kwargs) -> Outcome:
        """Does the action and commits it. A refusal changes nothing."""
        outcome = _attempt(context, author, lambda: self._function(context, author, *args, **kwargs), keep=True)
        if outcome.afterwards and not context.store.in_transaction:
            outcome.afterwards()
        return outcome

    def preview(self, context: Context, author: str, /, *args: Arguments.args, **kwargs: Arguments.kwargs) -> Outcome:
        """Returns what the action would do, and stores nothing. Only its sentences and moves stay true afterwards."""
        return _attempt(context, author, lambda: self._function(context, author, *args, **kwargs), keep=False)


def _attempt(context: Context, author: str, function: Callable[[], Outcome], keep: bool) -> Outcome:
    def recorded() -> Outcome:
        outcome = function()
        edition_id = outcome.edition.id if outcome.edition else None
        row = JournalRow(
            at=context.now, author=author, edition_id=edition_id, topic=outcome.topic, done=[*outcome.done]
        )
        context.store.add(row)
        if outcome.edition and outcome.edition.stage == "unofficial" and is_next_stage_due(context, outcome.edition):
            outcome.say("official_next")
        return outcome

    try:
        return context.atomically(recorded, keep=keep)
    except Refusal as refusal:
        return Outcome(refusal=refusal.message, details=refusal.details, is_mistake=isinstance(refusal, Mistake))


@contextmanager
def rescoring(context: Context, outcome: Outcome, *, with_trial: bool = True) -> Iterator[None]:
    """Scores the outcome's edition after the change that is made inside, and notes who moved.

    Official results stay as they are, and an edition that has none gets none. There, `with_trial` has the moves
    worked out all the same.
    """
    edition = outcome.edition
    assert edition
    stored = context.store.editions.latest_run(edition)
    before = stored or (_trial(context, edition) if with_trial else None)
    yield
    outcome.is_scored = stored is not None and edition.stage != "official"
    after = score(context, edition) if outcome.is_scored else _trial(context, edition) if with_trial else None
    if before and after:
        outcome.changes = changed_inputs(before, after)
        outcome.note_moves(before, after)
    edition.site_stale |= edition.stage == "open"
    report_changes(context, edition)


def edition_of(log: SubmissionRow) -> EditionRow:
    """Returns a log's edition, or refuses to act on a log that fits none."""
    if not log.edition:
        raise Refusal("action.no_edition", receipt=log.id, mail=log.mail_id or "")
    return log.edition


def report_changes(context: Context, edition: EditionRow) -> None:
    """Has whoever moved in unofficial results told that night, so that a slip which is undone costs no mail."""
    if edition.stage == "unofficial":
        edition.reports_due = edition.reports_due or next_digest(context)


def _trial(context: Context, edition: EditionRow) -> RunRow | None:
    # A log that can no longer be read must not block the decision that leaves it out.
    with suppress(Refusal):
        return trial_run(context, edition, present_inputs(context, edition))
    return None
