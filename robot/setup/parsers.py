"""Reads one answer to `init`, or says what is wanted. A stray answer may be the password, so few are repeated."""

import os
import re
from collections.abc import Callable
from datetime import date
from pathlib import Path
from urllib.parse import urlsplit

from robot.mail.addresses import is_address
from robot.mail.settings import Security, ServerSettings, is_loopback
from robot.setup.config_file import Server
from scoring.common.problems import InputError
from scoring.entries.roster import read_roster
from scoring.rules.loader import built_in_contests, load_rules

_STARTTLS_PORTS = (25, 143, 587)


def address(text: str) -> str:
    if not is_address(text):
        raise InputError("Give one mail address, such as robot@example.org.")
    return text


def one_of(*choices: str) -> Callable[[str], str]:
    def read(text: str) -> str:
        if text.lower() not in choices:
            raise InputError(f"Give one of: {', '.join(choices)}.")
        return text.lower()

    return read


def day(text: str) -> str:
    try:
        return str(date.fromisoformat(text))
    except ValueError:
        raise InputError("Give a date, such as 2027-03-12.") from None


def variable(text: str) -> str:
    if not re.fullmatch(r"[A-Z_][A-Z0-9_]*", text):
        raise InputError("Give the variable's name in capitals, such as ROBOT_PASSWORD, and not the password.")
    return text


def server(kind: type[ServerSettings], security: Security | None, text: str) -> Server:
    """Without `security`, the port tells it."""
    try:
        parts = urlsplit(f"//{text}")
        host, port = parts.hostname, parts.port
    except ValueError:
        host = port = None
    if not host or port == 0 or re.search(r"[\s/@?#]", text):
        raise InputError("Give the server's name, such as mail.example.org, or with its port, mail.example.org:993.")
    if not security and port and port != kind.DEFAULT_PORTS["tls"]:
        security = "none" if is_loopback(host) else "starttls" if port in _STARTTLS_PORTS else None
    return Server(host, port or kind.DEFAULT_PORTS[security or "tls"], security or "tls")


def path_from(folder: Path, text: str) -> str:
    """A path typed in the shell, as a configuration in `folder` must name it."""
    path = Path(os.path.abspath(os.path.expanduser(text)))  # noqa: PTH100, PTH111 - these keep links and never raise.
    return str(path.relative_to(folder) if path.is_relative_to(folder) else path)


def contest(folder: Path, text: str) -> str:
    if text.lower() in built_in_contests():
        return text.lower()
    name = _file_from(folder, text) or text
    load_rules(name, folder)
    return name


def roster(folder: Path, text: str) -> str:
    if not text:
        return ""
    name = existing_file(folder, text)
    read_roster((folder / name).read_bytes())
    return name


def existing_file(folder: Path, text: str) -> str:
    if not (name := _file_from(folder, text)):
        raise InputError("There is no such file, or this user may not read it. Check the path.")
    return name


def _file_from(folder: Path, text: str) -> str:
    """Looked for from the shell's folder, and then from the configuration's."""
    names = (path_from(folder, text), text)
    return next((name for name in names if os.access(folder / name, os.R_OK) and (folder / name).is_file()), "")
