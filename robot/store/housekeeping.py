"""Queries on stored bytes, marks, notes and outages."""

from collections.abc import Sequence
from datetime import datetime
from hashlib import sha256

from sqlalchemy import select
from sqlalchemy.dialects.sqlite import insert
from sqlalchemy.orm import Session

from robot.store.direct import read_column
from robot.store.tables import Blob, Mark, Note, OutageRow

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


class Marks:
    def __init__(self, session: Session) -> None:
        self._session = session

    def get(self, name: str) -> datetime | None:
        mark = self._session.get(Mark, name)
        return mark.at if mark else None

    def under(self, prefix: str) -> dict[str, datetime]:
        """Returns the marks whose names begin with a prefix, by the rest of the name."""
        rows = self._session.execute(select(Mark.name, Mark.at).where(Mark.name.startswith(prefix)))
        return {name.removeprefix(prefix): at for name, at in rows}

    def set(self, name: str, at: datetime) -> None:
        self._session.merge(Mark(name=name, at=at))

    def remove(self, name: str) -> None:
        if mark := self._session.get(Mark, name):
            self._session.delete(mark)
            self._session.flush()


class Notes:
    def __init__(self, session: Session) -> None:
        self._session = session

    def get(self, name: str) -> str:
        note = self._session.get(Note, name)
        return note.text if note else ""

    def set(self, name: str, text: str) -> None:
        self._session.merge(Note(name=name, text=text))

    def remove(self, name: str) -> None:
        if note := self._session.get(Note, name):
            self._session.delete(note)
            self._session.flush()


class Outages:
    def __init__(self, session: Session) -> None:
        self._session = session

    def ongoing(self) -> dict[str, OutageRow]:
        return {row.part: row for row in self._session.scalars(select(OutageRow).where(OutageRow.ended.is_(None)))}

    def untold(self) -> Sequence[OutageRow]:
        """Lists the outages that ended before they were worth an alert."""
        return self._session.scalars(select(OutageRow).where(OutageRow.ended.is_not(None), ~OutageRow.told)).all()
