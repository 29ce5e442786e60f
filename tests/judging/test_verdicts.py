import pytest

from scoring.entries.decisions import Decision
from tests.judging.builder import LIKE_B, MARCH, NRAU, OCTOBER, A, B, C, Contest, D, maraton


def test_confirmed_and_unverified_both_earn():
    contest = maraton(silent=[C])
    lines = contest.lines(contest.qso(A, B)[0], contest.qso(A, C, period=1)[0])
    assert [(line.verdict, line.points) for line in lines] == [("ok", 3), ("unverified", 2)]


@pytest.mark.parametrize(("at", "verdict"), [(-1, "out_of_period"), (0, "ok"), (29, "ok"), (30, "out_of_period")])
def test_a_period_has_its_first_minute_and_not_its_end(at, verdict):
    contest = maraton()
    assert contest.verdicts(*contest.qso(A, B, at)) == [verdict] * 2


@pytest.mark.parametrize(
    ("changes", "verdict"),
    [
        ({"mark": "excluded", "mode": "RTTY", "band": "40m", "minute": 0}, "excluded"),
        ({"mark": "dupe", "mode": "RTTY", "band": "40m", "minute": 0}, "dupe"),
        ({"mode": "RTTY", "band": "40m", "minute": 0}, "wrong_mode"),
        ({"band": "40m", "minute": 0}, "out_of_period"),
        ({"mode": "SSB"}, "out_of_period"),
        ({"band": "40m", "received": ("", "", "")}, "out_of_band"),
        ({"received": ("599", "1", ""), "call": "YU7BBX"}, "incomplete"),
        ({"received": ("599", "9", "BG"), "call": "YU7BBX"}, "busted_call"),
    ],
)
def test_the_first_verdict_that_applies(changes, verdict):
    contest = maraton()
    ours, _ = contest.qso(A, B)
    for name, value in changes.items():
        setattr(ours, name, value)
    (line,) = contest.lines(ours)
    assert (line.verdict, line.points, bool(line.reason)) == (verdict, 0, True)


@pytest.mark.parametrize("mark", ["excluded", "dupe"])
def test_a_marked_line_still_confirms(mark):
    contest = maraton()
    ours, theirs = contest.qso(A, B)
    ours.mark = mark
    assert contest.verdicts(ours, theirs) == [mark, "ok"]


def test_a_line_out_of_period_still_confirms():
    contest = maraton()
    ours, theirs = contest.qso(A, B, 29)
    ours.minute += 1
    assert contest.verdicts(ours, theirs) == ["out_of_period", "ok"]


@pytest.mark.parametrize(("apart", "verdict"), [(3, "ok"), (-3, "ok"), (4, "time_mismatch"), (-4, "time_mismatch")])
def test_tolerance_at_its_edge(apart, verdict):
    contest = maraton()
    ours, theirs = contest.qso(A, B, 10)
    ours.minute += apart
    assert contest.verdicts(ours, theirs) == [verdict] * 2


def test_a_dupe_goes_by_station_period_and_time():
    contest = maraton(silent=[B, f"{B}/P"])
    later, earlier, other_period = contest.qso(A, B, 9), contest.qso(A, f"{B}/P", 2), contest.qso(A, B, period=1)
    assert contest.verdicts(later[0], earlier[0], other_period[0]) == ["dupe", "unverified", "unverified"]


@pytest.mark.parametrize(("after", "second"), [("counted", "ok"), ("any", "dupe")])
def test_a_repeat_of_a_lost_qso(after, second):
    contest = maraton(f"dupes.after = '{after}'")
    first, again = contest.qso(A, B, 2), contest.qso(A, B, 20)
    contest.copy(first[0], code="NS")
    assert contest.verdicts(first[0], again[0], again[1]) == ["busted_exchange", second, "dupe"]


@pytest.mark.parametrize(("at", "verdict"), [(14, "dupe"), (15, "ok")])
def test_a_station_again_after_some_minutes(at, verdict):
    contest = maraton("dupes.again_after_minutes = 10")
    contest.qso(A, B, 5)
    assert contest.verdicts(*contest.qso(A, B, at)) == [verdict] * 2


@pytest.mark.parametrize(("factor", "points", "score"), [(0, 0, 1), (10, -10, -9)])
def test_an_unmarked_vhf_dupe(factor, points, score):
    contest = Contest(OCTOBER, f"dupes.penalty_factor = {factor}")
    _, unmarked, marked = (contest.qso(A, B, at)[0] for at in (5, 100, 200))
    marked.mark = "dupe"
    assert [line.points for line in contest.lines(unmarked, marked)] == [points, 0]
    assert contest.entry(A).score == score


@pytest.mark.parametrize(("costs", "partner"), [("miscopier", "ok"), ("both", "partner_error")])
@pytest.mark.parametrize("verdict", ["busted_call", "busted_exchange", "incomplete"])
def test_who_loses_a_miscopied_qso(costs, partner, verdict):
    contest = maraton(f"crosscheck.miscopy_costs = '{costs}'")
    ours, theirs = contest.qso(A, B)
    if verdict == "busted_call":
        ours.call = "YU7BB"
    else:
        contest.copy(ours, serial="7" if verdict == "busted_exchange" else "")
    assert contest.verdicts(ours, theirs) == [verdict, partner]


