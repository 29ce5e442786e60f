"""Exchanges a refresh token for an access token (RFC 6749, section 6), and keeps the tokens that it is given."""

import fcntl
import logging
import os
import re
import ssl
import time
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager, suppress
from hashlib import sha256
from http.client import HTTPConnection, HTTPException, HTTPSConnection
from pathlib import Path
from tempfile import NamedTemporaryFile
from urllib.parse import urlencode, urlsplit

import msgspec

from robot.mail.errors import Kind, MailError
from robot.mail.secrets import Secrets
from robot.mail.settings import OAuthSettings, ServerSettings

logger = logging.getLogger(__name__)

_LONGEST_ANSWER = 100_000
_USED_SHARE = 0.9
"""Of an access token's life. The rest is left for the session that logs in with it."""
_TOO_MANY_REQUESTS = "AADSTS50196"
"""Microsoft calls this invalid_grant, though it passes in minutes."""


class _Answer(msgspec.Struct):
    access_token: str = ""
    refresh_token: str | None = None
    expires_in: object = None
    error: str = ""
    error_description: str = ""


class AccessToken(msgspec.Struct):
    text: str
    got_at: float = 0
    good_until: float = 0
    is_kept: bool = False
    """It is from an earlier login, and may have been revoked since."""


def forget_access_token(oauth: OAuthSettings, server: ServerSettings, secrets: Secrets) -> None:
    """Drops the access token that the server has refused, so that the next login asks for another."""
    _access_file(oauth, server, secrets).remove()


def _access_file(oauth: OAuthSettings, server: ServerSettings, secrets: Secrets) -> "_KeptToken":
    configured = secrets.read(oauth, f"{server.TABLE}.oauth", "refresh_token").strip()
    return _KeptToken(
        oauth.token_folder, repr((server.TABLE, oauth.token_url, oauth.client_id, oauth.scope, configured))
    )


def access_token(oauth: OAuthSettings, server: ServerSettings, secrets: Secrets, tls: ssl.SSLContext) -> AccessToken:
    """Returns the kept access token while it lasts, and else a new one. Providers limit how often one may ask."""
    file = _access_file(oauth, server, secrets)
    with file.locked():
        with suppress(msgspec.DecodeError):
            token = msgspec.json.decode(file.read(), type=AccessToken)
            if token.got_at <= time.time() < token.good_until:
                return AccessToken(secrets.remember(token.text), is_kept=True)
        now, answer = time.time(), _fetch(oauth, server, secrets, tls)
        token = AccessToken(secrets.remember(answer.access_token), now)
        if re.fullmatch("[0-9]{1,9}", seconds := str(answer.expires_in)):  # Some providers send it as text.
            token.good_until = now + int(seconds) * _USED_SHARE
            file.write(msgspec.json.encode(token).decode())
        return token


def _fetch(oauth: OAuthSettings, server: ServerSettings, secrets: Secrets, tls: ssl.SSLContext) -> _Answer:
    """Asks the provider for an access token, with the newest refresh token that it has given."""
    table = f"{server.TABLE}.oauth"
    form = {"grant_type": "refresh_token", "client_id": oauth.client_id}
    if oauth.scope:
        form["scope"] = oauth.scope
    if client_secret := secrets.read(oauth, table, "client_secret"):
        form["client_secret"] = client_secret

    def error(kind: Kind, code: str, answer: object) -> MailError:
        return MailError(kind, code, url=oauth.token_url, table=table, answer=secrets.quote(answer))

    def exchange(refresh_token: str) -> _Answer:
        try:
            status, answer = _post(oauth.token_url, form | {"refresh_token": refresh_token}, server.timeout, tls)
        except (OSError, HTTPException, ValueError) as fault:
            kind: Kind = "tls" if isinstance(fault, ssl.SSLCertVerificationError) else "unreachable"
            raise error(kind, "fault.token_unreachable", fault) from None
        if status == 200 and answer.access_token:
            return answer
        reason = f"HTTP {status} {answer.error} {answer.error_description}"
        if status >= 500 or status == 429 or _TOO_MANY_REQUESTS in reason:
            raise error("unreachable", "fault.token_later", reason)
        raise error("login", "fault.no_token", reason)

    configured = secrets.read(oauth, table, "refresh_token").strip()
    kept = _KeptToken(oauth.token_folder, configured)
    with kept.locked():
        token = secrets.remember(kept.read()) or configured
        try:
            answer = exchange(token)
        except MailError as fault:
            # A kept token can be older than the configured one's last use, as on a machine that was moved.
            if token == configured or fault.kind != "login":
                raise
            answer = exchange(configured)
        if answer.refresh_token and answer.refresh_token != token:
            kept.write(secrets.remember(answer.refresh_token))
    return answer


class _KeptToken:
    """The file with a token that was given for what is configured. Another configuration has another file."""

    def __init__(self, folder: str, configured: str) -> None:
        name = sha256(configured.encode(errors="replace")).hexdigest()[:16]
        self._path = Path(folder, name) if folder else None

    @contextmanager
    def locked(self) -> Iterator[None]:
        """Lets one connection at a time use the token, because some providers take each token only once."""
        with ExitStack() as stack:
            if self._path:
                with suppress(OSError):  # A full disk must not keep the robot from sending its alert.
                    self._path.parent.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
                    self._path.parent.mkdir(mode=0o700, exist_ok=True)
                    lock = os.open(self._path.with_suffix(".lock"), os.O_RDWR | os.O_CREAT, 0o600)
                    stack.callback(os.close, lock)
                    fcntl.flock(lock, fcntl.LOCK_EX)
            yield

    def read(self) -> str:
        """Returns "" where none is kept."""
        try:
            return self._path.read_text("utf-8").strip() if self._path else ""
        except (OSError, ValueError):
            return ""

    def remove(self) -> None:
        if self._path:
            with suppress(OSError):
                self._path.unlink()

    def write(self, token: str) -> None:
        """Replaces the file in one step, readable by this user alone."""
        if not self._path:
            return
        try:
            with NamedTemporaryFile("w", encoding="utf-8", dir=self._path.parent, delete=False) as file:
                try:
                    print(token, file=file, flush=True)
                    os.fsync(file.fileno())
                    Path(file.name).replace(self._path)
                finally:
                    Path(file.name).unlink(missing_ok=True)
        except OSError as fault:
            logger.warning("The new token cannot be kept in %s: %s", self._path.parent, fault.strerror)


def _post(address: str, form: dict[str, str], timeout: float, tls: ssl.SSLContext) -> tuple[int, _Answer]:
    """Posts the form. Unlike urllib, http.client follows no redirect, so the secrets go to this address alone."""
    url = urlsplit(address)
    connection = (
        HTTPSConnection(url.netloc, timeout=timeout, context=tls)
        if url.scheme == "https"
        else HTTPConnection(url.netloc, timeout=timeout)
    )
    with closing(connection):
        headers = {"Content-Type": "application/x-www-form-urlencoded", "Accept": "application/json"}
        connection.request("POST", url._replace(scheme="", netloc="").geturl(), urlencode(form), headers)
        response = connection.getresponse()
        body = response.read(_LONGEST_ANSWER)
    try:
        return response.status, msgspec.json.decode(body, type=_Answer)
    except (msgspec.DecodeError, UnicodeError):  # A proxy's error page, or a wrong URL.
        return response.status, _Answer()
