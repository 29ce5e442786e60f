"""A visitor is charged for seconds, bytes and mails, and keeps nobody else waiting."""

import gzip
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from datetime import UTC, datetime

import pytest

from robot.intake import uploads
from robot.mail.limits import MB
from robot.web import caps, turns, upload
from scoring.formats.budget import MAX_UNPACKED_BYTES
from scoring.formats.limits import MAX_TAGS
from scoring.rules.calendar import edition_dates
from scoring.rules.loader import load_rules
from tests.faults.counting import many_calls
from tests.faults.processes import PATIENCE_SECONDS, wait_until
from tests.setup.helpers import database, sql
from tests.support.club import MANAGER, MARATON, SATURDAY, SUNDAY, address, at, cabrillo
from tests.support.mails import zipped
from tests.support.web import JSON, log_in

FORM = {"email": address("YU1AB")}


def stored_bytes(club):
    return sql(database(club), "SELECT sum(length(data)) FROM blobs")[0][0]


def codes(answer):
    return [problem["code"] for problem in answer.json["problems"]]


def odt(markup):
    lines = "".join(f"<text:p>{line}</text:p>" for line in cabrillo().decode().splitlines())
    parts = {"mimetype": b"application/vnd.oasis.opendocument.text", "META-INF/manifest.xml": b""}
    return zipped(parts | {"content.xml": f"<all>{lines}{markup}</all>".encode()})


@pytest.mark.parametrize("start", [b"", b"START-OF-LOG: 3.0\n"], ids=["no log", "an unreadable log"])
def test_what_is_refused_is_stored_as_it_was_sent(club, web, start):
    sent = gzip.compress(gzip.compress(start + b"x" * 5 * MB))
    assert web.upload(sent, name="a.log.gz.gz")["status"] == "rejected"
    assert club.run("export", "--log", 1, "--out", "-").stdout_bytes == sent
    assert stored_bytes(club) == len(sent)


def test_a_log_that_is_found_in_an_archive_is_stored_unpacked(club, web):
    web.upload(gzip.compress(cabrillo()), name="a.log.gz")
    assert club.run("export", "--log", 1, "--out", "-").stdout_bytes == cabrillo()


def test_the_archives_and_documents_of_a_request_have_one_budget(web):
    half = MAX_UNPACKED_BYTES // 2
    files = {"a.gz": gzip.compress(bytes(half), 1), "b.odt": odt(" " * half), "c.log": cabrillo("YU1CD")}
    answer = web.post("/check", files=files, headers=JSON)
    assert "mail.archive_too_large" in codes(answer)
    assert {each["name"]: each["accepted"] for each in answer.json["files"]} == {
        "a": False,
        "b.odt": False,
        "c.log": True,
    }


def test_a_document_is_refused_for_too_much_markup(web):
    assert web.post("/check", files={"a.odt": odt("<a/>" * 1000)}, headers=JSON).json["accepted"]
    for data in (odt("<a/>" * MAX_TAGS), b"<html><body><table>" + b"<b>" * MAX_TAGS):
        assert codes(web.post("/check", files={"a": data}, headers=JSON)) == ["reading.too_much_markup"]


def test_a_client_is_charged_for_the_bytes_that_are_stored_and_not_for_those_sent(web):
    padded = (gzip.compress(cabrillo(call) + (b" " * 999 + b"\n") * 9000, 1) for call in many_calls(5))
    assert [web.post("/upload", FORM, {"a.gz": each}, JSON).status for each in padded] == [200] * 4 + [429]


def test_questions_to_owners_are_charged_as_mails_and_many_held_uploads_are_one_task(club, web):
    calls = many_calls(12)
    owners = "".join(f"{call},YU1EFG,1,no,yes,{address(call)}\n" for call in calls)
    web.start(hourly_limit=16, roster=f"call,club,class,club_station,member,email\n{owners}")
    for number, call in enumerate(calls):
        assert web.upload(cabrillo(call), f"visitor{number}@example.org")["status"] == "held"
    club.send_log("YT9ZZ")
    sent = [each.to for each in web.tick() if each.to != MANAGER]
    assert sorted(sent) == sorted(
        [*map(address, [*calls[:2], "YT9ZZ"]), "visitor0@example.org", "visitor1@example.org"]
    )
    assert [each["kind"] for each in club.matters(SATURDAY)].count("held") == 1
    (digest,) = (each for each in web.tick(SUNDAY) if each.kind == "digest")
    club.press(digest, "accept-all")
    web.tick(SUNDAY)
    assert [status for _, status in club.statuses()].count("rejected") == 12


def test_what_a_mail_unpacks_to_no_log_is_not_stored(club):
    raw = club.mail("YU1AB SO", {"YU1AB.log.gz": gzip.compress(b"START-OF-LOG: 3.0\n" + b"x" * 5 * MB)})
    club.tick(SUNDAY)
    assert (club.statuses(), stored_bytes(club) < 2 * len(raw)) == ([("YU1AB", "rejected")], True)


