"""Opens the data folder: private, locked against other writers, and at the present schema."""

import logging
import sqlite3
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from functools import lru_cache
from pathlib import Path
from tempfile import TemporaryFile
from typing import Any

from filelock import FileLock, Timeout
from sqlalchemy import Connection, Engine, NullPool, create_engine, event
from sqlalchemy.orm import Session

from robot.store import Store
from robot.store.schema import SCHEMA_VERSION, schema_version, upgrade
from robot.system.errors import Refused, StorageError
from robot.system.folders import DATABASE_FILE

logger = logging.getLogger(__name__)

_LOCK_WAIT_SECONDS = 600
_SPARE_MEGABYTES = 8
"""SQLite's log grows to 4 MB, and is then copied into the database."""


def database_path(data_dir: Path) -> Path:
    return data_dir / DATABASE_FILE


@contextmanager
def open_store(data_dir: Path, *, write: bool) -> Iterator[Store]:
    """Writers take turns. A reader sees one moment's data, and waits for nobody."""
    path = database_path(data_dir)
    with ExitStack() as stack:
        if write or schema_version(path) != SCHEMA_VERSION:
            stack.enter_context(locked(data_dir))
            if schema_version(path) != SCHEMA_VERSION:
                upgrade(path, make_engine(path, foreign_keys=False))
        connection = stack.enter_context(make_engine(path, write=write).connect())
        # Rows need not be read again after a commit, because no other process writes meanwhile.
        yield Store(stack.enter_context(Session(connection, expire_on_commit=False)))


@contextmanager
def locked(data_dir: Path) -> Iterator[None]:
    data_dir.mkdir(mode=0o700, parents=True, exist_ok=True)
    if data_dir.stat().st_mode & 0o077:
        data_dir.chmod(0o700)
    lock = FileLock(data_dir / "lock", mode=0o600)
    try:
        lock.acquire(timeout=2)
    except Timeout:
        logger.warning("Waiting for another logrobot to finish its work in %s", data_dir)
        try:
            lock.acquire(timeout=_LOCK_WAIT_SECONDS)
        except Timeout:
            raise Refused(f"Another logrobot is still working in {data_dir}. Try again later.") from None
    try:
        yield
    finally:
        lock.release()


def require_room(data_dir: Path) -> None:
    """Raises `StorageError` unless many small commits will fit. Only a real write also meets a quota."""
    try:
        with TemporaryFile(dir=data_dir) as trial:
            trial.writelines([bytes(1 << 20)] * _SPARE_MEGABYTES)
    except OSError as fault:
        raise StorageError(data_dir, fault) from None


@lru_cache(8)
def make_engine(path: Path, *, write: bool = True, foreign_keys: bool = True) -> Engine:
    """It holds no connection. It is kept, or the service would compile its queries, and grow, at each tick."""

    def connect() -> sqlite3.Connection:
        # Left to itself, sqlite3 begins no transaction before DDL, which then survives a rollback.
        connection = sqlite3.connect(path, timeout=60, isolation_level=None)
        for pragma in ("journal_mode=WAL", "synchronous=FULL", f"foreign_keys={int(foreign_keys)}"):
            connection.execute(f"PRAGMA {pragma}")
        return connection

    def begin(connection: Connection) -> None:
        connection.exec_driver_sql("BEGIN IMMEDIATE" if write else "BEGIN")

    def explain(context: Any) -> None:
        fault = context.original_exception
        if type(fault) in (sqlite3.OperationalError, sqlite3.DatabaseError):
            raise StorageError(path, fault)

    engine = create_engine("sqlite://", creator=connect, poolclass=NullPool, hide_parameters=True)
    event.listen(engine, "begin", begin)
    event.listen(engine, "handle_error", explain)
    return engine
