import json
import os
import pty
import subprocess
import sys

import pytest
from click.testing import CliRunner

from robot.cli import cli
from robot.demo.simulation import simulate
from tests.judging.builder import MARATON, MARCH, edition_of

DAY = "2027-06-28"
EDITION = ("--contest", MARATON, "--date", DAY)
SIMULATION = simulate(edition_of(MARATON), 14, error_rate=0.05)
FIRST = SIMULATION.logs[0]


def run(*arguments):
    return CliRunner().invoke(cli, [*map(str, arguments)], catch_exceptions=False)


@pytest.fixture
def folder(tmp_path):
    (tmp_path / "logs/deeper").mkdir(parents=True)
    for log in SIMULATION.logs:
        (tmp_path / "logs" / ("deeper" if log is FIRST else "") / log.file_name).write_bytes(log.data)
    (tmp_path / "logs/roster.csv").write_bytes(SIMULATION.roster_csv)
    return tmp_path / "logs"


@pytest.fixture
def log(folder):
    return folder / "deeper" / FIRST.file_name


def test_check_without_a_contest(log):
    done = run("check", log, "--json")
    expected = {"accepted": True, "format": "cabrillo", "call": FIRST.call, "qso_count": FIRST.data.count(b"QSO:")}
    assert (done.exit_code, json.loads(done.stdout)) == (0, expected | {"problems": []})


def test_check_shows_the_claimed_score(log):
    (claimed,) = json.loads(run("check", log, *EDITION, "--json").stdout)["claimed"]
    assert f"Category MO. The score by this log alone: {claimed['score']}" in run("check", log, *EDITION).stdout
    assert "Dnevnik je prihvaćen" in run("check", log, *EDITION, "--language", "sr").stdout


@pytest.mark.parametrize(("contest", "day", "said"), [(MARCH, DAY, "EDI"), (MARATON, "2027-07-09", "2027-06-28")])
def test_check_refuses_by_the_contests_rules(log, contest, day, said):
    done = run("check", log, "--contest", contest, "--date", day, "--json")
    document = json.loads(done.stdout)
    assert (done.exit_code, document["accepted"], document["problems"][0]["severity"]) == (1, False, "error")
    assert said in document["problems"][0]["message"]


@pytest.mark.parametrize("data", [b"", b"Dear manager", b"%PDF-1.4", bytes(range(256))])
def test_check_refuses_what_is_no_log(tmp_path, data):
    (tmp_path / "file").write_bytes(data)
    done = run("check", tmp_path / "file", *EDITION)
    assert (done.exit_code, done.stdout.splitlines()[0]) == (1, "The log is refused.")


def test_check_shows_how_it_understood_a_table(tmp_path, log):
    rows = (f"17:0{n} YU{n}CD 599 00{n} CA 599 01{n} NS" for n in range(1, 8))
    (tmp_path / "YU1AB.txt").write_text("\n".join(rows))
    shown = " ".join(run("check", tmp_path / "YU1AB.txt", *EDITION).stdout.split())
    assert "2027-06-28 17:05 CW YU5CD 599 5 CA 599 15 NS" in shown
    assert "YU6CD" not in shown
    assert "as they were understood" not in run("check", log).stdout


@pytest.mark.parametrize(("language", "told"), [("en", "the class of YU1AB is 'LLL'"), ("sr", "klasa")])
def test_score_tells_what_to_check_in_the_roster(folder, language, told):
    (folder / "roster.csv").write_text("call,club,class,club_station,member\nYU1AB,YU1EFG,lll,no,yes\n")
    done = run("score", folder, *EDITION, "--roster", folder / "roster.csv", "--language", language, "--json")
    assert done.exit_code == 0
    assert told in done.stderr


def test_check_warns_of_a_missing_category(log):
    log.write_bytes(FIRST.data.replace(b"CATEGORY: MO", b""))
    assert "MO, SO, SOCW" in run("check", log, *EDITION).stdout


