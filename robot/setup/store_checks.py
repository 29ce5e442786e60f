"""Checks the folders and the database, without creating or upgrading either."""

import os
import shlex
from collections.abc import Iterator
from tempfile import TemporaryFile

from robot.club.config import Config
from robot.club.health import forgotten_contests
from robot.setup import systemd
from robot.setup.findings import CheckResult, failed, failed_by, ok, skipped, warning
from robot.store.copies import integrity_fault
from robot.store.database import database_path
from robot.store.schema import SCHEMA_VERSION, require_known_version, schema_version
from robot.system.folders import low_space, nearest_existing, user_name, writing_fault
from scoring.common.messages import Message, located, message


def check_data_folder(config: Config) -> Iterator[CheckResult]:
    """Tells whether the data folder, and the database's files in it, can be written."""
    if "data_dir" in config.faults:
        return
    yield _check_folder(config, "data_dir")
    files = (*config.data_dir.glob("logrobot.sqlite*"), *config.data_dir.glob("lock"))
    if closed := next((file for file in files if not os.access(file, os.R_OK | os.W_OK) and file.exists()), None):
        command = shlex.join(["sudo", "chown", "-R", user_name(os.geteuid()), str(config.data_dir)])
        yield failed("file_closed", path=closed, command=command)


def check_site_folder(config: Config) -> Iterator[CheckResult]:
    """Tells whether the site's folder can be written."""
    if not config.faults.keys() & {"data_dir", "site.folder"}:
        yield _check_folder(config, "site.folder")


def check_backups(config: Config) -> Iterator[CheckResult]:
    """Tells whether backups are made, and their folder can be written."""
    if not config.backups_kept:
        yield warning("no_backups")
    elif "data_dir" not in config.faults:
        yield _check_folder(config, "backup.folder")


def _check_folder(config: Config, key: str) -> CheckResult:
    folder = systemd.written_folders(config)[key]
    if misfit := systemd.folder_misfit(config, key):
        # Without a unit, the ticks may come from cron.
        return failed_by(misfit) if systemd.unit_of(config.path) else CheckResult("warning", misfit)
    if fault := writing_fault(folder):
        return failed_by(located(key, fault))
    nearest = nearest_existing(folder)
    with TemporaryFile(dir=nearest, buffering=0) as probe:
        probe.write(b"probe")
    if shortage := low_space(folder):
        return failed_by(shortage)
    return ok("folder_writable" if nearest == folder else "folder_to_make", path=folder)


def check_database(config: Config) -> Iterator[CheckResult]:
    """Tells whether the database is there, sound, and of a known version."""
    if "data_dir" in config.faults:
        yield skipped("mend_data_dir")
        return
    path = database_path(config.data_dir)
    if path.exists() and (fault := integrity_fault(path)):
        cure = _how_to_restore(config) or message("doctor.nothing_to_restore")
        yield failed("database_damaged", path=path, fault=fault, cure=cure)
    elif version := schema_version(path):
        require_known_version(path)
        yield ok("database_sound" if version == SCHEMA_VERSION else "database_old", path=path, version=version)
        for note in forgotten_contests(config):
            yield failed_by(note) if note.severity == "error" else CheckResult("warning", note)
    elif restore := _how_to_restore(config):
        yield warning("database_lost", cure=restore)
    else:
        yield ok("database_to_make")


def _how_to_restore(config: Config) -> Message | None:
    """Gives the command that brings back the latest backup, if there is one."""
    latest = max(config.backup_dir.glob("*.sqlite"), key=lambda path: path.lstat().st_mtime, default=None)
    return message("doctor.restore", command=config.command("restore", latest)) if latest else None
