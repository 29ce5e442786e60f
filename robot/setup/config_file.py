"""Turns a manager's answers into a configuration file, with the secrets in files beside it."""

import json
import os
import tomllib
from datetime import date
from pathlib import Path

from jinja2 import Environment, FileSystemLoader, StrictUndefined
from msgspec import Struct, structs

from robot.club.config import Config, ConfigFile, without_faults
from robot.mail.settings import Security
from robot.system.resources import TEMPLATES
from scoring.rules.toml_files import convert

PASSWORD_FILE = "password"
CLIENT_SECRET_FILE = "client-secret"
REFRESH_TOKEN_FILE = "refresh-token"


class Server(Struct, frozen=True):
    host: str
    port: int
    security: Security


class OAuth(Struct, frozen=True):
    token_url: str
    client_id: str
    has_secret: bool = True


class Answers(Struct, frozen=True, kw_only=True):
    """Paths are as they will stand in the file."""

    address: str
    user: str
    manager: str
    imap: Server
    smtp: Server
    since: date
    contests: tuple[str, ...]
    roster: str = ""
    language: str = "sr"
    data_dir: str = "data"
    gmail: bool = False
    password_file: str = PASSWORD_FILE
    password_env: str = ""
    oauth: OAuth | None = None


def config_text(answers: Answers) -> str:
    environment = Environment(
        loader=FileSystemLoader(TEMPLATES), undefined=StrictUndefined, trim_blocks=True, lstrip_blocks=True
    )
    environment.filters["toml"] = _toml_string
    template = environment.get_template("config/config.toml.jinja")
    return template.render(structs.asdict(answers), sender=f"Log robot <{answers.address}>")


def checked(path: Path, answers: Answers) -> Config:
    """The configuration as it would load from `path`. Nothing is written."""
    return without_faults(Config(path, convert(tomllib.loads(config_text(answers)), ConfigFile, path)))


def write_config(path: Path, answers: Answers, secrets: dict[str, str]) -> None:
    """`secrets` are by file name. The configuration comes last, so that one that exists is complete."""
    path.parent.mkdir(parents=True, exist_ok=True)
    for name, secret in secrets.items():
        _write_private(path.parent / name, f"{secret}\n")
    _write_private(path, config_text(answers))


def _toml_string(text: str) -> str:
    """JSON's escapes are TOML's too, but TOML also wants DEL escaped."""
    return json.dumps(text, ensure_ascii=False).replace("\x7f", "\\u007f")


def _write_private(path: Path, text: str) -> None:
    draft = path.with_name(f".{path.name}.new")
    draft.unlink(missing_ok=True)
    try:
        with os.fdopen(os.open(draft, os.O_WRONLY | os.O_CREAT | os.O_EXCL, 0o600), "w", encoding="utf-8") as file:
            file.write(text)
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)
