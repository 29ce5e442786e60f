"""Brings a database to the present schema. Alembic is slow to import, so that is done only when there is work."""

import sqlite3
from contextlib import closing
from pathlib import Path
from typing import TYPE_CHECKING

from sqlalchemy import Engine

from robot.store.copies import copy_database
from robot.system.errors import Fault, StorageError
from robot.system.resources import MIGRATIONS
from scoring.common.messages import InputError

if TYPE_CHECKING:
    from alembic.config import Config

SCHEMA_VERSION = "0003"
"""The newest revision in `migrations/versions/`."""


def schema_version(path: Path) -> str | None:
    """Returns the revision, or None for a database that is not there or is empty."""
    if not path.exists():
        return None
    try:
        with closing(sqlite3.connect(path, timeout=60)) as connection:
            if not connection.execute("SELECT 1 FROM sqlite_master WHERE name = 'alembic_version'").fetchone():
                return None
            row = connection.execute("SELECT version_num FROM alembic_version").fetchone()
    except sqlite3.DatabaseError as fault:
        raise StorageError(path, fault) from None
    return str(row[0]) if row else None


def alembic_config() -> "Config":
    from alembic.config import Config

    config = Config()
    config.set_main_option("script_location", str(MIGRATIONS).replace("%", "%%"))
    return config


def require_known_version(path: Path) -> None:
    if (version := schema_version(path)) in (None, SCHEMA_VERSION):
        return
    from alembic.script import ScriptDirectory

    if version not in {script.revision for script in ScriptDirectory.from_config(alembic_config()).walk_revisions()}:
        backup = f"before-upgrade-from-{SCHEMA_VERSION}.sqlite"
        raise InputError(
            "mistakes.newer_database", path=path, version=str(version), known=SCHEMA_VERSION, backup=backup
        )


def upgrade(path: Path, engine: Engine) -> None:
    """Upgrades in one transaction. `engine` must have foreign keys off, or copying a table deletes its children."""
    require_known_version(path)
    if not (version := schema_version(path)):
        path.touch(mode=0o600)
        migrate(engine)
        return
    copy_database(path, path.parent / "backups" / f"before-upgrade-from-{version}.sqlite")
    try:
        migrate(engine)
    except Exception as fault:
        # A StorageError's own advice is for a full disk; what SQLite said lies beneath it.
        cause = fault.__cause__ if isinstance(fault, StorageError) and fault.__cause__ else fault
        raise Fault("fault.not_upgraded", path=path, version=version, cause=str(cause)) from fault


def migrate(engine: Engine) -> None:
    """Runs the migrations, and makes no backup first."""
    from alembic import command

    config = alembic_config()
    with engine.begin() as connection:
        config.attributes["connection"] = connection
        command.upgrade(config, "head")
        if orphan := connection.exec_driver_sql("PRAGMA foreign_key_check").first():
            raise ValueError(f"a row of {orphan[0]} would lose its row of {orphan[2]}")
