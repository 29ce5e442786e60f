"""What the committee is told of clock faults and heavy losses."""

import pytest
from msgspec.structs import replace

from scoring.entries.decisions import Decision
from scoring.review.flags import review
from tests.judging.builder import MARATON, MARCH, A, B, C, Contest, calls, maraton

PARTNERS = calls(8)


def weekend(**how):
    """A works four stations on Saturday and four on Sunday."""
    contest = Contest(MARCH, **how)
    times = (60, 120, 180, 240, 1020, 1080, 1140, 1200)
    return contest, [contest.qso(A, call, at)[0] for call, at in zip(PARTNERS, times, strict=True)]


def shifts(contest):
    return [flag for flag in review(contest.judge()) if flag.action == "shift"]


def decision(flag):
    return Decision("shift", flag.station, "", flag.value, flag.band, receipt=flag.receipt, lines=flag.lines)


def verdicts(results):
    return {line.verdict for sheet in results.sheets for line in sheet.lines}


@pytest.mark.parametrize(
    ("part", "ahead", "lines", "cost"),
    [
        (slice(0, 8), -1440, None, 16),
        (slice(0, 8), 7 * 1440, None, 16),
        (slice(4, 8), -1440, (5, 8), 8),
        (slice(1, 8), -1440, (2, 8), 14),
        (slice(7, 8), 1440, (8, 8), 2),
        (slice(2, 4), 60, (3, 4), 4),
        (slice(0, 8), -180, None, 16),
        (slice(0, 8), 25, None, 16),
        (slice(3, 6), -25, (4, 6), 6),
    ],
)
def test_a_clock_fault_is_shown_with_its_cost_and_its_shift_mends_it(part, ahead, lines, cost):
    contest, qsos = weekend()
    for qso in qsos[part]:
        qso.minute += ahead
    (flag,) = shifts(contest)
    assert (flag.station, flag.lines, flag.cost, flag.others) == (A, lines, cost, tuple(PARTNERS[part]))
    assert flag.leads == (cost > 4)
    contest.decisions = [decision(flag)]
    assert (verdicts(contest.judge()), shifts(contest)) == ({"ok"}, [])


def test_two_runs_with_different_faults_are_shifted_each():
    contest, qsos = weekend()
    for qso, ahead in zip(qsos, (0, 60, 60, 0, 0, -1440, -1440, -1440), strict=True):
        qso.minute += ahead
    contest.decisions = [decision(flag) for flag in shifts(contest)]
    assert (len(contest.decisions), verdicts(contest.judge())) == (2, {"ok"})


def test_a_wrong_date_shows_before_any_partner_has_sent_a_log():
    contest, qsos = weekend(silent=PARTNERS)
    for qso in qsos[4:]:
        qso.minute -= 1440
    assert [(flag.lines, flag.value, flag.cost) for flag in shifts(contest)] == [((5, 8), "1440", 4)]


@pytest.mark.parametrize("silent", [(), (B, C)])
def test_qsos_just_after_the_end_are_no_wrong_date(silent):
    contest, _ = weekend(silent=silent)
    contest.qso(B, C)
    contest.work(A, [B, C], at=1442)
    assert shifts(contest) == []


def test_a_good_log_is_not_blamed_for_two_partners_with_one_fault():
    contest = Contest(MARCH)
    for faulty in (B, C):
        for qso, _ in contest.work(faulty, [A, *PARTNERS], at=600):
            qso.minute -= 180
    assert [flag.station for flag in shifts(contest)] == [C, B]


def test_a_shift_ends_with_its_file():
    contest, _ = weekend()
    submissions = [replace(each, receipt=2) for each in contest.submissions()]
    contest.decisions = [Decision("shift", A, "", "1440", receipt=1)]
    results = contest.judge(submissions)
    assert (verdicts(results), results.lapsed) == ({"ok"}, contest.decisions)


def leading(contest):
    flags = review(contest.judge())
    return [(flag.station, flag.problem.code, flag.cost, flag.others) for flag in flags if flag.leads]


def test_a_log_that_loses_most_for_one_reason_leads():
    contest = maraton()
    for ours, _ in contest.work(A, PARTNERS)[:5]:
        contest.copy(ours, code="")
    assert leading(contest) == [(A, "review.most_incomplete", 5, ())]


def test_a_log_with_nothing_in_its_category_leads():
    contest = maraton()
    contest.work(A, PARTNERS)
    contest.categories[A] = "SOSSB"
    assert leading(contest) == [(A, "review.outside_category", 8, ())]


@pytest.mark.parametrize("lacking", [2, 3])
def test_a_log_that_costs_several_partners_leads(lacking):
    contest = maraton()
    for ours, _ in contest.work(A, PARTNERS)[-lacking:]:
        contest.forget(ours)
    expected = [(A, "review.costs_not_in_log", 3, tuple(PARTNERS[-3:]))] if lacking == 3 else []
    assert leading(contest) == expected


def test_stations_in_too_few_of_the_first_logs_do_not_lead():
    contest = Contest(MARATON, "thresholds.min_logs = 5")
    contest.work(A, PARTNERS)
    assert leading(contest) == []
