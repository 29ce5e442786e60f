"""What was published stays, whatever today's code, files, rules or roster would make of it."""

import shutil

import pytest

from robot.club.config import load_config
from robot.club.context import open_context
from robot.editions.inputs import inputs_of
from robot.editions.moves import moves
from robot.editions.published import published_results, readable_inputs
from robot.editions.run_document import read_document
from robot.editions.runs import latest_run, trial_run
from robot.reports.entrant import Publication, Reports
from scoring.score.document import results_json
from tests.publishing.history import HOME, days_after, official_maraton, play_edition, site_files, sql
from tests.publishing.making import ENGLISH, flat
from tests.support.club import DAY, MARATON, simulated

LATER = days_after(DAY, 21).isoformat()
DECEMBER = DAY.replace(month=12, day=8)


def tables(club, *also):
    """Writes the site from nothing, and returns every table of it."""
    shutil.rmtree(club.data / "site")
    club.run("site", "--now", LATER)
    names = (".csv", ".json", f"{HOME}/index.html", "2017/index.html", "records/index.html", *also)
    return {name: content for name, content in site_files(club).items() if name.endswith(names) or "calls/" in name}


def read_otherwise(club, call, change):
    """Changes a stored file, which is what a reader that reads it otherwise amounts to."""
    for key, data in sql(club, "SELECT sha256, data FROM blobs JOIN submissions ON blob = sha256 WHERE call = ?", call):
        sql(club, "UPDATE blobs SET data = ? WHERE sha256 = ?", b"".join(change(data.splitlines(keepends=True))), key)
    shutil.rmtree(club.data / "cache")


def as_of_an_older_release(club):
    sql(club, "UPDATE runs SET judgement = NULL")


def published_report(club, call):
    """Returns a station's report and who would move by today's code, having checked that the stored one is shown."""
    with open_context(load_config(club.config), write=False) as context:
        (edition,) = context.store.editions.of_contests(context.config.contests)
        results, run = published_results(context, edition), latest_run(context, edition)
        assert read_document(results_json(results)) == read_document(run.document)
        letter = Reports(results, ENGLISH).letter(call, Publication("official"))
        today = trial_run(context, edition, readable_inputs(context, edition, inputs_of(run)))
        return flat(letter.text), moves(run, today)


def last_qso(lines):
    return max(index for index, line in enumerate(lines) if line.startswith(b"QSO:"))


def one_qso_more(lines):
    at = last_qso(lines)
    words = lines[at].split()
    return [*lines[: at + 1], b" ".join([*words[:9], b"YU9ZZZ", *words[10:]]) + b"\n", *lines[at + 1 :]]


def none_read(lines):
    return [b"\0\1\2"]


def first_qsos_unread(lines):
    return [
        b"\n" if line.startswith(b"QSO:") and index < last_qso(lines) - 3 else line for index, line in enumerate(lines)
    ]


def other_mode(lines):
    return [line.replace(b" CW ", b" RY ").replace(b" PH ", b" RY ") for line in lines]


def lines_renumbered(lines):
    return [lines[0], b"\n\n\n", *lines[1:]]


def other_call(lines):
    return [b"CALLSIGN: YU9ZZZ\n" if line.startswith(b"CALLSIGN") else line for line in lines]


@pytest.mark.parametrize(
    ("change", "told", "matters"),
    [
        (one_qso_more, "1 more QSO than logrobot", False),
        (none_read, "This is the published score", True),
        (first_qsos_unread, "This is the published score", True),
        (other_mode, "This is the published score", True),
        (other_call, "", True),
        (lines_renumbered, "", False),
    ],
)
def test_a_file_that_is_read_otherwise_changes_no_result(club, change, told, matters):
    official_maraton(club)
    before, results = tables(club), club.json("results")
    winner = next(entry for entry in results["entries"] if entry["category"] == "SO")
    report, today = published_report(club, winner["call"])
    assert today == []
    assert "published" not in report
    as_of_an_older_release(club)
    read_otherwise(club, winner["call"], change)
    assert tables(club) == before
    report, today = published_report(club, winner["call"])
    assert told in report
    assert f" {winner['score']} " in report
    assert "1970" not in report
    assert bool(today) == matters


def test_a_verdict_that_today_s_judge_would_not_give_stands_and_says_so(club, monkeypatch):
    official_maraton(club)
    before = tables(club, ".txt", ".zip")
    as_of_an_older_release(club)
    monkeypatch.setattr("scoring.judgement.void_rare_stations", forgive_every_line)
    entry = next(each for each in club.json("results")["entries"] if "not_in_log" in verdicts(each))
    report, today = published_report(club, entry["call"])
    assert "This is the published verdict" in report
    assert entry["call"] in [move.call for move in today]
    assert tables(club, ".txt", ".zip") == before
    assert b"This is the published verdict" in site_files(club)[f"{HOME}/reports/{entry['call']}.en.html"]


def verdicts(entry):
    return {qso["verdict"] for qso in entry["qsos"]}


def forgive_every_line(rules, sheets, presence):
    for sheet in sheets:
        for line in sheet.lines:
            if line.verdict == "not_in_log":
                line.verdict, line.reason = "unverified", None


def test_the_bands_of_one_file_keep_their_own_lines(club):
    day, contest = DAY.replace(month=10, day=7), "oktobarsko-uhf"
    simulation = simulated(contest, day, error_rate=0.08)
    calls = [log.call for log in simulation.logs]
    call = max(calls, key=calls.count)
    own = [log for log in simulation.logs if log.call == call]
    assert len(own) > 1
    joined = own[0]._replace(data=b"".join(log.data for log in own), category="")
    simulation.logs[:] = [log for log in simulation.logs if log.call != call] + [joined]
    club.configure([contest])
    play_edition(club, simulation, day)
    before = tables(club, ".txt")
    read_otherwise(club, call, lines_renumbered)
    published_report(club, call)
    assert tables(club, ".txt") == before


def test_the_year_and_its_awards_keep_their_rules_and_roster_until_rescore(club):
    simulation = official_maraton(club, DECEMBER)
    year = ("season", "--contest", MARATON, "--year", "2017")
    before = club.json(*year), club.json("awards"), tables(club, ".pdf")
    assert before[1]
    assert [name for name in before[2] if name.endswith(".pdf")]
    (club.folder / f"{MARATON}.toml").write_text(
        f'extends = "{MARATON}"\n[season]\nparticipation_share = 0\n[awards]\ndiploma_places = 1\n'
    )
    club.configure(
        [f"{MARATON}.toml"], roster=simulation.roster_csv.replace(b"yes\r\n", b"no\r\n").replace(b"yes\n", b"no\n")
    )
    assert (club.json(*year), club.json("awards"), tables(club, ".pdf")) == before
    club.run("rescore", "--new-roster", "--now", days_after(DECEMBER, 22).isoformat())
    assert club.json(*year)["participation"] == []
    assert [award for award in club.json("awards") if award["category"] != "CLUBS"] == []
