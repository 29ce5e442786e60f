"""Tells the manager when logs keep coming through a list that the configuration does not name."""

from robot.club.context import Context
from robot.mail.envelope import Envelope
from robot.outbox.alerts import alert_manager
from robot.system.errors import Fault

_MAILS_BEFORE_ALERT = 2


def note_list_mail(context: Context, envelope: Envelope) -> None:
    """Counts a mail with logs that got no receipt, and alerts once for each list. Call it inside a transaction."""
    notes, address = context.store.notes, envelope.list_address
    count = int(notes.logs_through[address].get() or 0) + 1
    notes.logs_through[address].set(str(count))
    if count == _MAILS_BEFORE_ALERT:
        is_named = address in map(str.lower, context.config.imap.list_addresses)
        code = "fault.list_hides_sender" if is_named else "fault.list_unnamed" if address else "fault.list_unknown"
        alert_manager(context, "list_mail", Fault(code, address=address, sender=envelope.sender or "?"), "logs")
