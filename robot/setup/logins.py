"""The questions of `init` on how the robot logs in: by a password, or by XOAUTH2."""

import os
import re
import shlex
from functools import partial
from pathlib import Path

from msgspec.structs import replace

from robot.setup import parsers
from robot.setup.config_file import CLIENT_SECRET_FILE, PASSWORD_FILE, REFRESH_TOKEN_FILE, InitAnswers, OAuth
from robot.setup.prompts import Asker, Flags, read_flag
from robot.setup.providers import GMAIL, Provider
from robot.text.refusal import Refusal
from scoring.common.messages import InputError, message


def require_room(path: Path, flags: Flags, provider: Provider) -> None:
    """Refuses login flags that do not go together, and secrets that would replace a file."""
    if [flags.password_file, flags.password_env, flags.oauth_client_id].count(None) < 2:
        raise InputError("setup.one_login")
    if not provider.takes_password and _has_password_elsewhere(flags):
        raise InputError("setup.no_password_login")
    if flags.oauth_token_url and not _uses_oauth(flags, provider):
        raise InputError("setup.token_url_alone")
    for name in _secret_files(flags, provider):
        file = path.parent / name
        if name == path.name:
            raise InputError("setup.bad_config_path", path=path)
        if os.path.lexists(file) and not flags.force:
            key = "setup.password_exists" if name == PASSWORD_FILE else "setup.exists"
            raise Refusal(key, path=shlex.quote(str(file)))


def with_login(ask: Asker, path: Path, flags: Flags, provider: Provider, answers: InitAnswers) -> InitAnswers:
    """Adds to the answers all of the login that is no secret."""
    if flags.password_env is not None:
        return replace(answers, password_env=read_flag("--password-env", flags.password_env, parsers.read_variable))
    if flags.password_file is not None:
        read = partial(parsers.read_file_path, path.absolute().parent)
        return replace(answers, password_file=read_flag("--password-file", flags.password_file, read))
    if not _uses_oauth(flags, provider):
        return answers
    if flags.oauth_client_id is None:
        ask.explain("setup.about_microsoft")
    client_id = ask.answer("--oauth-client-id", flags.oauth_client_id, "client_id", parsers.read_text)
    given_url = flags.oauth_token_url or provider.token_url or None
    url = ask.answer("--oauth-token-url", given_url, "token_url", parsers.read_token_url)
    return replace(answers, oauth=OAuth(url, client_id))


def ask_secrets(ask: Asker, flags: Flags, provider: Provider) -> dict[str, str]:
    """Returns the secrets to be stored, by file name."""
    if not _secret_files(flags, provider):
        return {}
    if _uses_oauth(flags, provider):
        ask.explain("setup.about_secrets")
        other_way = message("setup.pipe_tokens")
        secrets = {
            CLIENT_SECRET_FILE: ask.secret("client_secret", other_way, required=False).strip(),
            REFRESH_TOKEN_FILE: ask.secret("refresh_token", other_way).strip(),
        }
        return {name: secret for name, secret in secrets.items() if secret}
    if provider != GMAIL:
        ask.explain("setup.about_secrets")
        return {PASSWORD_FILE: ask.secret("password", message("setup.pipe_password"))}
    ask.explain("setup.about_app_password")
    password = ask.secret("app_password", message("setup.pipe_password"))
    # Google shows an app password in four groups.
    is_grouped = re.fullmatch(r"([a-z]{4} ){3}[a-z]{4}", password.strip())
    return {PASSWORD_FILE: password.replace(" ", "") if is_grouped else password}


def _uses_oauth(flags: Flags, provider: Provider) -> bool:
    return flags.oauth_client_id is not None or not provider.takes_password


def _has_password_elsewhere(flags: Flags) -> bool:
    return flags.password_file is not None or flags.password_env is not None


def _secret_files(flags: Flags, provider: Provider) -> tuple[str, ...]:
    if _uses_oauth(flags, provider):
        return CLIENT_SECRET_FILE, REFRESH_TOKEN_FILE
    return () if _has_password_elsewhere(flags) else (PASSWORD_FILE,)
