"""Sends mail, one recipient at a time, over one connection."""

import asyncio
import re
from collections.abc import Coroutine
from contextlib import suppress
from typing import Any, Self

from aiosmtplib import (
    SMTP,
    SMTPAuthenticationError,
    SMTPConnectResponseError,
    SMTPException,
    SMTPHeloError,
    SMTPResponseException,
    SMTPSenderRefused,
    SMTPServerDisconnected,
)

from robot.mail.addresses import is_address
from robot.mail.connection import Connection
from robot.mail.errors import Kind, MailError
from robot.mail.refusals import Stage, classify_refusal, likeness_of
from robot.mail.settings import SmtpSettings
from robot.system.errors import Fault

_QUIT_SECONDS = 2
_UNKNOWN_COMMAND = (500, 502)


class Sender:
    """One SMTP session. It connects on entry, and again whenever needed. It raises `MailError` and nothing else."""

    def __init__(self, settings: SmtpSettings) -> None:
        self._settings = settings
        self._connection = Connection(settings)
        self._client: SMTP | None = None

    def __enter__(self) -> Self:
        self._loop = asyncio.new_event_loop()
        try:
            self._run(self._connect())
        except BaseException:
            self._close()
            raise
        return self

    def __exit__(self, kind: object, fault: object, traceback: object) -> None:
        if self._client and fault is None:
            with suppress(MailError):  # Every mail has been answered for; QUIT is only a courtesy.
                self._run(self._client.quit(timeout=min(_QUIT_SECONDS, self._settings.timeout)))
        self._close()

    def send(self, recipient: str, message: bytes) -> None:
        """Hands one mail to the server. After the fault "unreachable", the server may have taken it all the same."""
        if not is_address(recipient):
            raise MailError("permanent", "fault.bad_address", recipient=recipient)
        self._run(self._send(recipient, message))

    def _run(self, work: Coroutine[Any, Any, object]) -> None:
        try:
            self._loop.run_until_complete(work)
        except Exception as fault:
            failure = self._connection.explain(fault)
            if not failure.concerns_one_mail:
                self._hang_up()
            raise failure from None

    def _hang_up(self) -> None:
        if self._client:
            # A TLS transport that is merely closed waits for the server's goodbye, which may never come.
            if isinstance(self._client.transport, asyncio.WriteTransport):
                self._client.transport.abort()
            self._client.close()
            self._client = None

    def _close(self) -> None:
        self._hang_up()
        self._loop.run_until_complete(asyncio.sleep(0))  # The socket is closed in a callback.
        self._loop.close()

    async def _connect(self) -> SMTP:
        self._hang_up()
        settings, connection = self._settings, self._connection
        secret = connection.login_secret() if settings.user else ""
        self._client = client = SMTP(
            hostname=settings.host,
            port=settings.effective_port,
            local_hostname=settings.effective_ehlo_name,
            timeout=settings.timeout,
            use_tls=settings.security == "tls",
            start_tls=False,  # Done below. aiosmtplib's default goes on in clear when STARTTLS is not offered.
            tls_context=None if settings.security == "none" else connection.tls_context(),
        )
        try:
            await client.connect()
        except SMTPConnectResponseError as fault:
            if not 400 <= fault.code < 500:
                raise
            raise connection.error("unreachable", "fault.busy", f"{fault.code} {fault.message}") from None
        await self._greet(client)
        if settings.security == "starttls":
            if not client.supports_extension("starttls"):
                raise connection.no_starttls()
            await client.starttls()
            await self._greet(client)
        if settings.user:
            await self._log_in(client, secret)
        return client

    async def _greet(self, client: SMTP) -> None:
        try:
            await client.ehlo()
        except SMTPHeloError as fault:
            # A relay that knows only HELO is as good, where neither TLS nor a login is asked of it.
            if fault.code in _UNKNOWN_COMMAND:
                await client.helo()
                return
            answer, name = f"{fault.code} {fault.message}", self._settings.effective_ehlo_name
            # Google's relay turns a bad name away with "421 4.7.0 Try again later, closing connection. (EHLO)".
            if fault.code < 500 and not re.search("EHLO|HELO", answer, re.IGNORECASE):
                raise self._connection.error("unreachable", "fault.busy", answer) from None
            kind: Kind = "login" if fault.code >= 500 else "unreachable"
            raise self._connection.error(kind, "fault.ehlo_refused", answer, name=name) from None

    async def _log_in(self, client: SMTP, secret: str) -> None:
        log_in = client.auth_xoauth2 if self._settings.oauth else client.login
        try:
            await log_in(self._settings.user, secret)
        except SMTPAuthenticationError as fault:
            answer = f"{fault.code} {fault.message}"
            if fault.code < 500:  # 454: the server cannot check passwords just now.
                raise self._connection.error("unreachable", "fault.busy", answer) from None
            raise self._connection.login_refused(answer) from None
        except SMTPException as fault:
            if type(fault) is not SMTPException:
                raise
            raise self._connection.error("login", "fault.no_usable_login", fault) from None

    async def _begin_mail(self) -> SMTP:
        if self._client and self._client.is_connected:
            # Servers drop an idle connection, or allow only so many mails on one. Nothing is sent yet, so try anew.
            with suppress(SMTPServerDisconnected, SMTPResponseException):
                await self._client.mail(self._settings.address)
                return self._client
        client = await self._connect()
        await client.mail(self._settings.address)
        return client

    async def _send(self, recipient: str, message: bytes) -> None:
        stage: Stage = "MAIL"
        try:
            client = await self._begin_mail()
            stage = "RCPT"
            await client.rcpt(recipient)
            stage = "DATA"
            await client.data(message)
        except SMTPResponseException as fault:
            if stage == "MAIL" and not isinstance(fault, SMTPSenderRefused):
                raise
            await self._reset()
            kind = classify_refusal(stage, fault.code, fault.message, recipient)
            refusal = self._connection.error(
                kind,
                "fault.sender_refused" if stage == "MAIL" else "fault.mail_refused",
                f"{fault.code} {fault.message}",
                address=self._settings.address if stage == "MAIL" else recipient,
                cure=Fault(f"fault.cure_{kind}"),
            )
            refusal.likeness = likeness_of(stage, fault.code, fault.message, recipient)
            raise refusal from None

    async def _reset(self) -> None:
        try:
            if self._client:
                await self._client.rset()
        except (SMTPException, OSError):  # Some servers hang up after a refusal. The refusal still stands.
            self._hang_up()
