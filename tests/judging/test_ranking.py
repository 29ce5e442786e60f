"""Tie-breaks, and the share of faulty QSOs."""

import pytest

from robot.text.words import Words
from scoring.entries.decisions import Decision
from scoring.review.flags import review
from scoring.review.stakes import PlaceChange, stakes
from scoring.score.standings import faulty_share
from tests.judging.builder import A, B, C, Contest, D, calls, maraton

UNLIKE = ["YU2PP", "YU2QQ", "YU2RR"]


def tied(*tie_breaks):
    """Four scores of 12: A 2 QSOs x 2 letters; B the same, and a fault; C 4 x 1; D 4 x 1, and a fault."""
    contest = maraton(f"score.tie_breaks = {list(tie_breaks)}", silent=[*UNLIKE, *calls(5, "X")])
    for call, others in {A: UNLIKE[:2], B: UNLIKE[:2], C: calls(4, "X"), D: calls(4, "X")}.items():
        contest.work(call, others)
    for call in (B, D):
        contest.copy(contest.qso(call, calls(5, "X")[-1])[0], serial="")
    return contest


@pytest.mark.parametrize(
    ("tie_breaks", "places"),
    [
        ((), [(C, 1), (A, 1), (D, 1), (B, 1)]),
        (("fewer_faults",), [(C, 1), (A, 1), (D, 3), (B, 3)]),
        (("more_multipliers",), [(A, 1), (B, 1), (C, 3), (D, 3)]),
        (("more_qsos", "fewer_faults"), [(C, 1), (D, 2), (A, 3), (B, 4)]),
        (("fewer_faults", "more_multipliers"), [(A, 1), (C, 2), (B, 3), (D, 4)]),
    ],
)
def test_tie_breaks_decide_in_their_order(tie_breaks, places):
    entries = tied(*tie_breaks).judge().entries
    assert {(entry.score, entry.percent) for entry in entries} == {(12, 100)}
    assert [(entry.call, entry.place) for entry in entries] == places


def test_a_tie_break_never_beats_a_higher_score():
    contest = tied("fewer_faults")
    contest.qso(B, UNLIKE[2])
    assert contest.entry(B).place == 1


def test_what_hangs_on_a_flag_goes_by_the_tie_breaks_too():
    contest = tied("more_qsos", "fewer_faults")
    contest.qso(B, UNLIKE[2])[0].khz = 3790
    results = contest.judge()
    (stake,) = (
        each for each in stakes(results, review(results)) if each.flags[0].problem.code == "checks.outside_segment"
    )
    assert stake.changes == [PlaceChange(B, 1, 4), PlaceChange(C, 2, 1), PlaceChange(D, 3, 2), PlaceChange(A, 4, 3)]


def kt_kup(qsos, *settings):
    """A has so many QSOs, of which one is incomplete, one missing and one miscopied."""
    contest = Contest("kt-kup-srbije", *settings, silent=calls(qsos - 2))
    contest.copy(contest.work(A, calls(qsos - 2))[0][0], serial="")
    contest.forget(contest.qso(A, B)[1])
    contest.qso(B, C)
    contest.copy(contest.qso(A, C)[0], serial="77")
    return contest


@pytest.mark.parametrize(("qsos", "flagged"), [(100, []), (99, [(A, "disqualify")])])
def test_more_than_three_percent_of_faulty_qsos_are_shown_to_the_committee(qsos, flagged):
    contest = kt_kup(qsos)
    assert [(flag.station, flag.action) for flag in contest.flags("review.faulty_share")] == flagged
    assert contest.entry(A).status != "disqualified"


def test_the_flag_gives_the_counts_and_ends_with_the_decision():
    contest = kt_kup(50)
    (flag,) = contest.flags("review.faulty_share")
    assert Words("en").problem(flag.problem) == "Faulty QSOs: 3 of 50, which is more than the 3% that the rules allow."
    contest.decisions = [Decision("disqualify", A, "6%")]
    assert contest.flags("review.faulty_share") == []


def test_lines_that_are_not_checked_do_not_thin_the_share():
    contest = kt_kup(50)
    contest.categories[A] = "SO-CW"
    contest.work(A, calls(9)[1:], at=9)
    contest.work(A, calls(9), at=-9)
    contest.work(A, calls(9), period=1)
    share = faulty_share(contest.rules, contest.entry(A))
    assert (share, share.percent) == ((3, 50), 6)


def test_a_contest_chooses_its_faults():
    contest = kt_kup(50, "review.faulty = ['not_in_log']")
    assert faulty_share(contest.rules, contest.entry(A)) == (1, 50)
