"""Waits for the IMAP server to announce new mail (IDLE, RFC 2177)."""

import socket
import time
from collections.abc import Iterator
from contextlib import suppress

from robot.mail.imap_session import ImapSession

_RENEWAL_SECONDS = 240
"""A home router forgets a silent connection after as little as five minutes."""


class IdleSession(ImapSession):
    """An IMAP session that only listens."""

    def __exit__(self, kind: object, fault: object, traceback: object) -> None:
        self._hang_up()  # LOGOUT cannot be said in the middle of IDLE.

    def announcements(self, folder: str) -> Iterator[None]:
        """Yields whenever the folder may have new mail. It ends only with a `MailError`."""
        with self._guard(folder):
            self._examine(folder)
            while True:
                self._client.idle()
                yield  # Mail may have come while nobody was listening.
                renewal = time.monotonic() + _RENEWAL_SECONDS
                # A line that was dropped gives no answers too, and then fails at DONE.
                while answers := self._client.idle_check(max(0.0, renewal - time.monotonic())):
                    if any(b"EXISTS" in answer for answer in answers):
                        yield
                self._client.idle_done()

    def interrupt(self) -> None:
        """Cuts the line, so that the thread which waits on it gets its `MailError`."""
        if client := self._client:
            with suppress(OSError):
                socket.socket.shutdown(client.socket(), socket.SHUT_RDWR)
