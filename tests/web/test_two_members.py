"""Two members at once, each in a browser of their own: nobody undoes a colleague's work without being told."""

import pytest

from tests.support.club import CLOSED, DAY, IN_WINDOW, MANAGER, MARATON, UNOFFICIAL, cabrillo
from tests.web.story import CALLS, whole_log

pytestmark = pytest.mark.usefixtures("no_site")

MEMBER = "member@example.org"
OVERRULE = "I have read this: do it all the same"


def press(page, name, role="button"):
    with page.expect_navigation():
        page.get_by_role(role, name=name).first.click()
    return " ".join(page.locator("body").inner_text().split())


def confirm(page, reason=""):
    if reason:
        page.fill("#words", reason)
    return press(page, "Confirm")


@pytest.fixture
def members(club, web, open_page):
    """Sends the logs and a stranger's, and opens a page of the console for each member."""
    web.start(manager=f'committee = ["{MEMBER}"]')
    for call in CALLS:
        club.send_log(call, data=whole_log(call))

    def at_time(now, *paths):
        web.tick(now)
        pages = []
        for member, path in zip((MANAGER, MEMBER), paths, strict=True):
            page = open_page(club.run("login", "--member", member, "--now", now).output.strip())
            press(page, "Log in")
            page.goto(f"/committee/decide/{path}")
            pages.append(page)
        return pages

    return at_time


def stage(club):
    return club.json("status", "--now", IN_WINDOW, status=None)["editions"][0]["stage"]


def in_force(club):
    return [
        (each["action"], each["what"], each["author"]) for each in club.json("decisions") if each["state"] == "in force"
    ]


@pytest.mark.parametrize(
    ("first", "told"), [("hold?target=1", "put on hold"), ("disqualify?target=1", "Too much power")]
)
def test_an_open_preview_does_not_publish_after_a_colleague_has_acted(club, members, first, told):
    one, other = members(UNOFFICIAL, first, "advance?target=1&value=unofficial")
    confirm(one, "Too much power" * first.startswith("disqualify"))
    said = confirm(other)
    assert (stage(club), told in said, f"{MANAGER} did this" in said) == ("unofficial", True, True)


def test_overruling_a_refusal_is_a_second_step_that_replaces_it(club, members):
    club.send_log(data=cabrillo(worked=["YU1CD"]), sender="other@example.org", arrived="2017-03-11T11:00+01:00")
    one, other = members(CLOSED, "refuse?target=5", "accept?target=5")
    confirm(one, "Not his address")
    said = confirm(other, "A new address")
    assert MANAGER in said and "Not his address" in said
    assert in_force(club) == [("refuse", "log 5", MANAGER)]
    assert "It replaces decision 1" in press(other, "All the same: ", "link")
    press(other, OVERRULE)
    assert in_force(club) == [("accept", "log 5", MEMBER)]
    assert [each["state"] for each in club.json("decisions")] == ["replaced", "in force"]
    press(other, "Undo this decision", "link")
    confirm(other)
    assert in_force(club) == [("refuse", "log 5", MANAGER)]


def test_two_categories_do_not_both_stand(club, members):
    one, other = members(CLOSED, "category?target=1&value=SOCW", "category?target=1&value=MO")
    confirm(one, "Only CW")
    assert "Only CW" in confirm(other)
    press(other, "All the same: ", "link")
    press(other, OVERRULE)
    assert in_force(club) == [("category", "MO", MEMBER)]


def test_an_extension_shows_the_deadline_who_moves_and_whose_it_shortens(club, web, members):
    club.send_log("YU5IJ", CLOSED, cabrillo("YU5IJ", CALLS))
    path = f"extend?contest={MARATON}&date={DAY}&time=24:00&day=2017-03-"
    one, other = members(CLOSED, f"{path}20", f"{path}17")
    shown = one.locator("main").inner_text()
    assert "2017-03-13 24:00" in shown and "YU5IJ" in shown
    confirm(one)
    assert f"{MANAGER} did this" in confirm(other)
    assert f"shortens the extension that {MANAGER} gave" in press(other, "All the same: ", "link")
    assert club.json("status", "--now", CLOSED)["editions"][0]["deadline"] == "2017-03-20T23:00:00+00:00"


def test_a_button_does_not_get_round_the_console_nor_the_console_a_button(club, web, members):
    club.send_log(data=cabrillo(worked=["YU1CD"]), sender="other@example.org", arrived="2017-03-11T11:00+01:00")
    (mail,) = (each for each in web.tick(CLOSED) if each.to == MANAGER and "Deadline passed" in each.message["Subject"])
    _, page = members(CLOSED, "hold?target=1", "refuse?target=5")
    confirm(page, "Not his address")
    club.press(mail, "accept", 5, arrived=CLOSED)
    (answer,) = (each for each in web.tick() if each.to == MANAGER)
    assert MEMBER in answer.words and "Not his address" in answer.words
    assert in_force(club) == [("refuse", "log 5", MEMBER)]
    page.goto("/committee/decide/accept?target=5")
    club.press(answer, "accept", 5, arrived=CLOSED)
    web.tick()
    assert f"{MANAGER} did this" in press(page, OVERRULE)
    assert in_force(club) == [("accept", "log 5", MANAGER)]
