"""Puts a letter into the outbox."""

import hmac
from collections.abc import Callable, Sequence
from enum import IntEnum

from robot.club.context import Context
from robot.mail.compose import compose, new_message_id
from robot.reports.letters import Letter
from robot.store.tables import EditionRow, MailRow, SubmissionRow


class Priority(IntEnum):
    """The order of sending, when the budget does not reach to everything."""

    ALERT = 0
    REPLY = 1
    MANAGER = 2
    BULK = 3


def enqueue(
    context: Context,
    letter: Letter,
    recipient: str,
    priority: Priority,
    *,
    answers: MailRow | None = None,
    references: Sequence[str] = (),
    about: MailRow | None = None,
    edition: EditionRow | None = None,
    station: str = "",
    told_what: str = "",
    submission: SubmissionRow | None = None,
    reply_to: str = "",
) -> None:
    """Queues a letter. The whole mail is made now, so that every attempt sends the same bytes and Message-ID."""
    sender, mail = context.config.smtp.sender, answers or about
    message_id = _message_id(context, letter, recipient, mail)
    message = compose(
        sender=sender,
        recipient=recipient,
        subject=letter.subject,
        text=letter.text,
        html=letter.html,
        kind=letter.kind,
        message_id=message_id,
        date=context.now.astimezone(context.config.zone),
        in_reply_to=answers.message_id if answers else "",
        references=references,
        reply_to=reply_to,
        attachments=letter.attachments,
    )
    context.store.outbox.add(
        kind=letter.kind,
        priority=int(priority),
        recipient=recipient.lower(),
        subject=letter.subject,
        message_id=message_id,
        created=context.now,
        edition_id=edition.id if edition else None,
        mail_id=mail.id if mail else None,
        submission_id=submission.id if submission else None,
        station=station,
        told_what=told_what,
        message=message,
    )


def _message_id(context: Context, letter: Letter, recipient: str, mail: MailRow | None) -> str:
    """Makes an id that follows from what the letter says, so that one which has gone is known again after a restore.

    It is signed, because a reply that has the id shows that its sender got the letter.
    """
    said = [recipient.lower(), mail.blob if mail else "", letter.kind, letter.subject, letter.text]
    digest = "\0".join([*said, *(name for name, _, _ in letter.attachments)]).encode(errors="replace")
    while True:  # The same words may be said twice.
        digest = hmac.digest(context.store.secret, digest, "sha256")
        message_id = new_message_id(context.config.smtp.sender, digest.hex()[:32])
        if not context.store.outbox.has_message_id(message_id):
            return message_id


def tell_manager(context: Context, letter: Letter) -> None:
    priority = Priority.ALERT if letter.kind == "alert" else Priority.MANAGER
    enqueue(context, letter, context.config.manager.email, priority)


def tell_committee(context: Context, write: Callable[[str], Letter], *, about: MailRow | None = None) -> None:
    """Queues a letter for each member. `write` is given the address, since each has buttons of their own.

    A letter that passes on the mail `about` is answered straight to that mail's sender.
    """
    for address in context.config.committee:
        enqueue(context, write(address), address, Priority.MANAGER, about=about, reply_to=about.sender if about else "")
