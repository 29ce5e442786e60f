"""An appeal is lodged, answered, closed as no appeal, or opened again."""

from robot.actions.action import Action, Outcome
from robot.club.context import Context
from robot.editions.schedule import takes_appeals
from robot.outbox.queue import Priority, enqueue
from robot.reports.buttons import is_button, topic_of
from robot.reports.letters import reply_subject
from robot.reports.replies import appeal_letter
from robot.store.tables import AppealRow, EditionRow, MailRow
from robot.text.refusal import Mistake, Refusal


@Action
def lodge_appeal(context: Context, author: str, mail: MailRow, edition: EditionRow, station: str) -> Outcome:
    """Numbers an entrant's mail as an appeal, if it came in the appeal window."""
    if not takes_appeals(context, edition, mail.arrived):
        raise Refusal("action.appeals_closed", edition=context.title(edition))
    return _number(context, mail, edition, station, topic="")


@Action
def make_appeal(context: Context, author: str, number: int, edition: EditionRow, station: str = "") -> Outcome:
    """Makes an appeal of a letter, whoever sent it and whenever, and acknowledges it to its sender."""
    mail = context.store.mails.get(number)
    if not mail:
        raise Refusal("action.no_mail", number=number)
    if appeal := context.store.appeals.of_mail(number):
        raise Refusal("action.appeal_already", mail=number, number=appeal.id)
    if edition.stage == "official":
        raise Refusal("action.official_already", edition=context.title(edition))
    outcome = _number(context, mail, edition, station, topic_of("make-appeal", mail))
    if appeal := context.store.appeals.of_mail(number):
        _write_to_appellant(context, appeal)
    return outcome


@Action
def answer_appeal(context: Context, author: str, number: int, upheld: bool, text: str) -> Outcome:
    """Mails the committee's answer and closes the appeal. The answer changes no score: a decision does."""
    appeal = _open_appeal(context, number)
    if not text.strip(" .\n"):
        raise Mistake("action.empty_answer")
    appeal.upheld, appeal.answer, appeal.answered_at = upheld, text, context.now
    _write_to_appellant(context, appeal)
    outcome = Outcome(appeal.edition, topic_of("upheld", appeal))
    outcome.say("appeal_upheld" if upheld else "appeal_rejected", number=number, sender=appeal.mail.sender)
    return outcome.say("nothing_decided") if is_upheld_in_words_only(context, appeal) else outcome


def is_upheld_in_words_only(context: Context, appeal: AppealRow) -> bool:
    """Tells whether an appeal is upheld while no decision has been made since it came."""
    decisions = context.store.decisions.of_edition(appeal.edition)
    return bool(appeal.upheld) and all((each.undone_at or each.made_at) < appeal.mail.arrived for each in decisions)


@Action
def close_appeal(context: Context, author: str, number: int) -> Outcome:
    """Closes a message that is no appeal, with no verdict and no mail to its sender."""
    appeal = _open_appeal(context, number)
    appeal.answered_at = context.now
    return Outcome(appeal.edition, topic_of("no-appeal", appeal)).say("appeal_closed", number=number)


@Action
def reopen_appeal(context: Context, author: str, number: int) -> Outcome:
    """Opens an appeal again, so that it can be answered otherwise."""
    appeal = _appeal(context, number)
    if not appeal.answered_at:
        raise Refusal("action.appeal_is_open", number=number)
    if appeal.edition.stage == "official":
        raise Refusal("action.official_already", edition=context.title(appeal.edition))
    appeal.upheld, appeal.answer, appeal.answered_at = None, "", None
    return Outcome(appeal.edition, topic_of("reopen", appeal)).say("appeal_reopened", number=number)


def _number(context: Context, mail: MailRow, edition: EditionRow, station: str, topic: str) -> Outcome:
    if mail.state != "log":
        mail.state = "appeal"
    appeal = context.store.add(AppealRow(edition=edition, mail=mail, station=station))
    return Outcome(edition, topic).say("appeal_numbered", mail=mail.id, number=appeal.id)


def _appeal(context: Context, number: int) -> AppealRow:
    appeal = context.store.appeals.get(number)
    if not appeal:
        raise Refusal("action.no_appeal", number=number)
    return appeal


def _open_appeal(context: Context, number: int) -> AppealRow:
    appeal = _appeal(context, number)
    if appeal.answered_at:
        raise Refusal("action.answered_already", number=number)
    return appeal


def _write_to_appellant(context: Context, appeal: AppealRow) -> None:
    mail = appeal.mail
    if mail.sender:
        letter = appeal_letter(context, "" if is_button(mail.subject) else reply_subject(mail.subject), appeal)
        enqueue(
            context, letter, mail.sender, Priority.REPLY, answers=mail, edition=appeal.edition, station=appeal.station
        )
