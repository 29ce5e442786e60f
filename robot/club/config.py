"""The configuration file. config.example.toml describes every key, and a test holds the two together."""

import os
import re
import shlex
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import date
from ipaddress import ip_address
from pathlib import Path
from typing import Annotated, Any, Literal, TypeVar
from urllib.parse import urlsplit
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError

from msgspec import Meta, Struct, field
from msgspec.structs import replace

from robot.club.contest import Contest
from robot.mail.addresses import is_address
from robot.mail.settings import ImapSettings, SmtpSettings, is_loopback
from robot.system.folders import data_folder_fault, is_inside, user_name
from robot.text.words import LANGUAGE_SETTINGS, languages_of
from scoring.common.days import read_day
from scoring.common.messages import InputError, Message, located, message, sentences
from scoring.rules.country_file import country_file_for
from scoring.rules.loader import load_rules
from scoring.rules.schema import Rules
from scoring.rules.toml_files import SettingError, convert, read_toml

Settings = TypeVar("Settings", ImapSettings, SmtpSettings)


def _require_web_address(key: str, url: str) -> None:
    if url and not re.fullmatch(r"https?://[^\s/]+\S*", url):
        raise SettingError("mistakes.url", key=key)


def _is_safe_for_logins(url: str) -> bool:
    """Tells whether a web address is whole, and either encrypted or on this computer."""
    try:
        parts = urlsplit(url)
        host, port = parts.hostname, parts.port
    except ValueError:
        return False
    if not host or port == 0 or re.search(r"[\s@?#]", url):
        return False
    return url.startswith("https://") or (url.startswith("http://") and is_loopback(host))


def _is_ip_address(text: str) -> bool:
    try:
        return str(ip_address(text)) == text
    except ValueError:
        return False


class _Table(Struct, frozen=True, forbid_unknown_fields=True):
    pass


class ManagerTable(_Table, frozen=True):
    email: str
    digest_time: str = "03:00"
    heartbeat_url: str = ""
    committee: tuple[str, ...] = ()
    signer: str = ""
    signer_title: str = ""

    def __post_init__(self) -> None:
        if not is_address(self.email):
            raise SettingError("mistakes.email")
        if not all(map(is_address, self.committee)):
            raise SettingError("mistakes.committee")
        if not re.fullmatch(r"([01]?\d|2[0-3]):[0-5]\d", self.digest_time, re.ASCII):
            raise SettingError("mistakes.digest_time")
        _require_web_address("heartbeat_url", self.heartbeat_url)


class SiteTable(_Table, frozen=True):
    folder: str = ""
    url: str = ""
    command: str = ""
    public_reports: bool = True

    def __post_init__(self) -> None:
        _require_web_address("url", self.url)


class WebTable(_Table, frozen=True):
    listen: str = "127.0.0.1:8080"
    url: str = ""
    proxy: str = ""

    @property
    def host(self) -> str:
        return self.listen.rpartition(":")[0].strip("[]")

    @property
    def port(self) -> int:
        return int(self.listen.rpartition(":")[2])

    def __post_init__(self) -> None:
        if self.proxy and not _is_ip_address(self.proxy):
            raise SettingError("mistakes.web_proxy")
        found = re.fullmatch(r"([\w.-]+|\[[0-9a-fA-F:]+\]):([0-9]{1,5})", self.listen, re.ASCII)
        if not found or not 0 < int(found[2]) <= 65535:
            raise SettingError("mistakes.web_listen")
        if not _is_safe_for_logins(self.url or f"http://{self.listen}"):
            raise SettingError("mistakes.web_url")


class BackupTable(_Table, frozen=True):
    folder: str = ""
    keep: Annotated[int, Meta(ge=0)] = 7


class LaterRules(_Table, frozen=True):
    since: date = field(name="from")
    rules: str


class ContestTable(_Table, frozen=True):
    rules: str
    roster: str = ""
    dates: tuple[date, ...] = ()
    cancelled: tuple[date, ...] = ()
    remind: bool = False
    later: tuple[LaterRules, ...] = ()


