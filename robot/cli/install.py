"""`logrobot install`."""

import os
import re
from collections.abc import Callable, Iterator
from contextlib import suppress
from datetime import UTC, datetime
from pathlib import Path
from typing import Any, TypeVar

import click
from msgspec.structs import replace

from robot.cli import init
from robot.cli.access import config_path, say
from robot.cli.common import FILE
from robot.club.config import read_config
from robot.club.own_files import missing_passwords
from robot.setup import parsers, systemd
from robot.setup.config_file import write_private
from robot.setup.doctor import managers_languages
from robot.setup.installation import acting_as, bring_in, folder_steps, machine_steps, run_logrobot
from robot.setup.interview import set_up
from robot.setup.prompts import Asker, Flags, read_flag
from robot.setup.systemctl import loaded_unit, run_as_root
from robot.store.backups import require_backup
from robot.store.copies import files_in
from robot.store.database import database_path
from robot.system.errors import Fault
from robot.text.refusal import Refusal
from scoring.common.messages import InputError, Message, message

Value = TypeVar("Value")

SYSTEMD_RUNS = Path("/run/systemd/system")
_INIT_FLAGS = [each for each in init.command.params if each.name in Flags.__struct_fields__ and each.name != "force"]


@click.command("install", params=_INIT_FLAGS)
@click.option("--backup", type=FILE, help="Go on from another robot's backup.")
@click.option("--name", metavar="NAME", help="The service is logrobot@NAME. Default: the one that is there, or club.")
@click.option("--no-start", is_flag=True, help="Leave the service as it is, so that you can rehearse first.")
@click.option("--yes", is_flag=True, help="Do not ask whether to go on.")
@click.option("--preview", is_flag=True, help="Say what would be done, and do nothing.")
def command(backup: Path | None, name: str | None, no_start: bool, yes: bool, preview: bool, **flags: Any) -> None:
    """Set the robot up as a service, or upgrade or mend it. Needs sudo.

    Says what it will do, and asks first. It makes the user, the folders and the `logrobot` command, asks the questions
    of `init` or goes on from a backup, writes the unit, runs `doctor`, and starts the service. Run it again after an
    upgrade, or when the configuration names a new folder. It keeps the configuration and the data.
    """
    name = _instance(name)
    if not preview:
        _require_machine()
    elif os.path.isdir(folder := systemd.CONFIG_ROOT / name) and not os.access(folder, os.X_OK):  # noqa: PTH112
        raise InputError("install.needs_root", program=systemd.program())
    installer = _Installer(name, Flags(force=False, **flags), backup, starts=not no_start)
    umask = os.umask(0o022)  # The service must get through the folders that are made above its own.
    try:
        installer.run(asks=not yes, is_preview=preview)
    except (click.Abort, KeyboardInterrupt):
        click.echo(err=True)
        raise Refusal("install.stopped") from None
    finally:
        os.umask(umask)


def _instance(name: str | None) -> str:
    named = systemd.instance_of(config_path())
    if not named and config_path() != Path("config.toml"):
        raise InputError("install.other_configuration", folder=systemd.CONFIG_ROOT)
    present = sorted(each.name for each in systemd.CONFIG_ROOT.glob("*") if each.is_dir())
    if not (name or named) and len(present) > 1:
        raise InputError("install.which_name", choices=", ".join(present))
    name = name or named or next(iter(present), "club")
    if not re.fullmatch(r"[A-Za-z0-9][\w.-]{0,63}", name, re.ASCII):
        raise InputError("install.bad_name")
    return name


def _require_machine() -> None:
    if not SYSTEMD_RUNS.is_dir():
        raise InputError("install.needs_systemd")
    if os.geteuid():
        raise InputError("install.needs_root", program=systemd.program())
    if misfit := next(systemd.installation_misfits(), None):
        raise InputError(misfit)


class _FetchingAsker(Asker):
    """Copies the roster or the rules file that an answer names. The service cannot see a person's home folder."""

    def __init__(self, folder: Path) -> None:
        super().__init__()
        self._folders = {"--roster": folder / "roster", "--contest": folder}

    def answer(
        self, flag: str, given: str | None, question: str, read: Callable[[str], Value], default: str | None = None
    ) -> Value:
        folder = self._folders.get(flag)
        return super().answer(
            flag, given, question, lambda text: read(bring_in(text, folder) if folder else text), default
        )


