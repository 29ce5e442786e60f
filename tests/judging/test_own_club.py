"""A QSO that the own-club rule voids is void in both logs."""

import pytest

from tests.judging.builder import LIKE_B, A, B, C, calls, maraton


def test_a_club_mate_whose_call_was_miscopied_loses_the_qso_too():
    contest = maraton()
    contest.roster = [f"{call},K,1,no,yes" for call in (A, B, C)]
    contest.qso(A, C)
    ours, theirs = contest.qso(A, B)
    ours.call = LIKE_B
    contest.work(B, calls(3))
    assert contest.verdicts(ours, theirs) == ["busted_call", "own_club"]


def with_too_many_mates(contest, period=0):
    """A has only club mates in that period, and B has enough other stations in each."""
    contest.roster = [f"{call},K,1,no,yes" for call in (A, B, C)]
    contest.qso(A, C, period=period)
    for each in (0, 1):
        contest.work(B, calls(3), period=each)
    return contest


@pytest.mark.parametrize(
    ("mark", "later", "verdict"), [("excluded", 0, "excluded"), ("dupe", 0, "dupe"), ("", 1, "out_of_period")]
)
@pytest.mark.parametrize("voids", ["club", "all"])
def test_the_mate_loses_the_qso_whatever_the_verdict_of_the_other_line(mark, later, verdict, voids):
    contest = with_too_many_mates(maraton(f"thresholds.own_club_voids = '{voids}'"))
    ours, theirs = contest.qso(A, B, 29)
    ours.mark, ours.minute = mark, ours.minute + later
    assert contest.verdicts(ours, theirs) == [verdict, "own_club"]


@pytest.mark.parametrize("late", [0, 1])
def test_a_qso_that_the_logs_have_in_different_periods_is_void_in_both(late):
    contest = with_too_many_mates(maraton("period.SSB.modes = ['CW', 'SSB']"))
    contest.work(A, calls(3), period=1)
    qso = contest.qso(A, B, 29)
    qso[late].minute += 1
    assert contest.verdicts(*qso) == ["own_club", "own_club"]


def test_a_miscopy_earns_nothing_where_the_right_exchange_would_not():
    contest = with_too_many_mates(maraton("points.busted_exchange = 1"))
    ours, theirs = contest.qso(A, B)
    contest.copy(theirs, serial="99")
    assert [(line.verdict, line.points) for line in contest.lines(ours, theirs)] == [("own_club", 0)] * 2
