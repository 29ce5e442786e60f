"""Reads straight from SQLite, for the queries that run for every mail. SQLAlchemy takes ten times as long over them."""

import sqlite3
from collections.abc import Sequence
from datetime import UTC, datetime
from typing import Any, TypeVar

from sqlalchemy import inspect
from sqlalchemy.orm import Session

from robot.store.tables import Table

Row = TypeVar("Row", bound=Table)


def read_rows(session: Session, query: str, *values: object) -> Sequence[Any]:
    """Runs a query in the session's transaction. It does not see changes to rows that are not flushed yet."""
    connection, stored = session.connection(), tuple(map(_as_stored, values))
    driver: Any = connection.connection.dbapi_connection
    try:
        rows: list[Any] = driver.execute(query, stored).fetchall()
    except sqlite3.DatabaseError:  # Through SQLAlchemy, the fault is explained as any other.
        return connection.exec_driver_sql(query, stored).all()
    return rows


def read_column(session: Session, query: str, *values: object) -> list[Any]:
    return [row[0] for row in read_rows(session, query, *values)]


def has_rows(session: Session, query: str, *values: object) -> bool:
    """Tells whether a query finds anything, changes that are not flushed included. Most of a tick's find nothing."""
    session.flush()
    return bool(read_rows(session, f"{query} LIMIT 1", *values))


def loaded_rows(session: Session, table: type[Row], numbers: Sequence[int]) -> list[Row] | None:
    """Returns the rows with these ids, or None unless the session holds them all, up to date."""
    rows = [session.identity_map.get(session.identity_key(table, number)) for number in numbers]
    fresh = [row for row in rows if isinstance(row, table) and not inspect(row).expired]
    return fresh if len(fresh) == len(numbers) else None


def changed_rows(session: Session, table: type[Row]) -> list[Row]:
    """Lists a table's rows whose changes are not flushed yet."""
    return [row for row in session.dirty if isinstance(row, table)]


def stored_moment(text: str) -> datetime:
    return datetime.fromisoformat(text).replace(tzinfo=UTC)


def _as_stored(value: object) -> object:
    """Writes a value as the types of `robot.store.columns` do."""
    if isinstance(value, datetime):
        return value.astimezone(UTC).replace(tzinfo=None).isoformat(" ", "microseconds")
    return value.encode(errors="replace").decode() if isinstance(value, str) and not value.isascii() else value
