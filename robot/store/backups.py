"""Backups: each is one SQLite file that holds everything the robot has stored, and the club's own files."""

import shutil
import sqlite3
from collections.abc import Mapping
from contextlib import closing, suppress
from datetime import date, datetime
from itertools import count
from pathlib import Path
from typing import NamedTuple

from robot.store.copies import copy_database, integrity_fault
from robot.store.database import database_path, make_engine
from robot.store.locks import alone, tick_lock
from robot.store.schema import SCHEMA_VERSION, migrate, require_known_version, schema_version
from robot.store.trace import ByHand, leave_trace
from robot.system.errors import Fault
from scoring.common.messages import message

_JOURNALS = ("-wal", "-shm", "-journal")


def nightly_backup(
    data_dir: Path, folder: Path, night: date, keep: int, files: Mapping[str, bytes] | None = None
) -> None:
    """Makes the night's copy, and then deletes older nightly ones. Other backups are never deleted."""
    target = folder / f"nightly-{night}.sqlite"
    copy_database(database_path(data_dir), target, files)
    others = sorted((path for path in folder.glob("nightly-????-??-??.sqlite") if path != target), reverse=True)
    for path in others[keep - 1 :]:
        path.unlink()


def backup(data_dir: Path, target: Path, files: Mapping[str, bytes]) -> None:
    if not schema_version(database_path(data_dir)):
        raise Fault("years.nothing_to_back_up", path=data_dir)
    if target.exists():
        raise Fault("years.name_taken", path=target)
    copy_database(database_path(data_dir), target, files)


def unused_name(folder: Path, stem: str, now: datetime) -> Path:
    names = (f"{stem}-{now:%Y%m%d-%H%M%S}{f'-{number}' * (number > 1)}.sqlite" for number in count(1))
    return next(folder / name for name in names if not (folder / name).exists())


class Restored(NamedTuple):
    aside: Path | None
    """Where the database that was in use has been put."""
    by_hand: ByHand | None
    """What was done since the backup, and not by mail. None where that cannot be known."""


def require_backup(source: Path) -> None:
    """Raises `Fault` unless a file is a sound database of this program's."""
    if (fault := integrity_fault(source)) or not _is_ours(source):
        raise Fault("years.no_backup", path=source, cause=fault or message("years.not_ours"))
    require_known_version(source)


def restore(data_dir: Path, source: Path, now: datetime, carries_over: bool = True) -> Restored:
    """Puts a backup in the database's place, with a trace of what followed it."""
    path, incoming = database_path(data_dir), data_dir / "restoring.sqlite"
    if path.exists() and path.samefile(source):
        raise Fault("years.database_in_use", path=source)
    require_backup(source)
    with tick_lock(data_dir), alone(data_dir):
        for suffix in _JOURNALS:  # Of a restore that was killed.
            Path(f"{incoming}{suffix}").unlink(missing_ok=True)
        copy_database(source, incoming)
        if is_older := schema_version(incoming) != SCHEMA_VERSION:
            migrate(make_engine(incoming, "BEGIN IMMEDIATE", foreign_keys=False))
        by_hand = leave_trace(incoming, path, needs_secret=is_older, carries_over=carries_over)
        aside = unused_name(data_dir, "before-restore", now)
        if had_one := path.exists():
            _keep_as(path, aside)
        # Left in place, the old database's journal would be played into the new one.
        for suffix in _JOURNALS:
            if (part := Path(f"{path}{suffix}")).exists():
                part.replace(f"{aside}{suffix}")
        incoming.replace(path)
    return Restored(aside if had_one else None, by_hand)


def stored_contests(data_dir: Path) -> list[tuple[str, int, int]]:
    """Counts each stored contest's editions, and its unfinished ones. It neither creates nor upgrades the database."""
    if not schema_version(database_path(data_dir)):
        return []
    # One that a stray log made stays closed for ever, and has nothing to finish.
    has_logs = "EXISTS (SELECT 1 FROM submissions WHERE edition_id = editions.id AND status IN ('accepted', 'held'))"
    is_unfinished = f"stage != 'official' AND (stage != 'closed' OR {has_logs})"
    query = f"SELECT contest, count(*), sum({is_unfinished}) FROM editions GROUP BY contest"
    with closing(sqlite3.connect(database_path(data_dir))) as connection, suppress(sqlite3.DatabaseError):
        return connection.execute(query).fetchall()
    return []


def _is_ours(path: Path) -> bool:
    if not schema_version(path):
        return False
    with closing(sqlite3.connect(path)) as connection:
        tables = {name for (name,) in connection.execute("SELECT name FROM sqlite_master")}
    return tables >= {"blobs", "mails", "submissions"}


def _keep_as(path: Path, aside: Path) -> None:
    """Keeps a copy byte for byte, since it may be damaged. Renaming would leave a moment without a database."""
    try:
        aside.hardlink_to(path)
    except OSError:  # Not every file system has links.
        shutil.copy2(path, aside)
