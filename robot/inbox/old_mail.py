"""Keeps an upgrade from release 1.0 from answering old mail in the folders which that release did not poll."""

from collections.abc import Iterable
from datetime import datetime

from robot.club.context import Context
from robot.inbox.skipped_logs import first_open_start, log_senders
from robot.mail.imap import Listed, Mailbox
from robot.outbox.alerts import alert_manager
from robot.store.housekeeping import blob_key
from robot.system.errors import Fault

_NO_UPGRADE = "none"
_UNOPENED = "unopened"
_HIGHEST_UID = 2**32


def note_upgrade(context: Context) -> None:
    """Notes when release 1.0 last read the mailbox, if it ever ran. Call it before the mark "last tick" is set."""
    store = context.store
    if not store.notes.last_poll_before_upgrade.get():
        outage = store.outages.ongoing().get("mailbox")
        last_poll = outage.began if outage else store.notes.last_tick.get()
        store.notes.last_poll_before_upgrade.set(last_poll.isoformat() if last_poll else _NO_UPGRADE)


def note_new_folders(context: Context, keys: Iterable[str]) -> None:
    """Notes which folders the first poll after an upgrade sees for the first time. A later folder has no old mail."""
    store = context.store
    if _last_old_poll(context) and not store.notes.folders_noted.get():
        with store.transaction():
            store.notes.folders_noted.set(context.now)
            for key in keys:
                if not store.mails.cursor(key):
                    store.notes.old_mail_in[key].set(_UNOPENED)


class OldMail:
    """The mail that was in the selected folder at the upgrade, and had arrived before the last poll of release 1.0."""

    def __init__(self, context: Context, mailbox: Mailbox, folder: str, key: str, validity: int) -> None:
        self._context = context
        self._before = _last_old_poll(context)
        self._below_uid = 0
        note = context.store.notes.old_mail_in[key].get()
        if note == _UNOPENED:
            self._below_uid = mailbox.next_uid or _HIGHEST_UID
            senders = self._senders_of_unseen_logs(mailbox)
            with context.store.transaction():
                context.store.notes.old_mail_in[key].set(f"{validity} {self._below_uid}")
                if senders:
                    fault = Fault("fault.old_logs", folder=folder, senders=", ".join(sorted(set(senders))))
                    alert_manager(context, "old_logs", fault, "status")
        elif note:
            noted_validity, next_uid = map(int, note.split())
            self._below_uid = next_uid if noted_validity == validity else _HIGHEST_UID

    def holds(self, mail: Listed) -> bool:
        return bool(self._before and mail.arrived < self._before and mail.uid < self._below_uid)

    def _senders_of_unseen_logs(self, mailbox: Mailbox) -> list[str]:
        """Looks for an open edition's logs that were archived before any poll. Only the manager knows why."""
        context = self._context
        start = first_open_start(context.config, context.now)
        if not start:
            return []
        mails = mailbox.new_mail(0, start.date(), lambda mail: self.holds(mail) and mail.arrived >= start)
        return log_senders(
            context.config, (each for each in mails if not context.store.mails.known_blobs([blob_key(each.raw)]))
        )


def _last_old_poll(context: Context) -> datetime | None:
    note = context.store.notes.last_poll_before_upgrade.get()
    return None if note in ("", _NO_UPGRADE) else datetime.fromisoformat(note)
