"""The questions of `init`, and what its flags and presets leave unasked."""

import os
import re
import shlex
from collections.abc import Callable
from datetime import date
from functools import partial
from pathlib import Path

from msgspec import Struct
from msgspec.structs import replace

from robot.club.config import Config
from robot.mail.settings import ImapSettings, Security, SmtpSettings
from robot.setup import config_file, parsers, systemd
from robot.setup.config_file import Answers, OAuth
from robot.setup.prompts import Asker, from_flag
from robot.system.errors import Refused
from robot.system.folders import user_name, writing_fault
from robot.text.words import LANGUAGE_SETTINGS
from scoring.common.problems import InputError
from scoring.rules.loader import built_in_contests

_GMAIL_DOMAINS = ("gmail.com", "googlemail.com")
_GMAIL_IMAP, _GMAIL_SMTP = "imap.gmail.com", "smtp.gmail.com"
_GMAIL_TOKEN_URL = "https://oauth2.googleapis.com/token"


class Flags(Struct, frozen=True, kw_only=True):
    address: str | None
    provider: str | None
    imap: str | None
    smtp: str | None
    security: Security | None
    user: str | None
    manager: str | None
    contest: tuple[str, ...]
    roster: str | None
    language: str | None
    since: str | None
    data_dir: str | None
    password_file: str | None
    password_env: str | None
    oauth_client_id: str | None
    oauth_token_url: str | None
    force: bool


def set_up(path: Path, flags: Flags, today: date) -> tuple[Config, list[Path]]:
    """Returns the new configuration and the files written. After any mistake, none is."""
    _require_room(path, flags)
    ask = Asker()
    answers = _with_login(ask, path, flags, _answers(ask, path, flags, today))
    config = config_file.checked(path, answers)
    secrets = _secrets(ask, flags, answers)
    if answers.oauth:
        answers = replace(answers, oauth=replace(answers.oauth, has_secret=config_file.CLIENT_SECRET_FILE in secrets))
    config_file.write_config(path, answers, secrets)
    return config, [path, *(path.parent / name for name in secrets)]


def _secret_files(flags: Flags) -> tuple[str, ...]:
    if flags.oauth_client_id is not None:
        return config_file.CLIENT_SECRET_FILE, config_file.REFRESH_TOKEN_FILE
    return (config_file.PASSWORD_FILE,) if flags.password_file is None and flags.password_env is None else ()


def _require_room(path: Path, flags: Flags) -> None:
    if [flags.password_file, flags.password_env, flags.oauth_client_id].count(None) < 2:
        raise InputError("Give only one of --password-file, --password-env and --oauth-client-id.")
    if flags.oauth_token_url and flags.oauth_client_id is None:
        raise InputError("--oauth-token-url needs --oauth-client-id.")
    if systemd.instance_of(path) and user_name(os.geteuid()) != systemd.USER:
        raise InputError(f"The service could not read your files. Put `sudo -u {systemd.USER}` before the command.")
    if fault := writing_fault(path.absolute().parent):
        raise InputError(f"--config: {fault}")
    if path.is_dir() or path.name in _secret_files(flags):
        raise InputError(f"--config: {path} cannot be the configuration. Name a file such as config.toml.")
    for file in [] if flags.force else (path, *(path.parent / name for name in _secret_files(flags))):
        if os.path.lexists(file):
            keep = f", or --password-file {shlex.quote(str(file))} to use it" * (file.name == config_file.PASSWORD_FILE)
            raise Refused(f"{file} exists already. Give --force to replace it{keep}.")


