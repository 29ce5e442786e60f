"""What the database that a restore replaces still tells of the time since the backup."""

import sqlite3
from base64 import b64decode
from contextlib import closing
from datetime import date, datetime
from pathlib import Path
from typing import Any

import msgspec
from msgspec import Struct, field
from sqlalchemy.orm import Session

from robot.store.direct import read_column, stored_moment
from robot.store.housekeeping import blob_key
from robot.store.notes import CLOCK_BELIEVED, FIRST_RUN, LAST_TICK, TRACE
from robot.store.tables import SubmissionRow
from scoring.common.messages import Message

_TICKS = """SELECT created FROM outbox UNION SELECT made_at FROM runs UNION SELECT claimed_at FROM editions
    UNION SELECT unofficial_at FROM editions UNION SELECT official_at FROM editions"""
_SENT = "SELECT message_id, tried_at, kind, created FROM outbox WHERE state IN ('sent', 'bounced') AND tried_at >= ?"
# An action that came by mail was answered by mail, in the same transaction.
_ACTIONS_BY_HAND = """SELECT at, author, done, {choice}, contest, date FROM journal
    LEFT JOIN editions ON editions.id = edition_id
    WHERE journal.id > ? AND (done != '[]' OR {choice} != '') AND NOT EXISTS
    (SELECT 1 FROM outbox WHERE recipient = author AND created = at AND mail_id IS NOT NULL) ORDER BY journal.id"""
# An upload is unproven until it is confirmed, and is answered at the moment at which it came.
_LOGS_BY_HAND = """SELECT id, call, file_name, blob, sender, declared, received, unproven
    OR EXISTS (SELECT 1 FROM outbox WHERE recipient = sender AND created = received)
    AND NOT EXISTS (SELECT 1 FROM journal WHERE at = received AND done LIKE '%"action.imported"%')
    FROM submissions WHERE id > ? AND mail_id IS NULL ORDER BY id"""
_NEW_MAIL = """INSERT OR IGNORE INTO mails
    (id, blob, arrived, size, truncated, in_spam, state, sender, subject, message_id, fingerprint, note)
    VALUES (?, ?, ?, ?, ?, ?, 'new', '', '', '', '', '')"""
_KEPT_RECEIPTS = "kept receipts"


class PastAction(Struct):
    at: datetime
    author: str
    done: list[Message]
    choice: str
    """As the journal has it. It is empty for an action of an older release, which cannot be repeated."""
    edition: tuple[str, date] | None


class PastLog(Struct):
    receipt: int
    call: str
    file_name: str
    blob: str
    sender: str
    category: str | None
    received: datetime
    is_upload: bool


class ByHand(Struct):
    """What was done since a backup, and not by mail."""

    actions: list[PastAction] = []
    logs: list[PastLog] = []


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
    by_hand: ByHand = field(default_factory=ByHand)


def leave_trace(restored: Path, replaced: Path, needs_secret: bool, carries_over: bool) -> ByHand | None:
    """Writes the trace into a restored database. Returns what was done by hand, if the replaced one can tell.

    `needs_secret` is for a backup from before there were buttons, which takes over the key of those sent since.
    """
    with closing(sqlite3.connect(restored)) as backup, backup, closing(_Remains(replaced)) as old:
        marks = dict(backup.execute("SELECT name, at FROM marks"))
        notes = dict(backup.execute("SELECT name, text FROM notes"))
        trace = _decode(notes.get(TRACE)) or Trace(stored_moment(marks[LAST_TICK]) if LAST_TICK in marks else None)
        by_hand, first_run = None, old.value("SELECT at FROM marks WHERE name = ?", FIRST_RUN)
        if marks.get(FIRST_RUN, first_run) == first_run and (first_run or _has_same_key(old, notes)):
            (last_mail,) = backup.execute("SELECT message_id FROM outbox ORDER BY id DESC").fetchone() or (None,)
            is_later = not last_mail or bool(old.value("SELECT 1 FROM outbox WHERE message_id = ?", last_mail))
            _gather(trace, old, is_later)
            _keep_receipts(backup, old)
            _copy_mails(backup, old)
            by_hand = _find_by_hand(backup, old, is_later)
            if by_hand and carries_over:
                trace.by_hand = by_hand
                _copy_files(backup, old, by_hand)
            if first_run:
                backup.execute("INSERT OR IGNORE INTO marks VALUES (?, ?)", (FIRST_RUN, first_run))
            if needs_secret and (secret := old.value("SELECT text FROM notes WHERE name = 'secret'")):
                backup.execute("UPDATE notes SET text = ? WHERE name = 'secret'", (secret,))
        backup.execute("REPLACE INTO notes VALUES (?, ?)", (TRACE, msgspec.json.encode(trace).decode()))
    return by_hand


