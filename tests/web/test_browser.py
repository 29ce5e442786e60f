"""The pages as people use them, in Chromium."""

import re
from contextlib import suppress

import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import Error

from tests.support.club import DAY, IN_WINDOW, MANAGER, MARATON, address, cabrillo, to_entrants
from tests.web.story import LOST_LINE, RESTORE, play_to_the_appeal

FAULTY = cabrillo().replace(b"2017-03-10", b"2017-03-01")
PHONE = {"width": 390, "height": 800}
EITHER_WAY = pytest.mark.parametrize("script", [True, False], ids=["with JavaScript", "without"])


def press(page, name, role="button"):
    with page.expect_navigation():
        page.get_by_role(role, name=name).first.click()


def said(page):
    return " ".join(page.locator("body").inner_text().split())


def choose(page, data, script=True):
    """With JavaScript, a file is checked as soon as it is chosen."""
    with page.expect_navigation():
        page.set_input_files("#log", {"name": "YU1AB.log", "mimeType": "text/plain", "buffer": data})
        if not script:
            page.click("#check")


def type_qso(page, number, *values):
    row = page.get_by_role("group", name=f"QSO {number}", exact=True)
    for name, value in zip(("time", "call", "received0", "received1", "received2"), values, strict=True):
        row.locator(f"[name={name}]").fill(value)
        page.keyboard.press("Tab")
    return row


@EITHER_WAY
def test_a_faulty_log_is_mended_in_the_page_and_sent_and_its_receipt_comes_by_mail(club, web, open_page, script):
    page = open_page("/upload", java_script_enabled=script)
    choose(page, FAULTY, script)
    assert "The log has the wrong date" in said(page)
    text = page.get_by_label("The log's text")
    text.fill(text.input_value().replace("2017-03-01", "2017-03-10"))
    press(page, "Check again")
    assert ("ready to send: YU1AB" in said(page), club.statuses()) == (True, [])
    page.get_by_label("Category").select_option("SOCW")
    page.get_by_label("Your mail address").fill(address("YU1AB"))
    with page.expect_navigation():
        page.keyboard.press("Enter")
    assert "Log accepted" in said(page)
    (receipt,) = web.tick()
    assert (receipt.to, receipt.kind, "SOCW" in receipt.text) == (address("YU1AB"), "accepted", True)


def test_a_file_that_is_too_large_is_named_before_it_is_sent_and_what_was_typed_stays(open_page):
    page = open_page("/upload")
    page.fill("#text", "typed")
    page.set_input_files("#log", {"name": "film.mp4", "mimeType": "video/mp4", "buffer": bytes(19 << 20)})
    assert "more than 18 MB" in page.get_by_role("alert").inner_text()
    assert page.input_value("#text") == "typed"


@EITHER_WAY
def test_a_paper_log_is_typed_in_and_sent(club, web, open_page, script):
    page = open_page("/upload", java_script_enabled=script)
    press(page, "Type in a paper log", "link")
    page.fill("[name=own_call]", "yu1ab")
    page.select_option("[name=category]", "SO")
    page.fill(".head [name=sent2]", "BG")
    type_qso(page, 1, "1701", "yu1cd", "599", "4", "NS")
    second = type_qso(page, 2, "1735", "YU7", "59", "12", "NS")
    if script:
        page.reload()
    else:
        press(page, "Check the log")
    filled = [second.locator(f"[name={name}]").input_value() for name in ("call", "mode", "sent0", "sent1")]
    assert filled == ["YU7", "SSB", "59", "002"]
    assert [each.get_attribute("name") for each in page.locator("[aria-invalid=true]").all()] == ["call"]
    second.locator("[name=call]").fill("YU7EF")
    press(page, "Check the log")
    page.get_by_label("Your mail address").fill(address("YU1AB"))
    press(page, "Send the log")
    assert club.statuses() == [("YU1AB", "accepted")]
    assert "1735 YU1AB 59 002 BG YU7EF 59 12 NS" in " ".join(
        club.run("export", "--log", 1, "--out", "-").output.split()
    )
    page.goto("/paper")
    assert page.input_value("[name=own_call]") == ""


@EITHER_WAY
def test_a_member_logs_in_restores_a_qso_undoes_it_and_answers_the_appeal(club, web, open_page, script):
    play_to_the_appeal(web)
    before = club.entries()["YU1AB"]["score"]
    page = open_page("/committee/", java_script_enabled=script, viewport=PHONE)
    page.get_by_label("Your mail address").fill(MANAGER)
    press(page, "Mail me a link")
    (mail,) = web.tick()
    page.goto(re.search(r"http\S+/login/\S+", mail.text)[0])
    press(page, "Log in")
    press(page, "Open the mail", "link")
    appeal = page.url
    assert "I copied YU1CD right" in said(page)
    press(page, "YU1CD", "link")
    assert [each.inner_text().split()[0] for each in page.locator("mark").all()] == ["007", "001"]
    press(page, "Count the QSO", "link")
    assert ("Who would move" in said(page), club.json("decisions")) == (True, [])
    page.get_by_label("The reason").fill("Heard on the recording")
    press(page, "Confirm")
    assert club.entries()["YU1AB"]["score"] > before and f"By {MANAGER}" in said(page)
    press(page, "Undo this decision", "link")
    press(page, "Confirm")
    assert club.entries()["YU1AB"]["score"] == before
    page.goto(appeal)
    page.get_by_label("The answer").fill("The other log has 001.")
    press(page, "Reject the appeal")
    press(page, "Confirm")
    (answer,) = to_entrants(web.tick())
    assert (answer.to, "The other log has 001." in answer.words) == (address("YU1AB"), True)


