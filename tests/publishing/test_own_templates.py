"""A club's layout template that is outdated or broken gives way to the shipped one, and the manager is told once."""

import re

import pytest

from robot.system.resources import TEMPLATES
from robot.text.jinja import environment, forget_templates
from robot.text.style import Style, take_passed_over
from robot.text.template_parts import lacking_parts
from tests.support.club import MANAGER, SATURDAY, SUNDAY, to_entrants
from tests.support.web import free_port, serving

LAYOUTS = [
    path.relative_to(TEMPLATES).as_posix()
    for folder in ("mail", "site", "web")
    for path in sorted((TEMPLATES / folder).rglob("*.*"))
]


def copy(folder, name, old="", new=""):
    """Gives the club a copy of a shipped template, with a regular expression replaced."""
    text, changes = re.subn(old, new, (TEMPLATES / name).read_text("utf-8"))
    assert changes
    (folder / name).parent.mkdir(parents=True, exist_ok=True)
    (folder / name).write_text(text, "utf-8")


def test_a_true_copy_of_any_template_lacks_nothing(tmp_path):
    for name in LAYOUTS:
        copy(tmp_path, name)
    assert not [name for name in LAYOUTS if lacking_parts(environment(None, False), tmp_path, name)]


@pytest.mark.parametrize(
    ("name", "old", "new", "lacking"),
    [
        ("mail/report.jinja", "appeal_button", "none", "appeal_button"),
        ("mail/receipt_body.jinja", "ownership", "older", "ownership"),
        ("mail/ui.html", r"macro small_buttons\(", "macro older(", "macro small_buttons"),
        ("site/base.html", r"block title", "block older", "block title"),
        ("web/upload.html", r'name="log"', 'name="older"', 'name="log"'),
    ],
)
def test_what_a_copy_lacks_is_named(tmp_path, name, old, new, lacking):
    copy(tmp_path, name, old, new)
    assert lacking_parts(environment(None, False), tmp_path, name) == [lacking]


def test_a_copy_may_draw_a_button_in_its_own_way(tmp_path):
    copy(tmp_path, "mail/report.jinja", r"ui\.button\(appeal_button, w\)", "appeal_button.href")
    assert not lacking_parts(environment(None, False), tmp_path, "mail/report.jinja")


def test_a_fault_that_is_not_the_clubs_is_not_hidden(tmp_path):
    with pytest.raises(Exception, match="undefined"):
        Style(overrides=tmp_path).render("mail/frame.txt", {}, escape=False)
    assert not take_passed_over(tmp_path)


def test_the_shipped_mail_goes_and_the_manager_is_told_once_for_each_content(club):
    def alerts_after_a_log(call, now):
        forget_templates()  # As the service does before each tick.
        club.send_log(call)
        sent = club.tick(now)
        assert len(to_entrants(sent)) == 1
        assert "old look" not in to_entrants(sent)[0].text
        return [each.words for each in sent if each.to == MANAGER and each.kind == "alert"]

    club.configure(top='templates = "own"')
    copy(club.folder / "own", "mail/receipt_body.jinja", r"(?s).+", "old look")
    (alert,) = alerts_after_a_log("YU1AB", SATURDAY)
    assert "receipt_body.jinja lacks what this version's template has: categories, ownership." in alert
    assert not alerts_after_a_log("YU1CD", SUNDAY)
    with (club.folder / "own/mail/receipt_body.jinja").open("a") as file:
        file.write("{# Mended in vain. #}")
    assert len(alerts_after_a_log("YU1EF", SUNDAY)) == 1


def test_the_upload_page_is_served_and_doctor_tells_of_it(club):
    club.configure(top='templates = "own"', end=f'[web]\nlisten = "127.0.0.1:{free_port()}"')
    copy(club.folder / "own", "web/upload.html", "<form", "{{ a_value_that_is_gone }}<form")
    told = [each for each in club.json("doctor")["checks"] if each["check"] == "templates"]
    assert [each["status"] for each in told] == ["warning"]
    assert re.search(r"upload\.html, line \d+: .*a_value_that_is_gone", told[0]["message"])
    with serving(club, top='templates = "own"') as web:
        web.set_time(SUNDAY)
        assert web.get("/upload").status == 200
    (alert,) = (each for each in club.tick(SUNDAY) if each.kind == "alert")
    assert "upload.html" in alert.words
