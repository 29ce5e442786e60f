import pytest

from scoring.common.log import Header
from scoring.entries.decisions import Decision
from tests.judging.builder import LIKE_B, MARATON, MARCH, OCTOBER, SUMADIJA, A, B, C, Contest, D, calls, maraton


def who(contest, code):
    return [flag.station for flag in contest.flags(code)]


@pytest.mark.parametrize(("watts", "flagged"), [(150, []), (151, [A]), (None, [])])
def test_power(watts, flagged):
    contest = Contest(SUMADIJA)
    contest.qso(A, B)
    contest.headers = {A: Header("A", watts=watts)}
    assert who(contest, "review.power") == flagged
    assert contest.entry(A).status == "ranked"


def test_an_operator_under_two_calls():
    contest = Contest(MARATON)
    contest.work(A, [B, C])
    contest.headers = {A: Header("MO", operators=(f"{B}/P", "YU9X")), C: Header("SO", operators=(C,))}
    assert who(contest, "review.shared_operator") == [A, B]
    assert who(contest, "checks.no_operators") == [B]


def test_long_distances_are_named_then_summed_and_leave_once_decided():
    contest = Contest(MARCH, sends={A: "IO91WM"})
    pairs = contest.work(A, calls(8))
    contest.silent.update(calls(8))
    contest.decisions = [Decision("void", A, "", contest.key(pairs[0][0]))]
    assert [(flag.action, flag.line) for flag in contest.flags("review.distance")] == [("void", n) for n in range(2, 7)]
    assert [flag.problem.values["lines"] for flag in contest.flags("review.distance_more")] == ["7, 8"]


def test_a_station_that_differs_between_its_bands():
    contest = Contest(MARCH, sends={f"{A}/P": "KN05AA"})
    contest.qso(A, B)
    contest.qso(f"{A}/P", B, band="70cm")
    contest.headers = {A: Header("MULTI")}
    assert [who(contest, f"review.{item}_by_band") for item in ("call", "locator", "operators")] == [[A]] * 3


@pytest.mark.parametrize(("apart", "flagged"), [(10, [A, B]), (11, [])])
def test_a_qso_logged_on_two_bands(apart, flagged):
    contest = Contest(MARCH, silent=[(A, "70cm"), (B, "2m")])
    ours, _ = contest.qso(A, B)
    contest.qso(A, B, 5 + apart, band="70cm")
    assert (who(contest, "review.cross_band"), contest.verdicts(ours)) == (flagged, ["unverified"])


@pytest.mark.parametrize(("name", "flagged"), [(MARCH, [A, B]), (OCTOBER, [])])
def test_modes_that_disagree(name, flagged):
    contest = Contest(name)
    ours, theirs = contest.qso(A, B)
    theirs.mode = "SSB"
    assert (who(contest, "review.mode"), contest.verdicts(ours, theirs)) == (flagged, ["ok", "ok"])


@pytest.mark.parametrize(
    ("name", "value", "code"), [("mode", "SSB", "review.mode"), ("band", "40m", "review.cross_band")]
)
def test_an_hf_qso_lost_to_a_wrong_mode_or_band(name, value, code):
    contest = Contest(MARATON)
    ours, theirs = contest.qso(A, B)
    setattr(ours, name, value)
    assert (who(contest, code), contest.verdicts(theirs)) == ([A, B], ["not_in_log"])


def test_a_station_outside_region_1():
    contest = Contest(MARCH, sends={"K1AB": "FN31PR"})
    contest.qso("K1AB", A)
    assert who(contest, "review.outside_region_1") == ["K1AB"]


def test_serial_gaps_and_other_dates():
    contest = Contest(MARATON)
    pairs = contest.work(A, [B, C, "YU9X"])
    contest.claim_sent(pairs[2][0], serial="5")
    pairs[0][1].minute -= 1440
    assert (who(contest, "checks.serial_breaks"), who(contest, "review.log_days")) == ([A], [B])


def test_an_invalid_own_locator_contradicts_nobody_and_is_flagged_with_its_cost():
    contest = Contest(MARCH)
    ours, theirs = contest.qso(A, B)
    contest.claim_sent(ours, locator="KN04")
    assert contest.verdicts(theirs) == ["ok"]
    assert [(flag.station, flag.cost) for flag in contest.flags("checks.no_own_locator")] == [(A, 1)]


@pytest.mark.parametrize("silent", [(), (B,)])
@pytest.mark.parametrize(("code", "likely"), [("NS", [B]), ("NI", [])])
def test_a_unique_next_to_a_known_station_is_shown_to_the_committee(silent, code, likely):
    contest = maraton(silent=[LIKE_B, *silent], sends={B: "NS", LIKE_B: code})
    contest.work(B, [C, D])
    contest.qso(A, LIKE_B)
    assert [flag.problem.values["likely"] for flag in contest.flags("review.unique")] == likely
