"""Copies new mail from the mailbox into the database, unread."""

from collections.abc import Iterable, Iterator
from datetime import date

from robot.club.context import Context
from robot.mail.errors import MailError
from robot.mail.imap import BATCH_BYTES, BATCH_MAILS, Fetched, Mailbox
from robot.store.tables import Cursor, MailRow


def first_day(context: Context) -> date:
    """Mail from before this day is left alone."""
    first_run = context.store.marks.get("first run") or context.now
    return context.config.imap.since or min(first_run.date(), first_run.astimezone(context.config.zone).date())


def poll(context: Context) -> int:
    """Returns the number of new mails. A folder that cannot be read does not keep the others from being read."""
    stored, faults = 0, []
    with Mailbox(context.config.imap) as mailbox:
        for folder in mailbox.folders():
            try:
                stored += _poll_folder(context, mailbox, folder)
            except MailError as fault:
                faults.append(fault)
        if faults:
            raise faults[0]
    return stored


def _poll_folder(context: Context, mailbox: Mailbox, folder: str) -> int:
    store, imap, since = context.store, context.config.imap, first_day(context)
    validity, name = mailbox.select(folder), f"{imap.user}@{imap.host}/{folder}"
    cursor = store.mails.cursor(name) or Cursor(folder=name)
    # Reading a folder again from its start is safe, because a mail is known by its content.
    if cursor.uid_validity != validity or cursor.since > since or _is_renumbered(mailbox, cursor):
        with store.transaction():
            cursor.uid_validity, cursor.last_uid, cursor.since = validity, 0, since
            store.add(cursor)
    in_spam = imap.is_spam(folder)
    stored = 0
    for batch in _batches(mailbox.new_mail(cursor.last_uid, since)):
        with store.transaction():
            stored += _store(context, batch, in_spam)
            # The cursor stays before a mail that the server withholds, so that it is asked for again.
            cursor.last_uid, cursor.since = min([batch[-1].uid, *(uid - 1 for uid in mailbox.withheld)]), since
        if context.should_stop():
            break
    return stored


def _is_renumbered(mailbox: Mailbox, cursor: Cursor) -> bool:
    """A careless move to another server keeps the UIDVALIDITY, and starts the UIDs again."""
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
    """What was fetched before a fault is still handed over."""
    batch: list[Fetched] = []
    try:
        for mail in mails:
            batch.append(mail)
            if len(batch) >= BATCH_MAILS or sum(len(each.raw) for each in batch) >= BATCH_BYTES:
                yield batch
                batch = []
    except MailError:
        yield from [batch] if batch else []
        raise
    yield from [batch] if batch else []
