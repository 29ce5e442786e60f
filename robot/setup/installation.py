"""The steps that make a machine fit for the service. Each is offered only while it is still to be done."""

import os
import pwd
import re
import shlex
import subprocess
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import partial
from itertools import count
from pathlib import Path
from typing import NamedTuple

from robot.club.config import Config
from robot.setup import systemd
from robot.setup.parsers import with_home
from robot.setup.systemctl import CLOCK_UNIT, loaded_unit, run_as_root
from robot.system.folders import is_inside
from scoring.common.messages import Message, message

UNITS = Path("/etc/systemd/system")
WRAPPER = Path("/usr/local/bin/logrobot")
CLOCK_SECONDS = 90
_MARK = "# Written by `logrobot install`, which writes it anew each time."
_WRAPPER_OF_THE_OLD_GUIDE = re.compile(r'#!/bin/sh\nexec sudo -u logrobot \S+ --config (\S+) "\$@"\n')


class InstallStep(NamedTuple):
    sentence: Message
    take: Callable[[], object]


def machine_steps(name: str) -> Iterator[InstallStep]:
    """Yields what the service logrobot@NAME needs whatever its configuration says."""
    folder, data = systemd.CONFIG_ROOT / name, systemd.DATA_ROOT / name
    if not (user := _service_user()):
        options = ("--system", "--user-group", "--home-dir", str(systemd.DATA_ROOT), "--shell", "/usr/sbin/nologin")
        yield InstallStep(
            message("install.make_user", user=systemd.USER), partial(run_as_root, "useradd", *options, systemd.USER)
        )
    for each in (folder, folder / "roster", data):
        if not each.exists():
            yield InstallStep(message("install.make_folder", path=each), partial(_make_folder, each, 0o700))
    # Root's editor or a copy by hand may have left files that the service cannot use.
    for each in (folder / "roster", data):
        if each.exists() and not each.is_symlink() and not (user and _is_all_owned(each, user.pw_uid)):
            chown = partial(run_as_root, "chown", "-R", f"{systemd.USER}:", str(each))
            yield InstallStep(message("install.give_folder", path=each, user=systemd.USER), chown)
    yield from _wrapper_steps(folder / "config.toml")
    unit = UNITS / "logrobot@.service"
    if _text_of(unit) != systemd.unit_text():
        key = "install.renew_unit" if unit.exists() else "install.write_unit"
        yield InstallStep(message(key, path=unit), partial(_replace_unit, unit))
    bound = f"{_MARK}\n[Service]\nTimeoutStartSec={CLOCK_SECONDS}\n"
    if _text_of(path := UNITS / f"{CLOCK_UNIT}.d/logrobot.conf") != bound:
        yield InstallStep(message("install.bound_wait", seconds=CLOCK_SECONDS), partial(_bound_wait, path, bound))


def folder_steps(config: Config) -> Iterator[InstallStep]:
    """Yields what lets the service write in the folders that its configuration names."""
    drop_ins, state = UNITS / f"{systemd.unit_name(config.path)}.service.d", systemd.data_dir_for(config.path)
    outside = [each for each in systemd.written_folders(config).values() if not (state and is_inside(each, state))]
    is_served = config.site_dir in outside and not is_inside(config.site_dir, config.data_dir)
    # The backups' folder is never made: its disk may only be unplugged.
    if is_served and not config.site_dir.exists():
        make = partial(_make_folder, config.site_dir, 0o755)
        yield InstallStep(message("install.make_folder", path=config.site_dir), make)
    # With the minus, a folder that is missing does not stop the unit.
    lines = [f"ReadWritePaths={_quoted(f'-{os.path.normpath(each)}')}" for each in outside] + ["UMask=0022"] * is_served
    text, path = "\n".join([_MARK, "[Service]", *lines, ""]), drop_ins / "folders.conf"
    if _text_of(path) != text and (lines or path.exists()):
        sentence = message("install.open_folders", folders=", ".join(map(str, (state, *outside))))
        yield InstallStep(sentence, partial(_write, path, text))
    edited = _text_of(path := drop_ins / "override.conf")
    spared = re.sub(r"(?m)(?<=^ReadWritePaths=).*", partial(_with_optional, config.backup_dir), edited)
    if spared != edited:
        yield InstallStep(message("install.spare_disk", path=path), partial(_write, path, spared))


def _with_optional(folder: Path, paths: re.Match[str]) -> str:
    return re.sub(r"(?<!\S)/\S*", lambda each: "-" * is_inside(folder, Path(each[0])) + each[0], paths[0])


