"""An appeal is lodged, answered, closed as no appeal, or opened again."""

from robot.actions.buttons import is_button
from robot.club.context import Context
from robot.editions.moves import moves
from robot.editions.schedule import takes_appeals
from robot.effects.acting import Acting, effect_of
from robot.intake.subject import Subject
from robot.outbox.queue import Priority, enqueue
from robot.reports.letters import reply_subject
from robot.reports.replies import appeal_letter
from robot.store.tables import AppealRow, EditionRow, MailRow
from robot.tasks.letters import restore_choices
from robot.text.refusal import Mistake, Refusal
from scoring.radio.calls import home_call


@effect_of("appeal")
def lodge_appeal(acting: Acting) -> None:
    """Numbers an entrant's mail as an appeal, if it came in the appeal window."""
    mail, edition = acting.row(MailRow, acting.choice.mail), acting.row(EditionRow, acting.choice.edition)
    if not takes_appeals(acting.context, edition, mail.arrived):
        raise Refusal("action.appeals_closed", edition=acting.context.name_of(edition))
    _number(acting, mail, edition)


@effect_of("make-appeal")
def make_appeal(acting: Acting) -> None:
    """Makes an appeal of a letter, whoever sent it and whenever, and acknowledges it to its sender."""
    context, mail, edition = acting.context, acting.row(MailRow), acting.row(EditionRow, acting.choice.edition)
    if appeal := context.store.appeals.of_mail(mail.id):
        raise Refusal("action.appeal_already", mail=mail.id, number=appeal.id)
    _require_unofficial(context, edition)
    _write_to_appellant(context, _number(acting, mail, edition))


@effect_of("upheld", "rejected", "no-appeal")
def answer_appeal(acting: Acting) -> None:
    """Closes an appeal, and mails the committee's answer if it was one. An answer changes no score: a decision does."""
    context, choice, appeal = acting.context, acting.choice, acting.row(AppealRow)
    if appeal.answered_at:
        raise Refusal("action.answered_already", number=appeal.id)
    appeal.answered_at = context.now
    if choice.action == "no-appeal":
        acting.say("appeal_closed", number=appeal.id)
        return
    if not choice.words.strip(" .\n"):
        raise Mistake("action.empty_answer")
    appeal.upheld, appeal.answer = choice.action == "upheld", choice.words
    _write_to_appellant(context, appeal)
    acting.say(f"appeal_{choice.action}", number=appeal.id, sender=appeal.mail.sender)
    acting.say("answered_with", answer=choice.words)
    if appeal.upheld and not _has_had_effect(context, appeal):
        acting.caution("nothing_decided")
        acting.outcome.further = restore_choices(context, appeal)


@effect_of("reopen")
def reopen_appeal(acting: Acting) -> None:
    """Opens an appeal again, so that it can be answered otherwise."""
    appeal = acting.row(AppealRow)
    if not appeal.answered_at:
        raise Refusal("action.appeal_is_open", number=appeal.id)
    _require_unofficial(acting.context, appeal.edition)
    appeal.upheld, appeal.answer, appeal.answered_at = None, "", None
    acting.say("appeal_reopened", number=appeal.id)


def _has_had_effect(context: Context, appeal: AppealRow) -> bool:
    """Tells whether, since it came, its station's score has changed or a station that it names has had a decision."""
    mail, store = appeal.mail, context.store
    stations = {appeal.station, *map(home_call, Subject(mail.subject, *mail.note.splitlines()).calls())}
    decisions = (each for each in store.decisions.of_edition(appeal.edition) if each.station in stations)
    if any((each.undone_at or each.made_at) >= mail.arrived for each in decisions):
        return True
    runs = store.editions.runs(appeal.edition)
    disputed = next((run for run in runs if run.made_at < mail.arrived), None)
    own = [move for move in moves(disputed, runs[0]) if home_call(move.call) == appeal.station] if disputed else []
    return any(move.before and move.after and move.before.score != move.after.score for move in own)


def _require_unofficial(context: Context, edition: EditionRow) -> None:
    if edition.stage == "official":
        raise Refusal("action.official_already", edition=context.name_of(edition))


def _number(acting: Acting, mail: MailRow, edition: EditionRow) -> AppealRow:
    if mail.state != "log":
        mail.state = "appeal"
    appeal = acting.context.store.add(AppealRow(edition=edition, mail=mail, station=acting.choice.station))
    acting.say("appeal_numbered", mail=mail.id, number=appeal.id)
    return appeal


def _write_to_appellant(context: Context, appeal: AppealRow) -> None:
    mail = appeal.mail
    if mail.sender:
        letter = appeal_letter(context, "" if is_button(mail.subject) else reply_subject(mail.subject), appeal)
        enqueue(
            context, letter, mail.sender, Priority.REPLY, answers=mail, edition=appeal.edition, station=appeal.station
        )
