"""Queries on incoming and outgoing mail."""

import zlib
from collections.abc import Collection, Sequence
from datetime import datetime

from sqlalchemy import bindparam, delete, insert, select, update
from sqlalchemy.orm import Session

from robot.store.direct import changed_rows, has_rows, read_column, read_rows
from robot.store.tables import Cursor, Delivery, MailRow, MailState, OutgoingRow, SubmissionRow

# These run for every mail, and SQLAlchemy takes longer to build a query than SQLite to answer it.
_ADD = insert(OutgoingRow)
_NOTE_SENT = (
    update(OutgoingRow)
    .where(OutgoingRow.id == bindparam("number"))
    .values(state="sent", attempts=OutgoingRow.attempts + 1, error="")
)
_IN_STATES = (
    select(OutgoingRow)
    .where(OutgoingRow.state.in_(bindparam("states", expanding=True)))
    .order_by(OutgoingRow.priority, OutgoingRow.id)
)
_TO_RECIPIENT = (
    select(OutgoingRow)
    .where(OutgoingRow.recipient == bindparam("recipient"), OutgoingRow.created > bindparam("since"))
    .order_by(OutgoingRow.id)
)


class Mails:
    def __init__(self, session: Session) -> None:
        self._session = session

    def get(self, number: int) -> MailRow | None:
        return self._session.get(MailRow, number)

    def cursor(self, folder: str) -> Cursor | None:
        return self._session.get(Cursor, folder)

    def known_blobs(self, blobs: Collection[str]) -> set[str]:
        return set(self._session.scalars(select(MailRow.blob).where(MailRow.blob.in_(blobs))))

    def in_state(self, state: MailState, since: datetime | None = None) -> Sequence[MailRow]:
        """Lists the mails in one state, in the order of arrival."""
        if not has_rows(self._session, "SELECT 1 FROM mails WHERE state = ?", state):
            return []
        query = select(MailRow).where(MailRow.state == state).order_by(MailRow.arrived, MailRow.id)
        return self._session.scalars(query.where(MailRow.arrived >= since) if since else query).all()

    def has_arrival_between(self, start: datetime, end: datetime) -> bool:
        return self._session.scalar(select(MailRow.id).where(MailRow.arrived.between(start, end)).limit(1)) is not None

    def has_copy(self, mail: MailRow, fingerprint: str) -> bool:
        if any(each is not mail and each.fingerprint == fingerprint for each in changed_rows(self._session, MailRow)):
            return True
        query = "SELECT 1 FROM mails WHERE fingerprint = ? AND id != ? LIMIT 1"
        return bool(read_rows(self._session, query, fingerprint, mail.id))


class Outbox:
    def __init__(self, session: Session) -> None:
        self._session = session

    def add(self, **columns: object) -> None:
        self._session.connection().execute(_ADD, columns)

    def note_sent(self, row: OutgoingRow, at: datetime) -> None:
        """Marks a mail as sent. This runs between any two mails, and the session's own way is slower."""
        self._session.connection().execute(_NOTE_SENT, {"number": row.id, "tried_at": at})
        self._session.expire(row)

    def get(self, number: int) -> OutgoingRow | None:
        return self._session.get(OutgoingRow, number)

    def in_state(self, *states: Delivery) -> Sequence[OutgoingRow]:
        """Lists the mails in these states, the most urgent first."""
        if not any(has_rows(self._session, "SELECT 1 FROM outbox WHERE state = ?", state) for state in states):
            return []
        return self._session.scalars(_IN_STATES, {"states": states}).all()

    def message(self, row: OutgoingRow) -> bytes:
        """Returns a mail's bytes without keeping them in the row, so that a long queue is not held in memory."""
        return zlib.decompress(*read_column(self._session, "SELECT message FROM outbox WHERE id = ?", row.id))

    def latest(self, count: int) -> Sequence[OutgoingRow]:
        return self._session.scalars(select(OutgoingRow).order_by(OutgoingRow.id.desc()).limit(count)).all()

    def with_message_id(self, message_ids: Sequence[str]) -> OutgoingRow | None:
        """Finds the robot's mail that has the last of these ids."""
        if not message_ids:
            return None
        rows = self._session.scalars(select(OutgoingRow).where(OutgoingRow.message_id.in_(message_ids[-50:])))
        return max(rows, key=lambda row: message_ids.index(row.message_id), default=None)

    def has_message_id(self, message_id: str) -> bool:
        return bool(read_rows(self._session, "SELECT 1 FROM outbox WHERE message_id = ?", message_id))

    def has_sent(self, kind: str, edition_id: int) -> bool:
        query = select(OutgoingRow.id).filter_by(kind=kind, edition_id=edition_id).where(OutgoingRow.state != "waiting")
        return self._session.scalar(query.limit(1)) is not None

    def of_edition(self, kind: str, edition_id: int) -> Sequence[OutgoingRow]:
        query = select(OutgoingRow).filter_by(kind=kind, edition_id=edition_id).order_by(OutgoingRow.id)
        return self._session.scalars(query).all()

    def withdraw(self, kind: str, edition_id: int) -> None:
        """Deletes an edition's waiting mails of one kind."""
        self._session.execute(delete(OutgoingRow).filter_by(kind=kind, edition_id=edition_id, state="waiting"))

    def to_recipient(self, recipient: str, since: datetime) -> Sequence[OutgoingRow]:
        return self._session.scalars(_TO_RECIPIENT, {"recipient": recipient, "since": since}).all()

    def has_answered(self, log: SubmissionRow) -> bool:
        """Tells whether a log's mail had a reply. One from a list or a machine gets none."""
        query = select(OutgoingRow.id).where(OutgoingRow.mail_id == log.mail_id, OutgoingRow.recipient == log.sender)
        return self._session.scalar(query.limit(1)) is not None

    def told_to(self, recipient: str, priority: int, since: datetime) -> Sequence[str]:
        query = "SELECT gist FROM outbox WHERE recipient = ? AND priority = ? AND created > ?"
        return read_column(self._session, query, recipient, int(priority), since)

    def count_sent(self, after: datetime, until: datetime) -> int:
        self._session.flush()
        query = "SELECT count(*) FROM outbox WHERE tried_at > ? AND tried_at <= ? AND state IN ('sent', 'bounced')"
        return int(*read_column(self._session, query, after, until))

    def last_told(self, kind: str, edition_id: int) -> dict[str, str]:
        """Returns what each station was last told."""
        query = select(OutgoingRow.station, OutgoingRow.told_what).order_by(OutgoingRow.id)
        rows = self._session.execute(query.where(OutgoingRow.edition_id == edition_id, OutgoingRow.kind == kind))
        return {row.station: row.told_what for row in rows}
