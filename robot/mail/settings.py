"""The configuration's `[imap]` and `[smtp]` tables. A secret is only named here; it is read when connecting."""

import ipaddress
import re
import socket
from collections.abc import Iterator
from datetime import date
from functools import lru_cache
from pathlib import Path
from typing import ClassVar, Literal, Self
from urllib.parse import urlsplit

from msgspec import Struct, field, structs

from robot.mail.addresses import is_address, split_address
from scoring.rules.toml_files import SettingError

Security = Literal["tls", "starttls", "none"]

SECRET_KEYS = ("password", "client_secret", "refresh_token")
_SECRET_FORMS = ("", "_env", "_file", "_credential")
_LONGEST_TIMEOUT = 600
_GMAIL_DAILY_LIMIT = 450
_EHLO_NAME = re.compile(r"[\w-]+(?:\.[\w-]+)*|\[[\w.:]+\]", re.ASCII)
_PRIVATE_NAME = re.compile(r"[^.]*|localhost\..*|.*\.(?:local|localdomain|lan|home|internal|arpa)", re.IGNORECASE)


def is_loopback(host: str) -> bool:
    try:
        return ipaddress.ip_address(host).is_loopback
    except ValueError:
        return host.lower() == "localhost"


class _TableWithSecrets(Struct, frozen=True, kw_only=True, forbid_unknown_fields=True):
    def relative_to(self, folder: Path) -> Self:
        """Returns a copy whose paths are resolved against the configuration's folder."""
        changes: dict[str, object] = {}
        for key, value in structs.asdict(self).items():
            if isinstance(value, _TableWithSecrets):
                changes[key] = value.relative_to(folder)
            elif key.endswith(("_file", "_folder")) and value:
                changes[key] = str(folder.absolute() / Path(value).expanduser())
        return structs.replace(self, **changes)

    def _forms_of(self, secret: str) -> list[str]:
        """Returns the keys by which a secret is given: one or none."""
        given = [secret + form for form in _SECRET_FORMS if getattr(self, secret + form) is not None]
        if len(given) > 1:
            raise SettingError("mistakes.set_together", one=", ".join(given[:-1]), other=given[-1])
        return given

    def __rich_repr__(self) -> Iterator[tuple[str, object]]:  # type: ignore[override]
        for key, value in structs.asdict(self).items():
            yield key, "***" if key in SECRET_KEYS and value else value

    def __repr__(self) -> str:
        return f"{type(self).__name__}({', '.join(f'{key}={value!r}' for key, value in self.__rich_repr__())})"


class OAuthSettings(_TableWithSecrets, frozen=True, kw_only=True):
    """XOAUTH2: a refresh token is exchanged for an access token, which is kept until it expires."""

    token_url: str
    client_id: str
    client_secret: str | None = None
    client_secret_env: str | None = None
    client_secret_file: str | None = None
    client_secret_credential: str | None = None
    refresh_token: str | None = None
    refresh_token_env: str | None = None
    refresh_token_file: str | None = None
    refresh_token_credential: str | None = None
    scope: str = ""
    token_folder: str = ""
    """Where the access token is kept, and a refresh token that the provider gives in place of the configured one."""

    def __post_init__(self) -> None:
        url = urlsplit(self.token_url)
        if not url.hostname or not (url.scheme == "https" or (url.scheme == "http" and is_loopback(url.hostname))):
            raise SettingError("mistakes.token_url")
        self._forms_of("client_secret")
        if not self._forms_of("refresh_token"):
            raise SettingError("mistakes.no_refresh_token")