def _answers(ask: Asker, path: Path, flags: Flags, today: date) -> Answers:
    def optional(flag: str, given: str | None, question: str, read: Callable[[str], str], default: str) -> str:
        """Not asked where the flags have been enough."""
        return ask.answer(flag, default if given is None and not ask.has_asked else given, question, read, default)

    folder = path.absolute().parent
    address = ask.answer(
        "--address", flags.address, "The robot's mail address, to which logs are sent", parsers.address
    )
    gmail = _provider(ask, flags, address) == "gmail"
    imap = ask.answer(
        "--imap",
        flags.imap or (_GMAIL_IMAP if gmail else None),
        "IMAP server, as HOST or HOST:PORT",
        partial(parsers.server, ImapSettings, flags.security),
    )
    smtp = ask.answer(
        "--smtp",
        flags.smtp or (_GMAIL_SMTP if gmail else None),
        "SMTP server, as HOST or HOST:PORT",
        partial(parsers.server, SmtpSettings, flags.security),
        None if ":" in imap.host else imap.host,
    )
    manager = ask.answer("--manager", flags.manager, "Your own address, for the digest and alerts", parsers.address)
    contests = _contests(ask, flags, folder)
    roster = optional("--roster", flags.roster, "The roster's CSV file, if any", partial(parsers.roster, folder), "")
    language = optional(
        "--language", flags.language, "Language: sr, en or both", parsers.one_of(*LANGUAGE_SETTINGS), "sr"
    )
    since = optional("--since", flags.since, "Answer the mail that has come since", parsers.day, str(today))
    data_dir = flags.data_dir and from_flag("--data-dir", flags.data_dir, partial(parsers.path_from, folder))
    return Answers(
        address=address,
        user=from_flag("--user", flags.user or address, str),
        manager=manager,
        imap=imap,
        smtp=smtp,
        since=date.fromisoformat(since),
        contests=contests,
        roster=roster,
        language=language,
        data_dir=data_dir or str(systemd.data_dir_for(path) or "data"),
        gmail=gmail,
    )


def _provider(ask: Asker, flags: Flags, address: str) -> str:
    implied = "hosting" if flags.imap else "gmail" if address.lower().partition("@")[2] in _GMAIL_DOMAINS else None
    question = "Where the mailbox is: gmail (also Google Workspace) or hosting"
    return ask.answer("--provider", flags.provider or implied, question, parsers.one_of("gmail", "hosting"))


def _contests(ask: Asker, flags: Flags, folder: Path) -> tuple[str, ...]:
    def listed(text: str) -> tuple[str, ...]:
        return tuple(parsers.contest(folder, name.strip()) for name in text.strip(", ").split(","))

    if flags.contest:
        names = tuple(from_flag("--contest", name, partial(parsers.contest, folder)) for name in flags.contest)
    else:
        question = f"Contests, with commas between ({', '.join(built_in_contests())}, or a rules file)"
        names = ask.answer("--contest", None, question, listed)
    return tuple(dict.fromkeys(names))


def _with_login(ask: Asker, path: Path, flags: Flags, answers: Answers) -> Answers:
    if flags.password_env is not None:
        return replace(answers, password_env=from_flag("--password-env", flags.password_env, parsers.variable))
    if flags.password_file is not None:
        read = partial(parsers.existing_file, path.absolute().parent)
        return replace(answers, password_file=from_flag("--password-file", flags.password_file, read))
    if flags.oauth_client_id is None:
        return answers
    url = flags.oauth_token_url or (_GMAIL_TOKEN_URL if answers.gmail else None)
    url = ask.answer("--oauth-token-url", url, "The provider's OAuth token URL", str)
    return replace(answers, oauth=OAuth(url, from_flag("--oauth-client-id", flags.oauth_client_id, str)))


def _secrets(ask: Asker, flags: Flags, answers: Answers) -> dict[str, str]:
    if answers.oauth:
        other_way = "Pipe in the client secret and the refresh token, a line each."
        secret = ask.secret("OAuth client secret, if any", other_way, required=False).strip()
        token = ask.secret("OAuth refresh token", other_way).strip()
        return {config_file.REFRESH_TOKEN_FILE: token} | ({config_file.CLIENT_SECRET_FILE: secret} if secret else {})
    if not _secret_files(flags):
        return {}
    question = "App password, from myaccount.google.com/apppasswords" if answers.gmail else "The mailbox's password"
    password = ask.secret(question, "Pipe it in, or give --password-file or --password-env.")
    # Google shows an app password in four groups.
    is_grouped = answers.gmail and re.fullmatch(r"([a-z]{4} ){3}[a-z]{4}", password.strip())
    return {config_file.PASSWORD_FILE: password.replace(" ", "") if is_grouped else password}
