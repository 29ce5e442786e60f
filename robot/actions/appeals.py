"""Answers an appeal."""

from robot.club.context import Context
from robot.outbox.queue import Priority, enqueue
from robot.reports.replies import appeal_letter, reply_subject
from robot.store.tables import AppealRow
from robot.system.errors import Refused
from scoring.common.problems import InputError


def answer(context: Context, appeal: AppealRow, upheld: bool, text: str) -> None:
    """The answer changes no score by itself: a decision does."""
    if appeal.answered_at:
        raise Refused(f"Appeal {appeal.id} has been answered already.")
    if not text.strip(" .\n"):
        raise InputError("--text is empty. The entrant will read it: write the committee's answer.")
    appeal.upheld, appeal.answer, appeal.answered_at = upheld, text, context.now
    mail = appeal.mail
    letter = appeal_letter(context, reply_subject(mail.subject), appeal)
    enqueue(context, letter, mail.sender, Priority.REPLY, answers=mail, edition=appeal.edition, station=appeal.station)
