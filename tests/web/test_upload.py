"""The instant check and the upload, over HTTP."""

import sqlite3
import zipfile
from contextlib import closing
from datetime import date
from io import BytesIO

import pytest

from robot.intake import uploads
from robot.store.database import database_path
from robot.system.sandbox import Crash
from tests.robot.logs import VHF, VHF_DAY, VHF_MONDAY, edi
from tests.support.club import (
    CLAIMED,
    DAY,
    DEADLINE,
    MARATON,
    ROBOT,
    SATURDAY,
    SUNDAY,
    address,
    at,
    cabrillo,
    simulated,
    to_entrants,
)
from tests.support.mails import zipped
from tests.support.web import JSON

FAULTY = cabrillo().replace(b"2017-03-10", b"2017-03-01")


def dump(club):
    with closing(sqlite3.connect(database_path(club.data))) as database:
        return list(database.iterdump())


def test_the_check_gives_the_document_of_the_command_and_stores_nothing(club, web):
    data = cabrillo(worked=("YU1CD", "YU7EF", "YU1CD"))
    (club.folder / "YU1AB.log").write_bytes(data)
    web.get("/upload")
    before = dump(club)
    answer = web.post("/check", files={"YU1AB.log": data}, headers=JSON)
    assert answer.json == club.json("check", club.folder / "YU1AB.log", "--contest", MARATON, "--date", DAY)
    assert [problem["line"] for problem in answer.json["problems"]] == [7]
    assert dump(club) == before


def test_the_page_of_a_check_says_how_the_log_was_understood(web):
    page = web.post("/check", files={"YU1AB.log": cabrillo(worked=("YU1CD", "YU7EF", "YU1CD"))}).text
    for said in ("ready to send: YU1AB", "YU KT Maraton", "SO – Single operator", "Claimed score12", "Line 7:"):
        assert said in page
    assert "has not been sent yet" in page and "Line 7: Line" not in page


def test_an_upload_is_stored_with_the_requests_time_and_its_receipt_is_mailed(club, web):
    woken = []
    web.robot.wake = lambda: woken.append(True)
    log = web.upload(cabrillo(), "YU1AB@Example.org ")
    assert log == {"call": "YU1AB", "category": "SO", "status": "accepted", "receipt": 1, "problems": []}
    assert woken
    (stored,) = club.json("logs")
    assert (at(stored["received"]), stored["sender"]) == (at(SATURDAY), address("YU1AB"))
    (receipt,) = web.tick()
    assert (receipt.to, receipt.kind) == (address("YU1AB"), "accepted")


@pytest.mark.parametrize("encoding", ["cp1250", "utf-16"])
def test_a_file_goes_from_the_check_to_the_store_byte_for_byte(club, web, encoding):
    data = cabrillo(extra="NAME: Đorđe Šćekić\n").decode().replace("\n", "\r\n").encode(encoding)
    checked = web.post("/check", files={"YU1AB.log": data})
    text = data.decode(encoding)
    sent = web.post("/upload", [*checked.hidden, ("text", text), ("email", address("YU1AB"))], {})
    assert "Log accepted, and it competes: YU1AB" in sent.text
    assert club.run("export", "--log", 1, "--out", "-").stdout_bytes == data


def test_a_pasted_log_and_an_archive_of_several_are_taken(club, web):
    web.start(contests=(MARATON, VHF))
    assert "competes" in web.post("/upload", {"text": cabrillo().decode(), "email": address("YU1AB")}).text
    web.set_time(VHF_MONDAY)
    packed = BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        archive.writestr("a.edi", edi())
        archive.writestr("b.edi", edi(band="432 MHz"))
    answer = web.post("/upload", {"email": address("YU1AB"), "category": "MOA"}, {"logs.zip": packed.getvalue()}, JSON)
    assert [(log["category"], log["status"]) for log in answer.json["logs"]] == [
        ("MOA", "accepted"),
        ("MOB", "accepted"),
    ]


def test_the_chosen_category_stands_over_the_header(web):
    assert web.upload(cabrillo(), category="socw")["category"] == "SOCW"
    assert web.upload(cabrillo("YU1CD"), address("YU1CD"), category="CHECKLOG")["status"] == "checklog"


def test_a_log_without_a_category_must_be_given_one_in_the_page(web):
    page = web.post("/check", files={"a.log": cabrillo(category="")})
    assert "needs a category" in page.text
    assert "required" in page.tags("select")[0]