class ConfigFile(_Table, frozen=True):
    imap: ImapSettings
    smtp: SmtpSettings
    manager: ManagerTable
    contests: tuple[ContestTable, ...] = field(name="contest")
    data_dir: str = "data"
    language: str = "sr"
    time_zone: str = "Europe/Belgrade"
    poll_seconds: Annotated[int, Meta(ge=1, le=600)] = 60
    replies_per_sender: Annotated[int, Meta(ge=1)] = 10
    templates: str = ""
    logo: str = ""
    country_file: str = ""
    site: SiteTable = SiteTable()
    backup: BackupTable = BackupTable()
    web: WebTable | None = None

    def __post_init__(self) -> None:
        if self.language not in LANGUAGE_SETTINGS:
            raise SettingError("mistakes.language", choices=", ".join(map(repr, LANGUAGE_SETTINGS)))


class Config:
    """The file's values, with its paths resolved and its contests' rules and rosters read."""

    def __init__(self, path: Path, file: ConfigFile) -> None:
        self.path = path.absolute()
        self.file = file
        self.faults: dict[str, Message] = {}
        """By key, what is missing, or wrong with a file that it names. Only `doctor` goes on in spite of these."""
        self.imap = self._located(file.imap)
        self.smtp = self._located(file.smtp)
        self.manager = replace(file.manager, digest_time=file.manager.digest_time.zfill(5))
        self.committee = tuple(dict.fromkeys(map(str.lower, (file.manager.email, *file.manager.committee))))
        """Every member's address, the manager's first."""
        self.site = file.site
        self.web = file.web and replace(file.web, url=(file.web.url or f"http://{file.web.listen}").rstrip("/"))
        self.poll_seconds = file.poll_seconds
        self.replies_per_sender = file.replies_per_sender
        self.languages = languages_of(file.language)
        self.zone = self._zone(file.time_zone)
        self.data_dir = self._resolve("data_dir", file.data_dir or "data")
        self.site_dir = self._resolve("site.folder", file.site.folder or self.data_dir / "site")
        self.backup_dir = self._resolve("backup.folder", file.backup.folder or self.data_dir / "backups")
        self.backups_kept = file.backup.keep
        self.templates: Path | None = None
        self.logo: Path | None = None
        self.contests: dict[str, Contest] = {}
        self.roster_paths: dict[str, Path] = {}
        self._other_ids: dict[str, str] = {}
        """By the id of each of the later rules, the contest that they belong to."""
        if not file.contests:
            raise self._mistake("mistakes.no_contest")
        self._check_folders()
        if "data_dir" not in self.faults:  # `doctor` logs in even then, and must leave no file there.
            self.imap = self.imap.keeping_tokens_in(self.data_dir / "tokens")
            self.smtp = self.smtp.keeping_tokens_in(self.data_dir / "tokens")
        self._read_named_files(file)

    def find_contest(self, name: str | None) -> Contest:
        """Finds a contest by its id or the path of its rules file. The only one need not be named."""
        if name is None and len(self.contests) == 1:
            return next(iter(self.contests.values()))
        if name and name not in self.contests and name.lower().endswith(".toml"):
            name = load_rules(name, Path() if Path(name).exists() else self.path.parent).id
        if name and name not in self.contests:
            name = self._other_ids.get(name, name)
        if name not in self.contests:
            code = "mistakes.contest_not_configured" if name else "mistakes.contest_not_named"
            raise InputError(code, path=self.path, name=name or "", choices=", ".join(self.contests))
        return self.contests[name]

    def command(self, *arguments: object) -> str:
        """Writes a command that the manager can paste into a shell."""
        return shlex.join(["logrobot", "--config", str(self.path), *map(str, arguments)])

    def _mistake(self, code: str, key: str = "") -> InputError:
        return InputError(located(f"{self.path}: {key}" if key else self.path, message(code)))

    def _located(self, settings: Settings) -> Settings:
        forms = (settings.password, settings.password_file, settings.password_env, settings.password_credential)
        if settings.user and not (any(forms) or settings.oauth):
            self.faults[f"{settings.TABLE}.password"] = message("mistakes.no_password")
        try:
            return settings.relative_to(self.path.parent)
        except (RuntimeError, ValueError):
            raise self._mistake("mistakes.no_home", settings.TABLE) from None

    def _zone(self, name: str) -> ZoneInfo:
        try:
            return ZoneInfo(name)
        except (ZoneInfoNotFoundError, ValueError, OSError):
            raise self._mistake("mistakes.time_zone") from None

    def _resolve(self, key: str, name: str | Path) -> Path:
        try:
            return self._path_of(name)
        except InputError as fault:
            raise self._mistake(fault.message.code, key) from None

    def _path_of(self, name: str | Path) -> Path:
        if re.search(r"[\x00-\x1f]", str(name)):
            raise InputError("mistakes.backslash_in_path")
        try:
            return self.path.parent / Path(name).expanduser()
        except RuntimeError:
            raise InputError("mistakes.no_home") from None

    @contextmanager
    def _noting(self, key: str) -> Iterator[None]:
        try:
            yield
        except InputError as fault:
            self.faults[key] = fault.message
        except OSError as fault:
            cause = message("mistakes.cannot_open", path=str(fault.filename), cause=fault)
            self.faults[key] = sentences(cause, message("mistakes.may_not_read", user=user_name(os.geteuid())))

    def _check_folders(self) -> None:
        with self._noting("data_dir"):
            if fault := data_folder_fault(self.data_dir, self.path):
                raise InputError(fault)
        private = (self.path, self.data_dir, self.backup_dir)
        if exposed := next((each for each in private if is_inside(each, self.site_dir)), None):
            self.faults["site.folder"] = message("mistakes.published", path=exposed)

    def _read_named_files(self, file: ConfigFile) -> None:
        with self._noting("templates"):
            self.templates = self._existing(file.templates, "folder")
        with self._noting("logo"):
            self.logo = self._existing(file.logo, "file")
        for number, table in enumerate(file.contests, 1):
            with self._noting(f"contest[{number}].rules"):
                self._add_contest(f"contest[{number}]", table)

    def _existing(self, name: str, kind: Literal["file", "folder"]) -> Path | None:
        if not name:
            return None
        path = self._path_of(name)
        if not path.exists():
            raise InputError("mistakes.no_path", path=path)
        if not (path.is_file() if kind == "file" else path.is_dir()):
            raise InputError(f"mistakes.not_a_{kind}", path=path)
        return path

    def _add_contest(self, key: str, table: ContestTable) -> None:
        rules = self._rules(table, table.rules)
        if rules.id in self.contests:
            raise InputError("mistakes.contest_twice", contest=rules.id)
        later: dict[date, Rules] = {}
        for number, each in enumerate(table.later, 1):
            with self._noting(f"{key}.later[{number}]"):
                if each.since in later:
                    raise InputError("years.later_twice", day=each.since)
                own = self._rules(table, each.rules)
                later[each.since], self._other_ids[own.id] = replace(own, id=rules.id), rules.id
        countries = b""
        with self._noting("country_file"):
            for version in (rules, *later.values()):
                countries = country_file_for(version, self._existing(self.file.country_file, "file")) or countries
        self.contests[rules.id] = Contest(rules, b"", table.remind, countries, later)
        with self._noting(f"{key}.roster"):
            if roster := self._existing(table.roster, "file"):
                self.roster_paths[rules.id] = roster
                try:
                    self.contests[rules.id] = Contest(rules, roster.read_bytes(), table.remind, countries, later)
                except InputError as fault:
                    raise InputError(located(roster, fault)) from None

    def _rules(self, table: ContestTable, name: str) -> Rules:
        rules = load_rules(name, self.path.parent)
        calendar = rules.calendar
        calendar = replace(calendar, dates=calendar.dates + table.dates, cancelled=calendar.cancelled + table.cancelled)
        return replace(rules, calendar=calendar)


def read_config(path: Path) -> Config:
    """Reads the configuration, noting its `faults` without raising them."""
    try:
        path.open("rb").close()
    except FileNotFoundError:
        raise InputError("mistakes.no_configuration", path=path) from None
    except OSError as fault:
        raise InputError(
            "mistakes.configuration_closed", path=path, user=user_name(os.geteuid()), cause=fault
        ) from None
    return Config(path, convert(_with_typed_days(read_toml(path)), ConfigFile, path))


def _with_typed_days(value: Any, key: str = "") -> Any:
    """Returns the file's table with each date that is written as text, such as "1.6.2026.", made a date."""
    if isinstance(value, dict):
        return {name: _with_typed_days(each, name) for name, each in value.items()}
    if isinstance(value, list):
        return [_with_typed_days(each, key) for each in value]
    if isinstance(value, str) and key in ("since", "dates", "cancelled", "from"):
        return read_day(value) or value
    return value


def load_config(path: Path) -> Config:
    return without_faults(read_config(path))


def without_faults(config: Config) -> Config:
    if key := next(iter(config.faults), None):
        raise InputError(located(f"{config.path}: {key}", config.faults[key]))
    return config
