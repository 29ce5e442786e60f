"""Queries on stored bytes and outages."""

from collections.abc import Sequence
from hashlib import sha256

from sqlalchemy import select
from sqlalchemy.dialects.sqlite import insert
from sqlalchemy.orm import Session

from robot.store.direct import has_rows, read_column
from robot.store.tables import Blob, OutageRow

_ADD_BLOB = insert(Blob).on_conflict_do_nothing()


def blob_key(data: bytes) -> str:
    return sha256(data).hexdigest()


class Blobs:
    def __init__(self, session: Session) -> None:
        self._session = session

    def put(self, data: bytes) -> str:
        key = blob_key(data)
        self._session.connection().execute(_ADD_BLOB, {"sha256": key, "data": data})
        return key

    def get(self, key: str) -> bytes:
        data: bytes = read_column(self._session, "SELECT data FROM blobs WHERE sha256 = ?", key)[0]
        return data


class OutageQueries:
    def __init__(self, session: Session) -> None:
        self._session = session

    def ongoing(self) -> dict[str, OutageRow]:
        if not has_rows(self._session, "SELECT 1 FROM outages WHERE ended IS NULL"):
            return {}
        return {row.part: row for row in self._session.scalars(select(OutageRow).where(OutageRow.ended.is_(None)))}

    def untold(self) -> Sequence[OutageRow]:
        """Lists the outages that ended before they were worth an alert."""
        return self._session.scalars(select(OutageRow).where(OutageRow.ended.is_not(None), ~OutageRow.told)).all()