def kept_receipt(session: Session, log: SubmissionRow) -> int | None:
    """Returns the number for a new log, if a restore has taken back numbers that were given out."""
    if not (notes := read_column(session, "SELECT text FROM notes WHERE name = ?", _KEPT_RECEIPTS)):
        return None
    kept = msgspec.json.decode(notes[0], type=dict[int, str])
    taken = read_column(session, "SELECT id FROM submissions WHERE id >= ?", min(kept))
    identity = _identity(log.blob, log.part, log.sender or "", log.received)
    own = (number for number, each in kept.items() if each == identity and number not in taken)
    return next(own, None) or max([*kept, *taken]) + 1


def _identity(blob: str, part: int | None, sender: str, received: datetime) -> str:
    return f"{blob[:16]} {part} {sender} {received.timestamp():.0f}"


def _has_same_key(old: "_Remains", notes: dict[str, str]) -> bool:
    """Tells whether two databases are one robot's, though it has never ticked."""
    return bool(old.value("SELECT text FROM notes WHERE name = 'secret'") == notes["secret"])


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


def _last_id(backup: sqlite3.Connection, table: str) -> int:
    return int(backup.execute(f"SELECT coalesce(max(id), 0) FROM {table}").fetchone()[0])


def _keep_receipts(backup: sqlite3.Connection, old: _Remains) -> None:
    """Notes whose each receipt's number is, so that it goes to the same log again or to none."""
    last, note = _last_id(backup, "submissions"), old.value("SELECT text FROM notes WHERE name = ?", _KEPT_RECEIPTS)
    kept = {
        number: log for number, log in msgspec.json.decode(note or "{}", type=dict[int, str]).items() if number > last
    }
    rows = old.rows("SELECT id, blob, part, sender, received FROM submissions WHERE id > ?", last) or []
    kept |= {row[0]: _identity(row[1], row[2], row[3], stored_moment(row[4])) for row in rows}
    if kept:
        backup.execute("REPLACE INTO notes VALUES (?, ?)", (_KEPT_RECEIPTS, msgspec.json.encode(kept).decode()))


def _copy_blob(backup: sqlite3.Connection, old: _Remains, key: str) -> bool:
    data = old.value("SELECT data FROM blobs WHERE sha256 = ?", key)
    if is_sound := isinstance(data, bytes) and blob_key(data) == key:
        backup.execute("INSERT OR IGNORE INTO blobs VALUES (?, ?)", (key, data))
    return is_sound


def _copy_mails(backup: sqlite3.Connection, old: _Remains) -> None:
    """Brings the newer mail over unread, with its numbers. Some of it may have left the mailbox since."""
    query = "SELECT id, blob, arrived, size, truncated, in_spam FROM mails WHERE id > ?"
    for row in old.rows(query, _last_id(backup, "mails")) or []:
        if _copy_blob(backup, old, row[1]):
            backup.execute(_NEW_MAIL, row)


def _find_by_hand(backup: sqlite3.Connection, old: _Remains, is_later: bool) -> ByHand | None:
    """Reads the newer actions and logs, with those that an earlier restore has yet to repeat."""
    earlier = _decode(old.value("SELECT text FROM notes WHERE name = ?", TRACE))
    if earlier and not is_later:
        return earlier.by_hand
    choice = "choice" if old.rows("SELECT choice FROM journal LIMIT 0") is not None else "''"
    actions = old.rows(_ACTIONS_BY_HAND.format(choice=choice), _last_id(backup, "journal"))
    logs = old.rows(_LOGS_BY_HAND, _last_id(backup, "submissions"))
    if actions is None or logs is None or not is_later:
        return None
    found, decode = ByHand(), msgspec.json.Decoder(list[Message]).decode
    for at, author, done, made, contest, day in actions:
        edition = (contest, date.fromisoformat(day)) if contest else None
        found.actions.append(PastAction(stored_moment(at), author, decode(done), made, edition))
    for receipt, call, name, blob, sender, category, received, is_upload in logs:
        found.logs.append(
            PastLog(receipt, call, name, blob, sender, category, stored_moment(received), bool(is_upload))
        )
    if earlier:
        found.actions += [each for each in earlier.by_hand.actions if each not in found.actions]
        found.logs += [each for each in earlier.by_hand.logs if each not in found.logs]
    return found


def _copy_files(backup: sqlite3.Connection, old: _Remains, by_hand: ByHand) -> None:
    """Copies the files that the logs and actions name, and the newer rosters."""
    rosters = old.rows("SELECT id, contest, blob, at, author FROM rosters WHERE id > ?", _last_id(backup, "rosters"))
    for row in rosters or []:
        if _copy_blob(backup, old, row[2]):
            backup.execute("INSERT INTO rosters (id, contest, blob, at, author) VALUES (?, ?, ?, ?, ?)", row)
    for log in by_hand.logs:
        _copy_blob(backup, old, log.blob)
    for action in by_hand.actions:
        for _, key in msgspec.json.decode(action.choice or "{}").get("files", ()):
            _copy_blob(backup, old, b64decode(key).decode())


def _decode(note: str | None) -> Trace | None:
    return msgspec.json.decode(note, type=Trace) if note else None
