"""Takes a pressed button to its action, and words the outcome."""

from msgspec.structs import replace

from robot.actions import appeals, decisions, editions, logs, mails
from robot.actions.action import Outcome
from robot.club.context import Context
from robot.editions.ledger import Ledger
from robot.editions.schedule import STAGES
from robot.inbox.answers import answer_category, answer_ownership, tell_state
from robot.inbox.appeals import number_appeal
from robot.inbox.incoming import Incoming
from robot.inbox.phrases import labelled_paragraph
from robot.outbox.allowance import FIRST_ANSWER
from robot.reports.buttons import Button, Buttons, Press, is_button
from robot.reports.letters import manager_subject, render_letter
from robot.reports.replies import BY_COMMITTEE
from robot.store.contests import STANDING
from robot.store.tables import AppealRow, DecisionRow, EditionRow, MailRow, MailState, OutgoingRow, SubmissionRow
from robot.tasks.choices import appeal_choices, buttons_for, letter_choices, ruling_choices
from robot.tasks.letters import MOST_ATTACHED_BYTES, restore_choices
from robot.text.words import LANGUAGES, moment_value
from scoring.common.messages import Message

_ENTRANTS_ACTIONS = ("category", "mine", "not-mine", "appeal")
_OPPOSITES = {"dismiss": "recall", "recall": "dismiss"}


def take_button(message: Incoming) -> MailState | None:
    """Acts on a mail whose subject is a button's. One that holds a log is a log, whatever its subject."""
    subject, context = message.envelope.subject, message.context
    if not message.is_person or not is_button(subject):
        return None
    press = Buttons(context, message.sender).check(subject)
    if not (press and press.action == "appeal") and any(offer.part is not None for offer in message.contents.offers):
        return None
    if press and _is_served(context, press):
        if press.action in _ENTRANTS_ACTIONS and press.figures != [BY_COMMITTEE]:
            return _press_of_entrant(message, press)
        if message.sender in context.config.committee:
            _press_of_member(message, press)
            return "button"
    message.notify("bad_button")
    return "button" if message.sender in context.config.committee else message.pass_on()


def _is_served(context: Context, press: Press) -> bool:
    edition = _edition_of(press)
    return not edition or edition.contest in context.config.contests


def _edition_of(press: Press) -> EditionRow | None:
    if isinstance(press.target, SubmissionRow | AppealRow | DecisionRow):
        return press.target.edition
    return press.target if isinstance(press.target, EditionRow) else None


def _press_of_entrant(message: Incoming, press: Press) -> MailState:
    log, store = press.target, message.context.store
    assert isinstance(log, SubmissionRow) and log.edition
    if press.action == "appeal":
        own = [each for each in store.submissions.of_station(log.station, log.edition) if each.status != "superseded"]
        said = (message.sender, message.row.note)
        if any((each.mail.sender, each.mail.note) == said for each in store.appeals.of_edition(log.edition)):
            tell_state(message, log)
            return "button"
        return number_appeal(message, log.edition, own)
    state: MailState = "button"
    if press.is_spent and _is_overruled(message, press, log):
        tell_state(message, log, notes=[Message("action.answer_differs")])
        return message.pass_on([log])
    if press.is_spent:
        tell_state(message, log, notes=[Message("action.spent")])
    elif press.action == "category":
        state = answer_category(message, log, press.arguments[0])
    else:
        state = answer_ownership(message, store.submissions.sent_with(log), is_mine=press.action == "mine")
    if state == "letter":
        return state
    # Whatever else was written under the button must reach a person.
    return "button" if message.said.is_only({"yes", "no", "greeting", "closing", "thanks"}) else message.pass_on([log])


def _is_overruled(message: Incoming, press: Press, log: SubmissionRow) -> bool:
    """Tells whether "mine" or "not mine" comes after the opposite answer, on which the committee has not ruled."""
    assert log.edition
    is_opposite = {"mine": log.why == "disowned", "not-mine": log.status in STANDING}.get(press.action, False)
    return is_opposite and not Ledger(message.context, log.edition).is_ruled_on(log)


def _press_of_member(message: Incoming, press: Press) -> None:
    context, style = message.context, message.context.manager_style
    outcome = Outcome(_edition_of(press), refusal=Message("action.spent")) if press.is_spent else _act(message, press)
    shown = press.target if press.action == "show" and isinstance(press.target, MailRow) else None
    letter = render_letter(
        style,
        "notice",
        "outcome",
        manager_subject(style, "action.title_not_done" if outcome.refusal else "action.title_done"),
        refusal=outcome.refusal,
        sentences=_what_holds(context, press) if outcome.refusal else outcome.done,
        moves=outcome.moves,
        clubs=[move.club for move in outcome.club_moves],
        is_scored=outcome.is_scored,
        note=_note_on_moves(outcome),
        quoted=shown.note if shown else "",
        buttons=_next_buttons(message, press, outcome),
    )
    if shown and len(raw := context.store.blobs.get(shown.blob)) <= MOST_ATTACHED_BYTES:
        letter = replace(letter, attachments=[(f"mail-{shown.id}.eml", "application/octet-stream", raw)])
    message.reply(letter, told_what=FIRST_ANSWER)


