"""Rulings that take two faults at once, or a rare setting, to show."""

import pytest

from scoring.common.messages import warning
from scoring.entries.roster import Roster
from scoring.review.log_checks import with_missing_items_joined
from scoring.rules.loader import load_rules
from scoring.season.awards import edition_awards
from scoring.season.summary import summarise
from tests.judging.builder import MARATON, MARCH, NO_THRESHOLDS, OCTOBER, A, B, C, Contest, D, calls, maraton

BOTH = "crosscheck.miscopy_costs = 'both'"
LIKE_B = "YU7BBC"


@pytest.mark.parametrize(
    ("serial", "verdicts"),
    [("77", ["busted_call", "ok", "not_in_log"]), ("1", ["ok", "not_in_log", "busted_exchange"])],
)
def test_exact_calls_with_no_serial_yield_to_a_miscopy_with_both(serial, verdicts):
    contest = maraton()
    ours, theirs = contest.qso(A, B)
    ours.call = LIKE_B
    rival, forgotten = contest.qso(LIKE_B, A)
    contest.forget(forgotten)
    contest.claim_sent(rival, serial=serial)
    assert contest.verdicts(ours, theirs, rival) == verdicts


def test_a_miscopy_costs_both_even_on_a_dupe():
    contest = maraton(BOTH)
    contest.qso(A, LIKE_B, 1)
    ours, theirs = contest.qso(A, B, 10)
    ours.call = LIKE_B
    assert contest.verdicts(ours, theirs) == ["dupe", "partner_error"]


def test_a_qso_lost_to_the_partner_may_be_repeated():
    contest = maraton(BOTH)
    first, again = contest.qso(A, B, 1), contest.qso(A, B, 10)
    contest.copy(first[1], serial="9")
    assert contest.verdicts(*first, *again) == ["partner_error", "busted_exchange", "ok", "ok"]


def test_a_code_of_digits_is_a_number():
    settings = ("multipliers.kind = 'code'", "[exchange.code]", "list = ''", "codes = ['05', '63']")
    contest = maraton(*settings, sends={A: "63", B: "05", C: "05", D: "5"}, silent=[D])
    qsos = [ours for ours, _ in contest.work(A, [B, C, D])]
    contest.copy(qsos[0], code="5")
    assert (contest.verdicts(*qsos), contest.entry(A).tallies[0].won) == (["ok", "ok", "unverified"], ["05"])


def test_an_invalid_own_locator_contradicts_nobody_and_is_flagged_with_its_cost():
    contest = Contest(MARCH)
    ours, theirs = contest.qso(A, B)
    contest.claim_sent(ours, locator="KN04")
    assert contest.verdicts(theirs) == ["ok"]
    assert [(flag.station, flag.cost) for flag in contest.flags("checks.no_own_locator")] == [(A, 1)]


def test_a_club_mate_whose_call_was_miscopied_loses_the_qso_too():
    contest = maraton()
    contest.roster = [f"{call},K,1,no,yes" for call in (A, B, C)]
    contest.qso(A, C)
    ours, theirs = contest.qso(A, B)
    ours.call = LIKE_B
    contest.work(B, calls(3))
    assert contest.verdicts(ours, theirs) == ["busted_call", "own_club"]


def test_a_repeat_that_came_too_soon_gives_the_gap_and_the_limit():
    contest = maraton("dupes.again_after_minutes = 10")
    contest.qso(A, B, 1)
    (line,) = contest.lines(contest.qso(A, B, 8)[0])
    assert (line.reason.code, line.reason.values) == ("verdict.too_soon", {"first": 1, "minutes": 7, "limit": 10})


def test_multiplier_stations_with_no_kind_are_the_only_multipliers():
    contest = Contest(MARATON, *NO_THRESHOLDS, "multipliers.kind = 'none'", f"multipliers.stations = {{ {B} = 2 }}")
    contest.work(A, [B, C, D])
    assert (contest.entry(A).score, contest.entry(C).score) == (18, 0)


@pytest.mark.parametrize("silent", [(), (B,)])
@pytest.mark.parametrize(("code", "likely"), [("NS", [B]), ("NI", [])])
def test_a_unique_next_to_a_known_station_is_shown_to_the_committee(silent, code, likely):
    contest = maraton(silent=[LIKE_B, *silent], sends={B: "NS", LIKE_B: code})
    contest.work(B, [C, D])
    contest.qso(A, LIKE_B)
    assert [flag.problem.values["likely"] for flag in contest.flags("review.unique")] == likely


@pytest.mark.parametrize(("settings", "prize"), [((), "award"), (("awards.winner_needs_min_logs = true",), "")])
def test_the_winner_of_a_small_category_gets_the_award(settings, prize):
    contest = Contest(OCTOBER, *settings, silent=[C])
    contest.work(A, [B, C])
    awards = edition_awards(contest.rules, summarise(contest.judge()), Roster())
    assert [(each.prize, each.place) for each in awards] == [(prize, 1 if prize else None), ("", None)]


def test_many_repeats_between_two_stations_still_pair_by_their_serials():
    contest = maraton()
    pairs = [contest.qso(A, B, at // 2) for at in range(50)]
    lines = contest.lines(*(ours for ours, _ in pairs))
    assert [line.partner.qso for line in lines] == [theirs for _, theirs in pairs]


def test_a_flood_of_lines_does_not_hide_a_true_miscopy():
    contest = maraton()
    ours, theirs = contest.qso(A, B)
    ours.call = LIKE_B
    for _ in range(60):
        flood, forgotten = contest.qso(C, A)
        contest.forget(forgotten)
        flood.sent, flood.received = ("599", "1", "NS"), theirs.received
    assert contest.verdicts(ours, theirs) == ["busted_call", "ok"]


def test_missing_items_become_one_sentence():
    serials = warning("checks.no_serials")
    problems = [warning("checks.no_name", tag="RName"), serials, warning("checks.no_power", tag="SPowe")]
    joined = warning("checks.missing_tags", items_words="checks.item_name checks.item_power", tags="RName, SPowe")
    assert with_missing_items_joined(problems) == [serials, joined]


def test_a_rules_file_takes_a_date_as_people_write_it(tmp_path):
    path = tmp_path / "moved.toml"
    path.write_text('extends = "vidovdan"\ncalendar.dates = [27. 6. 2027., 1.7.2028]')
    assert list(map(str, load_rules(path).calendar.dates)) == ["2027-06-27", "2028-07-01"]
