"""Copies new mail from the mailbox into the database, unread."""

from collections.abc import Iterable, Iterator

from robot.club.context import Context
from robot.inbox.old_mail import OldMail, note_new_folders
from robot.intake.submissions import first_day
from robot.mail.errors import MailError
from robot.mail.imap import BATCH_BYTES, BATCH_MAILS, Fetched, Listed, Mailbox
from robot.mail.sent import is_outgoing
from robot.store.tables import Cursor, MailRow


def poll(context: Context) -> int:
    """Stores the new mail of every polled folder, and returns its number. A folder that fails keeps no other back."""
    imap, stored, faults = context.config.imap, 0, []
    with Mailbox(imap) as mailbox:
        keys = {folder: f"{imap.user}@{imap.host}/{folder}" for folder in mailbox.folders()}
        note_new_folders(context, [key for folder, key in keys.items() if mailbox.role(folder) != "named"])
        for folder, key in keys.items():
            try:
                stored += _poll_folder(context, mailbox, folder, key)
            except MailError as fault:
                faults.append(fault)
        if faults:
            raise max(faults, key=lambda fault: fault.needs_person)
    return stored


def _poll_folder(context: Context, mailbox: Mailbox, folder: str, key: str) -> int:
    store, config, since = context.store, context.config, first_day(context)
    validity = mailbox.select(folder)
    old_mail = OldMail(context, mailbox, folder, key, validity)
    cursor = store.mails.cursor(key) or Cursor(folder=key)
    # Reading a folder again from its start is safe, because a mail is known by its content.
    if cursor.uid_validity != validity or cursor.since > since or _is_renumbered(mailbox, cursor):
        with store.transaction():
            cursor.uid_validity, cursor.last_uid, cursor.since = validity, 0, since
            store.add(cursor)

    def is_wanted(mail: Listed) -> bool:
        return not old_mail.holds(mail) and not is_outgoing(mail, config.imap, config.smtp)

    def move_cursor(uid: int) -> None:
        # The cursor stays before a mail that the server withholds, so that it is asked for again.
        cursor.last_uid, cursor.since = min([uid, *(each - 1 for each in mailbox.withheld)]), since

    stored, in_spam = 0, mailbox.role(folder) == "spam"
    for batch in _batches(mailbox.new_mail(cursor.last_uid, since, is_wanted)):
        with store.transaction():
            stored += _store(context, batch, in_spam)
            move_cursor(batch[-1].uid)
        if context.should_stop():
            return stored
    if mailbox.last_listed_uid > cursor.last_uid:
        with store.transaction():
            move_cursor(mailbox.last_listed_uid)
    return stored


def _is_renumbered(mailbox: Mailbox, cursor: Cursor) -> bool:
    """Returns whether the UIDs have begun again under the same UIDVALIDITY, as after a careless move of the server."""
    return mailbox.next_uid is not None and mailbox.next_uid <= cursor.last_uid


def _store(context: Context, batch: list[Fetched], in_spam: bool) -> int:
    store = context.store
    by_blob = {store.blobs.put(mail.raw): mail for mail in reversed(batch)}
    known = store.mails.known_blobs(by_blob)
    new = [
        MailRow(blob=blob, arrived=mail.arrived, size=mail.size, truncated=mail.truncated, in_spam=in_spam)
        for blob, mail in sorted(by_blob.items(), key=lambda each: each[1].uid)
        if blob not in known
    ]
    store.add_all(new)
    return len(new)


def _batches(mails: Iterable[Fetched]) -> Iterator[list[Fetched]]:
    """Groups mails for storing. What was fetched before a fault is still handed over."""
    batch: list[Fetched] = []
    try:
        for mail in mails:
            batch.append(mail)
            if len(batch) >= BATCH_MAILS or sum(len(each.raw) for each in batch) >= BATCH_BYTES:
                yield batch
                batch = []
    except MailError:
        if batch:
            yield batch
        raise
    if batch:
        yield batch
