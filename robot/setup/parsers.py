"""Reads one answer to `init`, or says what is wanted. A stray answer may be the password, so few are repeated."""

import os
import re
from datetime import date
from pathlib import Path
from urllib.parse import urlsplit

from robot.club.config import WebTable
from robot.mail.addresses import is_address
from robot.mail.settings import OAuthSettings, Security, ServerSettings, is_loopback
from robot.setup import providers
from robot.setup.config_file import Server
from scoring.common.days import read_day
from scoring.common.messages import InputError
from scoring.entries.roster import read_roster
from scoring.rules.loader import built_in_contests, load_rules

_STARTTLS_PORTS = (25, 143, 587)
_YES = ("da", "d", "да", "yes", "y")
_NO = ("ne", "n", "не", "no")
_NONE = (*_NO, "nema", "нема", "niko", "нико", "none", "-", "/")
_LANGUAGES = {
    "sr": ("sr", "srpski", "српски", "ср", "serbian"),
    "en": ("en", "english", "engleski", "енглески"),
    "both": ("both", "oba", "оба"),
}


def read_address(text: str) -> str:
    if not is_address(text):
        raise InputError("setup.bad_address")
    return text


def read_addresses(text: str) -> tuple[str, ...]:
    """Reads any number of addresses, with commas, semicolons or spaces between them."""
    addresses = re.findall(r"[^\s,;]+", read_optional_text(text))
    if not all(map(is_address, addresses)):
        raise InputError("setup.bad_addresses")
    return tuple(addresses)


def read_text(text: str) -> str:
    if not text:
        raise InputError("setup.empty")
    return text


def read_optional_text(text: str) -> str:
    """Returns "" for a bare "ne", "nema" or "none"."""
    return "" if text.lower() in _NONE else text


def read_yes_or_no(text: str) -> bool:
    if text.lower() not in (*_YES, *_NO):
        raise InputError("setup.bad_yes_or_no")
    return text.lower() in _YES


def read_language(text: str) -> str:
    """Reads a language's setting or its name."""
    for setting, names in _LANGUAGES.items():
        if text.lower() in names:
            return setting
    raise InputError("setup.bad_choice", choices=", ".join(_LANGUAGES))


def read_provider(text: str) -> str:
    name = {"google": "gmail", "outlook": "microsoft"}.get(text.lower(), text.lower())
    if name not in providers.NAMES:
        raise InputError("setup.bad_choice", choices=", ".join(providers.NAMES))
    return name


def read_date(text: str) -> date:
    if not (day := read_day(text)):
        raise InputError("setup.bad_date")
    return day


def read_variable(text: str) -> str:
    """Reads the name of an environment variable."""
    if not re.fullmatch(r"[A-Z_][A-Z0-9_]*", text):
        raise InputError("setup.bad_variable")
    return text


def read_server(kind: type[ServerSettings], security: Security | None, text: str) -> Server:
    """Reads HOST or HOST:PORT. Without `security`, the port tells it."""
    try:
        parts = urlsplit(f"//{text}")
        host, port = parts.hostname, parts.port
    except ValueError:
        host = port = None
    if not host or port == 0 or re.search(r"[\s/@?#,;]", text):
        raise InputError("setup.bad_server")
    if not security and port and port != kind.DEFAULT_PORTS["tls"]:
        if is_loopback(host):
            security = "none"
        elif port in _STARTTLS_PORTS:
            security = "starttls"
    return Server(host, port or kind.DEFAULT_PORTS[security or "tls"], security or "tls")


def read_token_url(text: str) -> str:
    try:
        return OAuthSettings(token_url=text, client_id="", refresh_token="").token_url
    except ValueError:
        raise InputError("setup.bad_token_url") from None


def read_web_url(text: str) -> str:
    """Reads the address at which visitors reach the web pages."""
    try:
        return WebTable(url=read_text(text)).url.rstrip("/")
    except ValueError:
        raise InputError("setup.bad_web_url") from None


def read_web_listen(text: str) -> str:
    """Reads the HOST:PORT on which the web pages are served."""
    try:
        return WebTable(listen=text, url="https://example.org").listen
    except ValueError:
        raise InputError("setup.bad_web_listen") from None


def with_home(text: str) -> str:
    """Expands ~. Under sudo that is root's or the robot's home, so the person's own is tried too."""
    own = os.path.expanduser(text)  # noqa: PTH111 - it never raises.
    if text.startswith("~/") and not os.path.lexists(own):
        persons = os.path.expanduser(f"~{os.environ.get('SUDO_USER', '')}{text[1:]}")  # noqa: PTH111
        return persons if os.path.lexists(persons) else own
    return own


def read_path(folder: Path, text: str) -> str:
    """Returns a path typed in the shell as a configuration in `folder` must name it."""
    path = Path(os.path.abspath(with_home(text)))  # noqa: PTH100 - it keeps links.
    return str(path.relative_to(folder) if path.is_relative_to(folder) else path)


def read_contest(folder: Path, text: str) -> str:
    """Reads a built-in contest's id or name, or the path of a sound rules file."""
    if text.lower() in built_in_contests():
        return text.lower()
    if name := _find_file(folder, text):
        load_rules(name, folder)
        return name
    for name in built_in_contests():
        if load_rules(name).name.casefold() == text.casefold():
            return name
    load_rules(text, folder)  # Its refusal names the nearest choice.
    return text


def read_contests(folder: Path, text: str) -> tuple[str, ...]:
    """Reads contests with commas between them, or their numbers in the list of the built-in ones."""
    listed = {str(number): name for number, name in enumerate(built_in_contests(), 1)}
    if re.fullmatch(r"[0-9., ]*", text):
        numbers = re.findall("[0-9]+", text)
        if not numbers or not listed.keys() >= set(numbers):
            raise InputError("setup.bad_contest_number", last=len(listed))
        return tuple(listed[number] for number in numbers)
    names = [name.strip() for name in text.strip(", ").split(",")]
    return tuple(listed.get(name) or read_contest(folder, name) for name in names)


def read_roster_path(folder: Path, text: str) -> str:
    """Reads the path of a sound roster, or "" for none."""
    if not (name := _find_file(folder, text)):
        if read_optional_text(text):
            raise InputError("setup.no_roster_file")
        return ""
    try:
        read_roster((folder / name).read_bytes())
    except InputError as fault:
        raise InputError("setup.bad_roster", cause=fault) from None
    return name


def read_file_path(folder: Path, text: str) -> str:
    """Reads the path of a file that can be read."""
    if not (name := _find_file(folder, text)):
        raise InputError("setup.no_file")
    return name


def _find_file(folder: Path, text: str) -> str:
    """Looks from the shell's folder, and then from the configuration's. A file dragged into a terminal is in quotes."""
    for typed in (text, text.strip("'\"")):
        for name in (read_path(folder, typed), typed):
            if os.access(folder / name, os.R_OK) and (folder / name).is_file():
                return name
    return ""
