"""A club that ran release 1.0.0 upgrades, and loses nothing. Only the public interface is used here.

The fixtures are what the release wrote (see `make_fixtures.py`). When a test fails, mend the code and not them.
"""

import json
import re
from datetime import date, timedelta
from operator import attrgetter

import pytest
from pypdf import PdfReader

import scoring
from tests.release.installation import (
    IN_APPEAL,
    MARATON,
    NOW,
    OFFICIAL,
    OPEN,
    Installation,
    differences,
    logrobot,
    month,
    words,
)
from tests.support.club import cabrillo, to_entrants

SOON = "2017-02-11T12:05+01:00"

ANSWERS = Installation.answers()
RESULTS = ("results", *month(OFFICIAL))
SEASON = ("season", *MARATON, "--year", "2016")


def assert_as_published(club):
    for command in (RESULTS, SEASON):
        assert not list(differences(ANSWERS[command], club.json(*command)))


@pytest.fixture
def old(club):
    installation = Installation(club.folder, club.imap, club.smtp)
    installation.load_dump()
    return installation


def test_official_results_and_the_year_stay_as_published(old):
    """The month holds QSOs that the release judged wrongly, so scoring it again with a mended judge would show."""
    assert_as_published(old)
    old.tick(SOON)
    old.run("site", "--now", SOON)
    old.tick("2017-03-01T12:00+01:00")
    assert_as_published(old)


def test_a_tick_sends_no_old_mail_again(old):
    """The mailbox still holds every mail, under new numbers."""
    for which in old.recorded("originals.json"):
        if which.startswith("--mail"):
            old.deliver(old.run("export", *which.split(), "--out", "-"), NOW)
    before = old.statuses(*month(OPEN))
    (notice,) = old.tick(SOON)
    assert notice.button("rescore")  # Today's code would judge the official month otherwise, which is told once.
    assert old.tick(SOON) == []
    assert old.statuses(*month(OPEN)) == before
    assert to_entrants(old.tick("2017-02-12T12:00+01:00")) == []


def test_the_open_month_goes_on(old):
    receipts = {log["status"]: log["receipt"] for log in old.json("logs", *month(OPEN))}
    assert receipts.keys() == {"superseded", "accepted", "held", "rejected"}
    for status in ("held", "rejected"):
        old.run("decide", "accept", receipts[status], "--reason", "It is the station's own", "--now", SOON)
    old.send_log("YU7RD", SOON, (old.folder / "logs" / "YU7RD.log").read_bytes())
    sent = old.tick("2017-02-16T00:01+01:00")
    entries = old.entries(*month(OPEN))
    assert entries.keys() == {"YU1KA", "YU1KB", "YT2MC", "YU7RD"}
    assert all(entry["status"] == "ranked" for entry in entries.values())
    assert entries["YU1KB"]["score"] > 0
    assert {each.to for each in sent if each.kind == "report"} >= {"yu1ka@example.org", "yu7rd@example.org"}


def test_the_open_appeal_is_answered_and_its_month_becomes_official(old):
    old.run("answer", 2, "--rejected", "--text", "The multipliers are right.", "--now", SOON)
    (answer,) = to_entrants(old.tick(SOON))
    assert answer.to == "yu7rd@example.org"
    assert "The multipliers are right." in answer.words
    later = "2017-02-17T12:00+01:00"
    old.tick(later)
    stages = {each["date"]: each["stage"] for each in old.json("status", "--now", later)["editions"]}
    assert stages.get(IN_APPEAL, "official") == "official"
    page = old.folder / "public" / "yu-kt-maraton" / IN_APPEAL / "index.html"
    assert "Zvanični rezultati" in page.read_text("utf-8")


def test_the_configuration_is_used(old, monkeypatch):
    old.tick("2017-02-12T05:00+01:00")
    old.run("site", "--now", "2017-02-12T05:01+01:00")
    assert (old.folder / "uploaded.txt").exists()
    assert (old.folder / "public" / "logo.png").exists()
    assert list((old.folder / "copies").glob("*.sqlite"))
    monkeypatch.setenv("ROBOT_TOKEN", "token")
    assert json.loads(logrobot("--config", old.folder / "other-keys.toml", "logs", "--json"))


