"""Each contest, sent by mail, comes to its official results on its own dates, and nobody presses anything.

The logs are the acceptance cases where those lie beside the checkout, and the simulator's elsewhere.
"""

import json
from datetime import date, timedelta
from pathlib import Path

import pytest

from tests.support.club import address, at, simulated

CASES = Path(__file__).parents[3] / "shared" / "cases"
STAGES = ("open", "closed", "claimed", "unofficial", "official")
# The day of the contest, and the first day of each later stage.
DAYS = {
    "yu-kt-maraton": "2017-03-10 2017-03-14 2017-03-15 2017-03-16 2017-03-22",
    "sumadija-kup": "2011-12-16 2011-12-27 2011-12-28 2012-01-11 2012-02-01",
    "vidovdan": "2009-06-28 2009-07-08 2009-07-09 2009-07-10 2009-07-16",
    "oktobarsko-uhf": "2012-10-06 2012-10-15 2012-10-16 2012-10-17 2012-10-28",
    "martovsko-vhf": "2012-03-03 2012-03-12 2012-03-13 2012-03-14 2012-03-22",
}


def noon(day):
    return at(f"{day}T12:00+01:00")


def simulated_case(club, folder, contest, day):
    """Lays out a case as the acceptance cases are. Its expected results are those of `score` on the folder."""
    field = simulated(contest, day, error_rate=0.05)
    (folder / "logs").mkdir(parents=True)
    (folder / "roster.csv").write_bytes(field.roster_csv)
    for log in field.logs:
        (folder / "logs" / log.file_name).write_bytes(log.data)
    scored = club.json("score", folder / "logs", "--contest", contest, "--date", day, "--roster", folder / "roster.csv")
    (folder / "expected.json").write_text(json.dumps(scored))
    return folder


def assert_as_expected(results, expected):
    got = {qso["file"]: entry for entry in results["entries"] for qso in entry["qsos"]}
    assert len(results["entries"]) == len(expected["entries"]) > 0
    for entry in expected["entries"]:
        ours = got[entry["qsos"][0]["file"]]
        assert {key: ours.get(key) for key in entry if key != "qsos"} == {k: v for k, v in entry.items() if k != "qsos"}
        lines = {(qso["file"], qso["line"]): qso for qso in ours["qsos"]}
        assert len(lines) == len(entry["qsos"])
        assert all(lines[qso["file"], qso["line"]].items() >= qso.items() for qso in entry["qsos"])
    assert results.get("clubs", []) == sorted(expected.get("clubs", []), key=lambda row: (row["place"], row["club"]))


@pytest.mark.parametrize("contest", DAYS)
def test_a_contest_sent_by_mail_gives_the_expected_results_on_its_dates(club, tmp_path, contest):
    day, *first_days = map(date.fromisoformat, DAYS[contest].split())
    folder = CASES / contest if CASES.is_dir() else simulated_case(club, tmp_path / "case", contest, day)
    roster, edition = folder / "roster.csv", ("--contest", contest, "--date", day)
    club.configure([contest], roster=roster.read_bytes() if roster.exists() else None)
    for path in sorted((folder / "logs").iterdir()):
        log = club.json("check", path, *edition)
        subject = f"{log['call']} {log['claimed'][0]['category']}"
        club.mail(subject, {path.name: path.read_bytes()}, noon(day + timedelta(days=2)), sender=address(log["call"]))

    for today in sorted({*first_days, *(each - timedelta(days=1) for each in first_days)}):
        club.tick(noon(today))
        (shown,) = club.json("status", "--now", noon(today).isoformat(), status=None)["editions"]
        assert shown["stage"] == STAGES[sum(each <= today for each in first_days)], today
    assert_as_expected(club.json("results", *edition), json.loads((folder / "expected.json").read_text()))
