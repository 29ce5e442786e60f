"""The sandbox, in a process with one thread and in one with many."""

import logging
import os
import signal
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from pathlib import Path

import pytest

from robot.system import sandbox
from robot.system.sandbox import Crash, map_in_sandbox, run_in_sandbox
from robot.text.words import Words
from tests.faults.harms import LOCK, obey, parent_of_child
from tests.faults.killing import forked
from tests.faults.processes import wait_until


@pytest.fixture
def threaded():
    done = threading.Event()
    threading.Thread(target=done.wait).start()
    yield
    done.set()


def check_that_each_harm_costs_only_its_item():
    logging.disable()
    results = list(map_in_sandbox(obey, ["one", "raise", "two", "die", "three", "hang", "four"], seconds=1))
    logging.disable(logging.NOTSET)
    assert results[::2] == ["ONE", "TWO", "THREE", "FOUR"]
    assert [crash.message.code for crash in results[1::2]] == [
        "fault.reader_failed",
        "fault.reader_died",
        "fault.reader_timeout",
    ]
    assert str(results[1]) == "ValueError: raise"
    assert Words("sr").problem(results[5].message) == "čitanje je trajalo duže od 1 s"


def test_each_harm_costs_only_its_item_with_one_thread():
    assert forked(check_that_each_harm_costs_only_its_item) == 0


def test_each_harm_costs_only_its_item_with_many_threads(threaded):
    check_that_each_harm_costs_only_its_item()


def test_a_lock_that_another_thread_holds_is_free_in_the_child(threaded):
    with LOCK:
        assert run_in_sandbox(obey, "lock", seconds=5) == "LOCK"


def test_threads_get_their_own_results_and_wait_for_no_hung_child():
    words = [f"word {number}" for number in range(40)]
    with ThreadPoolExecutor(5) as threads:
        hung = threads.submit(run_in_sandbox, obey, "hang", 4)
        assert list(threads.map(lambda word: run_in_sandbox(obey, word), words)) == [word.upper() for word in words]
        assert isinstance(hung.result(), Crash)


def test_one_launcher_serves_every_call_and_is_replaced_when_killed(threaded):
    (launcher,) = {run_in_sandbox(parent_of_child, None) for _ in range(3)}
    assert launcher != os.getpid()
    os.kill(launcher, signal.SIGKILL)
    assert run_in_sandbox(obey, "after") == "AFTER"


def test_the_launcher_ends_with_the_robot(tmp_path):
    def robot():
        sandbox._LAUNCHER = sandbox._Launcher()
        threading.Thread(target=time.sleep, args=[60], daemon=True).start()
        (tmp_path / "pid").write_text(str(run_in_sandbox(parent_of_child, None)))

    def has_ended():
        with suppress(OSError):
            return Path(f"/proc/{(tmp_path / 'pid').read_text()}/stat").read_text().split()[2] == "Z"
        return True

    assert forked(robot) == 0
    wait_until(has_ended)
