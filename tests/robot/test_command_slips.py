"""The manager's slip in a command harms nothing, and each command says what it did."""

import pytest

from tests.robot.logs import VHF, VHF_DAY, edi
from tests.support.club import (
    CLAIMED,
    CLOSED,
    DAY,
    OFFICIAL,
    SUNDAY,
    UNOFFICIAL,
    cabrillo,
)

pytestmark = pytest.mark.usefixtures("no_site")

WHY = ("--reason", "Checked")


def test_a_mistyped_date_in_a_command_makes_no_edition(club, tmp_path):
    (tmp_path / "a.log").write_bytes(cabrillo())
    assert "rejected" in club.run("import", tmp_path / "a.log", "--date", "2017-10-03", status=1).stdout
    club.run("extend", "--date", "2017-10-03", "--until", "2017-10-20", status=1)
    club.run("extend", "--date", DAY, "--until", "2017-03-20")
    assert [each["date"] for each in club.json("status", status=None)["editions"]] == [str(DAY)]


@pytest.mark.parametrize("band", ["70cm", "70CM", "432", "432 MHz"])
def test_a_band_is_named_as_any_list_shows_it(club, tmp_path, band):
    (tmp_path / "a.edi").write_bytes(edi() + edi(band="432 MHz"))
    club.configure([VHF])
    club.run("import", tmp_path / "a.edi", "--date", VHF_DAY)
    club.run("decide", "checklog", "YU1AB", "--band", band, *WHY)
    club.run("rescore")
    entries = club.json("results")["entries"]
    assert {each["category"]: each["status"] for each in entries} == {"SOA": "ranked", "SOB": "checklog"}


def test_a_decision_on_a_log_says_what_became_of_it(club):
    club.send_log(subject="log")
    club.send_log(arrived=SUNDAY)
    club.tick(SUNDAY)
    assert "is now: superseded" in club.run("decide", "accept", 1, *WHY).stdout
    assert "says this already" in club.run("decide", "accept", 1, *WHY).stdout
    club.run("decide", "refuse", 2, *WHY)
    assert "says this already" in club.run("decide", "refuse", 2, *WHY).stdout


def test_accepting_a_superseded_log_points_to_refusing_the_later_one(club):
    club.send_log()
    club.send_log(data=cabrillo(worked=["YU1CD", "YU7EF", "YT2GH", "YU1IJ"]), arrived=SUNDAY)
    club.tick(SUNDAY)
    assert "`decide refuse`" in club.run("decide", "accept", 1, *WHY, status=1).stderr


def test_the_year_s_diplomas_cannot_be_sent_in_march(club):
    club.send_log()
    club.tick(UNOFFICIAL)
    club.tick(OFFICIAL)
    assert "editions to come" in club.run("awards", "--send", "--now", OFFICIAL, status=1).stderr


def test_an_extension_that_went_too_far_is_taken_back_but_makes_no_log_late(club):
    club.send_log()
    club.tick(SUNDAY)
    club.run("extend", "--until", "2027-03-16", "--now", SUNDAY)
    assert "2017-03-16 24:00" in club.run("extend", "--until", "2017-03-16", "--now", SUNDAY).stdout
    club.run("extend", "--until", "2017-03-12", "--now", SUNDAY, status=1)
    club.run("extend", "--until", "2017-03-14", "--now", CLAIMED, status=1)


def test_advance_does_not_guess_between_two_editions(club):
    april = "2017-04-15T10:00+02:00"
    assert club.json("logs") == []
    club.send_log()
    club.send_log(data=cabrillo(day="2017-04-14"), arrived=april)
    club.tick(april)
    assert "2017-03-10, 2017-04-14" in club.run("advance", "--now", april, status=2).stderr


def test_a_move_in_a_merged_entry_names_only_the_line_that_changed(club):
    club.send_log(subject="YU1AB SOCW")
    club.send_log(subject="YU1AB SOSSB", data=cabrillo(mode="PH"))
    club.tick(CLOSED)
    club.run("decide", "void", "YU1AB", 5, "--log", 2, *WHY)
    said = club.run("decide", "void", "YU1AB", 6, "--log", 2, *WHY).stdout
    assert ("line 5" in said, "line 6" in said) == (False, True)
