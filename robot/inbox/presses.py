"""Takes a pressed button to its action."""

from msgspec.structs import replace

from robot.actions.buttons import Buttons, is_button
from robot.actions.choice import Choice
from robot.editions.ledger import Ledger
from robot.editions.owners import spellings_of
from robot.effects.outcome import Outcome
from robot.effects.perform import perform
from robot.effects.staleness import is_stale
from robot.inbox.answers import answer_category, answer_ownership, tell_state
from robot.inbox.appeals import number_appeal
from robot.inbox.button_words import written_words
from robot.inbox.incoming import Incoming
from robot.inbox.member_answers import answer_later
from robot.store.contests import STANDING
from robot.store.tables import MailState, SubmissionRow
from robot.text.refusal import Mistake
from scoring.common.messages import Message


def take_button(message: Incoming) -> MailState | None:
    """Acts on a mail whose subject is a button's. One that holds a log is a log, whatever its subject."""
    subject, context = message.envelope.subject, message.context
    if not message.is_person or not is_button(subject):
        return None
    read = (Buttons(context, address).read(subject) for address in spellings_of(context, message.sender))
    choice = next(filter(None, read), None)
    if not (choice and choice.action == "appeal") and any(offer.part is not None for offer in message.contents.offers):
        return None
    edition = choice.edition_row(context) if choice else None
    is_member = message.sender in context.config.committee
    if choice and (not edition or edition.contest in context.config.contests):
        if choice.kind.by_entrant:
            return _press_of_entrant(message, choice)
        if is_member:
            answer_later(message, choice, _press_of_member(message, choice))
            return "button"
    message.notify("not_member" if choice and not choice.kind.by_entrant and not is_member else "bad_button")
    return "button" if is_member else message.pass_on()


def _press_of_member(message: Incoming, choice: Choice) -> Outcome:
    context = message.context
    if choice.kind.words:
        try:
            words = written_words(message.contents.own_text, context.style, choice.kind.words, [message.envelope.name])
        except Mistake as unclear:
            # A new button must not get round a colleague who has acted meanwhile.
            if (tried := perform(context, message.sender, replace(choice, words="?"), preview=True)).refusal:
                return tried
            return Outcome(refusal=unclear.message, further=[choice])
        choice = replace(choice, words=choice.usual_reason(context) if words is None else words)
    return perform(context, message.sender, replace(choice, mail=message.row.id))


def _press_of_entrant(message: Incoming, choice: Choice) -> MailState:
    log, store = choice.row(message.context), message.context.store
    assert isinstance(log, SubmissionRow) and log.edition
    if choice.action == "appeal":
        own = [each for each in store.submissions.of_station(log.station, log.edition) if each.status != "superseded"]
        said = (message.sender, message.row.note)
        if any((each.mail.sender, each.mail.note) == said for each in store.appeals.of_edition(log.edition)):
            tell_state(message, log)
            return "button"
        return number_appeal(message, log.edition, own)
    state: MailState = "button"
    is_spent = is_stale(message.context, message.sender, choice)
    if is_spent and _is_overruled(message, choice, log):
        tell_state(message, log, notes=[Message("action.answer_differs")])
        return message.pass_on([log])
    if is_spent:
        tell_state(message, log, notes=[Message("action.spent")])
    elif choice.action == "choose":
        state = answer_category(message, log, choice.value)
    else:
        state = answer_ownership(message, store.submissions.sent_with(log), is_mine=choice.action == "mine")
    if state == "letter":
        return state
    # Whatever else was written under the button must reach a person.
    return "button" if message.said.is_only({"yes", "no", "greeting", "closing", "thanks"}) else message.pass_on([log])


def _is_overruled(message: Incoming, choice: Choice, log: SubmissionRow) -> bool:
    """Tells whether "mine" or "not mine" comes after the opposite answer, on which the committee has not ruled."""
    assert log.edition
    is_opposite = {"mine": log.why == "disowned", "not-mine": log.status in STANDING}.get(choice.action, False)
    return is_opposite and not Ledger(message.context, log.edition).is_ruled_on(log)
