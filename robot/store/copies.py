"""Copies a database that may be in use."""

import sqlite3
from collections.abc import Mapping
from contextlib import closing, suppress
from pathlib import Path

from robot.system.errors import Fault

_WAIT_SECONDS = 60
_OUT_OF_REACH = (
    sqlite3.SQLITE_BUSY,
    sqlite3.SQLITE_CANTOPEN,
    sqlite3.SQLITE_FULL,
    sqlite3.SQLITE_IOERR,
    sqlite3.SQLITE_READONLY,
)


def copy_database(source: Path, target: Path, files: Mapping[str, bytes] | None = None) -> None:
    """Copies a database. The copy is one private file, and has its name only once it is whole and sound.

    It holds these `files`, and none that the source held.
    """
    partial = target.with_name(f".{target.name}.partial")
    try:
        target.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
        _remove(partial)
        partial.touch(mode=0o600)
        with closing(_connect(source)) as original, closing(_connect(partial)) as copy:
            original.backup(copy)
            copy.execute("PRAGMA journal_mode=DELETE")
            copy.execute("DROP TABLE IF EXISTS own_files")
            if files:
                copy.execute("CREATE TABLE own_files (name TEXT PRIMARY KEY, data BLOB)")
                copy.executemany("INSERT INTO own_files VALUES (?, ?)", files.items())
                copy.commit()
        # SQLite copies damaged pages without a word, and such copies would push the good backups out.
        if fault := integrity_fault(partial):
            raise sqlite3.DatabaseError(fault)
        partial.replace(target)
    except (OSError, sqlite3.DatabaseError) as fault:
        if damage := integrity_fault(source):
            raise Fault("years.damaged_no_copy", path=source, damage=damage) from None
        cause = fault if isinstance(fault, OSError) else str(fault)
        raise Fault("years.cannot_write", path=target, cause=cause) from None
    finally:
        with suppress(OSError):
            _remove(partial)


def files_in(backup: Path) -> dict[str, bytes]:
    """Returns the files that a backup holds. One of release 1.0 or 1.1 holds none."""
    with closing(_connect(backup)) as connection:
        if not connection.execute("SELECT 1 FROM sqlite_master WHERE name = 'own_files'").fetchone():
            return {}
        return dict(connection.execute("SELECT name, data FROM own_files"))


def integrity_fault(path: Path) -> str:
    """Says what is wrong with a database file; "" if nothing. One that is out of reach is not called damaged."""
    try:
        with closing(_connect(path)) as connection:
            verdict = str(connection.execute("PRAGMA integrity_check(1)").fetchone()[0])
    except (sqlite3.DatabaseError, UnicodeDecodeError) as fault:
        return "" if getattr(fault, "sqlite_errorcode", 0) & 0xFF in _OUT_OF_REACH else str(fault)
    return "" if verdict == "ok" else verdict.splitlines()[-1]


def _connect(path: Path) -> sqlite3.Connection:
    return sqlite3.connect(path, timeout=_WAIT_SECONDS)


def _remove(database: Path) -> None:
    for suffix in ("", "-journal", "-wal", "-shm"):
        Path(f"{database}{suffix}").unlink(missing_ok=True)
