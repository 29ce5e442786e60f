"""The matters of mail: what people wrote, and what could not be read or delivered."""

from collections.abc import Iterator

from robot.club.context import Context
from robot.store.tables import EditionRow, MailState
from robot.tasks.choices import Choice, appeal_choices, dismissal, letter_choices
from robot.tasks.matter import Matter, Weight
from robot.tasks.uncorrected import KEPT_IN_SIGHT
from robot.text.words import Words

_KINDS: dict[MailState, str] = {"letter": "letter", "log": "beside_log", "spam": "spam"}


def appeal_matters(context: Context, words: Words, edition: EditionRow) -> Iterator[Matter]:
    for appeal in context.store.appeals.still_open(edition):
        mail = appeal.mail
        text = words("digest.open_appeal", number=appeal.id, who=f"{appeal.station} {mail.sender}".strip())
        choices = [*appeal_choices(appeal), Choice("show", mail)]
        yield Matter(f"appeal-{appeal.id}", "appeal", Weight.BLOCKS, mail.arrived, text, choices, edition, mail=mail)


def letter_matters(context: Context, words: Words) -> Iterator[Matter]:
    """Yields the recent letters, words beside a log and spam. The last two are only remarks once they are passed on."""
    store = context.store
    for state, kind in _KINDS.items():
        for mail in store.mails.in_state(state, context.now - KEPT_IN_SIGHT):
            if state == "log" and (not mail.note or store.appeals.of_mail(mail.id)):
                continue
            logs = store.submissions.of_mail(mail.id) or (
                store.submissions.of_sender(mail.sender, 1) if mail.sender else []
            )
            who = " ".join(filter(None, (logs[0].call if logs else "", mail.sender))) or "?"
            text = words(f"digest.mail_{kind}", number=mail.id, who=who)
            *making, dismissing = letter_choices(context, mail, logs)
            weight = Weight.NOTHING if mail.passed_at and state != "letter" else Weight.WORDS
            choices = [*making, Choice("show", mail), dismissing]
            yield Matter(f"mail-{mail.id}", kind, weight, mail.arrived, text, choices, mail=mail, once=True)


def mail_faults(context: Context, words: Words) -> Iterator[Matter]:
    for mail in context.store.mails.in_state("set_aside"):
        key = f"aside-{mail.id}"
        text = words("digest.unread", number=mail.id, sender=mail.sender or "?")
        choices = [Choice("replay", mail), Choice("show", mail), dismissal(key)]
        # It had its alert, so it is no reason for a digest of its own.
        yield Matter(key, "set_aside", Weight.WORK, context.now, text, choices, details=[mail.note])
    for row in context.store.outbox.in_state("failed", "bounced"):
        if row.tried_at and context.now - row.tried_at < KEPT_IN_SIGHT:
            key, text = f"sent-{row.id}", words("digest.undelivered", subject=row.subject, recipient=row.recipient)
            choices = [Choice("resend", row), dismissal(key)]
            yield Matter(key, "undelivered", Weight.WORK, row.tried_at, text, choices, details=[row.error], once=True)
