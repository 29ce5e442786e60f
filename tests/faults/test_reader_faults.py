"""One mail crashes, kills or hangs the code that reads it."""

import os
import signal
import time

import pytest

from robot.inbox import contents, incoming, new_mail
from robot.system import sandbox
from tests.faults.counting import CALLS, alerts, assert_each_stored_and_answered_once, later, query, send_logs
from tests.faults.killing import KILLED, die, forked
from tests.support.club import CLOSED, DEADLINE, MANAGER, SATURDAY, address, at, kinds

pytestmark = pytest.mark.usefixtures("no_site")

SET_ASIDE = "A mail could not be read, and is set aside"
POISONED = CALLS[1]


def crash():
    raise ZeroDivisionError("a slip in the reader")


def poison(monkeypatch, module, name, harm):
    """Harms every call of that function whose arguments mention the poisoned log."""
    real = getattr(module, name)
    # A child of the launcher would not see the poison. The test's other thread is only its SMTP server.
    monkeypatch.setattr(sandbox, "_has_one_thread", lambda: True)

    def poisoned(*arguments, **options):
        if f"{POISONED} SO" in repr([getattr(each, "envelope", each) for each in arguments]):
            harm()
        return real(*arguments, **options)

    monkeypatch.setattr(module, name, poisoned)


@pytest.mark.parametrize(
    ("function", "harm", "cause"),
    [
        ("read_contents", crash, "ZeroDivisionError: a slip in the reader"),
        ("read_contents", die, "the reader died"),
        ("read_contents", signal.pause, "reading it took more than 2 s"),
        ("route", crash, "ZeroDivisionError: a slip in the reader"),
    ],
    ids=["crash", "kill", "hang", "crash in deciding"],
)
def test_it_is_set_aside_and_replayed_with_its_arrival_time(club, monkeypatch, function, harm, cause):
    arrived = later(DEADLINE, seconds=-30)
    send_logs(club, arrived=arrived)
    with monkeypatch.context() as broken:
        broken.setattr(sandbox, "READING_SECONDS", 2)
        poison(broken, new_mail if function == "route" else contents, function, harm)
        sent = {each.to: each for each in club.tick(later(DEADLINE, seconds=-10)) if each.kind != "digest"}
        assert [sent[address(call)].kind for call in CALLS] == ["accepted", "notice", "accepted"]
        assert cause in sent[MANAGER].words
        assert "replay 2" in sent[MANAGER].words
        assert club.tick(later(DEADLINE, seconds=-5)) == []
    club.tick(CLOSED)
    club.run("replay")
    club.tick(later(CLOSED, minutes=1))
    assert_each_stored_and_answered_once(club)
    assert {at(log["received"]) for log in club.json("logs")} == {arrived}
    assert set(club.entries()) == set(CALLS)
    assert alerts(club) == [SET_ASIDE]


def test_a_replay_that_fails_again_tells_nobody_twice(club, monkeypatch):
    send_logs(club)
    poison(monkeypatch, contents, "read_contents", crash)
    club.tick(SATURDAY)
    club.run("replay")
    assert club.tick(later(minutes=1)) == []
    assert query(club, "SELECT state FROM mails ORDER BY id") == [("log",), ("set_aside",), ("log",)]


@pytest.mark.parametrize("where", ["its header", "any answer to it"])
def test_a_mail_whose_sender_cannot_even_be_told_blocks_no_other(club, monkeypatch, where):
    send_logs(club)
    if where == "its header":
        poison(monkeypatch, contents, "read_contents", die)
        poison(monkeypatch, new_mail, "parse_headers", die)
    else:
        poison(monkeypatch, incoming, "reply_subject", crash)
    assert kinds(club.tick(SATURDAY)) == {"accepted": 2, "alert": 1}
    assert alerts(club) == [SET_ASIDE]


def test_a_hung_reader_that_outlives_the_robot_does_not_keep_its_lock(club, monkeypatch):
    send_logs(club)
    orphan = club.folder / "orphan"

    def kill_the_robot_and_hang():
        orphan.write_text(str(os.getpid()))
        os.kill(os.getppid(), signal.SIGKILL)
        time.sleep(60)

    with monkeypatch.context() as broken:
        poison(broken, contents, "read_contents", kill_the_robot_and_hang)
        assert forked(lambda: club.run("tick", "--now", SATURDAY).exit_code) == KILLED
    monkeypatch.setattr("robot.store.locks._WAIT_SECONDS", 0)
    try:
        club.tick(later(minutes=1))
    finally:
        os.kill(int(orphan.read_text()), signal.SIGKILL)
    assert_each_stored_and_answered_once(club)


def test_a_broken_sentence_sets_nothing_aside_and_holds_the_stage(club):
    (club.folder / "own/words").mkdir(parents=True)
    (club.folder / "own/words/reply.toml").write_text('[signature]\nen = "{no_such_value}"\nsr = "{no_such_value}"')
    club.configure(top='templates = "own"')
    send_logs(club)
    (alert,) = club.tick(SATURDAY, status=1) + club.tick(CLOSED, status=1)
    assert "reply.toml" in alert.words
    assert query(club, "SELECT DISTINCT state FROM mails") == [("new",)]
    club.configure()
    club.tick(later(CLOSED, hours=1))
    assert_each_stored_and_answered_once(club)
