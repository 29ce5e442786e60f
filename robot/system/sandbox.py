"""Runs work on a stranger's bytes in a child process, so that input that crashes or hangs it costs only itself.

A process with one thread forks the child itself. In a process with more, a fork could copy a lock that another thread
holds, so the children come from a launcher: a small process with one thread, which is started once. The work is then
pickled, and so must be a module's function, or a `partial` of one.
"""

import gc
import importlib
import logging
import os
import pickle
import signal
import socket
import subprocess
import sys
import threading
import time
from collections.abc import Callable, Generator, Iterable
from contextlib import closing, suppress
from multiprocessing import Pipe
from multiprocessing.connection import Connection
from pathlib import Path
from typing import Any, Generic, NoReturn, TypeVar

from robot.system.errors import Fault

logger = logging.getLogger(__name__)

Item = TypeVar("Item")
Result = TypeVar("Result")

READING_SECONDS = 120
_MEMORY_BYTES = 200 << 20
"""What a child may take beyond what it is born with."""
_MOST_OPEN_FILES = 4096
_LONGEST_CAUSE = 300


class Crash(Fault):
    """Why an item gave no result. It is returned, never raised."""

    @classmethod
    def from_exception(cls, fault: Exception) -> "Crash":
        return cls("fault.reader_failed", answer=f"{type(fault).__name__}: {fault}"[:_LONGEST_CAUSE])


def run_in_sandbox(work: Callable[[Item], Result], item: Item, seconds: int | None = None) -> Result | Crash:
    """Returns `work(item)`, worked out in a child process of its own. Any thread may call it at any time."""
    (result,) = map_in_sandbox(work, [item], seconds)
    return result


def map_in_sandbox(
    work: Callable[[Item], Result], items: Iterable[Item], seconds: int | None = None
) -> Generator[Result | Crash, None, None]:
    """Yields one result for each item, in order. The child works on the next item while the caller uses this one's."""
    with closing(_Child(work, seconds or READING_SECONDS)) as child:
        is_working = False
        for item in items:
            results = [child.receive()] if is_working else []
            child.send(item)
            is_working = True
            yield from results
        if is_working:
            yield child.receive()


def start_launcher(*modules: str) -> None:
    """Starts the launcher and has it import these modules, so that the first caller waits for neither."""
    _LAUNCHER.start(modules)


def _has_one_thread() -> bool:
    return threading.active_count() == 1


class _Child(Generic[Item, Result]):
    """The parent's end of a child process. A child that has died is replaced at the next item."""

    def __init__(self, work: Callable[[Item], Result], seconds: int) -> None:
        self._work = work
        self._seconds = seconds
        self._pipe: Connection | None = None
        self._forked_pid = 0
        self._sent_at = 0.0

    def send(self, item: Item) -> None:
        if not self._pipe:
            self._pipe = self._fork() if _has_one_thread() else _LAUNCHER.launch(self._work, self._seconds)
        self._sent_at = time.monotonic()
        with suppress(ConnectionError):  # The child has died, as `receive` will tell.
            self._pipe.send(item)

    def receive(self) -> Result | Crash:
        assert self._pipe
        try:
            result: Result | Crash = self._pipe.recv()
        except (EOFError, OSError):
            self.close()
            if time.monotonic() - self._sent_at >= self._seconds:
                return Crash("fault.reader_timeout", seconds=self._seconds)
            return Crash("fault.reader_died")
        return result

    def close(self) -> None:
        """Ends the child. One of the launcher's ends by itself, when it finds the pipe closed or its time is up."""
        if self._pipe:
            self._pipe.close()
        if self._forked_pid:
            os.kill(self._forked_pid, signal.SIGKILL)
            os.waitpid(self._forked_pid, 0)
        self._pipe, self._forked_pid = None, 0

    def _fork(self) -> Connection:
        pipe, far_end = Pipe()
        self._forked_pid = os.fork()
        if not self._forked_pid:
            _serve_items(self._work, far_end, self._seconds)
        far_end.close()
        return pipe


