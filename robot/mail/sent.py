"""The account's own mail, which some providers keep beside the mail that it gets."""

from datetime import date, datetime

from msgspec import Struct

from robot.mail.addresses import addresses_in, message_ids, split_address
from robot.mail.folder_roles import sent_folders
from robot.mail.imap import Listed, Mailbox
from robot.mail.settings import ImapSettings, SmtpSettings


class SentMail(Struct, frozen=True):
    """The header of a mail that the robot sent."""

    sent_at: datetime
    recipient: str
    subject: str
    kind: str
    in_reply_to: str
    """The Message-ID of the mail that it answers, or ""."""
    message_ids: tuple[str, ...]
    """Its Message-ID and then, if the provider replaced that, the robot's own."""


def is_outgoing(mail: Listed, imap: ImapSettings, smtp: SmtpSettings) -> bool:
    """Returns whether a mail in an archive is a draft, or went from this account to others.

    A log that the manager forwards from the robot's mailbox to that same mailbox has come in.
    """
    if not mail.header:
        return False
    if "\\draft" in mail.marks or mail.header.has("x-logrobot"):
        return True
    own = {address.lower() for address in (smtp.address, smtp.user, imap.user)}
    if "\\sent" not in mail.marks and split_address(mail.header.field("from"))[1].lower() not in own:
        return False
    recipients = addresses_in(",".join(map(mail.header.field, ("to", "cc", "bcc"))))
    return own.union(map(str.lower, imap.list_addresses)).isdisjoint(recipients)


def list_sent_mail(settings: ImapSettings, since: date) -> list[SentMail]:
    """Returns what the robot has sent from the UTC day `since`, oldest first, as far as the provider keeps it."""
    found: dict[tuple[str, ...], SentMail] = {}
    with Mailbox(settings) as mailbox:
        for folder in sent_folders(mailbox.listing()):
            mailbox.select(folder)
            for sent in filter(None, map(_read_sent_mail, mailbox.headers(since))):
                found.setdefault((sent.recipient, *sent.message_ids), sent)
    return sorted(found.values(), key=lambda sent: sent.sent_at)


def _read_sent_mail(mail: Listed) -> SentMail | None:
    header = mail.header
    if not header or not header.has("x-logrobot") or "\\draft" in mail.marks:
        return None
    parent = message_ids(header.field("in-reply-to"))[:1]
    own = [each for each in message_ids(header.field("references")) if each not in parent][-1:]
    return SentMail(
        sent_at=mail.arrived,
        recipient=split_address(header.field("to"))[1].lower(),
        subject=header.subject,
        kind=header.field("x-logrobot"),
        in_reply_to="".join(parent),
        message_ids=tuple(dict.fromkeys(message_ids(header.field("message-id")) + own)),
    )
