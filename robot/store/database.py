"""Opens the database of a data folder, at the present schema."""

import os
import sqlite3
from collections.abc import Iterator
from contextlib import contextmanager
from functools import lru_cache
from pathlib import Path
from tempfile import TemporaryFile
from typing import Any

from sqlalchemy import Connection, Engine, NullPool, create_engine, event
from sqlalchemy.orm import Session

from robot.store import Store
from robot.store.locks import alone, in_use, tick_lock
from robot.store.schema import SCHEMA_VERSION, require_known_version, schema_version, upgrade
from robot.system.errors import StorageError
from robot.system.folders import DATABASE_FILE

__all__ = ["database_path", "make_engine", "open_store", "require_room", "tick_lock"]

_SPARE_MEGABYTES = 8
"""SQLite's log grows to 4 MB, and is then copied into the database."""


def database_path(data_dir: Path) -> Path:
    return data_dir / DATABASE_FILE


@contextmanager
def open_store(data_dir: Path, *, write: bool) -> Iterator[Store]:
    """Opens the database, upgrading it if need be.

    A reader sees one moment's data. A writer holds nothing between its transactions, so it keeps nobody waiting.
    """
    path = database_path(data_dir)
    if schema_version(path) != SCHEMA_VERSION:
        require_known_version(path)
        with alone(data_dir):
            if schema_version(path) != SCHEMA_VERSION:
                upgrade(path, make_engine(path, "BEGIN IMMEDIATE", foreign_keys=False))
    with (
        in_use(data_dir),
        make_engine(path, "" if write else "BEGIN").connect() as connection,
        Session(connection, expire_on_commit=False) as session,
    ):
        yield Store(session, data_dir)


def require_room(data_dir: Path) -> None:
    """Raises `StorageError` unless many small commits will fit. Only taking the room also meets a quota."""
    try:
        with TemporaryFile(dir=data_dir) as trial:
            os.posix_fallocate(trial.fileno(), 0, _SPARE_MEGABYTES << 20)
    except OSError as fault:
        raise StorageError(data_dir, fault) from None


@lru_cache(8)
def make_engine(path: Path, begin_with: str, *, foreign_keys: bool = True) -> Engine:
    """Makes an engine whose transactions open with the statement `begin_with`, if there is one.

    It holds no connection. It is kept, or the service would compile its queries, and grow, at each tick.
    """

    def connect() -> sqlite3.Connection:
        # Left to itself, sqlite3 begins no transaction before DDL, which then survives a rollback.
        connection = sqlite3.connect(path, timeout=60, isolation_level=None)
        for pragma in ("journal_mode=WAL", "synchronous=FULL", f"foreign_keys={int(foreign_keys)}"):
            connection.execute(f"PRAGMA {pragma}")
        return connection

    def begin(connection: Connection) -> None:
        if begin_with:
            connection.exec_driver_sql(begin_with)

    def explain(context: Any) -> None:
        fault = context.original_exception
        if type(fault) in (sqlite3.OperationalError, sqlite3.DatabaseError):
            raise StorageError(path, fault)

    engine = create_engine("sqlite://", creator=connect, poolclass=NullPool, hide_parameters=True)
    event.listen(engine, "begin", begin)
    event.listen(engine, "handle_error", explain)
    return engine
