"""Reference logs confirm and refute, take no other part, and cost nobody by their own faults."""

import json
from datetime import date

import pytest
from click.testing import CliRunner
from msgspec.structs import replace

from robot.cli import cli
from robot.demo.simulation import simulate
from robot.reports.entrant import Publication, Reports
from robot.text.style import Style
from scoring.entries.files import read_log
from scoring.entries.results import COUNTING, Submission
from scoring.judgement import judge
from scoring.review.flags import review
from scoring.review.groups import doubtful_groups
from scoring.review.uniques import uniques
from tests.judging.builder import MARCH, SUMADIJA, A, B, C, Contest, calls, edition_of, submissions_of

ABROAD = "HA8XYZ"
DAY = date(2012, 3, 3)


def judged(contest, *borrowed):
    everyone = contest.submissions()
    references = [each for each in everyone if each.log.call in (borrowed or [ABROAD])]
    return judge(contest.edition, [each for each in everyone if each not in references], references=references)


def verdicts(results):
    return {(sheet.file, line.qso.line): line.verdict for sheet in results.sheets for line in sheet.lines}


def verdicts_of(contest, qsos, *borrowed):
    found = {id(line.qso): line.verdict for sheet in judged(contest, *borrowed).sheets for line in sheet.lines}
    return [found[id(qso)] for qso in qsos]


def worked_from_abroad(count, *settings):
    """Returns a contest, the reference log's lines, and its partners' lines."""
    contest = Contest(MARCH, *settings)
    pairs = [contest.qso(ABROAD, call, at=200 + 20 * at) for at, call in enumerate(calls(count))]
    return contest, *map(list, zip(*pairs, strict=True))


@pytest.mark.parametrize("seed", range(4))
def test_verdicts_equal_those_with_all_logs_entered(seed):
    edition = edition_of(MARCH)
    simulation = simulate(edition, 24, seed, error_rate=0.05, slips=("call", "exchange", "omission"))
    everyone = submissions_of(edition, simulation)
    ours = sorted({each.log.call for each in everyone})[::2]
    entered, rest = ([each for each in everyone if (each.log.call in ours) == wanted] for wanted in (True, False))
    results = judge(edition, entered, references=rest)
    assert verdicts(results).items() <= verdicts(judge(edition, everyone)).items()
    assert verdicts(results) != verdicts(judge(edition, entered))
    assert {entry.call for entry in results.entries} == set(ours)
    assert {station for flag in review(results) for station in (flag.station, *flag.others)} <= set(ours)
    assert doubtful_groups(results, {}) == []


def test_its_own_log_stands_over_the_copy_band_by_band_and_even_if_late():
    contest = Contest(MARCH)
    for band in ("2m", "70cm"):
        contest.qso(A, B, band=band)
    ours, theirs = ([each for each in contest.submissions() if each.log.call == call] for call in (A, B))
    own = replace(
        theirs[0],
        late=True,
        log=replace(
            theirs[0].log,
            qsos=[
                replace(theirs[0].log.qsos[0], call="S51Z", sent=("59", "9", "KN04FR"), received=("59", "9", "JN76AA"))
            ],
        ),
    )
    results = judge(contest.edition, [*ours, own], references=theirs)
    assert [sheet.band for sheet in results.references] == ["70cm"]
    assert [verdicts(results)[f"{A}{band}", 1] for band in ("2m", "70cm")] == ["not_in_log", "ok"]


def test_the_longer_of_two_copies_stands():
    contest, theirs, _ = worked_from_abroad(3)
    whole, *entered = contest.submissions()
    cut = Submission("z", replace(whole.log, qsos=theirs[:1]), sequence=9)
    assert set(verdicts(judge(contest.edition, entered, references=[whole, cut])).values()) == {"ok"}


def test_they_do_not_count_among_the_logs_that_a_station_must_be_in():
    contest = Contest(SUMADIJA, silent=[B])
    ours, _ = contest.qso(A, B)
    contest.work(B, calls(6))
    assert contest.verdicts(ours) == ["unverified"]
    assert verdicts_of(contest, [ours], *calls(6)) == ["too_few_logs"]


def test_a_call_that_a_reference_log_has_too_is_no_unique():
    contest = Contest(MARCH, silent=[B, C, "S51Z"])
    contest.work(A, [B, C])
    contest.work(ABROAD, [B, "S51Z"])
    assert [line.station for line in uniques(judged(contest))] == [C]


@pytest.mark.parametrize("minutes", [15, -60, 120, 180, 1440, -1440])
@pytest.mark.parametrize(
    ("partners", "run"), [(1, slice(None)), (8, slice(None)), (8, slice(3, 5)), (8, slice(5, None))]
)
def test_a_wrong_clock_or_date_costs_nobody(minutes, partners, run):
    contest, theirs, ours = worked_from_abroad(partners)
    for qso in theirs[run]:
        qso.minute += minutes
    assert set(verdicts_of(contest, ours)) == {"ok"}
    assert [flag for flag in review(judged(contest)) if flag.action == "shift"] == []