def _act(message: Incoming, press: Press) -> Outcome:
    """Calls the action that a member's button stands for."""
    context, author, action = message.context, message.sender, press.action
    first, second, third = (*press.figures, 0, 0, 0)[:3]
    last_word = "".join(press.arguments[-1:])
    reason = _words_after(message, "reason") or _default_reason(context, action)
    match press.target, action:
        case SubmissionRow(id=receipt), "accept":
            return logs.accept_log(context, author, receipt, reason, in_time=bool(first), minutes=second)
        case SubmissionRow(id=receipt), "refuse":
            return logs.refuse_log(context, author, receipt, reason)
        case SubmissionRow(id=receipt, edition=EditionRow() as edition, station=call), "shift":
            lines = (second, third) if second else None
            return decisions.shift_clock(context, author, edition, call, first, reason, receipt=receipt, lines=lines)
        case SubmissionRow(id=receipt, edition=EditionRow() as edition, station=call), "restore" | "void":
            line = int(last_word)
            return decisions.decide_on_qso(context, author, edition, action, call, line, reason, receipt=receipt)
        case SubmissionRow(id=receipt, edition=EditionRow() as edition, station=call, band=band), _:
            value = last_word if action in ("category", "locator", "code") else ""
            band = "" if action in ("unrank", "disqualify") else band
            return decisions.decide_on_entry(context, author, edition, action, call, reason, value, band, receipt)
        case DecisionRow(id=number), _:
            return decisions.undo(context, author, number)
        case AppealRow(id=number), "upheld" | "rejected":
            answer = _words_after(message, "answer")
            return appeals.answer_appeal(context, author, number, action == "upheld", answer)
        case AppealRow(id=number), _:
            return (appeals.reopen_appeal if action == "reopen" else appeals.close_appeal)(context, author, number)
        case MailRow(id=number), "make-appeal":
            disputed, log = context.store.editions.get(first), context.store.submissions.get(second)
            assert disputed
            return appeals.make_appeal(context, author, number, disputed, log.station if log else "")
        case MailRow(id=number), "replay":
            return mails.replay(context, author, [number])
        case MailRow(id=number), _:
            return Outcome().say("shown", number=number)
        case OutgoingRow(id=number), _:
            return mails.resend(context, author, number)
        case EditionRow() as edition, "accept-group" | "refuse-group":
            return logs.rule_on_group(context, author, edition, last_word.lower(), action == "accept-group", reason)
        case EditionRow() as edition, "advance":
            if STAGES.index(edition.stage) != first:
                return Outcome(edition, refusal=Message("action.stage_has_changed"))
            return editions.advance(context, author, edition)
        case EditionRow() as edition, "rescore":
            return editions.rescore(context, author, edition, notify=True)
        case EditionRow() as edition, _:
            return (editions.hold if action == "hold" else editions.resume)(context, author, edition)
        case _, "recall":
            return mails.recall(context, author, last_word.lower())
    return mails.dismiss(context, author, [last_word.lower()])


def _words_after(message: Incoming, label: str) -> str:
    labels = [message.context.style.words(language)(f"button.line_{label}") for language in LANGUAGES]
    return labelled_paragraph(message.contents.own_text, labels) or ""


def _default_reason(context: Context, action: str) -> str:
    """Returns the reason for a button whose labelled line was lost on the way, or "" if it needs none."""
    try:
        return context.style.words()(f"digest.reason_{action.replace('-', '_')}")
    except KeyError:
        return ""


def _what_holds(context: Context, press: Press) -> list[Message]:
    """Says who last acted on the button's matter, and how its log stands."""
    sentences = []
    if row := context.store.journal.last_on(press.topic):
        values = {"author": row.author, "at_moment": moment_value(row.at, context.config.zone)}
        sentences = [Message("action.by", values=dict(values)), *row.done]
        if (decision := decisions.decision_made_by(context, row)) and decision.undone_at:
            sentences.append(Message("action.undone_since"))
    if isinstance(log := press.target, SubmissionRow):
        now = Message("action.status_now", values={"receipt": log.id, "status_words": f"action.status_{log.status}"})
        sentences = [*(each for each in sentences if each.code != now.code), now]
    return sentences


def _note_on_moves(outcome: Outcome) -> str:
    stage = outcome.edition.stage if outcome.edition and outcome.moves else ""
    if stage and outcome.afterwards:
        return "action.told_now"
    if stage == "unofficial":
        return "" if Message("action.official_next") in outcome.done else "action.told_tonight"
    if not stage or outcome.is_scored:
        return ""
    return "action.stays_official" if stage == "official" else "action.moves_provisional"


def _next_buttons(message: Incoming, press: Press, outcome: Outcome) -> list[Button]:
    """Makes the button that undoes what was done or, after a refusal, those that fit now."""
    context, target = message.context, press.target
    buttons = Buttons(context, message.sender)
    appeal = context.store.appeals.of_mail(target.id) if isinstance(target, MailRow) else target
    if isinstance(appeal, AppealRow):
        if not appeal.answered_at:
            return buttons_for(buttons, appeal_choices(appeal))
        restoring = restore_choices(context, appeal) if appeals.is_upheld_in_words_only(context, appeal) else []
        return [buttons.make("reopen", appeal, appeal.id), *buttons_for(buttons, restoring)]
    if press.action in ("hold", "resume") and isinstance(target, EditionRow):
        return [buttons.make("resume" if target.on_hold else "hold", target)]
    if isinstance(target, MailRow):
        return buttons_for(buttons, letter_choices(context, target, [])) if target.state in ("letter", "spam") else []
    if outcome.refusal:
        return buttons_for(buttons, ruling_choices(context, target)) if isinstance(target, SubmissionRow) else []
    if press.action in _OPPOSITES:
        return [buttons.make(_OPPOSITES[press.action], None, press.arguments[0].lower())]
    made = [buttons.make("undo", each, each.id) for each in outcome.decisions[:1] if not each.undone_at]
    if press.action == "undo":
        made += buttons_for(buttons, [each for log in outcome.logs[:1] for each in ruling_choices(context, log)])
    if outcome.edition and outcome.moves and outcome.edition.stage == "official" and not outcome.is_scored:
        made.append(buttons.make("rescore", outcome.edition))
    return made
