"""What docs/operating.md promises under "The web's limits". test_service.py has what needs a service."""

import re
import socket
import threading
from contextlib import closing
from datetime import timedelta
from http.client import HTTPResponse

import pytest

from robot.club.config import WebTable
from robot.editions import runs
from robot.intake import uploads
from robot.mail.limits import MAX_MAIL_BYTES, MB
from robot.web.app import create_app
from robot.web.console.steps import STEPS
from tests.faults.counting import many_calls
from tests.faults.processes import PATIENCE_SECONDS
from tests.setup.helpers import database, dump
from tests.support.club import CLOSED, IN_WINDOW, MANAGER, SATURDAY, address, at, cabrillo
from tests.support.web import JSON, confirm, crawl, log_in
from tests.web.story import CALLS, RESTORE, play_to_the_appeal, whole_log

MEMBER = "member@example.org"
MARKUP = "<xss a='1'>\"&{{7*7}}"


def ask_for_link(client, email=MANAGER):
    return client.post("/committee/login", [*client.get("/committee/login").hidden, ("email", email)])


def mailed_links(web):
    return [link for mail in web.tick() for link in re.findall(r"http\S+/committee/login/[\w-]+", mail.text)]


def console_routes(web, method):
    rules = create_app(web.robot, web.url).url_map.iter_rules()
    fitting = [each.rule for each in rules if each.rule.startswith("/committee") and method in each.methods]
    actions = [path.replace("<action>", action) for path in fitting for action in STEPS]
    return sorted({re.sub("<[^>]+>", "1", path) for path in actions if "/login" not in path})


def test_it_listens_on_loopback_unless_told_otherwise():
    assert WebTable().host == "127.0.0.1"


def test_links_are_made_from_the_url_and_never_from_the_host(web):
    forged = web.visitor(Host="forged.example.org", X_Forwarded_Host="forged.example.org", X_Forwarded_Proto="https")
    assert forged.get("/committee/").headers["Location"] == f"{web.url}/committee/login"
    assert b"forged" not in forged.get("/upload").body + forged.get("/").body + ask_for_link(forged).body
    (link,) = mailed_links(web)
    assert link.startswith(f"{web.url}/committee/login/")


def test_a_url_with_a_path_is_in_every_link(club, web):
    web.start(web=f'url = "{web.url}/logs"')
    assert web.get("/logs/upload").tags("form")[0]["action"].startswith("/logs/upload")
    log_in(web, club, SATURDAY)
    assert all(link.startswith(("/logs/", "?", "#")) for link in web.get("/committee/").links)


@pytest.mark.parametrize(("proxy", "is_believed"), [("", False), ("127.0.0.2", False), ("127.0.0.1", True)])
def test_a_forwarded_address_is_believed_only_from_the_proxy(web, proxy, is_believed):
    web.start(web=f'proxy = "{proxy}"')
    visitors = [web.visitor(X_Forwarded_For=f"127.0.1.{number}") for number in range(11)]
    assert [ask_for_link(each, "a@example.org").status for each in visitors][-1] == (200 if is_believed else 429)


def test_without_a_login_the_console_shows_only_its_login_page(club, web):
    play_to_the_appeal(web)
    token, before = web.get("/committee/login").hidden, dump(database(club))
    for path in console_routes(web, "GET"):
        assert web.get(path).headers["Location"] == f"{web.url}/committee/login", path
    for path in console_routes(web, "POST"):
        assert web.post(path, [*token, ("target", "1"), ("step", "confirm")]).status == 403, path
    assert dump(database(club)) == before


def test_a_change_needs_a_post_with_the_sessions_own_token(club, web):
    play_to_the_appeal(web)
    others = dict(log_in(web.visitor(), club, IN_WINDOW).get(RESTORE).hidden)["csrf_token"]
    form = dict(log_in(web, club, IN_WINDOW).get(RESTORE).hidden) | {"reason": "Heard", "step": "confirm"}
    before = dump(database(club))
    for path in console_routes(web, "POST"):
        for token in ("", others, "š"):
            assert web.post(path, form | {"csrf_token": token}).status == 403, path
    web.get(RESTORE + "".join(f"&{name}={value}" for name, value in form.items()))
    assert dump(database(club)) == before
    assert web.post("/committee/decide/restore", form).status == 200
    assert len(club.json("decisions")) == 1


def test_opening_a_mailed_link_spends_nothing_and_its_button_works_once(club, web):
    ask_for_link(web)
    (link,) = mailed_links(web)
    scanner, before = web.visitor(), dump(database(club))
    page = scanner.get(link)
    assert (scanner.request("HEAD", link).status, scanner.get("/committee/").status) == (200, 303)
    assert dump(database(club)) == before
    web.post(link, web.get(link).hidden)
    assert web.get("/committee/").status == 200
    assert "has been used" in scanner.post(link, page.hidden).text
    assert scanner.get("/committee/").status == 303


