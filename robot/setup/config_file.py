"""Turns a manager's answers into a configuration file, with the secrets in files beside it."""

import json
import os
import textwrap
import tomllib
from datetime import date
from pathlib import Path

from jinja2 import Environment, FileSystemLoader, StrictUndefined
from msgspec import Struct, structs

from robot.club.config import Config, ConfigFile, WebTable, without_faults
from robot.mail.settings import Security
from robot.setup.providers import HOSTING, Provider
from robot.system.resources import TEMPLATES
from robot.text.words import Words, languages_of
from scoring.rules.toml_files import convert

PASSWORD_FILE = "password"
CLIENT_SECRET_FILE = "client-secret"
REFRESH_TOKEN_FILE = "refresh-token"
_LINE_WIDTH = 120


class Server(Struct, frozen=True):
    host: str
    port: int
    security: Security


class OAuth(Struct, frozen=True):
    token_url: str
    client_id: str
    has_secret: bool = True


class InitAnswers(Struct, frozen=True, kw_only=True):
    """All that the written file depends on. Paths are as they will stand in the file."""

    address: str
    user: str
    manager: str
    imap: Server
    smtp: Server
    since: date
    contests: tuple[str, ...]
    roster: str = ""
    language: str = "sr"
    committee: tuple[str, ...] = ()
    signer: str = ""
    signer_title: str = ""
    web: WebTable | None = None
    data_dir: str = "data"
    provider: Provider = HOSTING
    list_addresses: tuple[str, ...] = ()
    password_file: str = PASSWORD_FILE
    password_env: str = ""
    oauth: OAuth | None = None


def config_text(answers: InitAnswers, language: str = "") -> str:
    """Writes the file's text, with comments in `language` or else in the manager's."""
    words = Words(language or languages_of(answers.language)[0])
    environment = Environment(
        loader=FileSystemLoader(TEMPLATES), undefined=StrictUndefined, trim_blocks=True, lstrip_blocks=True
    )
    environment.filters["toml"] = _toml_value
    environment.globals["comment"] = lambda name: _comment(words(f"config.{name}"))
    template = environment.get_template("config/config.toml.jinja")
    return template.render(structs.asdict(answers), w=words, sender=f"Log robot <{answers.address}>")


def load_unwritten(path: Path, answers: InitAnswers) -> Config:
    """Returns the configuration as it would load from `path`. The country file may be installed later."""
    config = Config(path, convert(tomllib.loads(config_text(answers)), ConfigFile, path))
    return config if config.faults.keys() == {"country_file"} else without_faults(config)


def write_config(path: Path, answers: InitAnswers, secrets: dict[str, str]) -> None:
    """Writes the secrets, by file name, and then the configuration, so that one that exists is complete."""
    path.parent.mkdir(parents=True, exist_ok=True)
    for name, secret in secrets.items():
        write_private(path.parent / name, f"{secret}\n")
    write_private(path, config_text(answers))


def _comment(text: str) -> str:
    return textwrap.fill(text, _LINE_WIDTH, initial_indent="# ", subsequent_indent="# ", break_on_hyphens=False)


def _toml_value(value: object) -> str:
    """Writes text, a number or a list as TOML. JSON's escapes are TOML's too, but TOML also wants DEL escaped."""
    return json.dumps(value, ensure_ascii=False).replace("\x7f", "\\u007f")


def write_private(path: Path, text: str) -> None:
    """Writes a file whole or not at all, readable by this user alone."""
    draft = path.with_name(f".{path.name}.new")
    draft.unlink(missing_ok=True)
    try:
        with os.fdopen(os.open(draft, os.O_WRONLY | os.O_CREAT | os.O_EXCL, 0o600), "w", encoding="utf-8") as file:
            file.write(text)
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)
