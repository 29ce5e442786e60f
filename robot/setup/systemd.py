"""The layout that the systemd unit expects, and what in a configuration does not fit it."""

import os
import sys
import sysconfig
from collections.abc import Iterator
from pathlib import Path

from robot.club.config import Config
from robot.setup.systemctl import Unit, loaded_unit
from robot.system.folders import is_inside, user_name
from robot.system.resources import SYSTEMD
from scoring.common.messages import Message, message

USER = "logrobot"
CONFIG_ROOT = Path("/etc/logrobot")
DATA_ROOT = Path("/var/lib/logrobot")
HIDDEN = (Path("/home"), Path("/root"), Path("/tmp"), Path("/var/tmp"), Path("/run/user"))
"""The folders that the unit hides, by ProtectHome= and PrivateTmp=."""

_SHIPPED_PROGRAM = "/opt/logrobot/bin/logrobot"


def instance_of(config_path: Path) -> str:
    """Returns the NAME of the service logrobot@NAME that reads this configuration; "" if none would."""
    path = config_path.absolute()
    return path.parent.name if path.name == "config.toml" and path.parent.parent == CONFIG_ROOT else ""


def unit_name(config_path: Path) -> str:
    return f"logrobot@{instance_of(config_path)}"


def unit_of(config_path: Path) -> Unit | None:
    """Asks systemd for the service that reads this configuration. Returns None if there is none."""
    return loaded_unit(unit_name(config_path)) if instance_of(config_path) else None


def data_dir_for(config_path: Path) -> Path | None:
    """Returns the folder in which the service that reads this configuration may write."""
    return DATA_ROOT / name if (name := instance_of(config_path)) else None


def program() -> Path:
    """Returns the path of this installation's `logrobot`."""
    return Path(sysconfig.get_path("scripts"), "logrobot")


def unit_text() -> str:
    """Returns the shipped unit, starting this installation's program."""
    path = str(program()).replace("%", "%%")
    unit = (SYSTEMD / "logrobot@.service").read_text("utf-8")
    return unit.replace(_SHIPPED_PROGRAM, f'"{path}"' if " " in path else path)


def installation_misfits() -> Iterator[Message]:
    """Says so if the program or its Python lies where the service cannot see it."""
    if hidden := next(filter(_is_hidden, (program(), Path(sys.executable).resolve())), None):
        yield message("setup.program_hidden", path=hidden)


def written_folders(config: Config) -> dict[str, Path]:
    """Returns, by key, the folders in which the robot writes."""
    return {"data_dir": config.data_dir, "site.folder": config.site_dir, "backup.folder": config.backup_dir}


def folder_misfit(config: Config, key: str) -> Message | None:
    """Says so if the service cannot write in one of those folders, whatever a shell can."""
    state, folder = data_dir_for(config.path), written_folders(config)[key]
    if not state or is_inside(folder, state) or (key != "data_dir" and is_inside(folder, config.data_dir)):
        return None
    if _is_hidden(folder):
        return message("install.folder_hidden", key=key, folder=folder)
    unit = unit_of(config.path)
    # systemd passes over a folder that is missing, and the service cannot make it.
    if unit and any(is_inside(folder, each) and os.path.isdir(each) for each in unit.writable):  # noqa: PTH112
        return None
    if unit and any(is_inside(folder, each) for each in unit.writable):
        return message("install.folder_missing", key=key, folder=folder)
    return message("install.folder_closed", key=key, folder=folder)


def configuration_misfits(config: Config) -> Iterator[Message]:
    """Says what else works from a shell, but not in the service."""
    if not instance_of(config.path):
        return
    if (user := user_name(os.geteuid())) != USER:
        yield message("setup.other_user", service=USER, user=user)
    variables = list(filter(None, (config.imap.password_env, config.smtp.password_env)))
    if variables and not ((unit := unit_of(config.path)) and all(map(unit.may_set, variables))):
        yield message("setup.variable_unset", edit=f"systemctl edit {unit_name(config.path)}")
    names = [
        config.file.logo,
        config.file.templates,
        config.file.country_file,
        config.imap.password_file,
        config.smtp.password_file,
    ]
    names += [name for table in config.file.contests for name in (table.rules, table.roster)]
    for path in dict.fromkeys(config.path.parent / os.path.expanduser(name) for name in names if name):  # noqa: PTH111
        if _is_hidden(path):
            yield message("setup.file_hidden", path=path, folder=config.path.parent)


def _is_hidden(path: Path) -> bool:
    return any(is_inside(path, folder) for folder in HIDDEN)