def test_a_link_is_no_session_and_ends_after_a_quarter_of_an_hour(club, web):
    link = club.run("login", "--now", SATURDAY).output.strip()
    assert web.visitor(Cookie=f"logrobot_session={link.rpartition('/')[2]}").get("/committee/").status == 303
    form = web.get(link).hidden
    web.set_time(at(SATURDAY) + timedelta(minutes=15))
    assert web.post(link, form).status == 403


@pytest.mark.parametrize("end", ["time", "log-out", "leaving the committee"])
def test_a_session_ends(club, web, end):
    web.start(manager=f'committee = ["{MEMBER}"]')
    form = log_in(web, club, SATURDAY, "--member", MEMBER).get("/committee/").hidden
    copy = web.visitor()
    copy.cookies |= web.cookies
    assert MEMBER in copy.get("/committee/").text
    if end == "time":
        web.set_time(at(SATURDAY) + timedelta(hours=12))
    elif end == "log-out":
        web.post("/committee/logout", form)
    else:
        web.start()
    assert copy.get("/committee/").status == 303


def test_the_login_page_does_not_tell_who_is_a_member(club, web):
    member, stranger = (ask_for_link(web, each).text.replace(each, "") for each in (MANAGER, "a@example.org"))
    assert member == stranger
    assert [each.to for each in web.tick()] == [MANAGER]
    assert "not on the committee" in club.run("login", "--member", "a@example.org", status=2).output


@pytest.mark.parametrize("url", ["", "https://logs.example.org"])
def test_cookies_are_httponly_and_samesite_and_secure_over_https(web, url):
    web.start(web=f'url = "{url}"')
    cookies = web.get("/committee/login?lang=sr").headers.get_all("Set-Cookie")
    flags = [("HttpOnly" in each, "SameSite=Lax" in each, "Secure" in each) for each in cookies]
    assert flags == [(True, True, bool(url))] * 2


def test_every_answer_has_a_strict_policy(web):
    for path in ("/", "/upload", "/paper", "/committee/", "/committee/login", "/nothing", "/web.js", "/healthz"):
        headers = web.get(path).headers
        policy = headers["Content-Security-Policy"]
        assert "default-src 'none'" in policy and "frame-ancestors 'none'" in policy
        assert not re.search(r"unsafe|\*|:", policy)
        assert (headers["X-Content-Type-Options"], headers["Referrer-Policy"]) == ("nosniff", "no-referrer")


def test_a_request_over_the_mails_limit_is_refused_before_its_body_is_sent(web):
    head = f"POST /upload HTTP/1.1\r\nHost: a\r\nContent-Length: {MAX_MAIL_BYTES + 1}\r\n"
    with socket.create_connection(("127.0.0.1", web.port), PATIENCE_SECONDS) as line:
        line.sendall(f"{head}Content-Type: multipart/form-data; boundary=x\r\n\r\n".encode())
        with closing(HTTPResponse(line)) as answer:
            answer.begin()
            assert (answer.status, b"more than 18 MB" in answer.read()) == (413, True)


def test_a_file_that_no_mail_could_hold_is_refused_and_the_address_stays(club, web):
    page = web.post("/upload", {"email": address("YU1AB")}, {"a.log": cabrillo() + b" " * 18 * MB})
    assert (page.status, "more than 18 MB" in page.text) == (413, True)
    assert (("email", address("YU1AB")) in page.hidden, club.statuses()) == (True, [])


def test_an_upload_is_never_parsed_in_the_servers_own_process(web, monkeypatch):
    monkeypatch.setattr(uploads, "check_files", None)
    assert web.upload(cabrillo())["status"] == "accepted"


def test_the_form_cannot_flood_a_mailbox(club, web):
    web.start(top="replies_per_sender = 1")
    spellings = [f"vic.tim+{number}@example.org" for number in range(11)]
    logs = zip(spellings, many_calls(11), strict=True)
    pages = [web.post("/upload", {"email": email}, {"a.log": cabrillo(call)}) for email, call in logs]
    assert [page.status for page in pages] == [200] * 10 + [429]
    assert "is not mailed" in pages[1].text and "send the log by mail" in pages[-1].text
    assert [each.to for each in web.tick() if each.to != MANAGER] == spellings[:1]


def test_the_form_cannot_spend_the_sending_budget(club, web):
    web.start(web='proxy = "127.0.0.1"', hourly_limit=8)
    for number, call in enumerate(many_calls(9)):
        web.visitor(X_Forwarded_For=f"127.0.1.{number // 3}").upload(cabrillo(call), address(call))
    club.send_log("YT9ZZ")
    receipts = {each.to for each in web.tick() if each.kind == "accepted"}
    assert receipts == {address(call) for call in [*many_calls(9)[:2], *many_calls(9)[3:5], "YT9ZZ"]}
    assert len(club.statuses()) == 10


