"""Knows a blocked account, whatever the provider's words, by the same refusal for several recipients in a row."""

import msgspec

from robot.club.context import Context
from robot.mail.errors import Kind, MailError
from robot.store.tables import OutgoingRow

_SEVERAL = 3
_MOST_NOTED = 100


class _RefusedMail(msgspec.Struct):
    number: int
    recipient: str
    likeness: str
    is_evidence: bool


class RefusalsInARow:
    """The refusals since the server last took a mail. They are stored, since mails may go one in each tick."""

    def __init__(self, context: Context) -> None:
        self._context = context
        self._note = context.store.notes.refusals_in_a_row
        self._refused = msgspec.json.decode(self._note.get() or "[]", type=list[_RefusedMail])

    def note_sent(self, row: OutgoingRow) -> None:
        """Ends the row of refusals. A blocked account may still reach the committee, as with the alert about it."""
        if self._refused and row.recipient not in self._context.config.committee:
            self._refused = []
            self._note.remove()

    def judge(self, row: OutgoingRow, refusal: MailError) -> MailError:
        """Returns the refusal, or else the account's fault, and then queues again the mails that it has failed."""
        if not (refusal.concerns_one_mail and refusal.likeness):
            return refusal
        alike = [each for each in self._refused if each.likeness == refusal.likeness]
        if all((each.number, each.recipient) != (row.id, row.recipient) for each in alike):
            # An address that is refused again, after the server has taken other mail, is itself at fault.
            is_evidence = not (refusal.likeness.startswith("RCPT") and row.attempts)
            alike.append(_RefusedMail(row.id, row.recipient, refusal.likeness, is_evidence))
            self._refused = [*self._refused, alike[-1]][-_MOST_NOTED:]
            self._note.set(msgspec.json.encode(self._refused).decode())
        if (count := len({each.recipient for each in alike if each.is_evidence})) < _SEVERAL:
            return refusal
        for each in alike:
            failed = self._context.store.outbox.get(each.number)
            if failed and (failed.state, failed.recipient) == ("failed", each.recipient):
                failed.state, failed.tried_at, failed.error = "waiting", None, ""
        kind: Kind = "blocked" if refusal.kind == "permanent" else "quota"
        said = refusal.message.values
        return MailError(kind, "fault.refused_in_a_row", server=said["server"], answer=said["answer"], count=count)
