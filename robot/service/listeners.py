"""Threads that ring the bell when the IMAP server announces new mail. They read nothing; the tick does that."""

import logging
import threading
import time
from collections.abc import Callable

from robot.mail.errors import MailError
from robot.mail.idle import IdleSession
from robot.mail.settings import ImapSettings

logger = logging.getLogger(__name__)

_MOST_FOLDERS = 2
"""Each takes a connection, and some hosts allow only four, the poll's and the manager's phone's included."""
_LONGEST_WAIT_SECONDS = 300
_STEADY_SECONDS = 60


class Listeners:
    """Listens to the first of the polled folders: usually INBOX and the spam folder."""

    def __init__(self, ring: Callable[[], None]) -> None:
        self._ring = ring
        self._settings: ImapSettings | None = None
        self._threads: list[_Listener] = []

    def start(self, settings: ImapSettings) -> None:
        """Starts listening, unless it already is with these settings."""
        if settings != self._settings:
            self.stop()
            self._settings = settings
            if settings.idle:
                self._threads = [_Listener(settings, position, self._ring) for position in range(_MOST_FOLDERS)]
            for thread in self._threads:
                thread.start()

    def stop(self) -> None:
        for thread in self._threads:
            thread.stop()
        self._settings, self._threads = None, []


class _Listener(threading.Thread):
    """Listens to one folder, and connects again after a fault. The poll reports faults, and covers the gaps."""

    def __init__(self, settings: ImapSettings, position: int, ring: Callable[[], None]) -> None:
        super().__init__(daemon=True)
        self._session = IdleSession(settings)
        self._position = position
        self._ring = ring
        self._stopping = threading.Event()

    def run(self) -> None:
        wait = 0
        while not self._stopping.wait(wait):
            began = time.monotonic()
            try:
                self._listen()
            except MailError as fault:
                logger.debug("IDLE: %s", fault)
            else:
                return
            wait = 1 if time.monotonic() - began > _STEADY_SECONDS else min(_LONGEST_WAIT_SECONDS, 2 * wait or 1)

    def stop(self) -> None:
        self._stopping.set()
        self._session.interrupt()

    def _listen(self) -> None:
        """Rings at each announcement. Returns when it is stopped, or if there is nothing to listen to."""
        with self._session as session:
            if not session.has_idle():
                return
            # Mail is not delivered to an archive, and one of all mail would announce each of the robot's own.
            folders = [folder for folder in session.folders() if session.role(folder) != "archive"]
            if self._position >= len(folders):
                return
            for _ in session.announcements(folders[self._position]):
                if self._stopping.is_set():
                    return
                self._ring()