@pytest.mark.parametrize(
    ("compare", "report", "verdict"), [("true", "59", "ok"), ("true", "579", "busted_exchange"), ("false", "579", "ok")]
)
def test_reports(compare, report, verdict):
    contest = maraton(f"crosscheck.compare_reports = {compare}")
    ours, _ = contest.qso(A, B)
    contest.copy(ours, report=report)
    assert contest.verdicts(ours) == [verdict]


def test_an_off_list_code_is_busted_unless_it_was_sent():
    contest = maraton(silent=[C], sends={B: "XX", C: "XX"})
    assert contest.verdicts(contest.qso(A, B)[0], contest.qso(A, C)[0]) == ["ok", "busted_exchange"]


def test_an_invalid_locator_is_incomplete_even_if_it_was_sent():
    contest = Contest(OCTOBER, sends={B: "KN04"})
    assert contest.verdicts(*contest.qso(A, B)) == ["incomplete", "ok"]


@pytest.mark.parametrize(("setting", "outside"), [("flag", "ok"), ("out_of_band", "out_of_band")])
@pytest.mark.parametrize(("khz", "inside"), [(3500, True), (3509, False), (3510, True), (3580, True), (3581, False)])
def test_segments(setting, outside, khz, inside):
    contest = maraton(f"crosscheck.outside_segment = '{setting}'")
    ours, theirs = contest.qso(A, B)
    ours.khz = khz
    assert contest.verdicts(ours, theirs) == ["ok" if inside else outside, "ok"]
    assert len(contest.flags("checks.outside_segment")) == (not inside and setting == "flag")


@pytest.mark.parametrize(("name", "verdict"), [(OCTOBER, "ok"), (MARCH, "wrong_mode")])
def test_cross_mode(name, verdict):
    contest = Contest(name)
    ours, theirs = contest.qso(A, B)
    ours.mode, theirs.mode = "CROSS", ""
    assert contest.verdicts(ours, theirs) == [verdict, "ok"]


def test_not_in_log_needs_a_log_for_that_band():
    contest = Contest(MARCH, silent=[(B, "70cm")])
    missing, other_band = contest.qso(A, B), contest.qso(A, B, band="70cm")
    contest.qso(B, C)
    contest.forget(missing[1])
    assert contest.verdicts(missing[0], other_band[0]) == ["not_in_log", "unverified"]


def test_on_hf_the_bands_must_agree():
    contest = Contest(NRAU)
    ours, theirs = contest.qso(A, B)
    ours.band = "40m"
    assert contest.verdicts(ours, theirs) == ["not_in_log"] * 2


def test_a_station_cannot_confirm_itself():
    contest = maraton()
    assert contest.verdicts(contest.qso(A, A)[0]) == ["not_in_log"]


def test_a_miscopy_costs_both_even_on_a_dupe():
    contest = maraton("crosscheck.miscopy_costs = 'both'")
    contest.qso(A, LIKE_B, 1)
    ours, theirs = contest.qso(A, B, 10)
    ours.call = LIKE_B
    assert contest.verdicts(ours, theirs) == ["dupe", "partner_error"]


def test_a_qso_lost_to_the_partner_may_be_repeated():
    contest = maraton("crosscheck.miscopy_costs = 'both'")
    first, again = contest.qso(A, B, 1), contest.qso(A, B, 10)
    contest.copy(first[1], serial="9")
    assert contest.verdicts(*first, *again) == ["partner_error", "busted_exchange", "ok", "ok"]


def test_a_code_of_digits_is_a_number():
    settings = ("multipliers.kind = 'code'", "[exchange.code]", "list = ''", "codes = ['05', '63']")
    contest = maraton(*settings, sends={A: "63", B: "05", C: "05", D: "5"}, silent=[D])
    qsos = [ours for ours, _ in contest.work(A, [B, C, D])]
    contest.copy(qsos[0], code="5")
    assert (contest.verdicts(*qsos), contest.entry(A).tallies[0].won) == (["ok", "ok", "unverified"], ["05"])


def test_a_repeat_that_came_too_soon_gives_the_gap_and_the_limit():
    contest = maraton("dupes.again_after_minutes = 10")
    contest.qso(A, B, 1)
    (line,) = contest.lines(contest.qso(A, B, 8)[0])
    assert (line.reason.code, line.reason.values) == ("verdict.too_soon", {"first": 1, "minutes": 7, "limit": 10})


@pytest.mark.parametrize(
    ("inferred", "decisions", "verdict"),
    [((), [], "busted_exchange"), ((2,), [], "ok"), ((2,), [Decision("code", B, "", "NI")], "busted_exchange")],
)
def test_an_inferred_sent_value_contradicts_nobody_until_the_committee_sets_it(inferred, decisions, verdict):
    contest = maraton()
    ours, theirs = contest.qso(A, B)
    contest.claim_sent(theirs, code="NS")
    theirs.inferred, contest.decisions = inferred, decisions
    assert contest.verdicts(ours, theirs) == [verdict, "ok"]
