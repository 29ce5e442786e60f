"""A month from the mailbox to the reports, on each IMAP server."""

import json
import re
from datetime import timedelta

import pytest

from tests.support import mails
from tests.support.club import (
    CLAIMED,
    CLOSED,
    DAY,
    DEADLINE,
    MANAGER,
    MARATON,
    OFFICIAL,
    SATURDAY,
    SUNDAY,
    UNOFFICIAL,
    address,
    at,
    cabrillo,
    kinds,
    simulated,
    to_entrants,
)

EDITIONS = {
    MARATON: "2017-03-10",
    "sumadija-kup": "2011-12-16",
    "vidovdan": "2017-06-28",
    "oktobarsko-uhf": "2012-10-06",
    "martovsko-vhf": "2012-03-03",
}


def test_a_month_from_mailbox_to_reports(club_on_each_server):
    club, month = club_on_each_server, simulated(error_rate=0.05)
    club.configure(roster=month.roster_csv)
    just_in_time, just_late, *early = month.logs
    club.send_all(month._replace(logs=early))
    replies = club.tick(SUNDAY)
    assert kinds(to_entrants(replies)) == {"accepted": len(early)}
    assert club.tick(SUNDAY) == []

    club.send_all(month._replace(logs=[just_in_time]), at(DEADLINE) - timedelta(seconds=30))
    club.send_all(month._replace(logs=[just_late]), at(DEADLINE) + timedelta(seconds=30))
    sent = club.tick(CLOSED)
    assert [(each.to, each.kind) for each in to_entrants(sent)] == [
        (address(just_in_time.call), "accepted"),
        (address(just_late.call), "checklog"),
    ]
    (results,) = (each for each in sent if each.to == MANAGER and each.kind == "notice")
    assert all(log.call in results.text for log in month.logs)
    assert club.entries()[just_in_time.call]["status"] == "ranked"
    assert club.entries()[just_late.call]["status"] == "checklog"

    assert to_entrants(club.tick(CLAIMED)) == []
    reports = to_entrants(club.tick(UNOFFICIAL))
    assert sorted(each.to for each in reports) == sorted(address(log.call) for log in month.logs)
    assert kinds(reports) == {"report": len(month.logs)}
    assert club.tick(UNOFFICIAL) == []
    assert to_entrants(club.tick(OFFICIAL)) == []
    assert club.json("status", "--now", OFFICIAL)["editions"][0]["stage"] == "official"

    club.imap.client.select_folder("INBOX", readonly=True)
    assert len(club.imap.client.search("UNSEEN")) == len(month.logs)


@pytest.mark.parametrize("contest", EDITIONS)
def test_mailed_logs_score_as_the_same_files_in_a_folder(club, tmp_path, contest):
    """One mailbox serves all five, and no log says which it is for."""
    day = at(f"{EDITIONS[contest]}T00:00+00:00")
    field = simulated(contest, day.date(), stations=16, error_rate=0.05)
    club.configure([*(name for name in EDITIONS if name != contest), contest], roster=field.roster_csv)
    (tmp_path / "logs").mkdir()
    for log in field.logs:
        (tmp_path / "logs" / log.file_name).write_bytes(log.data)
    club.send_all(field, day + timedelta(days=2))

    sent = to_entrants(club.tick(day + timedelta(days=30)))

    edition = ("--contest", contest, "--date", day.date())
    by_folder = club.json("score", tmp_path / "logs", *edition, "--roster", tmp_path / "roster.csv")
    assert club.json("results", *edition) == by_folder
    assert kinds(sent)["accepted"] + kinds(sent)["checklog"] == len(field.logs)
    assert kinds(sent)["report"] == len({log.call for log in field.logs})


def test_mail_from_before_since_is_left_alone(club_on_each_server):
    club = club_on_each_server
    club.configure(since="2017-03-12")
    club.send_log("YU1AB", SATURDAY)
    club.send_log("YU1CD", SUNDAY)
    assert [each.to for each in club.tick(SUNDAY)] == [address("YU1CD")]
    club.configure(since="2017-03-11")
    assert [each.to for each in club.tick(SUNDAY)] == [address("YU1AB")]


def test_since_is_the_day_of_the_first_run_and_stays_so(club):
    club.configure(since="")
    club.send_log("YU1AB", SATURDAY)
    assert club.tick(SUNDAY) == []
    club.send_log("YU1CD", SUNDAY)
    club.tick("2017-03-13T12:00+01:00")
    assert club.statuses() == [("YU1CD", "accepted")]


