"""What the database that a restore replaces still tells of the time since the backup."""

import sqlite3
from contextlib import closing
from datetime import datetime
from pathlib import Path
from typing import Any

import msgspec
from msgspec import Struct

from robot.store.direct import stored_moment
from robot.store.notes import CLOCK_BELIEVED, FIRST_RUN, LAST_TICK, TRACE
from scoring.common.messages import Message

_TICKS = """SELECT created FROM outbox UNION SELECT made_at FROM runs UNION SELECT claimed_at FROM editions
    UNION SELECT unofficial_at FROM editions UNION SELECT official_at FROM editions"""
_SENT = "SELECT message_id, tried_at, kind, created FROM outbox WHERE state IN ('sent', 'bounced') AND tried_at >= ?"
# An action that came by mail was answered by mail, in the same transaction.
_ACTIONS_BY_HAND = """SELECT at, author, done FROM journal WHERE id > ? AND NOT EXISTS
    (SELECT 1 FROM outbox WHERE recipient = author AND created = at AND mail_id IS NOT NULL) ORDER BY id"""
_LOGS_BY_HAND = "SELECT call, file_name, sender FROM submissions WHERE id > ? AND mail_id IS NULL ORDER BY id"


class Trace(Struct):
    """What is known of the robot's work since a backup."""

    since: datetime | None = None
    """The backup's last tick."""
    ticks: set[datetime] = set()
    """When the robot did anything, up to its last tick. Empty where that is not known."""
    digests: set[datetime] = set()
    publications: set[datetime] = set()
    """When unofficial results came out."""
    sent: dict[str, datetime] = {}
    """When each Message-ID last went."""


class Losses(Struct):
    """What was done since a backup, and not by mail."""

    actions: list[tuple[datetime, str, list[Message]]]
    """The time, the author, and what was done."""
    logs: list[tuple[str, str, str]]
    """The call, the file's name and the sender."""


def leave_trace(restored: Path, replaced: Path, needs_secret: bool) -> Losses | None:
    """Writes the trace into a restored database. Returns the losses, if the replaced one can tell them.

    `needs_secret` is for a backup from before there were buttons, which takes over the key of those sent since.
    """
    with closing(sqlite3.connect(restored)) as backup, backup, closing(_Remains(replaced)) as old:
        marks = dict(backup.execute("SELECT name, at FROM marks"))
        notes = dict(backup.execute("SELECT name, text FROM notes"))
        trace = _decode(notes.get(TRACE)) or Trace(stored_moment(marks[LAST_TICK]) if LAST_TICK in marks else None)
        losses, first_run = None, old.value("SELECT at FROM marks WHERE name = ?", FIRST_RUN)
        if first_run and marks.get(FIRST_RUN, first_run) == first_run:
            (last_mail,) = backup.execute("SELECT message_id FROM outbox ORDER BY id DESC").fetchone() or (None,)
            is_later = not last_mail or bool(old.value("SELECT 1 FROM outbox WHERE message_id = ?", last_mail))
            _gather(trace, old, is_later)
            losses = _find_losses(backup, old) if is_later else None
            backup.execute("INSERT OR IGNORE INTO marks VALUES (?, ?)", (FIRST_RUN, first_run))
            if needs_secret and (secret := old.value("SELECT text FROM notes WHERE name = 'secret'")):
                backup.execute("UPDATE notes SET text = ? WHERE name = 'secret'", (secret,))
        backup.execute("REPLACE INTO notes VALUES (?, ?)", (TRACE, msgspec.json.encode(trace).decode()))
    return losses


class _Remains:
    """A database that may be missing or damaged. It is only read, and what cannot be read is None."""

    def __init__(self, path: Path) -> None:
        self._connection = sqlite3.connect(f"{path.resolve().as_uri()}?mode=ro", uri=True) if path.exists() else None

    def rows(self, query: str, *values: object) -> list[Any] | None:
        try:
            return self._connection.execute(query, values).fetchall() if self._connection else None
        except (sqlite3.DatabaseError, UnicodeDecodeError):
            return None

    def value(self, query: str, *values: object) -> Any:
        rows = self.rows(query, *values)
        return rows[0][0] if rows else None

    def close(self) -> None:
        if self._connection:
            self._connection.close()


def _gather(trace: Trace, old: _Remains, is_later: bool) -> None:
    """Adds what the old database knows. Only one that went on from the backup knows all the ticks since."""
    since = f"{trace.since:%Y-%m-%d %H:%M:%S}" if trace.since else ""
    for message_id, tried_at, kind, created in old.rows(_SENT, since) or []:
        trace.sent[message_id] = stored_moment(tried_at)
        if kind == "digest":
            trace.digests.add(stored_moment(created))
    published = old.rows("SELECT unofficial_at FROM editions WHERE unofficial_at >= ?", since)
    trace.publications |= {stored_moment(at) for (at,) in published or []}
    rows = old.rows(_TICKS)
    ticks = {stored_moment(at) for (at,) in rows or [] if at and at >= since}
    # The old database may itself be a restored one that had not caught up yet.
    if earlier := _decode(old.value("SELECT text FROM notes WHERE name = ?", TRACE)):
        trace.sent = earlier.sent | trace.sent
        trace.digests |= earlier.digests
        trace.publications |= earlier.publications
        trace.ticks = ticks | earlier.ticks if earlier.ticks else set()
    elif is_later and rows is not None and (last := old.value("SELECT at FROM marks WHERE name = ?", CLOCK_BELIEVED)):
        # A tick whose clock was in doubt moved no stage, and must not do so now.
        trace.ticks |= {tick for tick in ticks if tick < stored_moment(last)} | {stored_moment(last)}


def _find_losses(backup: sqlite3.Connection, old: _Remains) -> Losses | None:
    action, log = (
        backup.execute(f"SELECT coalesce(max(id), 0) FROM {table}").fetchone()[0]
        for table in ("journal", "submissions")
    )
    actions, logs = old.rows(_ACTIONS_BY_HAND, action), old.rows(_LOGS_BY_HAND, log)
    if actions is None or logs is None or old.value("SELECT 1 FROM notes WHERE name = ?", TRACE):
        return None
    decode = msgspec.json.Decoder(list[Message]).decode
    return Losses([(stored_moment(at), author, decode(done)) for at, author, done in actions], logs)


def _decode(note: str | None) -> Trace | None:
    return msgspec.json.decode(note, type=Trace) if note else None