def findings(page):
    """Lists axe-core's serious findings, and whatever is wider than a phone's screen."""
    violations = Axe().run(page).response["violations"]
    serious = [each for each in violations if each["impact"] in ("serious", "critical")]
    found = [(page.url, each["id"], each["nodes"][0]["html"]) for each in serious]
    return found + [(page.url, "too wide")] * page.evaluate("document.documentElement.scrollWidth > innerWidth")


def test_no_page_has_a_serious_fault_of_accessibility_or_is_wider_than_a_phone(club, web, open_page):
    web.start(roster="call,club,class,club_station,member\nYU1AB,YU1EFG,1,no,yes\n")
    page, found = open_page("/upload", viewport=PHONE), []

    def visit(*paths):
        for path in paths:
            assert page.goto(path).ok, path
            found.extend(findings(page))

    visit("/", f"/{MARATON}/{DAY}/", "/committee/login", "/paper", "/upload")
    for data in (FAULTY, cabrillo("YU5IJ", ("YU1CD", "YU1CD"))):
        choose(page, data)
        found += findings(page)
    page.fill("#email", address("YU5IJ"))
    press(page, "Send the log")
    found += findings(page)
    play_to_the_appeal(web)
    visit(f"/{MARATON}/{DAY}/", "/calls/YU1AB.en.html", club.run("login", "--now", IN_WINDOW).output.strip())
    press(page, "Log in")
    tabs = ("", "logs", "editions", "mail", "roster", "outbox", "history", "logs/2", f"logs/2/lines/{LOST_LINE}")
    parts = ("mail/5", "editions/1", "editions/1/stations/YU1AB", "editions/1/diplomas", "editions/1/references")
    visit(*(f"/committee/{each}" for each in (*tabs, *parts)), RESTORE.replace("target=1", "target=2"))
    press(page, "Confirm")
    assert found + findings(page) == []


def test_back_and_reload_after_sending_show_the_pages_again_and_nobody_else_sees_the_receipt(club, open_page):
    page = open_page("/upload")
    choose(page, cabrillo())
    page.fill("#email", address("YU1AB"))
    press(page, "Send the log")
    receipt = page.url
    page.reload()
    assert "Log accepted" in said(page) and "received already" not in said(page)
    page.go_back()
    assert "ready to send" in said(page)
    assert club.statuses() == [("YU1AB", "accepted")]
    other = open_page("/upload")
    assert (other.goto(receipt).status, "YU1AB" in said(other)) == (404, False)


def test_back_and_reload_after_a_decision_do_not_offer_it_again(club, web, open_page):
    play_to_the_appeal(web)
    page = open_page(club.run("login", "--now", IN_WINDOW).output.strip())
    press(page, "Log in")
    page.goto("/committee/decide/void?target=2&value=6")
    press(page, "Confirm")
    done = page.url
    page.reload()
    assert "Decision 1 is recorded" in said(page)
    page.go_back()
    assert ("Decision 1 says this already" in said(page), page.get_by_role("button", name="Confirm").count()) == (
        True,
        0,
    )
    page.goto("/committee/decide/shift?target=2")
    page.fill("#minutes", "1")
    page.locator("[value=preview]").click()
    press(page, "Confirm")
    page.go_back()
    assert "If you confirm" in said(page)
    page.go_forward()
    press(page, "Log out")
    page.go_back()
    with suppress(Error):
        page.go_back()
    assert "If you confirm" not in said(page)
    assert ("Decision" in said(open_page(done)), len(club.json("decisions"))) == (False, 2)


def test_a_local_time_is_marked_as_it_is_typed_and_the_mode_follows_its_correction(open_page):
    page = open_page("/paper")
    type_qso(page, 1, "1701", "YU1CD", "599", "4", "NS")
    row = type_qso(page, 2, "18:35", "YU7EF", "59", "5", "NS")
    assert "outside the contest's periods (17:00–17:59 UTC)" in row.get_by_role("alert").inner_text()
    type_qso(page, 2, "17:35", "YU7EF", "59", "5", "NS")
    assert (row.locator("[name=mode]").input_value(), row.locator("[aria-invalid], [role=alert]").count()) == ("SSB", 0)


def test_a_calls_page_keeps_its_headings_on_a_phone(web, open_page):
    play_to_the_appeal(web)
    page = open_page("/calls/YU1AB.en.html", viewport=PHONE)
    heading, score = (page.locator(each).first.bounding_box() for each in ("th.figure", "td.figure"))
    assert (heading["x"], heading["width"]) == (score["x"], score["width"])