def _quoted(path: str) -> str:
    return '"' + re.sub(r'(["\\])', r"\\\1", path).replace("%", "%%") + '"'


def _wrapper_steps(config_path: Path) -> Iterator[InstallStep]:
    """Leaves alone a command that a person has written, and keeps the configuration that it has named so far."""
    present, program = _text_of(WRAPPER), shlex.quote(str(systemd.program()))
    if os.path.lexists(WRAPPER) and _MARK not in present and not _WRAPPER_OF_THE_OLD_GUIDE.fullmatch(present):
        return
    named = re.search(r"--config (\S+)", present)
    text = (
        f'#!/bin/sh\n{_MARK}\n[ "$1" = install ] && exec sudo {program} "$@"\n'
        f'exec sudo -u {systemd.USER} {program} --config {named[1] if named else config_path} "$@"\n'
    )
    if text != present:
        yield InstallStep(message("install.write_wrapper", path=WRAPPER), partial(_write, WRAPPER, text, 0o755))


def _replace_unit(path: Path) -> None:
    if path.exists():
        _write(path.with_name(f"{path.name}.old"), _text_of(path))
    _write(path, systemd.unit_text())


def _bound_wait(path: Path, text: str) -> None:
    """Has a boot wait for the clock, but not for ever, as systemd's own unit would where no time server answers."""
    _write(path, text)
    if (unit := loaded_unit(CLOCK_UNIT)) and unit.properties.get("UnitFileState") == "disabled":
        run_as_root("systemctl", "enable", CLOCK_UNIT)


def _service_user() -> pwd.struct_passwd | None:
    with suppress(KeyError):
        return pwd.getpwnam(systemd.USER)
    return None


def _is_all_owned(folder: Path, uid: int) -> bool:
    for path in (folder, *folder.rglob("*")):
        with suppress(FileNotFoundError):  # A running robot's files come and go.
            if path.lstat().st_uid != uid:
                return False
    return True


def _text_of(path: Path) -> str:
    return path.read_text("utf-8", "surrogateescape") if path.is_file() else ""


def _write(path: Path, text: str, mode: int = 0o644) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    draft = path.with_name(f".{path.name}.new")
    draft.write_text(text, "utf-8", "surrogateescape")
    draft.chmod(mode)
    draft.replace(path)


def _make_folder(path: Path, mode: int) -> None:
    user = pwd.getpwnam(systemd.USER)
    path.mkdir(mode, parents=True)
    os.chown(path, user.pw_uid, user.pw_gid, follow_symlinks=False)


@contextmanager
def acting_as(name: str) -> Iterator[None]:
    """Acts as a user for a while. Root stays the saved user, so this can be nested and undone."""
    user, uids, gids = pwd.getpwnam(name), os.getresuid(), os.getresgid()
    if user.pw_uid == uids[1]:
        yield
        return
    _become((user.pw_uid, user.pw_uid, 0), (user.pw_gid, user.pw_gid, 0))
    try:
        yield
    finally:
        _become(uids, gids)


def _become(uids: tuple[int, int, int], gids: tuple[int, int, int]) -> None:
    os.setresuid(0, 0, 0)
    os.setgroups(os.getgrouplist(pwd.getpwuid(uids[0]).pw_name, gids[0]))
    os.setresgid(*gids)
    os.setresuid(*uids)


def bring_in(typed: str, folder: Path) -> str:
    """Copies a person's file to where the service can read it, and returns the copy's path. Other text is returned."""
    with acting_as("root"):
        source = Path(with_home(typed.strip("'\"")))
        if not os.path.isfile(source) or is_inside(source, folder):  # noqa: PTH113 - it never raises.
            return typed
        data = source.read_bytes()
    with acting_as(systemd.USER):
        names = (folder / f"{source.stem}{f'-{number}' * (number > 1)}{source.suffix}" for number in count(1))
        copy = next(each for each in names if not each.exists() or each.read_bytes() == data)
        folder.mkdir(0o700, exist_ok=True)
        copy.touch(0o600)
        copy.write_bytes(data)
    return str(copy)


def run_logrobot(config_path: Path, *arguments: str) -> int:
    """Runs another command as the service's user, and returns its exit status."""
    user = pwd.getpwnam(systemd.USER)
    sys.stdout.flush()
    return subprocess.run(
        [sys.executable, "-m", "robot", "--config", config_path, *arguments],
        stdin=subprocess.DEVNULL,
        cwd="/",
        env=os.environ | {"HOME": user.pw_dir},
        user=user.pw_uid,
        group=user.pw_gid,
        extra_groups=os.getgrouplist(user.pw_name, user.pw_gid),
        check=False,
    ).returncode
