"""The locks on the data folder. The system frees each when its holder dies."""

import fcntl
import logging
import os
import time
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager
from pathlib import Path

from robot.system.errors import Fault

logger = logging.getLogger(__name__)

_WAIT_SECONDS = 600
_SILENT_SECONDS = 2
_RETRY_SECONDS = 0.002


def tick_lock(data_dir: Path) -> AbstractContextManager[None]:
    """Makes ticks take turns, so that no mail is sent twice. Nothing but a tick and a restore waits for it."""
    return _lock(data_dir, ".tick-lock", fcntl.LOCK_EX)


def in_use(data_dir: Path) -> AbstractContextManager[None]:
    """Keeps the database from being replaced. Any number of users hold this together."""
    return _lock(data_dir, "lock", fcntl.LOCK_SH)


def alone(data_dir: Path) -> AbstractContextManager[None]:
    """Keeps every other user out, for an upgrade or a restore."""
    return _lock(data_dir, "lock", fcntl.LOCK_EX)


def next_to_write(data_dir: Path) -> AbstractContextManager[None]:
    """Marks its holder as the next writer. SQLite alone would let a busy tick overtake a waiting person for ever."""
    return _lock(data_dir, ".write-lock", fcntl.LOCK_EX)


@contextmanager
def _lock(data_dir: Path, name: str, mode: int) -> Iterator[None]:
    data_dir.mkdir(mode=0o700, parents=True, exist_ok=True)
    if data_dir.stat().st_mode & 0o077:
        data_dir.chmod(0o700)
    file = os.open(data_dir / name, os.O_RDWR | os.O_CREAT, 0o600)
    try:
        if not _acquire(file, mode, min(_SILENT_SECONDS, _WAIT_SECONDS)):
            logger.warning("Waiting for another logrobot to finish its work in %s", data_dir)
            if not _acquire(file, mode, _WAIT_SECONDS):
                raise Fault("fault.locked", folder=data_dir)
        yield
    finally:
        # A child that was forked meanwhile shares the lock, so closing alone would not free it.
        fcntl.flock(file, fcntl.LOCK_UN)
        os.close(file)


def _acquire(file: int, mode: int, seconds: float) -> bool:
    give_up = time.monotonic() + seconds
    while True:
        try:
            fcntl.flock(file, mode | fcntl.LOCK_NB)
        except BlockingIOError:
            if time.monotonic() >= give_up:
                return False
            time.sleep(_RETRY_SECONDS)
        else:
            return True