def test_a_clock_that_is_nearly_too_far_off_costs_nobody():
    contest, theirs, ours = worked_from_abroad(5)
    for qso, minutes in zip(theirs, (9, 10, 11, 9, 10), strict=True):
        qso.minute += minutes
    assert set(verdicts_of(contest, ours)) == {"ok"}


def test_a_sound_clock_refutes_an_entrants_time():
    contest, _, ours = worked_from_abroad(5)
    ours[2].minute += 30
    assert verdicts_of(contest, ours) == ["ok", "ok", "time_mismatch", "ok", "ok"]


def test_a_wrong_clock_still_refutes_a_miscopy_and_hides_no_qso():
    contest, theirs, ours = worked_from_abroad(5)
    for qso in theirs:
        qso.minute += 33
    contest.copy(ours[0], locator="JN99AA")
    theirs[1].call += "X"
    contest.forget(theirs[2])
    assert verdicts_of(contest, ours) == ["busted_exchange", "unverified", "not_in_log", "ok", "ok"]


def test_its_miscopy_costs_nobody_where_a_miscopy_costs_both():
    contest, theirs, ours = worked_from_abroad(1, "crosscheck.miscopy_costs = 'both'")
    contest.copy(theirs[0], serial="77")
    assert (contest.verdicts(*ours), verdicts_of(contest, ours)) == (["partner_error"], ["ok"])


def test_a_mistyped_own_call_costs_nobody():
    contest, _, ours = worked_from_abroad(2)
    for qso in ours:
        qso.call = "HA8XYY"
    assert (contest.verdicts(*ours), verdicts_of(contest, ours)) == (["busted_call"] * 2, ["unverified"] * 2)


def test_a_wrong_own_locator_costs_nobody_even_where_partners_outvote_no_entrant():
    contest, theirs, ours = worked_from_abroad(3, "crosscheck.partners_outvote_log = false")
    for qso in theirs:
        contest.claim_sent(qso, locator="JN99AA")
    assert (contest.verdicts(*ours), verdicts_of(contest, ours)) == (["busted_exchange"] * 3, ["ok"] * 3)


def test_a_log_that_has_hardly_anyone_denies_nobody():
    contest, theirs, ours = worked_from_abroad(7)
    for qso in theirs[1:]:
        contest.forget(qso)
    assert set(verdicts_of(contest, ours)) <= COUNTING


def test_an_unreadable_line_denies_nothing():
    edition = edition_of(MARCH, day=DAY)

    def log(call, *lines):
        head = f"[REG1TEST;1]\nPCall={call}\nPWWLo=KN04FR\nPBand=144 MHz\n[QSORecords;{len(lines)}]\n"
        text = head + "".join(
            f"120303;{time};{other};1;59;{serial};59;1;;KN04FR;1;;;;\n" for serial, (time, other) in enumerate(lines, 1)
        )
        return Submission(call, *read_log(text.encode(), edition).logs)

    reference = log(ABROAD, ("9999", A), ("1800", C))
    assert len(reference.log.qsos) == 1
    results = judge(edition, [log(call, ("1500", ABROAD)) for call in (A, B)], references=[reference])
    assert list(verdicts(results).values()) == ["unverified", "not_in_log"]


def test_a_report_says_whose_log_refuted_a_qso_and_no_page_quotes_it():
    contest, theirs, ours = worked_from_abroad(3)
    contest.forget(theirs[0])
    contest.copy(ours[1], serial="77")
    results = judged(contest)

    def report(call, public=False):
        reports = Reports(results, Style(("en",)), public=public)
        return " ".join(reports.letter(call, Publication("unofficial")).text.split())

    missing, miscopied, _ = calls(3)
    assert f"not in the log of {ABROAD}, which the committee has from another organiser" in report(missing)
    assert "sent a log" not in report(missing)
    for public in (False, True):
        assert f"the other station sent 2. It was checked against the log of {ABROAD}" in report(miscopied, public)
        assert (f"{ABROAD}: QSO:" in report(miscopied, public)) != public
    pair = " ".join(Reports(results, Style(("en",))).side_by_side(miscopied, ABROAD).split())
    assert "a reference log, which is not judged" in pair
    assert "sent no log" not in pair


def test_score_takes_a_reference_folder_even_inside_the_logs(tmp_path):
    logs = simulate(edition_of(MARCH, day=DAY), 10).logs
    ours = sorted({log.call for log in logs})[:5]
    (tmp_path / "abroad").mkdir()
    (tmp_path / "abroad/readme.txt").write_text("Greetings")
    for log in logs:
        (tmp_path / ("" if log.call in ours else "abroad") / log.file_name).write_bytes(log.data)
    options = ["--contest", MARCH, "--date", str(DAY), "--reference", str(tmp_path / "abroad"), "--json"]
    result = CliRunner().invoke(cli, ["score", str(tmp_path), *options], catch_exceptions=False)
    entries = json.loads(result.stdout)["entries"]
    assert {entry["call"] for entry in entries} == set(ours)
    others = {log.call for log in logs}.difference(ours)
    assert {qso["verdict"] for entry in entries for qso in entry["qsos"] if qso["call"] in others} == {"ok"}
    assert "Left out, not a log: 1 (readme.txt)." in result.stderr
