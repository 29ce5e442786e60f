"""Whether a folder can serve the robot. Nothing here creates or changes one."""

import os
import re
import shlex
import shutil
from pathlib import Path

from robot.system.errors import Fault
from scoring.common.messages import Message, message, sentences

LOW_DISK_MB = 200
DATABASE_FILE = "logrobot.sqlite"
_ROBOTS_OWN = re.compile(
    r"\..*|.*\.sqlite(-\w+)?|(\w+[.-])?lock|tokens|site|backups|rehearsal|storage-alert-sent|lost\+found"
)


def user_name(uid: int) -> str:
    """Returns a user's name, as sudo takes it."""
    import pwd  # Windows has none, and `score` imports this module there.

    try:
        return pwd.getpwuid(uid).pw_name
    except KeyError:
        return f"#{uid}"


def nearest_existing(path: Path) -> Path:
    return next(each for each in (path, *path.parents) if os.path.lexists(each))


def is_inside(path: Path, folder: Path) -> bool:
    return Path(os.path.realpath(path)).is_relative_to(os.path.realpath(folder))


def writing_fault(folder: Path) -> Message | None:
    """Returns why this user can neither write in the folder nor create it."""
    nearest, user = nearest_existing(folder), user_name(os.geteuid())
    if not os.path.exists(nearest):  # noqa: PTH110 - Path.exists raises where a link leads through a closed folder.
        return message("mistakes.dead_link", path=nearest)
    if not nearest.is_dir():
        return message("mistakes.file_not_folder", path=nearest)
    if not os.access(nearest, os.W_OK | os.X_OK):
        create = _command("sudo", "install", "-d", "-o", user, str(folder))
        return sentences(message("mistakes.cannot_write", user=user, path=nearest), create)
    return None


def low_space(folder: Path) -> Fault | None:
    """Returns a fault if the folder's disk is nearly full."""
    free = shutil.disk_usage(nearest_existing(folder)).free // 1024 // 1024
    return Fault("fault.low_space", folder=folder, free=free, needed=LOW_DISK_MB) if free < LOW_DISK_MB else None


def data_folder_fault(folder: Path, config: Path) -> Message | None:
    """Returns why the robot must not keep its data there as this user."""
    if not hasattr(os, "geteuid"):  # On Windows a configuration is read only for its rules.
        return None
    return _owner_fault(folder, config) or writing_fault(folder) or _sharing_fault(folder, config)


def _owner_fault(folder: Path, config: Path) -> Message | None:
    """Refuses another user's folder. Even a reader of SQLite leaves files, and root's would lock the service out."""
    me = os.geteuid()
    if os.path.isdir(folder):  # noqa: PTH112 - Path.is_dir raises inside a closed folder.
        owned, other_cure = folder, message("mistakes.move_robot")
    elif me == 0 and config.exists():
        owned, other_cure = config, message("mistakes.create_first", path=folder)
    else:
        return None
    if (owner := owned.stat().st_uid) == me:
        return None
    cause = message("mistakes.other_owner", path=owned, owner=user_name(owner), user=user_name(me))
    if owner == 0:
        chown = _command("sudo", "chown", "-R", user_name(me), str(folder))
        return sentences(cause, message("mistakes.take_over"), chown)
    return sentences(cause, message("mistakes.two_users", owner=shlex.quote(user_name(owner)), cause=other_cure))


def _command(*arguments: str) -> Message:
    return message("mistakes.sentences", parts=shlex.join(arguments))


def _sharing_fault(folder: Path, config: Path) -> Message | None:
    """Refuses a folder that has other uses, because the robot closes its folder to all other users."""
    if not folder.exists() or not folder.stat().st_mode & 0o077:
        return None
    home = Path(os.path.expanduser("~"))  # noqa: PTH111 - Path.home raises for a user who has none.
    foreign = (each for each in folder.iterdir() if not _ROBOTS_OWN.fullmatch(each.name))
    if is_inside(home, folder) or is_inside(config, folder) or (not (folder / DATABASE_FILE).exists() and any(foreign)):
        return message("mistakes.shared_folder", path=folder)
    return None
