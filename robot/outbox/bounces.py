"""What a bounce means for the mail that it returns: a bad address, or the account's sending limit."""

from datetime import datetime, timedelta

from robot.club.context import Context
from robot.mail.bounces import Bounce
from robot.mail.charsets import one_line
from robot.outbox.delivery import is_hopeless
from robot.outbox.sending_limit import pause_sending
from robot.store.tables import OutgoingRow

_LATEST_BOUNCE = timedelta(days=10)
_CLOCKS_DIFFER_BY = timedelta(minutes=10)


def note_bounce(context: Context, bounce: Bounce | None, arrived: datetime) -> None:
    """Marks the returned mail as bounced or, after a sending limit, queues it again. Call it inside a transaction."""
    row = _find_returned_mail(context, bounce) if bounce else None
    if not bounce or not row or row.state != "sent":
        return
    if row.attempts > 1 and row.tried_at and arrived < row.tried_at - _CLOCKS_DIFFER_BY:
        return  # It is about an earlier attempt.
    row.error = bounce.reason
    if bounce.is_limit and not is_hopeless(context, row):
        row.state, row.tried_at = "waiting", None
        pause_sending(context, bounce.reason)
    else:
        row.state = "bounced"


def _find_returned_mail(context: Context, bounce: Bounce) -> OutgoingRow | None:
    """Finds the mail by its Message-ID or, where the provider has replaced that, by its recipient and subject."""
    outbox = context.store.outbox
    if row := outbox.with_message_id(bounce.ids):
        return row
    recent = reversed(outbox.to_recipient(bounce.recipient, context.now - _LATEST_BOUNCE))
    sent = (row for row in recent if row.state == "sent")
    return next((row for row in sent if one_line(row.subject).startswith(bounce.subject)), None)
