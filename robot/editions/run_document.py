"""Reads back the JSON document that a scoring run stores."""

from collections import Counter

import msgspec
from msgspec import Struct

from scoring.entries.results import Status


class StoredQso(Struct, frozen=True, gc=False):
    file: str
    line: int
    call: str
    verdict: str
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
    qsos: tuple[StoredQso, ...]
    """The lines of each log in turn."""
    percent: float | None = None


class StoredClub(Struct, frozen=True):
    club: str
    place: int
    score: float


class Document(Struct, frozen=True):
    entries: tuple[StoredEntry, ...]
    clubs: tuple[StoredClub, ...] = ()

    def outcome(self) -> Counter[object]:
        """Counts all that bears on a result. Order, file names, line numbers and clock offsets do not."""
        facts: Counter[object] = Counter(self.clubs)
        for entry in self.entries:
            facts[entry.call, entry.category, entry.status, entry.place, entry.score, entry.percent] += 1
            facts.update((entry.call, qso.call, qso.verdict, qso.points) for qso in entry.qsos)
        return facts


def read_document(document: bytes) -> Document:
    return msgspec.json.decode(document, type=Document)
