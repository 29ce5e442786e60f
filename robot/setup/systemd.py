"""The layout that the systemd unit expects, and what in a configuration does not fit it."""

import os
import sys
import sysconfig
from collections.abc import Iterator
from pathlib import Path

from robot.club.config import Config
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


def configuration_misfits(config: Config) -> Iterator[Message]:
    """Says what works from a shell but, unless the unit has been edited, not in the service."""
    state, edit = data_dir_for(config.path), f"systemctl edit logrobot@{instance_of(config.path)}"
    if not state:
        return
    if (user := user_name(os.geteuid())) != USER:
        yield message("setup.other_user", service=USER, user=user)
    folders = {"data_dir": config.data_dir, "site.folder": config.site_dir, "backup.folder": config.backup_dir}
    for key, folder in folders.items():
        if not is_inside(folder, state if key == "data_dir" else config.data_dir) and not is_inside(folder, state):
            yield message("setup.folder_closed", key=key, state=state, edit=edit, folder=folder)
    if config.imap.password_env or config.smtp.password_env:
        yield message("setup.variable_unset", edit=edit)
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
