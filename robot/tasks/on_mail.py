"""The tasks of mail: what people wrote, and what could not be read or delivered."""

from collections.abc import Iterator

from robot.actions.choice import Choice
from robot.club.context import Context
from robot.store.tables import EditionRow, MailState
from robot.tasks.choices import appeal_choices, dismissal, letter_choices
from robot.tasks.letters import names_sender
from robot.tasks.task import Task, Weight, verbatim
from robot.tasks.uncorrected import KEPT_IN_SIGHT
from scoring.common.messages import message

_KINDS: dict[MailState, str] = {"letter": "letter", "log": "beside_log", "spam": "spam"}


def appeal_tasks(context: Context, edition: EditionRow) -> Iterator[Task]:
    for appeal in context.store.appeals.still_open(edition):
        mail = appeal.mail
        text = [message("digest.open_appeal", number=appeal.id, who=f"{appeal.station} {mail.sender}".strip())]
        choices = [*appeal_choices(appeal), Choice("show", mail.id)]
        yield Task(f"appeal-{appeal.id}", "appeal", Weight.BLOCKS, mail.arrived, text, choices, edition, mail=mail)


def letter_tasks(context: Context) -> Iterator[Task]:
    """Yields the recent letters, words beside a log and spam. The last two are only remarks once they are passed on."""
    store = context.store
    for state, kind in _KINDS.items():
        for mail in store.mails.in_state(state, context.now - KEPT_IN_SIGHT):
            if state == "log" and (not mail.note or store.appeals.of_mail(mail.id)):
                continue
            logs = store.submissions.of_mail(mail.id) or (
                store.submissions.of_sender(mail.sender, 1) if mail.sender else []
            )
            call = logs[0].call if logs and names_sender(logs[0], mail) else ""
            who = " ".join(filter(None, (call, mail.sender))) or "?"
            text = [message(f"digest.mail_{kind}", number=mail.id, who=who)]
            *making, dismissing = letter_choices(context, mail, logs)
            weight = Weight.NOTHING if mail.passed_at and state != "letter" else Weight.WORDS
            choices = [*making, Choice("show", mail.id), dismissing]
            yield Task(f"mail-{mail.id}", kind, weight, mail.arrived, text, choices, mail=mail, once=True)


def mail_faults(context: Context) -> Iterator[Task]:
    for mail in context.store.mails.in_state("set_aside"):
        key = f"aside-{mail.id}"
        text = [message("digest.unread", number=mail.id, sender=mail.sender or "?")]
        choices = [Choice("replay", mail.id), Choice("show", mail.id), dismissal(key)]
        # It had its alert, so it is no reason for a digest of its own.
        yield Task(key, "set_aside", Weight.WORK, context.now, text, choices, details=[verbatim(mail.note)])
    for row in context.store.outbox.in_state("failed", "bounced"):
        if row.tried_at and context.now - row.tried_at < KEPT_IN_SIGHT:
            key, text = f"sent-{row.id}", [message("digest.undelivered", subject=row.subject, recipient=row.recipient)]
            choices = [Choice("resend", row.id), dismissal(key)]
            yield Task(
                key, "undelivered", Weight.WORK, row.tried_at, text, choices, details=[verbatim(row.error)], once=True
            )
