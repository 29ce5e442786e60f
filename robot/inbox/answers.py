"""An entrant's answer about a stored log: its category, or whether it is theirs. Words and buttons both end here."""

from collections.abc import Sequence

from msgspec.structs import replace

from robot.actions.buttons import Buttons
from robot.actions.choice import Choice
from robot.editions.inputs import read_stored
from robot.editions.ledger import Ledger
from robot.effects.outcome import Outcome
from robot.effects.perform import perform
from robot.inbox.incoming import Incoming
from robot.intake.categories import only_category
from robot.intake.receipts import OWNER_QUESTION, lacks_only_subject, may_choose_category, sender_buttons
from robot.intake.subject import Subject
from robot.outbox.allowance import FIRST_ANSWER
from robot.reports.replies import status_letter
from robot.store.contests import STANDING
from robot.store.tables import MailState, SubmissionRow
from robot.text.refusal import Refusal
from scoring.common.messages import Message

_FOR_THE_COMMITTEE = ("action.cannot_choose", "action.committee_has_ruled", "action.results_are_out")
"""Refusals of a wish that only the committee can now grant."""


def take_answer(message: Incoming) -> MailState | None:
    """Takes a reply to "is this log yours?". Only a bare yes or no acts, and anything else is a letter."""
    parent = message.parent
    if not parent or parent.told_what != OWNER_QUESTION:
        return None
    held = [log for log in message.parent_logs if log.status == "held"]
    if not held:
        return None
    is_asked = message.sender == parent.recipient
    said = message.read(f"{message.new_subject}\n{message.contents.own_text}")
    if is_asked and message.is_proven and not message.contents.has_enclosure and (said.is_yes or said.is_no):
        return answer_ownership(message, held, is_mine=said.is_yes)
    if is_asked:
        buttons = Buttons(message.context, message.sender).all(
            Choice(each, held[0].id) for each in ("mine", "not-mine")
        )
        message.notify("still_held", log=held[0], told_what=OWNER_QUESTION, buttons=buttons)
    else:
        message.notify("passed_on")
    return message.pass_on(held)


def take_category(message: Incoming) -> MailState | None:
    """Takes a subject or a text that is just a category, for a log that lacks one."""
    logs = [log for log in message.parent_logs or message.own_logs if _lacks_category(message, log)]
    # Where one address waits with several calls, a bare category would not say for which.
    is_one_call = len({(log.station, log.edition_id) for log in logs}) == 1
    choices = {}
    for log in logs:
        if category := _category_said(message, log, needs_call=not is_one_call):
            choices[log] = category
    if not choices:
        return None
    for log, category in choices.items():
        if answer_category(message, log, category, message.is_proven) == "letter":
            return "letter"
    has_more = not message.said.says_nothing and not _own_words_are_category(message, next(iter(choices)))
    return message.pass_on(list(choices)) if has_more or message.contents.has_enclosure else "release"


def refused_for_subject(message: Incoming) -> SubmissionRow | None:
    """Returns the log that the answered mail refused, if its sender can still mend it by a category."""
    logs = (log for log in message.parent_logs if log.status == "rejected" and _lacks_category(message, log))
    return next((log for log in logs if may_choose_category(message.context, log, message.context.now)), None)


def answer_category(message: Incoming, log: SubmissionRow, category: str, is_proven: bool = True) -> MailState:
    choice = Choice("choose", log.id, category, mail=message.row.id, is_proven=is_proven)
    return _tell(message, [log], perform(message.context, message.sender, choice), "chosen")


def answer_ownership(message: Incoming, logs: Sequence[SubmissionRow], is_mine: bool) -> MailState:
    context, action = message.context, "mine" if is_mine else "not-mine"
    outcomes = [perform(context, message.sender, Choice(action, log.id)) for log in logs]
    outcome, log = next((each for each in outcomes if not each.refusal), outcomes[0]), logs[0]
    if outcome.refusal or (is_mine and (log.sender == message.sender or log.status == "held")):
        return _tell(message, logs, outcome, "confirmed")
    undo = [Buttons(context, message.sender).make(Choice("not-mine", log.id))] if is_mine else []
    receipts = ", ".join(str(each.id) for each in logs)
    name = "released" if is_mine else "disowned"
    message.notify(name, log=log, told_what=FIRST_ANSWER, buttons=undo, call=log.call, receipts=receipts)
    return "release"


def tell_state(message: Incoming, log: SubmissionRow, cause: str = "unchanged", notes: Sequence[Message] = ()) -> None:
    """Answers with how a log stands now. Its own sender also gets the buttons that still fit."""
    assert log.edition
    context, ledger = message.context, Ledger(message.context, log.edition)
    claim = ledger.claim_of(log)
    buttons = sender_buttons(context, log) if log.sender == message.sender else {}
    letter = status_letter(context, log, ledger.is_late(log), cause, "", claim, notes, **buttons)
    if cause == "unchanged":
        letter = replace(letter, kind="notice")
    is_asked = log.status == "held" and bool(buttons.get("ownership")) and log.why != "stranger"
    message.reply(letter, log, OWNER_QUESTION if is_asked else FIRST_ANSWER)


def _tell(message: Incoming, logs: Sequence[SubmissionRow], outcome: Outcome, cause: str) -> MailState:
    if not outcome.refusal:
        log = logs[0]
        is_moved = cause == "chosen" and log.status == "accepted" and log.category != log.chosen
        moved = Message("action.category_by_rules", values={"chosen": str(log.chosen), "category": str(log.category)})
        tell_state(message, log, cause, [moved] * is_moved)
        return "release"
    tell_state(message, logs[0], notes=[outcome.refusal])
    return message.pass_on(logs) if outcome.refusal.code in _FOR_THE_COMMITTEE else "release"


def _lacks_category(message: Incoming, log: SubmissionRow) -> bool:
    if log.sender != message.sender or not log.edition or log.edition.stage == "official":
        return False
    if log.status in STANDING:
        return not log.category
    later = (each for each in message.own_logs if each.received > log.received and each.part is not None)
    is_replaced = any((each.edition, each.station, each.band) == (log.edition, log.station, log.band) for each in later)
    return lacks_only_subject(log) and not is_replaced


def _category_said(message: Incoming, log: SubmissionRow, needs_call: bool) -> str | None:
    """Returns the category that the subject or the own words are, unless the two differ."""
    assert log.edition
    edition = message.context.edition(log.edition)
    if needs_call and not Subject(message.new_subject, message.contents.own_text).names_call(edition.rules, log.call):
        return None
    found = {_category_in(message, log, message.new_subject), _own_words_are_category(message, log)} - {None}
    return found.pop() if len(found) == 1 else None


def _own_words_are_category(message: Incoming, log: SubmissionRow) -> str | None:
    said = message.said
    is_plain = not said.is_marked and said.kinds.isdisjoint({"yes", "no"})
    return _category_in(message, log, " ".join(said.unknown)) if is_plain else None


def _category_in(message: Incoming, log: SubmissionRow, text: str) -> str | None:
    assert log.edition
    edition = message.context.edition(log.edition)
    try:
        return only_category(text, edition.rules, read_stored(message.context, edition, log)) if text else None
    except Refusal:
        return None
