"""A club that starts the robot after an edition's deadline, and first tries it with a log of that edition."""

import pwd
from datetime import date
from pathlib import Path
from types import SimpleNamespace

import pytest

from robot.club.config import load_config
from robot.club.health import forgotten_contests
from robot.setup.parsers import read_path
from tests.support.club import MANAGER, MARATON, address, cabrillo, kinds, to_entrants

NOVEMBER, DECEMBER = date(2017, 11, 10), date(2017, 12, 8)
START, NEXT_DAY = "2017-12-20T10:00+01:00", "2017-12-21T10:00+01:00"
LATER, AFTER_APPEALS = "2018-01-02T10:00+01:00", "2018-01-09T10:00+01:00"
CALLS = ("YU1AB", "YU1CD", "YU7EF")
TABLE = "Kategorija SO\nPlasman;Znak;Ukupno\n1.;YU1AB;2.000\n2.;YU1CD;1.500\n"


def try_it(club, day=DECEMBER, **options):
    club.send_log("YU1AB", START, cabrillo(day=day), **options)
    return club.tick(START)


def stages(club, now):
    return {each["date"]: each["stage"] for each in club.json("status", "--now", now, status=None)["editions"]}


def enter(club, day, now=START):
    (club.folder / "table.csv").write_text(TABLE)
    club.run("import-results", club.folder / "table.csv", "--date", day, "--now", now)


def import_logs(club, now):
    for call in CALLS:
        (club.folder / f"{call}.log").write_bytes(
            cabrillo(call, [each for each in CALLS if each != call], day=DECEMBER)
        )
    said = club.run("import", *club.folder.glob("*.log"), "--date", DECEMBER, "--now", now).output
    # So few logs confirm too little.
    club.run("rescore", "--date", DECEMBER, "--now", now)
    club.run("go-on", "--date", DECEMBER, "--now", now, status=None)
    return said


def saying(sent, words):
    (mail,) = (each for each in sent if words in each.words)
    return mail


def test_a_test_log_publishes_nothing_and_imported_logs_get_the_proof_and_the_time_for_appeals(club):
    try_it(club)
    assert stages(club, START) == {str(DECEMBER): "closed"}
    assert "nothing to publish" in club.run("status", "--now", START).output
    assert "nothing to publish" in club.run("advance", "--now", START, status=1).output
    club.run("extend", "--until", "2017-12-30", "--preview", "--now", START)
    club.tick(LATER)

    said = import_logs(club, LATER)
    assert "2 stations get no report" in said
    assert "report-to" in said
    proof = saying(club.tick(LATER), "The year lacks these editions")
    assert f"season --contest {MARATON} --year 2017" in proof.words
    (edition,) = club.json("status", "--now", LATER)["editions"]
    assert (edition["stage"], edition["due"][:10]) == ("unofficial", "2018-01-07")

    receipt = next(log["receipt"] for log in club.json("logs") if log["call"] == "YU1CD")
    club.run("report-to", receipt, "--to", address("YU1CD"), "--now", LATER)
    assert [(each.kind, each.to) for each in to_entrants(club.tick(LATER))] == [("report", address("YU1CD"))]


def test_a_refused_log_s_edition_is_in_nobody_s_way_and_names_nobody(club):
    enter(club, NOVEMBER)
    assert "rejected" in kinds(try_it(club, subject="test", sender=MANAGER))
    assert [call for call, _ in club.statuses("--date", DECEMBER)] == ["YU1AB"]
    assert club.json("results")["date"] == str(NOVEMBER)
    assert "from a table" in club.run("status", "--now", START).output
    club.mail("A question", arrived=NEXT_DAY, sender=MANAGER, text="When is the next contest?")
    (letter,) = (each for each in club.tick(NEXT_DAY) if each.kind == "letter")
    assert "YU1AB" not in letter.message["Subject"]
    (digest,) = (each for each in club.tick(LATER) if each.kind == "digest")
    assert "2017-12-08" not in digest.words
    assert "YU1AB" not in digest.words
    assert stages(club, LATER)[str(DECEMBER)] == "closed"