def test_the_club_s_words_are_in_receipts_and_reports(old):
    old.send_log("YU5TF", SOON, cabrillo("YU5TF", day=OPEN))
    old.send_log("YU1KA", SOON, cabrillo("YU1KA", day=OPEN), "Dnevnik")
    replies = {each.kind: each.words for each in to_entrants(old.tick(SOON))}
    assert "The club has your log" in replies["accepted"]
    assert "Klub je primio Vaš dnevnik" in replies["accepted"]
    assert re.search(r"The club waits for it until [^{]*2017", replies["rejected"])
    assert re.search(r"The club keeps your log no\. \d+", replies["rejected"])
    report = next(each.words for each in old.tick("2017-02-16T00:01+01:00") if each.kind == "report")
    assert re.search(r"Club report for \w+ in YU KT Maraton of [^{]*2017", report)
    assert re.search(r"The club hears appeals until [^{]*2017", report)
    assert "The club's tables: https://example.org/results" in report


def test_the_club_s_words_are_on_the_site_and_the_diplomas(old):
    old.run("site", "--now", SOON)
    site = " ".join(path.read_text("utf-8") for path in (old.folder / "public").rglob("*") if path.suffix == ".html")
    for sentence in ("Published by the club.", "The club received 8 logs.", "Klub sabira najboljih 9."):
        assert sentence in site
    assert any("#9c2737" in path.read_text("utf-8") for path in (old.folder / "public").rglob("*.css"))
    old.run("awards", *month(OFFICIAL), "--out", "diplomas")
    (diploma,) = (old.folder / "diplomas").glob("*YU1KB*.pdf")
    text = words(PdfReader(diploma).pages[0].extract_text())
    assert re.search(r"za odlično \d\. mesto", text)
    assert "u klupskoj grupi" in text
    assert "za klub" in text


def test_the_club_s_rules_file_is_used(old):
    edition = scoring.Edition(scoring.load_rules(str(old.folder / "klupski-kup.toml")), date(2017, 3, 17))
    start = edition.start + timedelta(minutes=1)
    log = f"START-OF-LOG: 3.0\nCALLSIGN: YU1KA\nCATEGORY: A\nQSO: 3540 CW {start:%Y-%m-%d %H%M} YU1KA 599 001 BG "
    (old.folder / "kup.log").write_text(f"{log}YU7RD 599 001 NS\nEND-OF-LOG:\n")
    cup, now = ("--contest", "klupski-kup", "--date", "2017-03-17"), "2017-03-18T12:00+01:00"
    (taken,) = old.json("import", "kup.log", *cup, "--now", now)
    assert (taken["status"], taken["qso_count"]) == ("accepted", 1)


def test_the_python_api_keeps_its_names(old):
    edition = scoring.Edition(scoring.load_rules("yu-kt-maraton"), date.fromisoformat(OFFICIAL))
    assert edition.start < edition.end < edition.deadline
    submissions = []
    for each in ANSWERS["logs", *month(OFFICIAL)]:
        data = old.run("export", "--log", each["receipt"], "--out", "-")
        reading = scoring.read_log(data=data, edition=edition, file_name=each["file"])
        assert (reading.accepted, reading.format) == (True, "cabrillo")
        (log,) = reading.logs
        list(scoring.log_problems(edition=edition, log=log, file_name=each["file"]))
        submissions.append(scoring.Submission(file=each["file"], log=log, category=None, late=False, sequence=0))
    roster = scoring.read_roster((old.folder / "roster.csv").read_bytes())
    results = scoring.judge(edition=edition, submissions=submissions, roster=roster)
    line = next(line for entry in results.entries for line in entry.lines if line.reason)
    problem = scoring.read_log(b"").problems[0]
    for value, names in (
        (log, "call band locator qsos"),
        (log.qsos[0], "line call band mode minute sent received"),
        (problem, "code severity line values"),
        (results.entries[0], "call category status place percent score reason lines"),
        (line, "qso verdict points reason partner"),
        (results.clubs[0], "club place score"),
    ):
        attrgetter(*names.split())(value)
    assert isinstance(problem, scoring.Problem)
    assert isinstance(line.reason, scoring.Problem)
    assert isinstance(results, scoring.Results)
    assert len(json.loads(scoring.results_json(results))["entries"]) == len(submissions)
    with pytest.raises(scoring.InputError):
        scoring.load_rules("no-such-contest")
