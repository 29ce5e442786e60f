"""Backups: each is one SQLite file that holds everything the robot has stored."""

import shutil
import sqlite3
from contextlib import closing
from datetime import date, datetime
from itertools import count
from pathlib import Path
from typing import NamedTuple

from robot.store.copies import copy_database, integrity_fault
from robot.store.database import database_path, make_engine
from robot.store.locks import alone, tick_lock
from robot.store.schema import SCHEMA_VERSION, migrate, require_known_version, schema_version
from robot.store.trace import Losses, leave_trace
from robot.system.errors import Refused

_JOURNALS = ("-wal", "-shm", "-journal")


def nightly_backup(data_dir: Path, folder: Path, night: date, keep: int) -> None:
    """Makes the night's copy, and then deletes older nightly ones. Other backups are never deleted."""
    target = folder / f"nightly-{night}.sqlite"
    copy_database(database_path(data_dir), target)
    others = sorted((path for path in folder.glob("nightly-????-??-??.sqlite") if path != target), reverse=True)
    for path in others[keep - 1 :]:
        path.unlink()


def backup(data_dir: Path, target: Path) -> None:
    if not schema_version(database_path(data_dir)):
        raise Refused(f"{data_dir} has no database yet, so there is nothing to back up.")
    if target.exists():
        raise Refused(f"{target} exists already. Give another name.")
    copy_database(database_path(data_dir), target)


def unused_name(folder: Path, stem: str, now: datetime) -> Path:
    names = (f"{stem}-{now:%Y%m%d-%H%M%S}{f'-{number}' * (number > 1)}.sqlite" for number in count(1))
    return next(folder / name for name in names if not (folder / name).exists())


class Restored(NamedTuple):
    aside: Path | None
    """Where the database that was in use has been put."""
    losses: Losses | None


def restore(data_dir: Path, source: Path, now: datetime) -> Restored:
    """Puts a backup in the database's place, with a trace of what followed it."""
    path, incoming = database_path(data_dir), data_dir / "restoring.sqlite"
    if path.exists() and path.samefile(source):
        raise Refused(f"{source} is the database in use. Choose a backup.")
    if fault := integrity_fault(source) or ("" if _is_ours(source) else "it is no database of logrobot's"):
        raise Refused(f"{source} cannot be restored: {fault}. Choose another backup.")
    require_known_version(source)
    with tick_lock(data_dir), alone(data_dir):
        for suffix in _JOURNALS:  # Of a restore that was killed.
            Path(f"{incoming}{suffix}").unlink(missing_ok=True)
        copy_database(source, incoming)
        if is_older := schema_version(incoming) != SCHEMA_VERSION:
            migrate(make_engine(incoming, "BEGIN IMMEDIATE", foreign_keys=False))
        losses = leave_trace(incoming, path, needs_secret=is_older)
        aside = unused_name(data_dir, "before-restore", now)
        if had_one := path.exists():
            _keep_as(path, aside)
        # Left in place, the old database's journal would be played into the new one.
        for suffix in _JOURNALS:
            if (part := Path(f"{path}{suffix}")).exists():
                part.replace(f"{aside}{suffix}")
        incoming.replace(path)
    return Restored(aside if had_one else None, losses)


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
