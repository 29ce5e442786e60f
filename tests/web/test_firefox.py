"""The browser's stories in Firefox. LOGROBOT_FIREFOX may name another one, such as 115, the last for Windows 7."""

import os
import re
import shutil

import pytest
from marionette_driver import By, Keys, Wait
from marionette_driver.marionette import Marionette

from tests.support.club import CLOSED, IN_WINDOW, address, cabrillo
from tests.support.web import free_port
from tests.web.story import RESTORE, play_to_the_appeal

QSO = ("time", "call", "received0", "received1", "received2")
# Firefox must ask nothing of the network by itself.
OFFLINE = {"network.dns.disabled": True, "network.proxy.type": 0}


@pytest.fixture(scope="module")
def firefox(tmp_path_factory):
    program = os.environ.get("LOGROBOT_FIREFOX") or shutil.which("firefox-esr")
    if not program:
        missing = pytest.fail if os.environ.get("CI") == "true" else pytest.skip
        missing("Firefox is not installed: apt-get install firefox-esr")
    folder = tmp_path_factory.mktemp("firefox")
    options = {"port": free_port(), "headless": True, "workspace": str(folder), "gecko_log": str(folder)}
    driver = Marionette(bin=program, app="fxdesktop", prefs=OFFLINE, **options)
    try:
        driver.start_session()
        yield driver
    finally:
        driver.cleanup()


class Browser:
    """Each test's web has a port of its own, and so a storage of its own."""

    def __init__(self, driver, url):
        self.driver, self.url = driver, url

    def open_tab(self, path):
        tab = self.driver.open(type="tab", focus=True)["handle"]
        self.driver.switch_to_window(tab)
        self.driver.navigate(path if path.startswith("http") else self.url + path)
        return tab

    def find(self, selector):
        return self.driver.find_element(By.CSS_SELECTOR, selector)

    def values(self, name):
        script = "return [...document.getElementsByName(arguments[0])].map((each) => each.value).filter(Boolean)"
        return self.driver.execute_script(script, [name])

    def said(self):
        # A script gives None when its page is left meanwhile.
        return " ".join((self.driver.execute_script("return document.body?.innerText") or "").split())

    def wait_for(self, words):
        is_loaded = "return document.readyState === 'complete'"
        waiting = Wait(self.driver, 60)
        waiting.until(lambda _: words in self.said() and self.driver.execute_script(is_loaded), message=words)

    def press(self, label, then):
        self.driver.find_element(By.XPATH, f"(//button|//a)[starts-with(normalize-space(), '{label}')]").click()
        self.wait_for(then)

    def type_station(self, call):
        self.find("[name=own_call]").send_keys(call)
        self.find("[name=category] [value=SO]").click()
        self.find(".head [name=sent2]").send_keys("BG")

    def type_qso(self, number, *values):
        for name, value in zip(QSO, values, strict=False):
            if name != "received0":  # It fills itself in.
                self.find(f"[aria-label='QSO {number}'] [name={name}]").send_keys(value + Keys.TAB)


@pytest.fixture
def browser(firefox, web):
    first = firefox.window_handles[0]
    yield Browser(firefox, web.url)
    for tab in set(firefox.window_handles) - {first}:
        firefox.switch_to_window(tab)
        firefox.close()
    firefox.switch_to_window(first)


def test_a_file_is_checked_as_it_is_chosen_gets_its_date_and_is_sent(club, browser):
    (file := club.folder / "YU1AB.log").write_bytes(cabrillo(day="2017-02-10"))
    browser.open_tab("/upload")
    browser.find("#log").send_keys(str(file))
    browser.wait_for("The log has the wrong date")
    browser.press("Set the date 2017-03-10", "ready to send")
    browser.find("select [value=SOCW]").click()
    browser.find("#email").send_keys(address("YU1AB") + Keys.ENTER)
    browser.wait_for("Log accepted")
    assert [(log["category"], log["status"]) for log in club.json("logs")] == [("SOCW", "accepted")]


def test_a_paper_log_gets_rows_and_marks_outlives_a_reload_and_is_sent_and_opened_again(club, browser):
    browser.open_tab("/paper")
    browser.type_station("yu1ab")
    browser.type_qso(10, "1701", "YU1CD", "599", "4", "NS")
    browser.type_qso(11, "1835", "YU7EF", "59", "5", "NS")
    browser.driver.refresh()
    assert browser.values("call") == ["YU1CD", "YU7EF"]
    assert "outside the contest" in browser.find(".qso [role=alert]").text
    browser.find(".qso [aria-invalid=true]").clear()
    browser.type_qso(11, "1735")
    assert browser.values("mode") == ["CW", "SSB"]
    assert browser.values("received0") == ["599", "59"]
    browser.press("Check the log", "Send the log")
    browser.find("#email").send_keys(address("YU1AB"))
    browser.press("Send the log", "Log accepted")
    receipt = browser.driver.current_window_handle
    browser.open_tab("/paper")
    assert (club.statuses(), browser.values("call")) == ([("YU1AB", "accepted")], [])
    browser.driver.switch_to_window(receipt)
    browser.press("Open it again", "Your station")
    assert browser.values("call") == ["YU1CD", "YU7EF"]


def test_a_second_tab_wipes_no_draft_and_the_deadline_takes_none(web, browser):
    second, first = browser.open_tab("/paper"), browser.open_tab("/paper")
    browser.type_station("YU1AB")
    browser.type_qso(1, "1701", "YU1CD", "599", "4", "NS")
    browser.driver.switch_to_window(second)
    browser.type_station("YU7EF")
    browser.driver.switch_to_window(first)
    web.set_time(CLOSED)
    browser.driver.refresh()
    assert (browser.values("own_call"), browser.values("call")) == (["YU1AB"], ["YU1CD"])
    browser.driver.close()
    browser.driver.switch_to_window(second)
    browser.type_qso(1, "17")
    browser.open_tab("/paper")
    assert (browser.values("own_call"), browser.values("call")) == (["YU1AB"], ["YU1CD"])
    browser.driver.find_element(By.ID, "clear").click()
    browser.driver.switch_to_alert().accept()
    browser.driver.refresh()
    assert browser.values("call") == []


def test_a_member_logs_in_restores_a_qso_and_undoes_it(club, web, browser):
    play_to_the_appeal(web)
    before = club.entries()["YU1AB"]["score"]
    browser.open_tab(re.search(r"http\S+", club.run("login", "--now", IN_WINDOW).output)[0])
    browser.press("Log in", "Log out")
    browser.driver.navigate(web.url + RESTORE)
    assert "Who would move" in browser.said()
    browser.press("Confirm", "is recorded")
    assert club.entries()["YU1AB"]["score"] > before
    browser.press("Undo this decision", "Who would move")
    browser.press("Confirm", "undone")
    assert club.entries()["YU1AB"]["score"] == before
