"""Checks the folders and the database, without creating or upgrading either."""

import os
import shlex
from collections.abc import Iterator
from pathlib import Path
from tempfile import TemporaryFile

from robot.club.config import Config
from robot.setup.findings import Finding
from robot.store.copies import integrity_fault
from robot.store.database import database_path
from robot.store.schema import SCHEMA_VERSION, require_known_version, schema_version
from robot.system.folders import nearest_existing, space_fault, user_name, writing_fault

_NO_BACKUP = "There is no backup. Move the file away, and the robot reads and answers all mail from `since` again."


def data_folder(config: Config) -> Iterator[Finding]:
    if "data_dir" in config.faults:
        return
    yield _folder("data", "data_dir", config.data_dir)
    files = (*config.data_dir.glob("logrobot.sqlite*"), *config.data_dir.glob("lock"))
    if closed := next((file for file in files if not os.access(file, os.R_OK | os.W_OK) and file.exists()), None):
        cure = shlex.join(["sudo", "chown", "-R", user_name(os.geteuid()), str(config.data_dir)])
        yield Finding("data", "failed", f"{closed} cannot be written. Check its permissions, or run: {cure}")


def site_folder(config: Config) -> Iterator[Finding]:
    if not config.faults.keys() & {"data_dir", "site.folder"}:
        yield _folder("site", "site.folder", config.site_dir)


def backups(config: Config) -> Iterator[Finding]:
    if not config.backups_kept:
        yield Finding("backups", "warning", "No nightly backup is made. Set keep in [backup], or make your own.")
    elif "data_dir" not in config.faults:
        yield _folder("backups", "backup.folder", config.backup_dir)


def _folder(check: str, key: str, folder: Path) -> Finding:
    if fault := writing_fault(folder):
        return Finding(check, "failed", f"{key}: {fault}")
    nearest = nearest_existing(folder)
    with TemporaryFile(dir=nearest, buffering=0) as probe:
        probe.write(b"probe")
    if fault := space_fault(folder):
        return Finding(check, "failed", fault)
    return Finding(check, "ok", f"{folder} {'is writable' if nearest == folder else 'will be made'}.")


def database(config: Config) -> Iterator[Finding]:
    if "data_dir" in config.faults:
        yield Finding("database", "skipped", "Mend data_dir first.")
        return
    path = database_path(config.data_dir)
    if path.exists() and (fault := integrity_fault(path)):
        yield Finding("database", "failed", f"{path} is damaged ({fault}). {_restoring(config) or _NO_BACKUP}")
    elif version := schema_version(path):
        require_known_version(path)
        plan = "" if version == SCHEMA_VERSION else " The next command backs it up and upgrades it."
        yield Finding("database", "ok", f"{path} is sound; schema {version}.{plan}")
    elif restoring := _restoring(config):
        yield Finding("database", "warning", f"There are backups but no database. {restoring}")
    else:
        yield Finding("database", "ok", "There is none yet. The first run makes it.")


def _restoring(config: Config) -> str:
    latest = max(config.backup_dir.glob("*.sqlite"), key=lambda path: path.lstat().st_mtime, default=None)
    return f"To bring back the latest backup, run: {config.command('restore', latest)}" if latest else ""
