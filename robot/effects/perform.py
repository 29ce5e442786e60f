"""Does a choice, whatever door it came through: checks that it is still good, has its effect, and records it."""

import msgspec
from msgspec.structs import replace

import robot.effects.appeals
import robot.effects.decisions
import robot.effects.editions
import robot.effects.entered_results
import robot.effects.entrants
import robot.effects.imports
import robot.effects.mails
import robot.effects.references
import robot.effects.rosters  # noqa: F401 - each of these registers its effects.
from robot.actions.choice import Choice
from robot.club.context import Context
from robot.editions.prize_giving import PrizeGiving
from robot.effects.acting import EFFECTS, Acting
from robot.effects.outcome import Outcome
from robot.effects.staleness import StaleOffer, require_fresh, what_holds
from robot.store.tables import EditionRow, JournalRow
from robot.tasks.choices import fitting_now, publishing
from robot.tasks.gate import has_date_come, waits_before
from robot.text.refusal import Mistake, Refusal


def perform(context: Context, author: str, choice: Choice, *, preview: bool = False) -> Outcome:
    """Does a choice in one transaction, and commits it. A refusal changes nothing, and neither does a preview."""
    try:
        acting = context.atomically(lambda: _act(Acting(context, author, choice, preview)), keep=not preview)
    except Refusal as refusal:
        return _refused(context, author, choice, refusal)
    if acting.afterwards and not preview and not context.store.in_transaction:
        acting.afterwards()
    return acting.outcome


def _act(acting: Acting) -> Acting:
    context, choice, outcome = acting.context, acting.choice, acting.outcome
    require_fresh(context, acting.author, choice)
    EFFECTS[choice.action](acting)
    edition = acting.edition
    outcome.edition = edition.id if edition else 0
    if not outcome.is_idle:
        _record(acting)
        if choice.kind.opposite and not outcome.undo:
            outcome.undo = Choice(choice.kind.opposite, choice.target, choice.value, contest=choice.contest)
        if edition and edition.stage == "unofficial" and has_date_come(context, edition):
            _say_when_official(acting, edition)
    if edition and edition.stage == "official" and outcome.moves and not outcome.is_scored:
        outcome.further.append(publishing(context, "rescore", edition))
    if not choice.kind.by_entrant:
        outcome.further += fitting_now(context, choice, is_done=True)
    return acting


def _say_when_official(acting: Acting, edition: EditionRow) -> None:
    kinds = {wait.kind for wait in waits_before(acting.context, edition, "official")}
    if kinds <= {"moved"}:
        acting.outcome.follows = [each for each in acting.outcome.follows if each.code != "action.told_tonight"]
        acting.follows("official_in_a_day" if kinds else "official_next")
        if PrizeGiving(acting.context, edition).waits_only_for(edition):
            acting.follows("diplomas_next")


def _record(acting: Acting) -> None:
    """Adds the action to the journal, and an empty row for each other matter that it has settled."""
    context, number = acting.context, acting.edition.id if acting.edition else None
    # Each file's key among the blobs stands for its bytes, so that a restore can do the action again.
    files = tuple((name, context.store.blobs.put(data).encode()) for name, data in acting.choice.files)
    made = msgspec.json.encode(replace(acting.choice, files=files, turn=None, stage="", results=0)).decode()
    about = {"at": context.now, "author": acting.author, "edition_id": number}
    context.store.add(JournalRow(topic=acting.choice.topic, done=[*acting.outcome.done], choice=made, **about))
    for topic in dict.fromkeys(each.topic for each in acting.settled):
        context.store.add(JournalRow(topic=topic, done=[], **about))


def _refused(context: Context, author: str, choice: Choice, refusal: Refusal) -> Outcome:
    outcome = Outcome(refusal=refusal.message, details=[*refusal.details], is_mistake=isinstance(refusal, Mistake))
    if choice.kind.by_entrant:
        return outcome
    outcome.further = fitting_now(context, choice, is_done=False)
    if choice.turn is not None and not outcome.is_mistake:
        outcome.details += what_holds(context, choice)
    if isinstance(refusal, StaleOffer) and refusal.may_be_overruled(author):
        anew = replace(choice, turn=None, stage="", results=0, overrules=True)
        tried = perform(context, author, replace(anew, words="?"), preview=True)
        edition = choice.edition_row(context)
        if not tried.refusal and not tried.is_idle:
            again = publishing(context, choice.action, edition) if choice.kind.publishes and edition else anew
            outcome.further = [again, *(each for each in outcome.further if each.action != choice.action)]
    return outcome
