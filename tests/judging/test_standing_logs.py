import gc
from concurrent.futures import ThreadPoolExecutor

import pytest
from msgspec.structs import replace

from scoring.entries.decisions import Decision
from scoring.entries.results import Submission
from scoring.judgement import claim_entries, judge
from scoring.review.flags import review
from tests.judging.builder import MARATON, MARCH, NO_THRESHOLDS, OCTOBER, SUMADIJA, VIDOVDAN, A, B, Contest, calls

CW, SSB, BOTH = slice(0, 8), slice(8, 16), slice(0, 16)


def worked(name, *settings):
    contest = Contest(name, *NO_THRESHOLDS, *settings)
    for period in (0, 1):
        contest.work(A, calls(8), period=period)
    return contest


def files(contest, *parts, categories=(None, None, None), ahead=0):
    log = contest.log(A)
    return [
        Submission(
            f"file{number}",
            replace(log, qsos=[replace(qso, minute=qso.minute + ahead) for qso in log.qsos[part]]),
            category,
            sequence=number,
            receipt=number,
        )
        for number, (part, category) in enumerate(zip(parts, categories, strict=False), 1)
    ]


def judged(contest, own):
    return contest.judge([each for each in contest.submissions() if each.log.call != A] + own)


def standing(entries):
    return [[sheet.submission.receipt for sheet in entry.sheets] for entry in entries if entry.station == A]


@pytest.mark.parametrize("name", [MARATON, SUMADIJA, VIDOVDAN])
@pytest.mark.parametrize("ahead", [0, 120])
def test_a_file_for_each_period_scores_as_one_log(name, ahead):
    contest = worked(name)
    apart, whole = judged(contest, files(contest, CW, SSB, ahead=ahead)), contest.judge()
    assert standing(apart.entries) == [[1, 2]]
    assert [(each.call, each.score) for each in apart.entries] == [(each.call, each.score) for each in whole.entries]


@pytest.mark.parametrize(
    ("parts", "stand"),
    [
        ((CW, SSB, CW), [2, 3]),
        ((CW, SSB, BOTH), [3]),
        ((BOTH, SSB), [2]),
        ((slice(0, 9), slice(9, 16)), [1, 2]),
        ((CW, slice(7, 16)), [1, 2]),
        ((slice(6, 8), slice(6, 16)), [2]),
    ],
)
def test_a_file_replaces_those_that_it_shares_more_than_strays_with(parts, stand):
    contest = worked(VIDOVDAN)
    own = files(contest, *parts)
    assert standing(claim_entries(contest.edition, own)) == standing(judged(contest, own).entries) == [stand]


def test_a_corrected_file_replaces_one_that_missed_the_periods():
    contest = worked(MARATON)
    own = [files(contest, BOTH, ahead=1440)[0], files(contest, BOTH, BOTH)[1]]
    assert standing(claim_entries(contest.edition, own)) == [[2]]


def test_periods_of_one_mode_are_told_apart_in_local_time():
    contest = worked(
        MARATON, "[period.SSB]", 'modes = ["CW"]', "[category.SOSSB]", "modes = []", "[category.SOSSBA]", "modes = []"
    )
    assert standing(claim_entries(contest.edition, files(contest, CW, SSB, ahead=120))) == [[1, 2]]


def test_a_period_lost_with_a_replaced_file_is_told_to_sender_and_committee():
    contest = worked(MARATON)
    own = files(contest, BOTH, SSB)
    (note,) = claim_entries(contest.edition, own)[0].sheets[0].notes
    assert (note.code, note.values["periods"], note.values["count"]) == ("judging.period_dropped", "CW", 8)
    leading = {flag.problem.code: flag.cost for flag in review(judged(contest, own)) if flag.leads}
    assert leading == {"review.period_dropped": 8, "review.costs_not_in_log": 8}


@pytest.mark.parametrize(
    ("name", "categories", "category"),
    [
        (SUMADIJA, ("B", "C"), "A"),
        (MARATON, ("SOCW", "SOSSB"), "SO"),
        (MARATON, ("SO", "SOSSB"), "SO"),
        (MARATON, ("SOCW", "CHECKLOG"), "SOCW"),
        (VIDOVDAN, ("1", "2"), "2"),
    ],
)
def test_the_category_of_joined_files(name, categories, category):
    contest = worked(name)
    (entry,) = claim_entries(contest.edition, files(contest, CW, SSB, categories=categories))
    assert entry.category == category


def test_a_late_file_for_the_other_period_only_confirms():
    contest = worked(MARATON)
    first, second = files(contest, CW, SSB)
    results = judged(contest, [first, replace(second, late=True)])
    assert [entry.status for entry in results.entries if entry.station == A] == ["ranked", "checklog"]
    assert {line.verdict for sheet in results.sheets for line in sheet.lines} == {"ok"}


def test_a_claim_knows_the_conditions_for_a_place():
    def claimed(contest):
        (entry,) = claim_entries(contest.edition, [each for each in contest.submissions() if each.log.call == A])
        return entry.status, entry.reason.code

    contest = worked(VIDOVDAN)
    assert claimed(contest) == ("checklog", "judging.no_compulsory_station")
    for period in (0, 1):
        contest.qso(A, "YU1ADO", period=period)
    assert claimed(contest) == ("unranked", "judging.too_few_qsos")
    contest = Contest(MARCH)
    contest.qso(A, B)
    assert claimed(contest) == ("unranked", "judging.too_few_home_qsos_so_far")


@pytest.mark.parametrize(
    ("actions", "status"),
    [(["category"], "ranked"), (["checklog", "category"], "ranked"), (["category", "checklog"], "checklog")],
)
def test_the_later_of_a_category_and_a_check_log_stands(actions, status):
    contest = worked(MARATON)
    decisions = [Decision(action, A, "", "SO", receipt=1) for action in actions]
    (entry,) = claim_entries(contest.edition, files(contest, CW, SSB, categories=["CHECKLOG"] * 2), None, decisions)
    assert (entry.status, len(entry.sheets)) == (status, 2)


@pytest.mark.parametrize(("band", "declared", "category"), [("70cm", "B", "A"), ("3cm", "J", "I"), ("23cm", "C", "C")])
def test_a_club_station_is_multi_operator_on_every_band(band, declared, category):
    contest = Contest(OCTOBER)
    contest.qso(A, B, band=band)
    contest.roster, contest.categories = [f"{A},K,1,yes,yes"], {A: declared}
    assert contest.entry(A).category == category


def test_threads_judge_alike_and_leave_the_collector_on():
    contest = worked(MARATON)

    def submissions():
        yield from contest.submissions()
        assert gc.isenabled()

    def scores(_):
        return [entry.score for entry in judge(contest.edition, submissions()).entries]

    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(scores, range(16))) == [[entry.score for entry in contest.judge().entries]] * 16