class ServerSettings(_TableWithSecrets, frozen=True, kw_only=True):
    """What the two tables share."""

    TABLE: ClassVar[str]
    DEFAULT_PORTS: ClassVar[dict[str, int]]

    host: str
    port: int = 0
    """0 is the usual port for `security`."""
    security: Security = "tls"
    user: str = ""
    password: str | None = None
    password_env: str | None = None
    password_file: str | None = None
    password_credential: str | None = None
    """A name under systemd's $CREDENTIALS_DIRECTORY."""
    ca_file: str | None = None
    """Certificates to trust beside the system's."""
    timeout: float = 60.0
    oauth: OAuthSettings | None = None

    def __post_init__(self) -> None:
        if self.host.split() != [self.host] or "/" in self.host or "@" in self.host or self.host.count(":") == 1:
            raise SettingError("mistakes.host")
        if not 0 <= self.port <= 65535:
            raise SettingError("mistakes.port")
        if not 0 < self.timeout <= _LONGEST_TIMEOUT:
            raise SettingError("mistakes.timeout", most=_LONGEST_TIMEOUT)
        if self.security == "none" and not is_loopback(self.host):
            raise SettingError("mistakes.unencrypted", host=self.host)
        password = self._forms_of("password")
        if password and self.oauth:
            raise SettingError("mistakes.password_and_oauth", key=password[0])
        if (password or self.oauth) and not self.user:
            raise SettingError("mistakes.no_user")

    def keeping_tokens_in(self, folder: Path) -> Self:
        """Returns a copy that keeps replaced refresh tokens in `folder`, unless it names a folder of its own."""
        if not self.oauth or self.oauth.token_folder:
            return self
        return structs.replace(self, oauth=structs.replace(self.oauth, token_folder=str(folder)))

    @property
    def effective_port(self) -> int:
        return self.port or self.DEFAULT_PORTS[self.security]


class ImapSettings(ServerSettings, frozen=True, kw_only=True):
    TABLE = "imap"
    DEFAULT_PORTS: ClassVar[dict[str, int]] = {"tls": 993, "starttls": 143, "none": 143}

    user: str
    since: date | None = None
    folders: tuple[str, ...] = ("INBOX",)
    poll_spam: bool = True
    poll_archive: bool = True
    idle: bool = True
    list_addresses: tuple[str, ...] = ()
    """The groups and lists through which entrants' mail comes."""
    trusted_authserv: tuple[str, ...] = ()
    """The servers whose Authentication-Results are believed."""

    def __post_init__(self) -> None:
        super().__post_init__()
        if not self.folders or not all(name and name.isprintable() for name in self.folders):
            raise SettingError("mistakes.folders")
        if not all(map(is_address, self.list_addresses)):
            raise SettingError("mistakes.list_addresses")


class SmtpSettings(ServerSettings, frozen=True, kw_only=True):
    TABLE = "smtp"
    DEFAULT_PORTS: ClassVar[dict[str, int]] = {"tls": 465, "starttls": 587, "none": 25}

    sender: str = field(name="from")
    """An address, or `Name <address>`."""
    hourly_limit: int = 80
    daily_limit: int | None = None
    ehlo_name: str = ""

    def __post_init__(self) -> None:
        super().__post_init__()
        if not self.address:
            raise SettingError("mistakes.sender")
        for key, limit in (("hourly_limit", self.hourly_limit), ("daily_limit", self.daily_limit)):
            if limit is not None and limit < 1:
                raise SettingError("mistakes.limit", key=key)
        if self.ehlo_name and not _EHLO_NAME.fullmatch(self.ehlo_name):
            raise SettingError("mistakes.ehlo_name")

    @property
    def most_in_a_day(self) -> int:
        """The daily limit that holds, or 0 for none."""
        at_gmail = self.host.lower().endswith((".gmail.com", ".googlemail.com"))
        return self.daily_limit or (_GMAIL_DAILY_LIMIT if at_gmail else 0)

    @property
    def effective_ehlo_name(self) -> str:
        """The name by which the robot greets the server: the machine's if it is public, or else the sender's domain."""
        machine = socket.gethostname()
        is_public = _EHLO_NAME.fullmatch(machine) and not _PRIVATE_NAME.fullmatch(machine)
        return self.ehlo_name or (machine if is_public else self.address.partition("@")[2])

    @property
    def address(self) -> str:
        """The address in `from`, without the name."""
        return _address_in(self.sender)


@lru_cache(8)
def _address_in(field: str) -> str:
    return split_address(field)[1]