def test_a_faulty_log_that_is_sent_all_the_same_is_kept_and_can_be_mended_in_place(club, web):
    page = web.post("/upload", {"email": address("YU1AB")}, {"YU1AB.log": FAULTY})
    assert "NOT accepted" in page.text and "2017-03-01 1701 YU1AB" in page.text
    assert club.statuses() == [("YU1AB", "rejected")]
    (receipt,) = web.tick()
    assert receipt.kind == "rejected" and "upload it again" in receipt.words
    assert "competes" in web.post("/upload", [*page.hidden, ("text", cabrillo().decode())], {}).text


def test_a_second_click_stores_nothing_more(club, web):
    assert web.upload(cabrillo()) == web.upload(cabrillo())
    assert club.statuses() == [("YU1AB", "accepted")]
    assert len(web.tick()) == 1


def test_a_late_log_is_said_to_be_late_and_is_judged_as_a_mail(club, web):
    club.send_log("YU1CD")
    web.tick(DEADLINE)
    assert "can only be a check log" in web.post("/check", files={"a.log": cabrillo()}).text
    assert web.upload(cabrillo())["status"] == "checklog"
    web.tick(CLAIMED)
    foretold = web.post("/check", files={"a.log": cabrillo("YU7EF")}).text
    assert "not used at all" in foretold and "a check log" not in foretold
    assert web.upload(cabrillo("YU7EF"), address("YU7EF"))["status"] == "ignored"


def test_the_check_foretells_the_fate_of_a_late_log_at_each_stage(club, web):
    web.start(contests=("vidovdan",))
    first, *late = simulated("vidovdan", date(2017, 6, 28), stations=20).logs[:5]
    club.mail(f"{first.call} {first.category}", {first.file_name: first.data}, "2017-06-29T10:00+02:00")
    now, fates = "2017-06-29T11:00+02:00", []
    web.tick(now)
    for log in late:
        club.run("advance", "--now", now)
        said = web.post("/check", files={log.file_name: log.data}).text
        foretold = {"only be a check log": "checklog", "committee lets it in": "held", "only kept": "ignored"}
        fates += [status for words, status in foretold.items() if words in said]
        assert web.upload(log.data, address(log.call))["status"] == fates[-1]
    assert (len(fates), fates[0], fates[-1]) == (4, "checklog", "ignored")


def test_a_good_log_beside_a_bad_one_can_be_sent_at_once(club, web):
    page = web.post("/check", files={"a.log": cabrillo("YU1CD"), "b.log": FAULTY})
    assert "Those with errors will be refused" in page.text and "If you cannot correct it" not in page.text
    web.post("/upload", [*page.hidden, ("email", address("YU1CD"))], {})
    assert sorted(club.statuses()) == [("YU1AB", "rejected"), ("YU1CD", "accepted")]


def test_a_page_names_the_address_to_write_to(club, web):
    web.start(roster="call,club,class,club_station,member\nYU1CD,YU1EFG,1,no,yes\n")
    club.send_log()
    web.tick()
    page = web.post("/upload", {"email": "other@example.org"}, {"a.log": cabrillo()}).text
    assert page.count(f"write to {ROBOT}") == 2 and "this mail" not in page and "this address" not in page


@pytest.mark.parametrize(
    ("fields", "status", "said"),
    [
        ({"email": "yu1ab.example.org"}, 400, "Write it as yu1ab@example.org"),
        ({"email": "yu1ab@example"}, 400, "Write it as yu1ab@example.org"),
        ({"email": "a@example.org\r\nBcc: b@example.org"}, 400, "Write it as yu1ab@example.org"),
        ({"email": ROBOT}, 400, "robot's own address"),
        ({"email": "yu1ab@example.org", "category": "QRP9"}, 400, "Choose one of these: MO, SO"),
    ],
)
def test_a_bad_form_names_the_cause_and_keeps_what_was_typed(club, web, fields, status, said):
    page = web.post("/upload", fields | {"text": cabrillo().decode()}, {})
    assert (page.status, said in page.text) == (status, True)
    assert "1703 YU1AB 599 003 BG YT2GH" in page.text
    assert [each["value"] for each in page.tags("input") if each["name"] == "email"] == [fields["email"]]
    assert said in web.post("/upload", fields, {"a.log": cabrillo()}, JSON).json["error"]
    assert club.statuses() == []