@pytest.mark.parametrize(
    ("options", "said"),
    [
        (("--contest", MARATON), "--date"),
        (("--contest", "maraton", "--date", DAY), MARATON),
        (("--contest", MARATON, "--date", "28.6."), "2027-03-12"),
    ],
)
def test_wrong_usage(folder, log, options, said):
    for done in (run("check", log, *options), run("score", folder, *options)):
        assert (done.exit_code, done.stdout, said in done.stderr) == (2, "", True)


def test_score_as_json(folder):
    done = run("score", folder, *EDITION, "--roster", folder / "roster.csv", "--json")
    document = json.loads(done.stdout)
    entry = next(each for each in document["entries"] if each["call"] == FIRST.call)
    assert (done.exit_code, done.stderr, document["contest"], document["date"]) == (0, "", MARATON, DAY)
    assert len(document["entries"]) == 14
    assert entry.keys() >= {"category", "status", "place", "score", "percent"}
    assert entry["qsos"][0].keys() == {"file", "line", "call", "verdict", "points"}
    assert entry["qsos"][0]["file"] == f"deeper/{FIRST.file_name}"
    assert document["clubs"][0].keys() == {"club", "place", "score"}


def test_score_prints_standings_clubs_and_flags(folder):
    printed = run("score", folder, *EDITION, "--roster", folder / "roster.csv").stdout
    assert all(text in printed for text in ("MO: Multi operator", "100.00", "Clubs", "For the committee", FIRST.call))


def test_score_names_what_it_leaves_out_and_goes_on(folder):
    (folder / "logo.png").write_bytes(b"\x89PNG\r\n\x1a\n" + bytes(50))
    (folder / "vhf.edi").write_bytes(simulate(edition_of(MARCH), seed=5).logs[0].data)
    (folder / os.fsdecode(b"z-\xe8.log")).write_bytes(FIRST.data.replace(b"2027-06-28", b"2027-05-14"))
    done = run("score", folder, *EDITION, "--json")
    entries = json.loads(done.stdout)["entries"]
    left_out = {line.split()[0] for line in done.stderr.splitlines() if "is left out" in line}
    assert left_out == {"logo.png", "vhf.edi", "roster.csv", f"deeper/{FIRST.file_name}"}
    assert {qso["verdict"] for each in entries for qso in each["qsos"] if qso["file"][0] == "z"} == {"out_of_period"}
    assert (done.exit_code, len(entries), "2027-05-14" in done.stderr) == (0, 14, True)


def test_score_writes_a_site_and_does_not_read_it_back(folder):
    first, again = (run("score", folder, *EDITION, "--json", "--out", folder / "site") for _ in range(2))
    assert (again.stdout, again.stderr) == (first.stdout, first.stderr)
    assert any(FIRST.call in page.read_text("utf-8") for page in (folder / "site").rglob("*.html"))


def test_score_says_so_when_there_is_no_log(tmp_path):
    done = run("score", tmp_path, *EDITION, "--json")
    assert (json.loads(done.stdout)["entries"], "no log" in done.stderr) == ([], True)


def in_own_process(*arguments, **streams):
    script = "import atexit, sys; atexit.register(lambda: print(*sys.modules)); from robot.cli import main; main()"
    return subprocess.run(
        [sys.executable, "-c", script, *map(str, arguments)], stdout=subprocess.PIPE, check=True, **streams
    )


def test_neither_command_imports_the_robot(folder, log):
    for arguments in (("check", log), ("score", folder)):
        modules = set(in_own_process(*arguments, *EDITION).stdout.decode().splitlines()[-1].split())
        assert "scoring.judgement" in modules
        assert modules.isdisjoint({"sqlalchemy", "jinja2", "imapclient", "aiosmtplib", "rich", "robot.mail"})


def test_progress_shows_on_a_terminal(folder):
    screen, terminal = pty.openpty()
    in_own_process("score", folder, *EDITION, "--json", stderr=terminal)
    shown = os.read(screen, 1 << 16)
    os.close(screen)
    os.close(terminal)
    assert b"Reading the logs" in shown
