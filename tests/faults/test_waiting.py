"""Nobody waits for what does not concern them: a receipt for the poll or the site, an action for a mail server."""

import signal
import threading
from datetime import UTC, datetime

import pytest

from robot.club.config import load_config
from robot.club.context import open_context
from robot.outbox.delivery import queue_again
from robot.service.bell import BELL, Bell
from robot.service.supervisor import run_tick
from tests.faults.counting import (
    CALLS,
    all_sent,
    assert_each_stored_and_answered_once,
    later,
    many_calls,
    query,
    send_logs,
)
from tests.faults.processes import PATIENCE_SECONDS, service, start, wait_until
from tests.support.club import CLAIMED, SATURDAY, UNOFFICIAL, address, at, kinds
from tests.support.proxy import proxy_to

SELDOM = "poll_seconds = 600"
"""Far longer than a test waits, so that only IDLE can bring a tick."""


@pytest.fixture
def impatient(monkeypatch):
    """A command of this process fails where it would have to wait for a lock."""
    monkeypatch.setattr("robot.store.locks._WAIT_SECONDS", 2)


def is_answered(club, call):
    return any(each.to == address(call) for each in all_sent(club))


@pytest.mark.parametrize("folder", ["INBOX", "Junk"])
def test_idle_wakes_the_tick(club_on_each_server, folder):
    club = club_on_each_server
    with proxy_to(club.imap.port) as line:
        club.configure(top=SELDOM, imap_port=line.port)
        with service(club) as robot:
            wait_until(lambda: line.sent.count(b" IDLE") == 2)
            for call in CALLS:
                club.send_log(call, folder=folder)
                wait_until(lambda call=call: is_answered(club, call))
            assert robot.stop(signal.SIGTERM) == 0
    assert "Traceback" not in robot.log


def test_idle_comes_back_after_a_dropped_line_and_misses_nothing(club, imap_line):
    club.configure(top=SELDOM, imap_port=imap_line.port)
    with service(club):
        wait_until(lambda: imap_line.sent.count(b" IDLE") == 2 and b"LOGOUT" in imap_line.sent)
        imap_line.cut_all()
        club.send_log(CALLS[0])
        wait_until(lambda: is_answered(club, CALLS[0]))


@pytest.mark.parametrize("idle", ["silent", "refused", "not offered", "turned off"])
def test_the_poll_stays_where_idle_fails(club, imap_line, idle):
    club.configure(top="poll_seconds = 1", imap_port=imap_line.port, imap=f"idle = {str(idle != 'turned off').lower()}")
    if idle == "silent":
        imap_line.hang_at(b" IDLE\r\n")
    elif idle == "refused":
        imap_line.answer(b"IDLE", b"NO System Error (Failure)")
    elif idle == "not offered":
        imap_line.rewrite(rb" IDLE(?=[ \]])", b"")
    with service(club) as robot:
        wait_until(lambda: imap_line.sent.count(b"EXAMINE") > 4)
        club.send_log(CALLS[0])
        wait_until(lambda: is_answered(club, CALLS[0]))
        assert robot.stop(signal.SIGTERM) == 0
    assert (b" IDLE" in imap_line.sent) == (idle in ("silent", "refused"))
    assert "Traceback" not in robot.log


def test_idle_gives_its_connections_up_where_the_server_has_too_many(club, imap_line):
    club.configure(top="poll_seconds = 1", imap_port=imap_line.port)
    with service(club):
        wait_until(lambda: imap_line.sent.count(b" IDLE") == 2)
        imap_line.answer(b"LOGIN", b"NO [ALERT] Too many simultaneous connections. (Failure)", times=1)
        wait_until(lambda: not imap_line.open_lines)
        club.send_log(CALLS[0])
        wait_until(lambda: kinds(all_sent(club))["report"])
        wait_until(lambda: not imap_line.open_lines)
    assert imap_line.sent.count(b" IDLE") == 2


def test_any_thread_can_ask_for_a_tick():
    BELL.answer()
    threading.Thread(target=BELL.ring).start()
    assert (BELL.answer(PATIENCE_SECONDS), BELL.answer()) == (True, False)