class _Launcher:
    """The parent's end of the launcher, which ends when the parent does."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._line: socket.socket | None = None
        self._modules: tuple[str, ...] = ()
        self._process: subprocess.Popen[bytes] | None = None

    def start(self, modules: tuple[str, ...]) -> None:
        with self._lock:
            self._modules = modules
            if not self._line:
                self._start_process()

    def launch(self, work: Callable[[Any], object], seconds: int) -> Connection:
        """Returns the pipe to a new child that is ready for its first item."""
        request = pickle.dumps((work, seconds))
        for _ in range(2):
            pipe, far_end = Pipe()
            try:
                with far_end:
                    self._hand_over(far_end)
                pipe.send_bytes(request)
                pipe.recv_bytes()
            except (EOFError, OSError):  # The launcher was killed. That is not the item's fault.
                pipe.close()
            else:
                return pipe
        raise Fault("fault.no_reader")

    def _hand_over(self, far_end: Connection) -> None:
        with self._lock:
            if self._line:
                with suppress(OSError):
                    socket.send_fds(self._line, [b"."], [far_end.fileno()])
                    return
            socket.send_fds(self._start_process(), [b"."], [far_end.fileno()])

    def _start_process(self) -> socket.socket:
        if self._line and self._process:
            self._line.close()
            self._process.wait()
        line, far_end = socket.socketpair()
        with far_end:
            self._process = subprocess.Popen(
                [sys.executable, "-P", "-c", f"import {__name__} as box; box._serve_launches()", *self._modules],
                stdin=far_end.fileno(),
                stdout=subprocess.DEVNULL,
                env=os.environ | {"PYTHONPATH": os.pathsep.join(sys.path)},
                start_new_session=True,
            )
        self._line = line
        return line


_LAUNCHER = _Launcher()


def _serve_launches() -> None:
    """Runs the launcher: forks a child for each pipe that the parent hands over on standard input."""
    _ignore_stop_signals()
    signal.signal(signal.SIGCHLD, signal.SIG_IGN)  # So that the system clears away the children that have ended.
    for module in sys.argv[1:]:
        importlib.import_module(module)
    line = socket.socket(fileno=os.dup(0))
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    while handles := socket.recv_fds(line, 1, 1)[1]:
        with Connection(handles[0]) as pipe, suppress(EOFError, OSError):
            # Unpickled here and not in the child, so that the work's modules are imported only once.
            work, seconds = pickle.loads(pipe.recv_bytes())
            if not os.fork():
                _serve_items(work, pipe, seconds, says_ready=True)


def _serve_items(work: Callable[[Any], object], pipe: Connection, seconds: int, says_ready: bool = False) -> NoReturn:
    """Runs a child until the parent closes the pipe or dies. It touches nothing of the parent's on its way out."""
    try:
        gc.freeze()
        # Above all the ticks' lock, which a hung child would keep after its parent is killed.
        os.closerange(3, pipe.fileno())
        os.closerange(pipe.fileno() + 1, _MOST_OPEN_FILES)
        signal.signal(signal.SIGALRM, signal.SIG_DFL)
        signal.signal(signal.SIGCHLD, signal.SIG_DFL)
        _ignore_stop_signals()
        _limit_memory()
        if says_ready:
            pipe.send_bytes(b".")
        while True:
            pipe.send(_result_of(work, pipe.recv(), seconds))
    finally:
        os._exit(0)


def _result_of(work: Callable[[Any], object], item: object, seconds: int) -> object:
    signal.alarm(seconds)
    try:
        return work(item)
    except MemoryError:
        raise  # The child ends, and the next item has a fresh one.
    except Exception as fault:
        logger.exception("The reader failed")
        return Crash.from_exception(fault)
    finally:
        signal.alarm(0)


def _limit_memory() -> None:
    import resource  # Windows has none, and `check` imports this module there.

    # Only Linux tells a process's size. ValueError: a lower limit is in force already.
    with suppress(OSError, ValueError):
        size = int(Path("/proc/self/statm").read_text().split()[0]) * resource.getpagesize()
        resource.setrlimit(resource.RLIMIT_AS, (size + _MEMORY_BYTES,) * 2)


def _ignore_stop_signals() -> None:
    """Leaves stopping to the parent. A stop signal goes to every process, and must not pass for an item's fault."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    signal.signal(signal.SIGTERM, signal.SIG_IGN)
