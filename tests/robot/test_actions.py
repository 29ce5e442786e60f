"""Whatever the door, a thing that a person does is one action, and a log meets one intake."""

import json
import subprocess
import sys
import zipfile

import pytest

from tests.robot.logs import VHF, VHF_MONDAY, edi
from tests.support import mails
from tests.support.club import CLAIMED, CLOSED, DAY, SUNDAY, UNOFFICIAL, answer, cabrillo, simulated, to_entrants

pytestmark = pytest.mark.usefixtures("no_site")

WHY = ("--reason", "Checked")


def test_a_decision_is_kept_though_nobody_reads_what_it_prints(club):
    month = simulated()
    club.send_all(month)
    club.tick(CLOSED)
    call = month.logs[0].call
    command = [sys.executable, "-m", "robot", "--config", club.config, "decide", "disqualify", call, *WHY]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        process.stdout.close()
        assert b"Traceback" not in process.stderr.read()
    assert club.entries()[call]["status"] == "disqualified"


def test_replay_does_not_get_round_the_committee_s_refusal(club):
    club.send_log()
    club.tick(SUNDAY)
    club.run("decide", "refuse", 1, *WHY)
    club.run("replay", 1, status=1)
    club.run("replay", "--refused")
    club.tick(SUNDAY)
    assert club.statuses() == [("YU1AB", "rejected")]


def test_the_list_of_logs_and_the_results_agree_on_what_is_a_check_log(club):
    club.send_log()
    club.send_log("YU1CD", subject="YU1CD CHECKLOG")
    club.tick(CLOSED)
    club.run("decide", "checklog", "YU1AB", *WHY)
    club.run("decide", "category", "YU1CD", "MO", *WHY)
    assert club.statuses() == [("YU1AB", "checklog"), ("YU1CD", "accepted")]
    assert {call: entry["status"] for call, entry in club.entries().items()} == {"YU1AB": "checklog", "YU1CD": "ranked"}
    club.run("undo", 1)
    assert club.statuses()[0] == ("YU1AB", "accepted")


def test_every_door_unpacks_an_archive(club, tmp_path):
    (tmp_path / "logs").mkdir()
    archive = tmp_path / "logs" / "YU1AB.zip"
    archive.write_bytes(mails.zipped({"YU1AB.log": cabrillo()}))
    edition = ("--contest", "yu-kt-maraton", "--date", DAY)
    assert club.json("check", archive, *edition)["qso_count"] == 3
    assert [log["status"] for log in club.json("import", archive, *edition)] == ["accepted"]
    assert [entry["call"] for entry in club.json("score", archive.parent, *edition)["entries"]] == ["YU1AB"]


def test_the_sender_of_an_imported_log_hears_of_its_refusal(club, tmp_path):
    (tmp_path / "a.log").write_bytes(cabrillo(worked=[]))
    club.run("import", tmp_path / "a.log", "--date", DAY, "--sender", "yu1ab@example.org", "--now", SUNDAY, status=1)
    reply = answer(club)
    assert (reply.kind, reply.to) == ("rejected", "yu1ab@example.org")


def test_extending_a_future_edition_does_not_make_it_the_default(club):
    club.send_log()
    club.tick(CLOSED)
    club.run("extend", "--until", "2017-04-20", "--date", "2017-04-14", "--now", CLOSED)
    assert club.json("results")["date"] == str(DAY)
    assert str(DAY) in club.run("hold", "--now", CLOSED).stdout


def test_a_late_log_keeps_its_answer_in_the_second_in_which_logs_are_published(club):
    club.send_log()
    club.tick(CLOSED)
    club.send_log("YU1CD", CLAIMED)
    assert [each.kind for each in to_entrants(club.tick(CLAIMED))] == ["checklog"]
    club.run("rescore", "--now", CLAIMED)
    club.tick(UNOFFICIAL)
    assert club.statuses() == [("YU1AB", "accepted"), ("YU1CD", "checklog")]


@pytest.mark.parametrize("action", [("decide", "refuse", 1, *WHY), ("advance",), ("hold",), ("rescore", "--notify")])
def test_a_preview_stores_and_sends_nothing(club, action):
    club.send_all(simulated())
    club.tick(UNOFFICIAL)

    def state():
        commands = (("logs",), ("decisions",), ("outbox",), ("results",), ("status", "--now", UNOFFICIAL))
        return [json.loads(club.run(*command, "--json", status=None).stdout) for command in commands]

    before = state()
    assert club.run(*action, "--preview", "--now", UNOFFICIAL).stdout
    assert state() == before


def test_a_preview_shows_the_moves_that_the_action_then_makes(club):
    month = simulated()
    club.send_all(month)
    club.tick(CLOSED)
    action = ("decide", "disqualify", month.logs[0].call, *WHY, "--author", "YU1ZZ")
    previewed = club.run(*action, "--preview").stdout
    assert "disqualified" in previewed
    assert club.run(*action).stdout == previewed
    assert [each["author"] for each in club.json("decisions")] == ["YU1ZZ"]


def test_the_edi_logs_of_an_edition_are_exported_as_one_bundle(club, tmp_path):
    club.configure([VHF])
    club.mail("YU1AB SOA", {"a.edi": edi()}, VHF_MONDAY)
    club.tick(VHF_MONDAY)
    club.run("export", "--edi", "--out", tmp_path / "bundle.zip")
    with zipfile.ZipFile(tmp_path / "bundle.zip") as bundle:
        assert [bundle.read(name) for name in bundle.namelist()] == [edi()]
