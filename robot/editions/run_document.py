"""Reads back the JSON document that a scoring run stores."""

import msgspec
from msgspec import Struct

from scoring.entries.results import Status, Verdict


class StoredQso(Struct, frozen=True, gc=False):
    file: str
    line: int
    call: str
    verdict: Verdict
    points: int


class StoredLog(Struct, frozen=True):
    file: str
    shift: int
    clock_offset: int | None


class StoredEntry(Struct, frozen=True):
    call: str
    category: str | None
    status: Status
    place: int | None
    score: int
    logs: tuple[StoredLog, ...]
    unread_qsos: msgspec.Raw = msgspec.field(name="qsos")
    percent: float | None = None

    @property
    def qsos(self) -> tuple[StoredQso, ...]:
        """The lines of each log in turn. They are most of the document, and are wanted for few entries."""
        return msgspec.json.decode(self.unread_qsos, type=tuple[StoredQso, ...])


class StoredClub(Struct, frozen=True):
    club: str
    place: int
    score: float


class Document(Struct, frozen=True):
    entries: tuple[StoredEntry, ...]
    clubs: tuple[StoredClub, ...] = ()


def read_document(document: bytes) -> Document:
    return msgspec.json.decode(document, type=Document)


def read_clubs(document: bytes) -> tuple[StoredClub, ...]:
    """Reads only the club table, which ends a document that has one. Inside a text, these quotes would be escaped."""
    start = document.rfind(b'],"clubs":')
    return read_document(b'{"entries":[' + document[start:]).clubs if start >= 0 else ()
