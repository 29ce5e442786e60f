"""Runs the reading of mail in a child process, so that a mail that crashes or hangs the reader costs only itself."""

import gc
import logging
import os
import signal
from collections.abc import Callable, Generator, Iterable
from contextlib import suppress
from multiprocessing import Pipe
from multiprocessing.connection import Connection
from typing import Any, Generic, NamedTuple, NoReturn, TypeVar

logger = logging.getLogger(__name__)

Item = TypeVar("Item")
Result = TypeVar("Result")

READING_SECONDS = 120
_MOST_OPEN_FILES = 4096


class Crash(NamedTuple):
    cause: str


def isolated(work: Callable[[Item], Result], items: Iterable[Item]) -> Generator[Result | Crash, None, None]:
    """One result for each item, in order. The child works on the next item while the caller uses this one's."""
    child = _Child(work)
    try:
        pending = False
        for item in items:
            results = [child.receive()] if pending else []
            child.send(item)
            pending = True
            yield from results
        if pending:
            yield child.receive()
    finally:
        child.stop()


class _Child(Generic[Item, Result]):
    def __init__(self, work: Callable[[Item], Result]) -> None:
        self._work = work
        self._pid = 0

    def send(self, item: Item) -> None:
        if not self._pid:
            self._pipe, far_end = Pipe()
            self._pid = os.fork()
            if not self._pid:
                _serve(self._work, far_end)
            far_end.close()
        with suppress(ConnectionError):  # The child has died, as `receive` will tell.
            self._pipe.send(item)

    def receive(self) -> Result | Crash:
        try:
            result: Result | Crash = self._pipe.recv()
        except (EOFError, OSError):
            code = self.stop()
            if code == -signal.SIGALRM:
                return Crash(f"reading it took more than {READING_SECONDS} s")
            return Crash(f"the reader died with status {code}, perhaps for want of memory")
        return result

    def stop(self) -> int:
        if not self._pid:
            return 0
        pid, self._pid = self._pid, 0
        self._pipe.close()
        os.kill(pid, signal.SIGKILL)
        return os.waitstatus_to_exitcode(os.waitpid(pid, 0)[1])


def _serve(work: Callable[[Any], object], pipe: Connection) -> NoReturn:
    """Ends when the parent closes the pipe or dies, and touches nothing of the parent's on its way out."""
    try:
        gc.freeze()
        # Above all the lock on the data folder, which a hung child would keep after its parent is killed.
        os.closerange(3, pipe.fileno())
        os.closerange(pipe.fileno() + 1, _MOST_OPEN_FILES)
        signal.signal(signal.SIGALRM, signal.SIG_DFL)
        # A stop signal goes to the whole process group, and must not pass for the mail's fault.
        signal.signal(signal.SIGINT, signal.SIG_IGN)
        signal.signal(signal.SIGTERM, signal.SIG_IGN)
        while True:
            item = pipe.recv()
            signal.alarm(READING_SECONDS)
            try:
                result = work(item)
            except Exception as fault:
                logger.exception("The reader failed")
                result = Crash(f"{type(fault).__name__}: {fault}"[:300])
            signal.alarm(0)
            pipe.send(result)
    finally:
        os._exit(0)