def test_replies_leave_before_anything_is_scored(club, monkeypatch):
    sent_by_then = []
    monkeypatch.setattr("robot.service.tick.advance_due", lambda *_: sent_by_then.append(len(club.smtp.messages)))
    send_logs(club)
    club.tick(UNOFFICIAL)
    assert sent_by_then == [len(CALLS)]


def test_a_receipt_leaves_while_the_sites_command_is_still_running(club):
    command = "touch began; while ! test -e may-end; do sleep 0.1; done"
    club.configure(top=SELDOM, end=f'[site]\ncommand = "{command}"')
    send_logs(club, CALLS[:1])
    with service(club) as robot:
        try:
            wait_until((club.folder / "began").exists)
            club.send_log(CALLS[1])
            wait_until(lambda: is_answered(club, CALLS[1]))
        finally:
            (club.folder / "may-end").touch()
        wait_until(lambda: kinds(all_sent(club))["report"])
        assert robot.stop(signal.SIGTERM) == 0
    assert len({each.message["Message-ID"] for each in all_sent(club)}) == len(all_sent(club))


def test_reports_give_way_to_new_mail_and_go_on_at_the_next_tick(club, monkeypatch):
    monkeypatch.setattr("robot.service.tick._BULK_SECONDS", 0)
    send_logs(club, calls := many_calls(5))
    club.tick(SATURDAY)
    bell = Bell()
    bell.ring()
    run_tick(load_config(club.config), at(UNOFFICIAL), bell=bell)
    assert kinds(club.new_mail())["report"] == 1
    assert kinds(club.tick(UNOFFICIAL)) == {"report": len(calls) - 1}


@pytest.mark.parametrize("server", ["imap", "smtp"])
def test_an_action_does_not_wait_for_a_silent_server(club, impatient, server):
    send_logs(club, CALLS[:1])
    club.tick(SATURDAY)
    send_logs(club, CALLS[1:])
    mark = b"UID FETCH" if server == "imap" else b"RCPT"
    with proxy_to(getattr(club, server).port) as line:
        club.configure(**{f"{server}_port": line.port})
        line.hang_at(mark)
        with start(club, "tick", "--now", SATURDAY) as tick:
            wait_until(lambda: mark in line.sent)
            club.run("hold")
            assert (tick.poll(), query(club, "SELECT on_hold FROM editions")) == (None, [(1,)])
            tick.kill()


def test_an_action_does_not_wait_for_the_sites_command(club, impatient):
    club.configure(end='[site]\ncommand = "touch began; while ! test -e may-end; do sleep 0.1; done"')
    send_logs(club)
    with start(club, "tick", "--now", CLAIMED) as tick:
        try:
            wait_until((club.folder / "began").exists)
            club.run("decide", "checklog", CALLS[0], "--reason", "At the entrant's wish")
            assert (tick.poll(), club.statuses()[0]) == (None, (CALLS[0], "checklog"))
        finally:
            (club.folder / "may-end").touch()


def test_two_ticks_at_once_send_nothing_twice(club, smtp_line):
    send_logs(club, calls := many_calls(12))
    smtp_line.delay = 0.01
    ticks = [start(club, "tick", "--now", SATURDAY) for _ in range(2)]
    outputs = [tick.communicate(timeout=PATIENCE_SECONDS)[0] for tick in ticks]
    assert [tick.returncode for tick in ticks] == [0, 0], outputs
    assert_each_stored_and_answered_once(club, calls)


@pytest.mark.parametrize("number", [1, 2], ids=["the mail in flight", "the next mail"])
def test_a_mail_that_is_redirected_during_a_send_reaches_the_new_address_once(club, number):
    def redirect_once(recipient, raw):
        if not club.smtp.messages:
            with open_context(load_config(club.config), datetime.now(UTC)) as context, context.store.transaction():
                queue_again(context, context.store.outbox.get(number), "new@example.org")

    send_logs(club, CALLS[:2])
    club.smtp.on_mail = redirect_once
    sent = club.tick(SATURDAY) + club.tick(later(minutes=1))
    assert all(each.to == each.message["To"] for each in sent)
    assert sorted(each.to for each in sent) == ["new@example.org", *map(address, CALLS[: 3 - number])]