def test_an_upload_opens_no_edition_whose_deadline_has_passed(club, web):
    days = edition_dates(load_rules(MARATON), 2016)
    web.set_time("2017-03-01T10:00+01:00")
    logs = web.post("/upload", FORM, {"old.zip": zipped({f"{day}.log": cabrillo(day=day) for day in days})}, JSON)
    assert {(log["status"], log["problems"][0]["code"]) for log in logs.json["logs"]} == {
        ("rejected", "web.edition_over")
    }
    assert sql(database(club), "SELECT count(*) FROM editions") == [(0,)]
    assert [each.to for each in web.tick()].count(MANAGER) <= 1


@contextmanager
def stuck_readers(web, monkeypatch, reader="check_quickly"):
    """Yields a function that sends a file whose reading does not end meanwhile, and the list of those begun."""
    web.start(web='proxy = "127.0.0.1"')
    may_end, begun, check = threading.Event(), [], getattr(upload, reader)

    def slow(context, files, form):
        if files[0][0] == "slow":
            begun.append(files)
            assert may_end.wait(PATIENCE_SECONDS)
        return check(context, files, form)

    def send(client, name="slow", data=b"73", path="/check"):
        return threads.submit(web.visitor(X_Forwarded_For=client).post, path, FORM, {name: data}, JSON)

    monkeypatch.setattr(upload, reader, slow)
    monkeypatch.setattr(uploads, "_QUICK_SECONDS", PATIENCE_SECONDS)
    with ThreadPoolExecutor(12) as threads:
        try:
            yield send, begun
        finally:
            may_end.set()


def test_one_client_has_one_reader_and_a_short_queue(web, monkeypatch):
    monkeypatch.setattr(turns, "_MOST_WAITING", 4)
    with stuck_readers(web, monkeypatch) as (send, begun):
        answers = [send("127.0.1.1") for _ in range(6)]
        wait_until(lambda: begun and sum(each.done() for each in answers) == 2)
        assert send("127.0.1.2", "a.log", cabrillo()).result().json["accepted"]
        assert len(begun) == 1
    assert sorted(each.result().status for each in answers) == [200] * 4 + [429] * 2


def test_large_forms_and_costly_clients_share_one_reader(web, monkeypatch):
    with stuck_readers(web, monkeypatch) as (send, begun):
        for number in range(3):
            web.robot.caps.charge(caps.on_seconds(f"127.0.1.{number}", 10))
            send(f"127.0.1.{number}")
            send(f"127.0.2.{number}", data=bytes(2 * MB))
        wait_until(lambda: begun)
        assert send("127.0.3.1", "a.log", cabrillo()).result().json["accepted"]
        assert len(begun) == 1


def test_small_files_that_cost_much_leave_the_quick_readers_free(web, monkeypatch):
    with stuck_readers(web, monkeypatch, "check_upload") as (send, begun):
        for number in range(5):
            send(f"127.0.1.{number}", data=gzip.compress(cabrillo() + (b" " * 999 + b"\n") * 1100))
        wait_until(lambda: begun)
        assert send("127.0.3.1", "a.log", cabrillo()).result().json["accepted"]
        assert len(begun) == 1


def test_pages_and_the_console_wait_for_no_reader_and_a_log_keeps_the_time_at_which_it_came(club, web, monkeypatch):
    with stuck_readers(web, monkeypatch) as (send, begun):
        for number in range(5):
            send(f"127.0.1.{number}")
        wait_until(lambda: len(begun) == 3)
        assert web.get("/upload").status == log_in(web, club, SATURDAY).get("/committee/").status == 200
        web.robot.now = None
        waiting = send("127.0.1.0", "a.log", path="/upload")
        time.sleep(2.1)
        freed = datetime.now(UTC).replace(microsecond=0)
    assert waiting.result().status == 200
    (received,) = sql(database(club), "SELECT received FROM submissions")[0]
    assert at(SUNDAY) < at(f"{received}+00:00") < freed


def test_a_client_is_charged_for_seconds_and_cannot_forge_their_arrival(web):
    web.start(web='proxy = "127.0.0.1"')
    costly, other = (web.visitor(X_Forwarded_For=f"127.0.1.{each}", Logrobot_Arrived="no time") for each in (1, 2))
    cap = caps.on_seconds("127.0.1.1")
    costly.upload(cabrillo())
    wait_until(lambda: web.robot.caps.spent(cap) > 0)
    web.robot.caps.charge(cap._replace(cost=cap.most))
    assert [each.post("/check", files={"a.log": cabrillo()}).status for each in (costly, other)] == [429, 200]
    assert costly.get("/upload").status == 200
