import pytest

from scoring.entries.decisions import Decision, qso_keys
from scoring.judgement import claim_of
from tests.judging.builder import MARATON, MARCH, NO_THRESHOLDS, VIDOVDAN, A, B, C, Contest


@pytest.fixture
def contest():
    return Contest(MARATON, *NO_THRESHOLDS)


@pytest.mark.parametrize(
    ("action", "status"), [("disqualify", "disqualified"), ("unrank", "unranked"), ("checklog", "checklog")]
)
def test_a_log_put_out_still_confirms(contest, action, status):
    _, theirs = contest.qso(A, B)
    contest.decisions = [Decision(action, A, "why")]
    entry = contest.entry(A)
    assert (entry.status, entry.place, entry.reason.values) == (status, None, {"reason": "why"})
    assert contest.verdicts(theirs) == ["ok"]


def test_the_latest_category_stands_over_the_roster(contest):
    contest.qso(A, B)
    contest.roster = [f"{A},K,1,yes,yes"]
    contest.decisions = [Decision("category", A, "", "SOSSB"), Decision("category", A, "", "SOCW")]
    assert contest.entry(A).category == "SOCW"


def test_void_costs_one_line_and_frees_its_dupe(contest):
    first, again = contest.qso(A, B, 2), contest.qso(A, B, 9)
    contest.decisions = [Decision("void", A, "", contest.key(first[0]))]
    assert contest.verdicts(*first, *again) == ["voided", "ok", "ok", "dupe"]


def test_a_restored_miscopy_gives_the_true_multiplier(contest):
    ours, _ = contest.qso(A, B)
    ours.call = "YU7BBX"
    contest.decisions = [Decision("restore", A, "", contest.key(ours))]
    assert (contest.verdicts(ours), contest.entry(A).tallies[0].won) == (["restored"], ["B"])


def test_a_restored_line_outside_the_periods_goes_to_its_modes(contest):
    ours, _ = contest.qso(A, B, 31)
    contest.decisions = [Decision("restore", A, "", contest.key(ours))]
    assert [(each.label, each.score) for each in contest.entry(A).tallies] == [("CW", 3)]


def test_a_decision_follows_its_qso_and_lapses_without_it(contest):
    (first, _), (second, _) = contest.work(A, [B, C])
    kept, lapsed = (Decision("void", A, "", contest.key(qso)) for qso in (second, first))
    stranger = Decision("unrank", "YU9XX", "")
    contest.decisions = [kept, lapsed, stranger]
    contest.forget(first)
    second.line = 40
    assert (contest.verdicts(second), contest.judge().lapsed) == (["voided"], [lapsed, stranger])


def test_equal_lines_have_different_keys(contest):
    ours, _ = contest.qso(A, B)
    assert len(set(qso_keys([ours, ours]))) == 2


@pytest.mark.parametrize(("ahead", "shift", "verdict"), [(7, "-7", "ok"), (60, "0", "time_mismatch")])
def test_the_committee_sets_a_clock(contest, ahead, shift, verdict):
    ours, theirs = contest.qso(A, B)
    ours.minute += ahead
    contest.decisions = [Decision("shift", A, "", shift)]
    assert contest.verdicts(theirs) == [verdict]


def test_a_corrected_locator_moves_one_bands_distances():
    contest = Contest(MARCH)
    pairs = [contest.qso(A, B, band=band) for band in ("2m", "70cm")]
    contest.decisions = [Decision("locator", A, "", "kn05fx", "2m")]
    lines = contest.lines(*pairs[0], *pairs[1])
    assert [(line.verdict, line.points) for line in lines] == [
        ("ok", 140),
        ("busted_exchange", 0),
        ("ok", 1),
        ("ok", 1),
    ]


def test_a_corrected_code():
    contest = Contest(VIDOVDAN)
    ours, theirs = contest.qso(A, B)
    contest.claim_sent(ours, code="NS")
    contest.decisions = [Decision("code", A, "", "BG")]
    assert contest.verdicts(theirs) == ["ok"]


def test_a_claim_rests_on_its_own_log_alone():
    contest = Contest(MARATON)
    pairs = contest.work(A, [B, C, B])
    contest.forget(pairs[1][1])
    entry = contest.entry(A)
    assert (claim_of(contest.edition, entry).score, entry.score) == (12, 3)
    assert [line.verdict for line in entry.lines] == ["ok", "not_in_log", "dupe"]
