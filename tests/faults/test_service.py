"""`logrobot run` itself, on the real clock, by which the tests' edition is long past."""

import gc
import re
import signal
from collections import Counter

import pytest

from robot.club.config import load_config
from robot.service.supervisor import run_tick
from tests.faults.counting import (
    CALLS,
    alerts,
    all_sent,
    assert_each_stored_and_answered_once,
    faults,
    many_calls,
    query,
    send_logs,
)
from tests.faults.processes import PATIENCE_SECONDS, service, start, wait_until
from tests.support.club import SATURDAY, address, at, kinds

EVERY_SECOND = "poll_seconds = 1"


def count(club, kind):
    return kinds(all_sent(club))[kind]


@pytest.mark.parametrize("number", [signal.SIGTERM, signal.SIGINT], ids=["SIGTERM", "SIGINT"])
def test_it_answers_mail_feeds_the_watchdog_and_stops_cleanly(club, number):
    club.configure(top=EVERY_SECOND)
    with service(club) as robot:
        wait_until(lambda: (club.data / "backups").exists())
        raw = club.send_log(CALLS[0])
        wait_until(lambda: count(club, "report"))
        assert robot.stop(number) == 0
    assert_each_stored_and_answered_once(club, CALLS[:1])
    assert all_sent(club)[0].message["In-Reply-To"].encode() in raw
    assert (robot.notices[:2], robot.notices.count("STOPPING=1")) == (["READY=1", "WATCHDOG=1"], 1)
    assert robot.log.endswith("Stopped\n")
    assert not any(word in robot.log for word in ("Traceback", "WARNING", "ERROR", club.imap.password))


def test_it_does_not_sleep_out_its_interval_before_it_stops(club):
    club.configure(top="poll_seconds = 600")
    with service(club) as robot:
        wait_until(lambda: query(club, "SELECT 1 FROM marks WHERE name = 'night of the backup'"))
        assert robot.stop(signal.SIGTERM) == 0
    assert "broken off" not in robot.log


def test_stopped_while_sending_it_finishes_the_mail_in_hand_and_leaves_the_rest(club, smtp_line):
    send_logs(club, calls := many_calls(20))
    smtp_line.delay = 0.03
    with service(club) as robot:
        wait_until(lambda: club.smtp.messages)
        assert robot.stop(signal.SIGTERM) == 0
    assert 0 < len(club.smtp.messages) < 2 * len(calls)
    club.configure()
    club.run("tick")
    assert_each_stored_and_answered_once(club, calls)
    assert count(club, "report") == len(calls)


def test_stopped_while_a_server_is_silent_it_does_not_wait_for_the_timeout(club, imap_line):
    send_logs(club)
    imap_line.hang_at(b"UID SEARCH")
    with service(club) as robot:
        wait_until(lambda: b"UID SEARCH" in imap_line.sent)
        assert robot.stop(signal.SIGTERM) == 0
    assert ("broken off" in robot.log, "Traceback" in robot.log) == (True, False)
    club.tick(SATURDAY)
    assert_each_stored_and_answered_once(club)


def test_it_goes_on_with_the_last_good_configuration(club):
    club.configure(top=EVERY_SECOND)
    good = club.config.read_text()
    with service(club) as robot:
        club.config.with_suffix(".new").write_text(good.replace("hourly_limit", "hourly_limt"))
        club.config.with_suffix(".new").replace(club.config)
        wait_until(lambda: alerts(club))
        club.send_log(CALLS[0])
        wait_until(lambda: count(club, "accepted"))
        club.config.write_text(good)
        wait_until(lambda: not query(club, "SELECT 1 FROM outages WHERE ended IS NULL"))
        assert robot.stop(signal.SIGTERM) == 0
    assert alerts(club) == ["The configuration has a mistake"]
    assert "hourly_limt" in all_sent(club)[0].words
    assert robot.log.count("hourly_limt") == 1
    assert faults(club, SATURDAY) == []


def test_it_starts_on_a_damaged_database_and_says_so(club):
    club.data.mkdir()
    (club.data / "logrobot.sqlite").write_bytes(b"\xff" * 4096)
    with service(club) as robot:
        wait_until(lambda: alerts(club))
        assert robot.stop(signal.SIGTERM) == 0
    assert ("logrobot restore" in robot.log, "Traceback" in robot.log) == (True, False)


def test_the_service_a_cron_tick_and_a_rescore_at_once_send_nothing_twice(club, smtp_line):
    calls = many_calls(16)
    send_logs(club, calls[:4])
    club.tick(SATURDAY)
    send_logs(club, calls[4:])
    club.configure(top=EVERY_SECOND, smtp_port=smtp_line.port)
    smtp_line.delay = 0.003  # So that the others arrive while one of them is sending.
    others = [start(club, *command) for command in (["tick"], ["rescore"], ["tick"], ["status"])]
    with service(club) as robot:
        outputs = [process.communicate(timeout=PATIENCE_SECONDS)[0] for process in others]
        assert robot.stop(signal.SIGTERM) == 0
    assert [process.returncode for process in others[:3]] == [0, 0, 0], outputs
    assert not any("Traceback" in text or "Error" in text for text in (*outputs, robot.log))
    assert_each_stored_and_answered_once(club, calls)
    told = Counter((each.kind, each.to, each.kind == "notice" and each.message["Subject"]) for each in all_sent(club))
    assert set(told.values()) == {1}
    assert {to for kind, to, _ in told if kind == "report"} == set(map(address, calls))


def test_idle_ticks_leave_nothing_behind_in_memory(club):
    def objects_after(ticks):
        for _ in range(ticks):
            run_tick(load_config(club.config), at(SATURDAY))
        gc.collect()
        # imaplib compiles a pattern for each connection, which stays in the bounded cache of `re`.
        re.purge()
        return len(gc.get_objects())

    club.send_log()
    before = objects_after(5)
    assert objects_after(40) - before < 400