@pytest.mark.parametrize(
    ("files", "said"),
    [
        ({}, "Choose a file"),
        ({"a.log": b""}, "empty"),
        ({"a.pdf": b"%PDF-1.4 \0\1\2"}, "PDF"),
        ({"a.zip": b"PK\3\4x"}, ""),
    ],
)
def test_what_is_no_log_gets_a_page_with_the_form(web, files, said):
    page = web.post("/check", files=files)
    assert said in page.text and page.tags("form")
    assert "ready to send" not in page.text


def test_a_form_that_was_tampered_with_gets_a_page(web):
    page = web.post("/check", {"kept": "no.such.thing"})
    assert (page.status, "load the page anew" in page.text) == (400, True)


def test_a_file_that_kills_the_reader_is_still_kept(club, web, monkeypatch):
    monkeypatch.setattr(uploads, "run_in_sandbox", lambda *_: Crash("fault.reader_died"))
    log = web.upload(cabrillo())
    assert (log["status"], "failed to read" in log["problems"][0]["message"]) == ("rejected", True)
    assert club.run("export", "--log", 1, "--out", "-").stdout_bytes == cabrillo()


def test_the_site_is_live_and_its_folder_is_served(club, web):
    web.upload(cabrillo())
    assert "YU1AB" in web.get(f"/{MARATON}/{DAY}/").text
    assert f"{web.url}/upload?lang=en" in web.get("/").links
    web.tick(CLAIMED)
    assert web.get(f"/{MARATON}/{DAY}").headers["Location"] == f"{web.url}/{MARATON}/{DAY}/"
    assert web.get(f"/{MARATON}/{DAY}/claimed.json").json["entries"][0]["call"] == "YU1AB"
    (club.data / "site" / ".draft").write_text("secret")
    for path in ("/.draft", "/../lock", "/%2e%2e/lock", "/a%00b", "/" + "a" * 5000, "/nothing.html"):
        assert (web.get(path).status, "no such page" in web.get(path).text) == (404, True)


def test_the_language_is_the_clubs_until_the_visitor_chooses(web):
    web.start(language="sr")
    assert "Proveri dnevnik" in web.get("/upload").text
    web.get("/upload?lang=en")
    assert "Check the log" in web.get("/upload").text
    assert web.get("/").tags("html") == [{"lang": "en"}]


def test_healthz_agrees_with_status(club, web):
    def agreed(now):
        web.set_time(now)
        return web.get("/healthz").status, club.run("status", "--now", now, status=None).exit_code

    assert agreed(SATURDAY) == (503, 1)
    web.tick()
    assert agreed(SATURDAY) == (200, 0)
    assert agreed(SUNDAY) == (503, 1)


def test_each_log_has_its_own_choice_of_category(club, web):
    web.start(contests=(VHF,))
    web.set_time(VHF_MONDAY)
    files = {"a.edi": edi(), "b.edi": edi(band="432 MHz"), "c.edi": edi(band="1,3 GHz", section="CHECKLOG")}
    page = web.post("/check", files=files)
    first, _, _ = (each["name"] for each in page.tags("select"))
    web.post("/upload", [*page.hidden, (first, "MOA"), ("email", address("YU1AB"))], {})
    logs = [(log["category"], log["status"]) for log in club.json("logs")]
    assert logs == [("MOA", "accepted"), ("SOB", "accepted"), ("CHECKLOG", "checklog")]


def test_one_category_for_several_logs_leaves_a_check_log_alone(web):
    web.start(contests=(VHF,))
    web.set_time(VHF_MONDAY)
    files = {"a.edi": edi(), "b.edi": edi(band="432 MHz", section="CHECKLOG")}
    logs = web.post("/upload", {"email": address("YU1AB"), "category": "MOA"}, files, JSON).json["logs"]
    assert [log["status"] for log in logs] == ["accepted", "checklog"]


def test_a_choice_stays_with_its_log_and_does_not_pass_to_the_next_file(web):
    def chosen(page):
        return [each["value"] for each in page.tags("option") if "selected" in each]

    page = web.post("/check", files={"a.log": cabrillo()})
    form = [*page.hidden, (page.tags("select")[0]["name"], "CHECKLOG")]
    assert chosen(web.post("/check", form, {})) == ["CHECKLOG"]
    assert chosen(web.post("/check", form, {"a.log": cabrillo(worked=["YU1CD"])})) == []
    assert chosen(web.post("/check", [*form, ("text", cabrillo("YU7EF").decode())], {})) == []