def test_lateness_goes_by_the_server_and_not_by_the_date_header(club):
    club.send_log("YU1AB", CLOSED, headers={"Date": "Sat, 11 Mar 2017 10:00:00 +0100"})
    club.send_log("YU1CD", SUNDAY, headers={"Date": "Sat, 11 Mar 2028 10:00:00 +0100"})
    club.tick(CLOSED)
    assert (
        club.json("logs", "--contest", MARATON, "--date", DAY)[0].items()
        >= {
            "call": "YU1CD",
            "category": "SO",
            "status": "accepted",
            "received": "2017-03-12T09:00:00+00:00",
        }.items()
    )
    assert club.statuses()[1] == ("YU1AB", "checklog")


def test_a_robot_that_was_off_catches_up_in_order(club):
    month = simulated()
    club.send_all(month)
    sent = to_entrants(club.tick("2017-03-25T12:00+01:00"))
    assert [each.kind for each in sent] == ["accepted"] * len(month.logs) + ["report"] * len(month.logs)
    (edition,) = club.json("status", "--now", "2017-03-25T12:00+01:00")["editions"]
    # The appeal window runs from the actual publication.
    assert (edition["stage"], at(edition["due"])) == ("unofficial", at("2017-03-31T00:00+02:00"))


def test_nothing_is_on_the_site_before_its_stage(club):
    month = simulated(error_rate=0.2)
    club.send_all(month)

    def site():
        return b"".join(path.read_bytes() for path in (club.data / "site").rglob("*") if path.is_file())

    club.tick(CLOSED)
    assert month.logs[0].call.encode() in site()
    first_qso = re.compile(rb"QSO: +\d+ \w+ [\d-]+ \d{4} +" + month.logs[0].call.encode())
    assert not first_qso.search(site())
    assert not list((club.data / "site").rglob("*.zip"))
    club.tick(CLAIMED)
    assert first_qso.search(site())
    assert b"busted" not in site()
    club.tick(UNOFFICIAL)
    (published,) = (club.data / "site").rglob("results.json")
    assert [entry["score"] for entry in json.loads(published.read_bytes())["entries"]] == [
        entry["score"] for entry in club.entries().values()
    ]


def test_the_site_command_runs_at_each_stage_and_again_after_a_failure(club):
    club.configure(end='[site]\nfolder = "www"\ncommand = \'test ! -e broken && ls "$LOGROBOT_SITE" >> uploads\'')
    club.send_log()
    club.tick(CLOSED)
    club.tick(CLOSED)
    assert (club.folder / "uploads").read_text().count("index.html") == 1
    (club.folder / "broken").touch()
    assert kinds(club.tick(CLAIMED, status=1))["alert"] == 1
    (club.folder / "broken").unlink()
    assert club.tick(CLAIMED) == []
    assert (club.folder / "uploads").read_text().count("index.html") == 2


def test_originals_come_back_byte_for_byte_under_a_harmless_name(club, tmp_path):
    log = simulated().logs[0]
    data = log.data.decode().encode("utf-16")
    raw = club.mail(f"{log.call} {log.category}", {"=cmd() ..\\..\\<script>.log": data})
    club.tick(SUNDAY)
    (tmp_path / "out").mkdir()
    club.run("export", "--log", 1, "--out", tmp_path / "out")
    club.run("export", "--mail", 1, "--out", tmp_path / "out")
    saved = {path.name: path.read_bytes() for path in (tmp_path / "out").iterdir()}
    assert saved == {"1-_script_.log": data, "mail-1.eml": raw}
    assert mails.read(club.run("export", "--sent", 1, "--out", "-").stdout_bytes)["X-Logrobot"] == "accepted"
    assert "There is no log 7" in club.run("export", "--log", 7, status=1).stderr


@pytest.mark.parametrize(
    ("day", "deadline"), [("2017-07-14", "2017-07-17T22:00+00:00"), ("2017-01-13", "2017-01-16T23:00+00:00")]
)
def test_the_deadline_is_local_midnight_in_summer_and_in_winter(club_on_each_server, day, deadline):
    club = club_on_each_server
    for call, seconds in (("YU1AB", -1), ("YU1CD", 0)):
        club.send_log(call, at(deadline) + timedelta(seconds=seconds), cabrillo(call, day=day))
    club.tick(at(deadline) + timedelta(hours=2))
    assert club.statuses() == [("YU1AB", "accepted"), ("YU1CD", "checklog")]
