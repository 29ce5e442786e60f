"""Whether a folder can serve the robot. Nothing here creates or changes one."""

import os
import pwd
import re
import shlex
import shutil
from pathlib import Path

from robot.system.errors import WorkFault

LOW_DISK_MB = 200
DATABASE_FILE = "logrobot.sqlite"
_ROBOTS_OWN = re.compile(
    r"\..*|.*\.sqlite(-\w+)?|(\w+[.-])?lock|tokens|site|backups|rehearsal|storage-alert-sent|lost\+found"
)


def user_name(uid: int) -> str:
    """Returns a user's name, as sudo takes it."""
    try:
        return pwd.getpwuid(uid).pw_name
    except KeyError:
        return f"#{uid}"


def nearest_existing(path: Path) -> Path:
    return next(each for each in (path, *path.parents) if os.path.lexists(each))


def is_inside(path: Path, folder: Path) -> bool:
    return Path(os.path.realpath(path)).is_relative_to(os.path.realpath(folder))


def writing_fault(folder: Path) -> str:
    """Returns why this user can neither write in the folder nor create it; "" if they can."""
    nearest, user = nearest_existing(folder), user_name(os.geteuid())
    if not os.path.exists(nearest):  # noqa: PTH110 - Path.exists raises where a link leads through a closed folder.
        return f"{nearest} is a link that leads nowhere. Mend it, or mount the disk that it is on."
    if not nearest.is_dir():
        return f"{nearest} is a file, not a folder. Name a folder."
    if not os.access(nearest, os.W_OK | os.X_OK):
        create = shlex.join(["sudo", "install", "-d", "-o", user, str(folder)])
        return f"the user {user} cannot write in {nearest}. Name another folder, or run: {create}"
    return ""


def low_space(folder: Path) -> WorkFault | None:
    """Returns a fault if the folder's disk is nearly full."""
    free = shutil.disk_usage(nearest_existing(folder)).free // 1024 // 1024
    return WorkFault("fault.low_space", folder=folder, free=free, needed=LOW_DISK_MB) if free < LOW_DISK_MB else None


def data_folder_fault(folder: Path, config: Path) -> str:
    """Returns why the robot must not keep its data there as this user; "" if it may."""
    return _owner_fault(folder, config) or writing_fault(folder) or _sharing_fault(folder, config)


def _owner_fault(folder: Path, config: Path) -> str:
    """Refuses another user's folder. Even a reader of SQLite leaves files, and root's would lock the service out."""
    me = os.geteuid()
    if os.path.isdir(folder):  # noqa: PTH112 - Path.is_dir raises inside a closed folder.
        owned, other_cure = folder, "move the robot to this user with chown -R"
    elif me == 0 and config.exists():
        owned, other_cure = config, f"create {folder} first"
    else:
        return ""
    if (owner := owned.stat().st_uid) == me:
        return ""
    cause = f"{owned} belongs to the user {user_name(owner)}, and this command runs as {user_name(me)}."
    if owner == 0:
        chown = shlex.join(["sudo", "chown", "-R", user_name(me), str(folder)])
        return f"{cause} Name a new folder or, if that one is the robot's alone, run: {chown}"
    return (
        f"{cause} Files of two users would lock the robot out. "
        f"Put `sudo -u {shlex.quote(user_name(owner))}` before the command, or {other_cure}."
    )


def _sharing_fault(folder: Path, config: Path) -> str:
    """Refuses a folder that has other uses, because the robot closes its folder to all other users."""
    if not folder.exists() or not folder.stat().st_mode & 0o077:
        return ""
    home = Path(os.path.expanduser("~"))  # noqa: PTH111 - Path.home raises for a user who has none.
    foreign = (each for each in folder.iterdir() if not _ROBOTS_OWN.fullmatch(each.name))
    if is_inside(home, folder) or is_inside(config, folder) or (not (folder / DATABASE_FILE).exists() and any(foreign)):
        return (
            f"{folder} holds other things too, and the robot would close it to all other users. "
            'Give the robot a folder of its own, as in data_dir = "data".'
        )
    return ""
