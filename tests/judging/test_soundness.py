"""The counts that tell whether results are fit to publish: lost QSOs, thin logs, and which of two logs is borne out."""

import pytest
from msgspec.structs import replace

from scoring.entries.decisions import Decision
from scoring.entries.results import Submission
from scoring.review.soundness import confirmed_qsos, lost_share, thin_logs
from scoring.review.stakes import PlaceChange
from tests.judging.builder import MARCH, A, B, C, Contest, D, calls, maraton


def test_the_lost_share_leaves_out_what_entrants_struck_out():
    contest = maraton(silent=[C])
    contest.work(A, [B, C])
    contest.qso(A, B, -10)
    contest.qso(A, C, 9)[0].mark = "excluded"
    assert lost_share(contest.judge()) == (2, 5)


def test_an_edition_with_no_qsos_has_lost_none():
    assert not lost_share(maraton().judge()).exceeds(50)


def with_thin_log(contest, lacking, kept, **how):
    """A's log keeps only its first QSOs."""
    for qso, _ in contest.work(A, calls(lacking + kept, "Z"), **how)[kept:]:
        contest.forget(qso)
    return contest


@pytest.mark.parametrize(
    ("lacking", "kept", "found"), [(5, 1, [(5, 6)]), (5, 0, [(5, 5)]), (4, 1, []), (5, 5, []), (6, 5, [(6, 11)])]
)
def test_a_log_is_thin_if_it_lacks_most_of_its_qsos_and_at_least_five(lacking, kept, found):
    assert [each.lacking for each in thin_logs(with_thin_log(maraton(), lacking, kept).judge())] == found


def test_one_log_cannot_make_another_thin_by_repeats():
    contest = maraton()
    for at in range(9):
        contest.forget(contest.qso(A, B, at)[0])
    assert thin_logs(contest.judge()) == []


def test_a_thin_log_names_who_would_gain_a_place_under_the_same_decisions():
    contest = with_thin_log(maraton(silent=[C, D]), 5, 0)
    first, *others = calls(5, "Z")
    contest.qso(first, C)
    contest.work(B, [C, D], period=1)
    contest.decisions = [Decision("unrank", call, "") for call in others]
    (thin,) = thin_logs(contest.judge())
    assert (thin.station, thin.gains) == (A, (PlaceChange(first, 2, 1),))


def test_a_thin_log_may_cost_nobody_a_place():
    assert [each.gains for each in thin_logs(with_thin_log(maraton(), 5, 0).judge())] == [()]


def test_on_vhf_each_band_s_log_is_weighed_by_itself_unless_it_is_trusted():
    contest = with_thin_log(with_thin_log(Contest(MARCH), 0, 9, band="2m"), 5, 1, band="70cm")
    logs = [replace(each, receipt=number) for number, each in enumerate(contest.submissions(), 1)]
    results = contest.judge(logs)
    (thin,) = thin_logs(results)
    assert [logs[receipt - 1].file for receipt in thin.receipts] == [f"{A}70cm"]
    assert thin_logs(results, thin.receipts) == []


def test_the_other_logs_bear_out_the_true_log_of_a_disputed_call():
    contest = maraton(silent=[D])
    qsos = [ours for ours, _ in contest.work(A, [*calls(4), D])]
    contest.copy(qsos[3], serial="9")
    true_log = Submission("true", replace(contest.log(A), qsos=qsos))
    contest.logs[A, ""] = [qsos[0], replace(qsos[1], sent=("599", "7", "NS"), received=("599", "8", "NI"))]
    results = contest.judge()
    before = [line.verdict for sheet in results.sheets for line in sheet.lines]
    assert confirmed_qsos(results, true_log) == ((3, 5), (1, 2))
    assert [line.verdict for sheet in results.sheets for line in sheet.lines] == before
