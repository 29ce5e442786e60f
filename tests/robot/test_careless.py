"""Ordinary mistakes of entrants and of the manager. None may lose a log or get an untrue answer."""

import shlex
from importlib.resources import files

import pytest

from tests.robot.logs import VHF, VHF_DAY, VHF_MONDAY, edi
from tests.support.club import (
    CLAIMED,
    CLOSED,
    DAY,
    MANAGER,
    MARATON,
    OFFICIAL,
    ROBOT,
    SATURDAY,
    SUNDAY,
    UNOFFICIAL,
    answer,
    cabrillo,
    to_entrants,
)

WHY = ("--reason", "Checked")


def test_thanks_for_a_receipt_is_not_told_that_no_log_was_found(club):
    club.send_log()
    club.reply(answer(club), "Hvala, 73", SUNDAY)
    assert club.tick(SUNDAY) == []
    club.mail("YU1CD SO", text="Dnevnik je u prilogu")
    assert answer(club).text.startswith("No log was found")


def test_a_pasted_log_is_taken_beside_an_attached_summary(club):
    club.mail("YU1AB SO", {"YU1AB.sum": cabrillo(worked=())}, text=cabrillo().decode())
    reply = answer(club)
    assert (reply.kind, "“YU1AB.sum” has no QSOs" in reply.words) == ("accepted", True)


def test_a_file_that_is_left_out_is_the_first_thing_said(club):
    club.configure([VHF])
    club.mail("YU1AB SOA", {"a.edi": edi(), "b.edi": edi(worked=["YU1ZZ"])}, VHF_MONDAY)
    words = answer(club, VHF_MONDAY).words
    assert words.index("is not used") < words.index("QSOs read: 3")


@pytest.mark.parametrize("arrived", [SATURDAY, CLOSED])
def test_a_log_of_the_whole_year_is_for_its_latest_edition(club, arrived):
    """February and fifty other days each have more QSOs than March."""
    days = ["2017-02-10", *(f"2016-{month:02}-{day}" for month in range(1, 11) for day in range(20, 25))]
    logs = (cabrillo(day=day, worked=["YU1CD", "YU7EF", "YT2GH", "YU1IJ"]).decode() for day in days)
    earlier = "".join(line for log in logs for line in log.splitlines(True) if line.startswith("QSO"))
    club.send_log(data=cabrillo(extra=earlier), arrived=arrived)
    assert "YU KT Maraton, 2017-03-10" in answer(club, arrived).words


def test_a_log_with_last_month_s_dates_is_put_before_the_manager_until_the_right_one_comes(club):
    club.send_log(data=cabrillo(day="2017-02-10"))
    club.tick(SUNDAY)
    (matter,) = club.matters(SUNDAY)
    assert "has sent none for that day" in matter["text"]
    club.send_log(arrived=SUNDAY)
    club.tick(SUNDAY)
    assert club.matters(SUNDAY) == []


def test_a_refused_correction_says_which_log_stands_but_not_to_a_stranger(club):
    club.send_log()
    club.send_log(data=cabrillo(day="2017-03-09"))
    club.send_log(subject="log", data=cabrillo(worked=["YU1CD"]), sender="stranger@example.org")
    sent = club.tick(SUNDAY)
    _, own, strange = to_entrants(sent)
    assert "(receipt 1) still stands" in own.words
    assert "stands" not in strange.words
    (digest,) = (each for each in sent if each.to == MANAGER)
    assert "not from the address known for this call, yu1ab@example.org" in digest.words


def test_a_log_of_other_dates_is_accepted_only_with_a_shift_and_never_over_a_good_one(club):
    club.send_log()
    club.send_log(data=cabrillo(day="2017-03-09"))
    club.send_log("YU1ZZ", data=cabrillo("YU1ZZ", day="2017-03-09"))
    club.tick(CLOSED)
    alone, beside_good = (matter["commands"] for matter in club.matters(CLOSED))
    assert [shlex.split(command)[3] for command in beside_good] == ["export", "dismiss"]
    club.run(*shlex.split(alone[0])[3:])
    assert {qso["verdict"] for qso in club.entries()["YU1ZZ"]["qsos"]} == {"unverified"}


def test_nobody_is_asked_to_send_again_what_would_be_ignored(club):
    club.send_log()
    club.tick(CLAIMED)
    club.send_log("YU1CD", CLAIMED, subject="log")
    words = answer(club, CLAIMED).words
    assert ("no longer used" in words, "What to send" in words) == (True, False)


def test_a_check_log_after_the_official_results_is_told_that_it_changes_nothing(club):
    club.configure([VHF])
    club.mail("YU1AB SOA", {"a.edi": edi()}, VHF_MONDAY)
    club.tick("2012-03-14T10:00+01:00")
    club.tick("2012-04-01T10:00+02:00")
    club.mail("YU1CD SOA", {"a.edi": edi("YU1CD")}, "2012-04-02T10:00+02:00", sender="yu1cd@example.org")
    assert "does not change them" in answer(club, "2012-04-02T10:00+02:00").words
    assert list(club.entries()) == ["YU1AB"]


def test_a_log_passed_on_from_the_robot_s_own_mailbox_leaves_the_call_free(club):
    club.send_log(sender=ROBOT)
    club.send_log(arrived=SUNDAY)
    assert answer(club).kind == "accepted"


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
    assert "`decide refuse`" in club.run("decide", "accept", 1, *WHY, status=1).stderr
    club.run("decide", "refuse", 2, *WHY)
    assert "already" in club.run("decide", "refuse", 2, *WHY, status=1).stderr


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


def change_rules(club, old="", new=""):
    built_in = files("scoring").joinpath(f"contests/{MARATON}.toml").read_text("utf-8")
    (club.folder / "own.toml").write_text(built_in.replace(old, new), "utf-8")
    club.configure(["own.toml"])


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


def test_a_move_in_a_merged_entry_names_only_the_line_that_changed(club):
    club.send_log(subject="YU1AB SOCW")
    club.send_log(subject="YU1AB SOSSB", data=cabrillo(mode="PH"))
    club.tick(CLOSED)
    club.run("decide", "void", "YU1AB", 5, "--log", 2, *WHY)
    said = club.run("decide", "void", "YU1AB", 6, "--log", 2, *WHY).stdout
    assert ("line 5" in said, "line 6" in said) == (False, True)
