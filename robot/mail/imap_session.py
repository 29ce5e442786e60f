"""One connection to the IMAP server: logging in, listing and opening folders, and naming what goes wrong."""

import re
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any, Self

from imapclient import IMAPClient
from imapclient.exceptions import IMAPClientAbortError, IMAPClientError, LoginError

from robot.mail.connection import Connection
from robot.mail.folder_roles import Listing, Role, polled_folders
from robot.mail.settings import ImapSettings

TOO_MANY_CONNECTIONS = "fault.too_many_connections"

_CROWDED = re.compile(r"(?:too many|maximum number of) (?:\w+ )?(?:connections|sessions)", re.IGNORECASE)
# RFC 5530's codes, and the words of Gmail, Outlook and others for a fault of their own.
_PASSING = re.compile(
    r"\[(?:UNAVAILABLE|SERVERBUG|INUSE|LIMIT|OVERQUOTA|THROTTLED)\]|(?:system|internal|server) error|temporar"
    r"|try (?:again )?later|unavailable|bandwidth limit|throttl|authenticated but not connected",
    re.IGNORECASE,
)


class ImapSession:
    """Connects and logs in on entry. Every public method raises `MailError` and nothing else."""

    def __init__(self, settings: ImapSettings) -> None:
        self._settings = settings
        self._connection = Connection(settings)
        self._client: Any = None
        self._listing: Listing | None = None

    def __enter__(self) -> Self:
        self._listing = None
        try:
            with self._guard():
                self._connect()
        except BaseException:
            self._hang_up()
            raise
        return self

    def __exit__(self, kind: object, fault: object, traceback: object) -> None:
        if fault is None:
            with suppress(Exception):  # All is read; a server that drops the line at LOGOUT does no harm.
                self._client.logout()
        self._hang_up()

    def listing(self) -> Listing:
        """Returns the flags of each folder that can be opened."""
        if self._listing is None:
            with self._guard():
                listed = {name: {flag.lower() for flag in flags} for flags, _, name in self._client.list_folders()}
            self._listing = {
                name: flags for name, flags in listed.items() if not flags & {b"\\noselect", b"\\nonexistent"}
            }
        return self._listing

    def folders(self) -> list[str]:
        """Returns the folders to poll: those that the configuration names, then the spam folders, then the archives."""
        return list(polled_folders(self._settings, self.listing()))

    def role(self, folder: str) -> Role:
        """Returns why one of `folders` is polled."""
        return polled_folders(self._settings, self.listing())[folder]

    def has_idle(self) -> bool:
        """Returns whether the server can announce new mail by itself."""
        return self._offers("IDLE")

    def _offers(self, capability: str) -> bool:
        with self._guard():
            return bool(self._client.has_capability(capability))

    @contextmanager
    def _guard(self, folder: str = "") -> Iterator[None]:
        try:
            yield
        except Exception as fault:  # On garbage, imaplib and imapclient raise anything from KeyError to MemoryError.
            if _CROWDED.search(answer_in(fault)) and isinstance(fault, IMAPClientError):
                raise self._connection.error("unreachable", TOO_MANY_CONNECTIONS, answer_in(fault)) from None
            if is_refusal(fault) or (isinstance(fault, IMAPClientError) and _PASSING.search(str(fault))):
                code = "fault.folder_busy" if folder else "fault.busy"
                raise self._connection.error("unreachable", code, answer_in(fault), folder=folder) from None
            raise self._connection.explain(fault) from None

    def _examine(self, folder: str) -> dict[bytes, Any]:
        """Opens a folder read-only, and returns what the server says of it."""
        try:
            return dict(self._client.select_folder(folder, readonly=True))
        except IMAPClientError as fault:
            self._listing = None
            if not is_refusal(fault) or _PASSING.search(str(fault)) or folder in ("INBOX", *self.listing()):
                raise
            existing = ", ".join(map(repr, sorted(self.listing())))
            raise self._connection.error("folder", "fault.no_folder", fault, folder=folder, existing=existing) from None

    def _connect(self) -> None:
        settings, connection = self._settings, self._connection
        secret = connection.login_secret()
        tls = None if settings.security == "none" else connection.tls_context()
        try:
            self._client = client = IMAPClient(
                settings.host,
                settings.effective_port,
                ssl=settings.security == "tls",
                ssl_context=tls,
                timeout=settings.timeout,
            )
        except IMAPClientError as fault:
            if _CROWDED.search(str(fault)) or _PASSING.search(str(fault)):
                raise
            raise connection.explain(fault) from None  # No IMAP greeting: the port may be another service's.
        # The default converts with today's UTC offset, which moves a summer deadline by an hour in winter.
        client.normalise_times = False
        # imapclient traces the wire to its debug log, and hides the password of LOGIN but not of AUTHENTICATE.
        client._imap.debug = 0
        if settings.security == "starttls":
            if not client.has_capability("STARTTLS"):
                raise connection.no_starttls()
            client.starttls(tls)
        self._log_in(secret)

    def _log_in(self, secret: str) -> None:
        user = self._settings.user
        try:
            if self._settings.oauth:
                self._client.oauth2_login(user, secret)
            elif re.fullmatch(r"[\w@.+-]+", user, re.ASCII) and secret.isascii() and secret.isprintable():
                self._client.login(user, secret)
            else:  # imaplib's LOGIN can send neither a password with "š" nor a user such as DOMAIN\name.
                self._client.plain_login(user, secret)
        except LoginError as fault:
            # imapclient also calls it a refused login when the line drops, or the server is busy.
            if isinstance(fault.__context__, IMAPClientAbortError):
                raise IMAPClientAbortError(answer_in(fault)) from None
            if _CROWDED.search(str(fault)) or _PASSING.search(str(fault)):
                raise
            raise self._connection.login_refused(answer_in(fault)) from None

    def _hang_up(self) -> None:
        if self._client is not None:
            with suppress(Exception):  # Already closed by LOGOUT or by the server.
                self._client.shutdown()
            self._client = None


def is_refusal(fault: Exception) -> bool:
    """Returns whether the server answered NO or BAD, on a line that still stands."""
    return isinstance(fault, IMAPClientError) and not isinstance(fault, IMAPClientAbortError)


def answer_in(fault: Exception) -> str:
    """Returns the server's words, which imaplib gives as the `repr` of their bytes."""
    return re.sub(r"""^b(['"])(.*)\1$""", r"\2", str(fault))