def test_a_table_is_entered_beside_a_late_log_and_taken_back(club):
    try_it(club)
    enter(club, DECEMBER)
    assert [each["call"] for each in club.json("season")["entries"]] == ["YU1AB", "YU1CD"]
    club.mail("A question", arrived=NEXT_DAY, text="Why is my score so low?")
    assert "letter" in kinds(club.tick(NEXT_DAY))
    club.run("import-results", "--undo", "--date", DECEMBER, "--now", NEXT_DAY)
    club.tick(NEXT_DAY)
    assert (stages(club, NEXT_DAY), club.statuses()) == ({str(DECEMBER): "closed"}, [("YU1AB", "checklog")])


def test_an_empty_edition_does_not_hold_up_the_year_and_the_roster_brings_a_diploma_home(club):
    roster = "call,email\nYU1AB,\nYU1CD,{}\nYU7EF,\n"
    club.configure(roster=roster.format(""))
    try_it(club, NOVEMBER)
    import_logs(club, LATER)
    club.run("advance", "--preview", "--now", LATER)
    club.tick(LATER)
    club.tick(AFTER_APPEALS)
    (task,) = (each for each in club.matters(AFTER_APPEALS) if each["kind"] == "incomplete_year")
    assert (str(NOVEMBER) in task["text"], "--year 2017" in task["text"]) == (True, True)
    club.run("close-year", "--now", AFTER_APPEALS)
    assert "to order" in saying(club.tick(AFTER_APPEALS), "awards --send").words.lower()

    club.configure(roster=roster.format(address("YU1CD")))
    club.run("awards", "--send", "--now", AFTER_APPEALS)
    sent = club.tick(AFTER_APPEALS)
    assert [each.to for each in sent if each.kind == "diploma"] == [address("YU1CD")]
    assert "to order" not in saying(sent, "no further order").words.lower()


def test_a_former_member_is_told_that_the_address_is_not_on_the_committee(club):
    club.configure(manager='committee = ["old@example.org"]')
    club.mail("A question", arrived=START, text="When is the next contest?")
    (letter,) = (each for each in club.tick(START) if each.to == "old@example.org" and each.kind == "letter")
    club.configure()
    club.press(letter, "dismiss", arrived=START)
    assert saying(club.tick(START), "no longer on the committee").to == "old@example.org"


@pytest.mark.parametrize("command", ["check", "score", "import", "import-results", "roster", "restore"])
def test_a_file_in_a_closed_folder_is_not_said_to_be_missing(club, monkeypatch, command):
    stat = Path.stat

    def closed(path, **options):
        if path.name == "t.csv":
            raise PermissionError
        return stat(path, **options)

    monkeypatch.setattr(Path, "stat", closed)
    options = ("--contest", MARATON, "--date", DECEMBER) * (command not in ("roster", "restore"))
    assert "Copy it to /tmp" in club.run(command, "t.csv", *options, status=2).output
    assert "does not exist" in club.run(command, "other.csv", *options, status=2).output


def test_under_sudo_a_tilde_is_the_person_s_home(tmp_path, monkeypatch):
    (tmp_path / "roster.csv").touch()
    monkeypatch.setenv("HOME", str(tmp_path / "root"))
    monkeypatch.setenv("SUDO_USER", "ana")
    monkeypatch.setattr(pwd, "getpwnam", lambda _: SimpleNamespace(pw_dir=str(tmp_path)))
    assert (read_path(tmp_path, "~/roster.csv"), read_path(tmp_path, "~/new")) == ("roster.csv", "root/new")


def test_an_empty_edition_that_an_earlier_release_carried_on_still_ends(club, monkeypatch):
    with monkeypatch.context() as earlier:
        earlier.setattr("robot.tasks.gate.is_empty", lambda *_: False)
        try_it(club)
    assert stages(club, START) == {str(DECEMBER): "unofficial"}
    assert to_entrants(club.tick(LATER)) == []
    assert stages(club, LATER) == {str(DECEMBER): "official"}


def test_an_empty_edition_does_not_keep_its_contest_in_the_configuration(club):
    try_it(club)
    club.configure(["vidovdan"])
    assert [each.severity for each in forgotten_contests(load_config(club.config))] == ["warning"]