def test_one_client_has_only_so_many_uploads(web):
    web.start(web='proxy = "127.0.0.1"', hourly_limit=8)

    def status(client, calls):
        files = {f"{call}.log": cabrillo(call) for call in calls}
        return web.visitor(X_Forwarded_For=client).post("/upload", {"email": address(calls[0])}, files, JSON).status

    calls = many_calls(61)
    assert {status("127.0.1.1", calls[first : first + 10]) for first in range(0, 60, 10)} == {200}
    assert (status("127.0.1.1", calls[60:]), status("127.0.1.2", calls[60:])) == (429, 200)


def test_login_mails_are_capped_for_each_address(web):
    web.start(web='proxy = "127.0.0.1"')
    for number in range(5):
        ask_for_link(web.visitor(X_Forwarded_For=f"127.0.1.{number}"))
    assert len(mailed_links(web)) == 3


@pytest.mark.parametrize("moment", [SATURDAY, CLOSED])
def test_before_publication_nothing_of_anothers_log_is_shown(club, web, moment):
    own = cabrillo(worked=["YU1CD"])
    club.send_log("YU5IJ")
    web.tick(moment)
    checked = web.post("/check", files={"a.log": own}).text
    club.send_log("YU1CD", data=cabrillo("YU1CD", ("YU1AB", "YT9SEC"), extra="NAME: Secret\nSOAPBOX: Secret\n"))
    web.tick(moment)
    assert web.post("/check", files={"a.log": own}).text == checked
    files = [f"/{path.relative_to(club.data / 'site')}" for path in (club.data / "site").rglob("*") if path.is_file()]
    answers = [*crawl(web, "/").values(), *map(web.get, files)]
    for data in (own, cabrillo("YU1CD")):
        answers += [web.post(path, {"email": "a@example.org"}, {"a.log": data}) for path in ("/check", "/upload")]
    seen = b"".join(answer.body for answer in answers).upper()
    assert b"YU1CD" in seen and not any(name.endswith(".zip") for name in files)
    assert [each for each in (b"YT9SEC", b"SECRET", b"YU1CD@") if each in seen] == []


def test_a_request_does_not_wait_for_a_scoring(club, web, monkeypatch):
    began, may_end, judge = threading.Event(), threading.Event(), runs.judge_loaded

    def slow(*arguments):
        began.set()
        assert may_end.wait(PATIENCE_SECONDS)
        return judge(*arguments)

    club.send_log()
    web.tick()
    web.set_time(CLOSED)
    monkeypatch.setattr(runs, "judge_loaded", slow)
    tick = threading.Thread(target=web.tick)
    tick.start()
    try:
        assert began.wait(PATIENCE_SECONDS)
        assert web.upload(cabrillo("YU1CD"), address("YU1CD"))["status"] == "checklog"
        assert (web.get("/").status, tick.is_alive()) == (200, True)
    finally:
        may_end.set()
        tick.join()
    web.tick()
    assert club.entries().keys() == {"YU1AB", "YU1CD"}


def test_markup_in_a_call_name_file_name_reason_or_appeal_stays_text(club, web):
    head = f"NAME: {MARKUP}\nCLUB: {MARKUP}\nSOAPBOX: {MARKUP}\n"
    answers = []
    for data in (cabrillo(MARKUP), cabrillo("YU5IJ", (*CALLS, "<XSS>"), MARKUP, extra=head), MARKUP.encode()):
        for fields in ({"email": address("YU5IJ")}, {"email": MARKUP, "category": MARKUP}):
            answers += [web.post(path, fields, {f"{MARKUP}.log": data}) for path in ("/check", "/upload")]
    answers.append(web.post("/check", {"text": f"</textarea>{MARKUP}"}))
    answers.append(web.post("/paper", dict.fromkeys(("own_call", "name", "call", "time", "email"), MARKUP)))
    answers.append(ask_for_link(web, MARKUP))
    named = whole_log("YU1CD").replace(b"QSO:", f"{head}QSO:".encode(), 1)
    play_to_the_appeal(web, appeal=f"Please look again. {MARKUP}", subject=f"Appeal {MARKUP}", YU1CD=named)
    log_in(web, club, IN_WINDOW)
    receipt = next(each["receipt"] for each in club.json("logs") if each["call"] == "YU1AB")
    answers.append(confirm(web, RESTORE.replace("target=1", f"target={receipt}"), reason=MARKUP))
    answers.append(confirm(web, "/committee/decide/upheld?target=1", answer=MARKUP))
    answers.append(web.get("/committee/logs?q=%3Cxss%3E%22"))
    web.tick()
    answers += [*crawl(web).values(), *crawl(web.visitor(), "/").values()]
    pages = [each for each in answers if each.headers.get_content_type() == "text/html"]
    assert [page.text for page in pages if b"<xss" in page.body.lower() or page.status >= 500] == []
    assert sum(MARKUP in page.text for page in pages) > 15
