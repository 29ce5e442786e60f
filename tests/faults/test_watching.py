"""What a monitor, a terminal and another user of the machine can see."""

import logging
import os
import pty
import subprocess
import sys
import threading
import zlib
from contextlib import suppress
from http.server import BaseHTTPRequestHandler, HTTPServer

import pytest

from tests.faults.counting import alerts, all_sent, faults, later, many_calls, query, send_logs
from tests.faults.processes import start
from tests.support.club import SATURDAY, SUNDAY, UNOFFICIAL, kinds


@pytest.fixture
def monitor():
    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            server.beats.append(self.path)
            self.send_response_only(server.status)
            self.end_headers()

    with HTTPServer(("127.0.0.1", 0), Handler) as server:
        server.beats, server.status = [], 200
        server.key = f'heartbeat_url = "http://127.0.0.1:{server.server_port}/ping/secret-key"'
        threading.Thread(target=server.serve_forever, args=[0.01]).start()
        yield server
        server.shutdown()


def test_the_heartbeat_comes_only_while_all_is_well(club, imap_line, monitor):
    club.configure(imap_port=imap_line.port, manager=monitor.key)
    club.tick(SATURDAY)
    assert monitor.beats == ["/ping/secret-key"]
    imap_line.down = True
    club.tick(later(minutes=1))
    club.tick(later(minutes=2))
    imap_line.down = False
    club.tick(later(minutes=3))  # Still waiting to try again.
    club.send_log()
    club.smtp.refuse("421 4.3.2 Shutting down", "MAIL")
    club.tick(later(minutes=4))
    assert len(monitor.beats) == 1
    club.smtp.accept()
    club.tick(later(minutes=5))
    assert len(monitor.beats) == 2


def test_a_failing_monitor_does_no_harm_and_its_address_is_not_logged(club, monitor, caplog):
    club.configure(manager=monitor.key)
    monitor.status = 500
    club.send_log()
    assert len(club.tick(SATURDAY)) == 1
    assert ("heartbeat_url did not answer" in caplog.text, "secret-key" in caplog.text) == (True, False)


def test_status_fails_when_the_robot_has_not_run_for_two_hours(club):
    assert faults(club, SATURDAY) == ["tick"]
    club.mail("A question, which needs a person but is no fault")
    club.tick(SATURDAY)
    assert faults(club, later(hours=2)) == []
    assert faults(club, later(hours=2, seconds=1)) == ["tick"]
    club.config.write_text("[imap")
    assert "config.toml" in club.run("status", status=2).output


def test_no_password_is_in_any_output_log_mail_or_file(club, caplog):
    caplog.set_level(logging.DEBUG)
    caplog.set_level(logging.CRITICAL, "mail.log")  # The test's own SMTP server.
    password = club.imap.password
    send_logs(club)
    caplog.clear()
    club.configure(smtp=f'user = "{club.smtp.user}"\npassword = "{password}"')
    good = club.config.read_text()
    club.smtp.refuse(f"535 5.7.8 {password} is wrong", "AUTH", times=1)
    said = [club.run("tick", "--now", SATURDAY, status=1)]
    club.config.write_text(good.replace(f'"{club.imap.user}"', '"nobody"', 1))
    said += [club.run(command, "--now", SUNDAY, status=1) for command in ("tick", "status")]
    club.config.write_text(good.replace(f'"{password}"', f'"{password}'))
    said.append(club.run("tick", status=2))
    club.config.write_text(good)
    said.append(club.run("tick", "--now", UNOFFICIAL))
    texts = [caplog.text, *(each.output for each in said), *(each.words for each in all_sent(club))]
    files = [path.read_bytes() for path in club.data.rglob("*") if path.is_file()]
    files += [zlib.decompress(message) for (message,) in query(club, "SELECT message FROM outbox")]
    assert sum("refused the login" in text for text in texts) >= 4
    assert not [text for text in texts if password in text]
    assert not any(password.encode() in data for data in files)


def test_the_data_folder_is_private_whatever_it_was_and_whatever_the_umask(club):
    club.data.mkdir()
    club.data.chmod(0o777)
    send_logs(club)
    umask = os.umask(0)
    try:
        club.tick(SATURDAY)
    finally:
        os.umask(umask)
    paths = [club.data, *club.data.rglob("*")]
    assert {"logrobot.sqlite", "nightly-2017-03-11.sqlite"} <= {path.name for path in paths}
    assert [path.name for path in paths if path.stat().st_mode & 0o077 and "site" not in path.parts] == []


def test_a_long_tick_shows_progress_on_a_terminal(club):
    send_logs(club, many_calls(20))
    screen, terminal = pty.openpty()
    shown = b""
    with start(club, "tick", "--now", SATURDAY, stderr=terminal) as process:
        os.close(terminal)
        with suppress(OSError):  # The way a terminal says that it has ended.
            while piece := os.read(screen, 1 << 16):
                shown += piece
        assert process.wait() == 0
    os.close(screen)
    assert (b"Reading mail" in shown, b"Sending mail" in shown, b"20/20" in shown) == (True, True, True)


def test_an_idle_tick_prints_nothing_and_loads_no_site_diploma_or_migration_code(club):
    club.tick(SATURDAY)
    script = "import sys; from robot.cli import cli; cli(sys.argv[1:], standalone_mode=False); print(*sys.modules)"
    command = [sys.executable, "-c", script, "--config", club.config, "tick", "--now", SATURDAY]
    done = subprocess.run(command, capture_output=True, text=True, check=True)
    (modules,) = map(str.split, done.stdout.splitlines())
    assert ("robot.service.tick" in modules, done.stderr) == (True, "")
    unused = {"alembic", "apscheduler", "reportlab", "PIL", "robot.reports.site", "robot.reports.diplomas"}
    assert unused.isdisjoint(modules)


def test_an_unforeseen_fault_in_one_part_stops_no_other_and_alerts_once(club, monkeypatch):
    monkeypatch.setattr("robot.service.tick.digest_due", lambda context: 1 / 0)
    club.send_log()
    receipt, alert = club.tick(SATURDAY, status=1) + club.tick(SUNDAY, status=1)
    assert ("ZeroDivisionError" in alert.words, receipt.kind, faults(club, SUNDAY)) == (True, "accepted", ["digest"])


def test_an_upload_that_fails_alerts_once_and_is_tried_again(club):
    club.configure(end='[site]\ncommand = "test -e mended && touch uploaded"')
    send_logs(club)
    assert kinds(club.tick(UNOFFICIAL, status=1))["report"] == 3
    assert club.tick(later(UNOFFICIAL, minutes=1), status=1) == []
    (club.folder / "mended").touch()
    club.tick(later(UNOFFICIAL, hours=1))
    assert (alerts(club), (club.folder / "uploaded").exists()) == (["The site cannot be published"], True)