class _Installer:
    def __init__(self, name: str, flags: Flags, backup: Path | None, starts: bool) -> None:
        self._name, self._flags, self._backup, self._starts = name, flags, backup, starts
        self._path = systemd.CONFIG_ROOT / name / "config.toml"
        self._unit = systemd.unit_name(self._path)
        self._is_new = not self._path.exists()
        self._again = "sudo logrobot install" + f" --name {name}" * (name != "club")
        self._ask = Asker()
        if flags.language is not None:
            self._ask.language = read_flag("--language", flags.language, parsers.read_language)
        elif not self._is_new:
            self._ask.language = managers_languages(self._path)[0]

    def run(self, asks: bool, is_preview: bool) -> None:
        ask = self._ask
        is_conversation = asks and ask.on_terminal and not is_preview
        if is_conversation:
            ask.choose_language()
            if self._is_new and not self._backup and not self._flags.address:
                self._backup = ask.answer("--backup", None, "backup", _read_backup_path, "")
        if self._backup:
            require_backup(self._backup)
        plan = list(self._plan())
        self._say(message("install.plan"))
        for number, sentence in enumerate(plan, 1):
            self._say(sentence, f"{number:3}. ")
        if is_preview:
            return
        if asks and not is_conversation:
            raise Refusal("install.needs_yes")
        if asks and not ask.answer("--yes", None, "install", parsers.read_yes_or_no, ask.voices[0]("setup.no")):
            raise Refusal("install.declined")
        for step in list(machine_steps(self._name)):
            step.take()
        self._configure()
        for step in list(folder_steps(read_config(self._path))):
            if step.sentence not in plan:
                self._say(step.sentence)
            step.take()
        run_as_root("systemctl", "daemon-reload")
        self._check_and_start()

    def _plan(self) -> Iterator[Message]:
        yield from (step.sentence for step in machine_steps(self._name))
        if not self._is_new:
            self._require_fitting_data()
            yield message("install.keep_configuration", path=self._path)
            yield from (step.sentence for step in folder_steps(read_config(self._path)))
        elif self._needs_questions():
            yield message("install.ask_questions", path=self._path)
        if self._backup:
            yield message("install.restore", path=self._backup)
        if self._is_new:
            yield message("install.open_named_folders")
        yield message("install.check")
        if self._starts:
            yield message("install.start", unit=self._unit)

    def _needs_questions(self) -> bool:
        return self._is_new and not (self._backup and files_in(self._backup))

    def _require_fitting_data(self) -> None:
        """Refuses to put a backup over a robot's data, or to begin afresh and answer all of its mail again."""
        config = read_config(self._path)
        if database_path(config.data_dir).exists():
            if self._backup:
                raise Refusal("install.has_data", again=self._again, restore=config.command("restore", self._backup))
        elif not self._backup and (latest := max(config.backup_dir.glob("*.sqlite"), key=os.path.getmtime, default="")):
            raise Refusal("install.has_backup", again=self._again, path=latest)

    def _configure(self) -> None:
        folder, flags = self._path.parent, self._flags
        if self._needs_questions():
            flags = replace(
                flags,
                language=self._ask.language,
                contest=tuple(bring_in(each, folder) for each in flags.contest),
                password_file=flags.password_file and bring_in(flags.password_file, folder),
            )
            with acting_as(systemd.USER):
                config, written = set_up(_FetchingAsker(folder), self._path, flags, now := datetime.now(UTC))
                self._ask.language = config.languages[0]
                for sentence in init.remarks_on(config, written, now):
                    self._say(sentence)
        if self._backup:
            copy = bring_in(str(self._backup.absolute()), systemd.DATA_ROOT / self._name / "backups")
            if status := run_logrobot(self._path, "restore", copy):
                raise SystemExit(status)
        with acting_as(systemd.USER):
            missing = missing_passwords(read_config(self._path))
        self._ask.leave_language_unasked()
        for name in missing:
            if flags.password_file and len(missing) == 1:
                secret = Path(flags.password_file).read_bytes().decode("utf-8-sig", "replace")
            else:
                self._ask.explain("install.about_missing_secret", path=name)
                secret = self._ask.secret("password", message("setup.pipe_password")) + "\n"
            with acting_as(systemd.USER):
                write_private(Path(name), secret)

    def _check_and_start(self) -> None:
        """A robot that was in service goes on in spite of a failed check, which may be the mail server's bad hour."""
        with acting_as(systemd.USER):
            config = read_config(self._path)
        unit = loaded_unit(self._unit)
        was_enabled, goes_on = bool(unit and unit.is_enabled), False
        # A robot that still runs on its last good configuration could not start on a faulty one.
        if was_enabled and self._starts and not config.faults:
            with suppress(Fault):  # `doctor` tells of it.
                run_as_root("systemctl", "restart", self._unit)
                goes_on = True
        click.echo()
        if status := run_logrobot(self._path, "doctor", *["--send-test"] * (not was_enabled)):
            key = "install.runs_with_faults" if goes_on else "install.not_started"
            self._say(message(key, path=self._path, again=self._again))
            raise SystemExit(status)
        if not self._starts:
            rehearse = config.command("tick", "--rehearse", config.data_dir / "rehearsal")
            self._say(message("install.left_unstarted", rehearse=rehearse, again=self._again))
            return
        run_as_root("systemctl", "enable", "--now", self._unit)
        self._say(message("install.running", address=config.smtp.address, status=config.command("status")))

    def _say(self, sentence: Message, before: str = "") -> None:
        say(before + self._ask.voices[-1].problem(sentence))


def _read_backup_path(text: str) -> Path | None:
    if not parsers.read_optional_text(text):
        return None
    if not (path := Path(parsers.with_home(text.strip("'\"")))).is_file():
        raise InputError("setup.no_file")
    return path
