"""A file is read once, in the sandbox, and a published result is judged once."""

import os
import shutil
import sqlite3
from contextlib import closing

import pytest
from msgspec.structs import asdict

from robot.editions import readings, runs
from robot.editions.judgements import pack_judgement, unpack_judgement
from robot.store.database import database_path
from robot.system.sandbox import Crash, map_in_sandbox
from scoring.entries.files import read_for
from scoring.entries.results import Submission
from scoring.judgement import judge
from scoring.rules.edition import Edition
from scoring.rules.loader import load_rules
from tests.support.club import CLOSED, DAY, IN_WINDOW, MARATON, SUNDAY, UNOFFICIAL, cabrillo, simulated


@pytest.fixture
def read_again(club, monkeypatch):
    """Lists, for each stored file that is read again, whether another writer was free to write meanwhile."""
    readings_made = []

    def watched(work, files):
        for _ in files:
            with closing(sqlite3.connect(database_path(club.data), timeout=0)) as other:
                try:
                    other.execute("BEGIN IMMEDIATE")
                    readings_made.append("outside")
                except sqlite3.OperationalError:
                    readings_made.append("in a transaction")
        return map_in_sandbox(work, files)

    monkeypatch.setattr(readings, "map_in_sandbox", watched)
    return readings_made


def test_settling_scoring_and_reports_read_no_file_again(club, read_again):
    club.send_log()
    club.send_log("YU1CD")
    club.send_log(arrived=SUNDAY, data=cabrillo(mode="PH"))
    club.tick(UNOFFICIAL)
    club.run("rescore", "--now", IN_WINDOW)
    assert (len(club.entries()["YU1AB"]["qsos"]), read_again) == (6, [])


@pytest.mark.parametrize("loss", ["an upgrade", "a restore", "a torn file"])
def test_what_is_not_kept_is_read_once_more_outside_any_transaction(club, read_again, monkeypatch, loss):
    calls = [f"YU1A{letter}" for letter in "ABCDEFGH"]
    for call in calls:
        club.send_log(call)
    club.tick(SUNDAY)
    if loss == "an upgrade":
        monkeypatch.setattr(readings, "VERSION", "next")
    elif loss == "a restore":
        shutil.rmtree(club.data / "cache")
    else:
        for path in club.data.glob("cache/logs-*/*"):
            os.truncate(path, 20)
    for call in calls:
        club.send_log(call, SUNDAY, cabrillo(call, mode="PH"))
    club.tick(CLOSED)
    assert [len(entry["qsos"]) for entry in club.entries().values()] == [6] * 8
    assert (read_again, len(list(club.data.glob("cache/logs-*")))) == (["outside"] * 8, 1)


def test_a_cache_that_cannot_be_written_loses_nothing(club):
    club.tick(SUNDAY)
    shutil.rmtree(club.data / "cache", ignore_errors=True)
    (club.data / "cache").touch()
    club.send_log()
    club.send_log(arrived=SUNDAY, data=cabrillo(mode="PH"))
    club.tick(CLOSED)
    assert len(club.entries()["YU1AB"]["qsos"]) == 6


def test_a_published_result_is_explained_without_judging(club, monkeypatch):
    club.send_log()
    club.send_log("YU1CD", data=cabrillo("YU1CD", ("YU7EF", "YU1AB")))
    club.tick(UNOFFICIAL)
    explained = club.run("explain", "YU1AB").output
    monkeypatch.setattr(runs, "judge", None)
    assert club.run("explain", "YU1AB").output == explained
    assert "YU1CD" in explained and "published" not in explained


def whole(results):
    """Spells out every field of the results, with each partner as its file and line."""

    def of_line(line):
        return asdict(line) | {"sheet": line.sheet.file, "partner": repr(line.partner)}

    def of_sheet(sheet):
        return asdict(sheet) | {"lines": list(map(of_line, sheet.lines))}

    entries = [asdict(entry) | {"sheets": list(map(of_sheet, entry.sheets))} for entry in results.entries]
    return asdict(results) | {"entries": entries, "references": list(map(of_sheet, results.references)), "roster": None}


@pytest.mark.parametrize(("contest", "day"), [(MARATON, DAY), ("oktobarsko-uhf", DAY.replace(month=10, day=7))])
def test_a_kept_judgement_has_every_field_of_the_results(contest, day):
    edition, logs = Edition(load_rules(contest), day), simulated(contest, day, error_rate=0.15).logs
    sent = [
        Submission(log.file_name, read_for(log.data, edition, "").logs[0], receipt=number)
        for number, log in enumerate(logs)
    ]
    results = judge(edition, sent[3:], references=sent[:3])
    assert results.references and any(line.reason for entry in results.entries for line in entry.lines)
    assert whole(unpack_judgement(pack_judgement(results), edition, sent[3:], sent[:3])) == whole(results)


def test_a_file_that_swells_its_reader_costs_only_itself():
    small, large, after = map_in_sandbox(bytearray, [1, 300 << 20, 2])
    assert (small, isinstance(large, Crash), after) == (b"\0", True, b"\0\0")
