"""The manager changes the rules or the list of contests while logs are in."""

from importlib.resources import files

import pytest

from tests.support.club import (
    CLOSED,
    MARATON,
    OFFICIAL,
    SUNDAY,
    UNOFFICIAL,
    answer,
    cabrillo,
    to_entrants,
)

pytestmark = pytest.mark.usefixtures("no_site")


def change_rules(club, old="", new=""):
    built_in = files("scoring").joinpath(f"contests/{MARATON}.toml").read_text("utf-8")
    (club.folder / "own.toml").write_text(built_in.replace(old, new), "utf-8")
    club.configure(["own.toml"])


def test_an_answer_about_a_contest_that_was_removed_holds_up_no_mail(club):
    club.send_log()
    club.send_log(sender="stranger@example.org")
    sent = to_entrants(club.tick(UNOFFICIAL))
    club.configure(["vidovdan"])
    for each in sent:
        club.reply(each, "DA", UNOFFICIAL)
    assert [each.kind for each in to_entrants(club.tick(OFFICIAL))] == ["notice"] * len(sent)


def test_the_day_from_which_a_contest_was_moved_leaves_no_trace(club):
    table = "Vreme Znak Predato Primljeno\n" + "".join(f"17:3{n} YU{n}CD 599 00{n} BG 599 004 NS\n" for n in (1, 2, 3))
    arrived, closed = "2017-06-29T10:00+02:00", "2017-07-08T10:00+02:00"
    club.configure(["vidovdan"])
    club.mail("YU1AB 1", {"a.log": cabrillo(day="2017-06-23")}, arrived)
    assert answer(club, arrived).kind == "rejected"
    club.configure(["vidovdan"], end="dates = [2017-06-23]")
    club.run("replay", "--refused", "--now", arrived)
    club.mail("YU1EF 1", {"YU1EF.txt": table}, arrived, sender="yu1ef@example.org")
    club.tick(arrived)
    assert club.statuses("--date", "2017-06-23") == [("YU1AB", "checklog"), ("YU1EF", "checklog")]  # Without YU1ADO.
    assert not [matter for matter in club.matters(arrived) if matter["key"].startswith("log-")]
    scored = [each.message["Subject"] for each in club.tick(closed) if each.kind == "notice"]
    assert scored == ["[logrobot] Deadline passed: Vidovdan, 2017-06-23"]


def test_a_log_that_new_rules_make_late_is_told_so(club):
    change_rules(club)
    club.send_log()
    club.tick(SUNDAY)
    change_rules(club, 'weekday = "monday"', 'weekday = "saturday"\ntime = "09:00"')
    told = answer(club)
    assert (told.kind, "changed the deadline" in told.words) == ("checklog", True)


def test_nobody_is_ranked_in_a_category_that_the_rules_have_lost(club):
    change_rules(club)
    club.send_log(subject="YU1AB MO", data=cabrillo(category="MULTI-OP"))
    club.tick(SUNDAY)
    change_rules(club, 'id = "MO"', 'id = "KLUB"')
    club.tick(CLOSED)
    assert club.entries()["YU1AB"]["category"] == "KLUB"