def test_every_file_is_named_on_the_page_in_the_document_and_in_the_receipt(web):
    files = {
        "empty.log": b"",
        "good.log": cabrillo(),
        "scan.pdf": b"%PDF-1.4 \0",
        "more.zip": zipped({"x.dat": b"\0\1"}),
    }
    names, form = ["good.log", "empty.log", "scan.pdf", "x.dat"], {"email": address("YU1AB")}
    for path in ("/check", "/upload"):
        listed = web.post(path, form, files, JSON).json["files"]
        assert [(each["name"], each["accepted"]) for each in listed] == [(name, name == "good.log") for name in names]
    for text in (web.post("/check", form, files).text, web.post("/upload", form, files).text, web.tick()[0].words):
        assert all(name in text for name in names)
        assert "“empty.log” is not used. The file is empty" in text


TYPED = "YU1AB SO\n" + "".join(
    f"10.2.2017. 170{n} CW YU7A{c} 599 00{n} BG 599 005 NS\n" for n, c in enumerate("ABC", 1)
)


@pytest.mark.parametrize(
    ("contest", "now", "data", "day"),
    [
        (MARATON, SATURDAY, cabrillo(day="2017-02-10"), DAY),
        (MARATON, SATURDAY, FAULTY, DAY),
        (MARATON, SATURDAY, TYPED.encode(), DAY),
        (VHF, VHF_MONDAY, edi().replace(b"120303", b"110305").replace(b"20120304", b"20110306"), VHF_DAY),
    ],
)
def test_a_wrong_date_is_called_that_and_can_be_set_on_every_line(club, web, contest, now, data, day):
    web.start(contests=(contest,))
    web.set_time(now)
    page = web.post("/check", files={"YU1AB.txt": data})
    assert "has the wrong date" in page.text and f"Set the date {day}" in page.text and "too late" not in page.text
    (button,) = (each for each in page.tags("button") if each.get("form") == "redate")
    mended = web.post("/check", {button["name"]: button["value"]}, {})
    assert "wrong date" not in mended.text
    web.post("/upload", [*mended.hidden, ("email", address("YU1AB"))], {})
    assert club.statuses("--date", day) == [("YU1AB", "accepted")]


def test_a_mailed_log_with_last_month_s_date_is_headed_so_and_told_this_month_s_deadline(club):
    club.send_log(data=cabrillo(day="2017-02-10"))
    (receipt,) = to_entrants(club.tick(SUNDAY))
    assert receipt.words.startswith("The log has the wrong date") and "is NOT an entry" in receipt.words
    assert "2017-03-13" in receipt.words and "2017-02-13" not in receipt.words


def test_no_date_is_offered_for_a_log_of_several_days(web):
    page = web.post("/check", files={"a.log": FAULTY.replace(b"03-01", b"03-02", 1)})
    assert "has the wrong date" in page.text and "Set the date" not in page.text


def test_the_refusal_of_a_photo_offers_the_grid(web):
    photo = {"log.jpg": b"\xff\xd8\xff\xe0\0\x10JFIF\0" + bytes(100)}
    for path in ("/check", "/upload"):
        assert "/paper" in web.post(path, {"email": address("YU1AB")}, photo).links
    web.club.mail("YU1CD SO", {"YU1CD.jpg": photo["log.jpg"]}, sender=address("YU1CD"))
    assert [f"{web.url}/paper" in each.text for each in to_entrants(web.tick())] == [True, True]


def test_a_mail_s_receipt_names_an_empty_file_and_no_logo(club):
    club.mail("YU1AB SO", {"ssb.log": b"", "YU1AB.log": cabrillo(), "logo.png": b"\x89PNG\r\n\x1a\n" + bytes(50)})
    (receipt,) = to_entrants(club.tick(SUNDAY))
    assert (receipt.kind, "“ssb.log” is not used" in receipt.words, "logo" in receipt.words) == (
        "accepted",
        True,
        False,
    )


@pytest.mark.parametrize("email", [address("YU1AB"), "other@example.org"])
def test_a_receipt_that_is_not_mailed_speaks_of_no_button_and_no_question(club, web, email):
    web.start(hourly_limit=4)
    club.send_log()
    web.upload(cabrillo("YU1CD"), address("YU1CD"))
    web.tick()
    page = web.post("/upload", {"email": email}, {"a.log": cabrillo(worked=["YU1CD"])}).text
    assert "is not mailed" in page and f"send it by mail to {ROBOT}" in page
    assert "button" not in page and "has asked" not in page
