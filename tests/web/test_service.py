"""The web in processes of its own: `run`, `web` and `demo --serve`."""

import re
import signal
import socket
import subprocess
import threading
from contextlib import suppress
from datetime import UTC, datetime, timedelta
from http.client import HTTPException

from tests.faults.counting import all_sent, many_calls
from tests.faults.processes import LOGROBOT, PATIENCE_SECONDS, service, start, wait_until
from tests.support.club import SATURDAY, address, cabrillo
from tests.support.proxy import proxy_to
from tests.support.web import JSON, Client, free_port, log_in

YESTERDAY = (datetime.now(UTC) - timedelta(days=1)).date()


def with_web(club, end="", **options):
    """Configures an edition that is open now, and returns a client of its web."""
    port = free_port()
    club.configure(end=f'dates = [{YESTERDAY}]\n[web]\nlisten = "127.0.0.1:{port}"\n{end}', **options)
    return Client(port)


def upload(client, call):
    return client.upload(cabrillo(call, day=YESTERDAY), address(call))


def test_run_serves_the_web_and_mails_a_receipt_without_waiting_for_the_poll(club):
    client = with_web(club, top="poll_seconds = 600")
    with service(club) as robot:
        wait_until(lambda: client.get("/healthz").status == 200)
        upload(client, "YU1AB")
        wait_until(lambda: address("YU1AB") in [each.to for each in all_sent(club)])
        assert robot.stop(signal.SIGTERM) == 0
    assert "Traceback" not in robot.log


def test_mail_goes_on_while_another_program_has_the_port(club):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        club.configure(end=f'[web]\nlisten = "127.0.0.1:{taken.getsockname()[1]}"')
        club.send_log()
        with service(club):
            wait_until(lambda: address("YU1AB") in [each.to for each in all_sent(club)])
            wait_until(lambda: "cannot listen" in club.run("status", status=None).output)


def test_a_request_waits_neither_for_a_silent_mail_server_nor_for_the_sites_upload(club):
    with proxy_to(club.smtp.port) as line:
        command = "touch began; while ! test -e may-end; do sleep 0.1; done"
        client = with_web(club, f'[site]\ncommand = "{command}"', smtp_port=line.port)
        with service(club):
            try:
                wait_until((club.folder / "began").exists)
                line.hang_at(b"RCPT TO:<yu1ab")
                upload(client, "YU1AB")
                wait_until(lambda: b"RCPT TO:<yu1ab" in line.sent)
                assert (upload(client, "YU1CD")["status"], client.get("/").status) == ("accepted", 200)
                assert address("YU1AB") not in [each.to for each in all_sent(club)]
            finally:
                (club.folder / "may-end").touch()


def test_a_kill_during_uploads_loses_no_log_whose_receipt_was_shown(club):
    client, shown = with_web(club), {}
    waiting = many_calls(200)

    def keep_uploading():
        with suppress(OSError, HTTPException):
            while call := waiting.pop():
                shown[call] = upload(client, call)["receipt"]

    for enough in (3, 8, 12):
        with service(club) as robot:
            threads = [threading.Thread(target=keep_uploading) for _ in range(4)]
            for thread in threads:
                thread.start()
            wait_until(lambda enough=enough: len(shown) >= enough)
            robot.process.kill()
            for thread in threads:
                thread.join()
    logs = club.json("logs")
    assert shown.items() <= {(each["call"], each["receipt"]) for each in logs if each["status"] == "accepted"}
    assert len({each["call"] for each in logs}) == len(logs)
    club.tick(datetime.now(UTC))
    assert set(map(address, shown)) <= {each.to for each in all_sent(club)}


def test_web_serves_alone_at_a_given_time_and_login_lets_in(club):
    assert "has no [web] table" in club.run("web", status=2).output
    client = with_web(club)
    with start(club, "web", "--now", SATURDAY) as web:
        try:
            assert "/committee/" in web.stdout.readline()
            assert client.upload(cabrillo())["status"] == "accepted"
            assert "YU1AB" in log_in(client, club, SATURDAY).get("/committee/logs").text
        finally:
            web.terminate()
    assert (web.returncode, club.new_mail()) == (0, [])


def test_the_demo_keeps_serving_an_open_edition_and_one_under_appeal(tmp_path):
    client = Client(port := free_port())
    command = [LOGROBOT, "demo", "--serve", "--port", str(port), "--out", tmp_path / "demo"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as demo:
        try:
            said = "".join(iter(lambda: (line := demo.stdout.readline()) * ("Ctrl-C" not in line), ""))
            assert f"http://127.0.0.1:{port}/upload" in said
            link = re.search(r"http\S+/committee/login/\S+", said)[0]
            client.post(link, client.get(link).hidden)
            today = client.get("/committee/").text
            assert all(each in today for each in ("unofficial results", "open for logs", "appeal", "held"))
            samples = [{path.name: path.read_bytes()} for path in (tmp_path / "demo/try").iterdir()]
            answers = [client.post("/upload", {"email": "a@example.org"}, each, JSON) for each in samples]
            assert sorted(each.json["logs"][0]["status"] for each in answers) == ["accepted", "rejected"]
            assert "Mail to" in next(line for line in demo.stdout if line.strip())
        finally:
            demo.send_signal(signal.SIGINT)
        assert demo.wait(PATIENCE_SECONDS) == 0
