"""Queries on incoming and outgoing mail."""

from collections.abc import Collection, Sequence
from datetime import datetime

from sqlalchemy import bindparam, delete, func, select
from sqlalchemy.orm import Session

from robot.store.tables import Cursor, Delivery, MailRow, MailState, OutgoingRow, SubmissionRow

# These run for every mail, and SQLAlchemy takes longer to build a query than SQLite to answer it.
_COPY = select(MailRow.id).where(MailRow.fingerprint == bindparam("fingerprint"), MailRow.id != bindparam("mail"))
_MESSAGE = select(OutgoingRow.message).where(OutgoingRow.id == bindparam("number"))
_WITH_ID = select(OutgoingRow.id).where(OutgoingRow.message_id == bindparam("message_id"))
_GISTS = select(OutgoingRow.gist).where(
    OutgoingRow.recipient == bindparam("recipient"),
    OutgoingRow.priority == bindparam("priority"),
    OutgoingRow.created > bindparam("since"),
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
        query = select(MailRow).where(MailRow.state == state).order_by(MailRow.arrived, MailRow.id)
        return self._session.scalars(query.where(MailRow.arrived >= since) if since else query).all()

    def has_arrival_between(self, start: datetime, end: datetime) -> bool:
        return self._session.scalar(select(MailRow.id).where(MailRow.arrived.between(start, end)).limit(1)) is not None

    def has_copy(self, mail: MailRow, fingerprint: str) -> bool:
        return self._session.connection().scalar(_COPY, {"fingerprint": fingerprint, "mail": mail.id}) is not None


class Outbox:
    def __init__(self, session: Session) -> None:
        self._session = session

    def get(self, number: int) -> OutgoingRow | None:
        return self._session.get(OutgoingRow, number)

    def in_state(self, *states: Delivery) -> Sequence[OutgoingRow]:
        """Lists the mails in these states, the most urgent first."""
        query = select(OutgoingRow).where(OutgoingRow.state.in_(states))
        return self._session.scalars(query.order_by(OutgoingRow.priority, OutgoingRow.id)).all()

    def message(self, row: OutgoingRow) -> bytes:
        """Returns a mail's bytes without keeping them in the row, so that a long queue is not held in memory."""
        return self._session.connection().scalars(_MESSAGE, {"number": row.id}).one()

    def latest(self, count: int) -> Sequence[OutgoingRow]:
        return self._session.scalars(select(OutgoingRow).order_by(OutgoingRow.id.desc()).limit(count)).all()

    def with_message_id(self, message_ids: Sequence[str]) -> OutgoingRow | None:
        """Finds the robot's mail that has the last of these ids."""
        if not message_ids:
            return None
        rows = self._session.scalars(select(OutgoingRow).where(OutgoingRow.message_id.in_(message_ids[-50:])))
        return max(rows, key=lambda row: message_ids.index(row.message_id), default=None)

    def has_message_id(self, message_id: str) -> bool:
        return self._session.connection().scalar(_WITH_ID, {"message_id": message_id}) is not None

    def has_sent(self, kind: str, edition_id: int) -> bool:
        query = select(OutgoingRow.id).filter_by(kind=kind, edition_id=edition_id).where(OutgoingRow.state != "waiting")
        return self._session.scalar(query.limit(1)) is not None

    def withdraw(self, kind: str, edition_id: int) -> None:
        """Deletes an edition's waiting mails of one kind."""
        self._session.execute(delete(OutgoingRow).filter_by(kind=kind, edition_id=edition_id, state="waiting"))

    def to_recipient(self, recipient: str, since: datetime) -> Sequence[OutgoingRow]:
        return self._session.scalars(_TO_RECIPIENT, {"recipient": recipient, "since": since}).all()

    def has_answered(self, log: SubmissionRow) -> bool:
        """Tells whether a log's mail had a reply. One from a list or a machine gets none."""
        query = select(OutgoingRow.id).where(OutgoingRow.mail_id == log.mail_id, OutgoingRow.recipient == log.sender)
        return self._session.scalar(query.limit(1)) is not None

    def gists_to(self, recipient: str, priority: int, since: datetime) -> Sequence[str]:
        values = {"recipient": recipient, "priority": int(priority), "since": since}
        return self._session.connection().scalars(_GISTS, values).all()

    def count_sent(self, after: datetime, until: datetime) -> int:
        return self._session.scalars(
            select(func.count()).where(
                OutgoingRow.tried_at > after, OutgoingRow.tried_at <= until, OutgoingRow.state.in_(("sent", "bounced"))
            )
        ).one()

    def last_gists(self, kind: str, edition_id: int) -> dict[str, str]:
        """Returns what each station was last told."""
        query = select(OutgoingRow.station, OutgoingRow.gist).order_by(OutgoingRow.id)
        rows = self._session.execute(query.where(OutgoingRow.edition_id == edition_id, OutgoingRow.kind == kind))
        return {row.station: row.gist for row in rows}
