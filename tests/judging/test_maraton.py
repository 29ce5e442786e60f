from string import ascii_uppercase

import pytest

from scoring.common.log import Header, Log
from scoring.entries.results import Submission
from scoring.score.standings import percent, places
from tests.judging.builder import MARATON, NO_THRESHOLDS, A, B, C, Contest, D, E, F, calls


def test_the_example_in_the_rules_scores_4026():
    contest = Contest(MARATON, *NO_THRESHOLDS)
    for period, (qsos, letters) in enumerate([(36, 19), (47, 21)]):
        others = [call + ascii_uppercase[1 + n % letters] for n, call in enumerate(calls(qsos))]
        contest.work(A, others, period=period)
    entry = contest.entry(A)
    assert [(each.points, each.multipliers, each.score) for each in entry.tallies] == [(108, 19, 2052), (94, 21, 1974)]
    assert entry.score == 4026


def test_the_percentages_in_the_rules():
    assert [percent(score, 11000) for score in (11000, 9500, 9358, 1121)] == [100.0, 86.36, 85.07, 10.19]


def test_percentages_round_half_up():
    assert [percent(1, 800), percent(201, 20000)] == [0.13, 1.01]


def test_equal_scores_share_a_place():
    assert places([9, 7, 7, 3]) == [1, 2, 2, 4]
    contest = Contest(MARATON, *NO_THRESHOLDS)
    contest.work(A, [B, C])
    assert [(each.call, each.place) for each in contest.judge().entries] == [(A, 1), (C, 2), (B, 2)]


def test_a_winner_on_zero():
    contest = Contest(MARATON)
    contest.qso(A, "YU7BA")
    assert [(each.score, each.place, each.percent) for each in contest.judge().entries] == [(0, 1, 0.0)] * 2


def test_an_edition_with_one_log_or_none():
    contest = Contest(MARATON, silent=[B, C])
    assert contest.judge().entries == []
    contest.work(A, [B, C])
    assert (contest.entry(A).score, contest.entry(A).place, contest.entry(A).percent) == (12, 1, 100.0)


def field_of(logs, *settings, silent=()):
    """So many logs in the first period, each with the one station that all have worked."""
    contest = Contest(MARATON, *settings, silent=["YU9HUB", *silent])
    contest.work("YU9HUB", calls(logs, "Z"))
    return contest, calls(logs, "Z")


@pytest.mark.parametrize(("logs", "verdict"), [(8, "unverified"), (9, "too_few_logs")])
def test_a_station_must_be_in_a_quarter_of_the_logs(logs, verdict):
    contest, field = field_of(logs, silent=[A])
    assert contest.verdicts(contest.work(A, field[:2])[0][1]) == [verdict]


@pytest.mark.parametrize(("logs", "verdict"), [(7, "ok"), (8, "too_few_logs")])
def test_so_must_one_that_sent_a_log(logs, verdict):
    contest, field = field_of(logs)
    assert contest.verdicts(contest.work(A, field[:2])[0][1]) == [verdict]


@pytest.mark.parametrize(("mark", "verdict"), [("dupe", "unverified"), ("excluded", "too_few_logs")])
def test_which_lines_make_a_station_appear(mark, verdict):
    contest, field = field_of(8, silent=[A])
    (_, first), (_, second) = contest.work(A, field[:2])
    second.mark = mark
    assert contest.verdicts(first) == [verdict]


def test_check_logs_count_toward_thresholds():
    contest, field = field_of(8, silent=[A])
    contest.late = {field[1]}
    assert contest.verdicts(contest.work(A, field[:2])[0][1]) == ["unverified"]


@pytest.mark.parametrize(
    ("share_of", "first", "second", "won"),
    [("multiplier", 2, 2, True), ("multiplier", 2, 1, False), ("station", 2, 2, False), ("station", 4, 0, True)],
)
def test_a_letter_must_be_in_half_of_the_logs(share_of, first, second, won):
    contest, field = field_of(8, f"multipliers.share_of = '{share_of}'", silent=["YU1X", "YU2X"])
    contest.work("YU1X", field[:first])
    contest.work("YU2X", field[first : first + second])
    (tally,) = contest.entry(field[0]).tallies
    assert (tally.won, tally.too_rare, tally.points) == ((["B", "X"], [], 6) if won else (["B"], ["X"], 6))


def test_the_letter_is_the_home_calls_and_never_ones_own():
    contest = Contest(MARATON, *NO_THRESHOLDS)
    contest.work(f"{A}/P", ["YU7BA", "YU7BC/M", "YU7BP"])
    assert contest.entry(f"{A}/P").tallies[0].won == ["C", "P"]


@pytest.mark.parametrize(
    ("voids", "strangers", "verdicts"),
    [
        ("club", 2, ["own_club", "own_club", "ok", "ok"]),
        ("club", 3, ["ok"] * 4),
        ("all", 2, ["own_club"] * 4),
    ],
)
def test_half_from_ones_own_club(voids, strangers, verdicts):
    contest = Contest(MARATON, *NO_THRESHOLDS, f"thresholds.own_club_voids = '{voids}'")
    contest.roster = [f"{call},K,1,no,yes" for call in (A, B, C)]
    mate, _, stranger, *_ = contest.work(A, [B, C, *calls(strangers)])
    contest.work(B, calls(4))
    contest.work(C, calls(4))
    assert contest.verdicts(*mate, *stranger) == verdicts


def test_the_partners_of_merged_logs_vote_together():
    contest = Contest(MARATON, *NO_THRESHOLDS)
    pairs = contest.work(A, [B, C]) + contest.work(A, [D], period=1)
    ours, theirs = ([*side] for side in zip(*pairs, strict=True))
    for qso in ours:
        contest.claim_sent(qso, code="NS")
    own = [Submission(name, Log("cabrillo", A, qsos), name) for name, qsos in (("SOCW", ours[:2]), ("SOSSB", ours[2:]))]
    sheets = contest.judge([*own, *contest.submissions()[1:]]).sheets
    assert [line.verdict for sheet in sheets for line in sheet.lines if line.qso in theirs] == ["ok"] * 3


@pytest.mark.parametrize(
    ("row", "entered", "placed", "note"),
    [
        ("1,yes", "SOCW", "MO", "club_station"),
        ("1,no", "MO", "SO", "personal_call"),
        ("2,no", "SOSSBA", "SOSSB", "licence_class"),
        ("3,no", "SOSSBA", "SOSSBA", None),
        ("1,yes", "CHECKLOG", "CHECKLOG", None),
        (None, "MO", "MO", None),
    ],
)
def test_the_roster_moves_a_log(row, entered, placed, note):
    contest = Contest(MARATON)
    contest.qso(A, B)
    contest.categories, contest.roster = {A: entered}, [f"{A},K,{row},yes"] if row else []
    entry = contest.entry(A)
    assert entry.category == placed
    assert [each.code for each in entry.sheets[0].notes] == ([f"judging.moved_{note}"] if note else [])


def test_a_single_mode_entry_scores_its_own_period():
    contest = Contest(MARATON, *NO_THRESHOLDS)
    contest.qso(A, B)
    other_mode = contest.qso(A, B, period=1)
    contest.categories = {A: "SOCW"}
    assert (contest.entry(A).score, contest.entry(A).all_periods_score) == (3, 5)
    assert [(line.verdict, line.points) for line in contest.lines(*other_mode)] == [("ok", 2)] * 2


@pytest.mark.parametrize("whole_log_twice", [False, True])
def test_socw_and_sossb_merge_into_so(whole_log_twice):
    contest = Contest(MARATON, *NO_THRESHOLDS)
    cw, ssb = contest.qso(A, B)[0], contest.qso(A, B, period=1)[0]
    parts = {"SOCW": [cw], "SOSSB": [ssb]}
    own = [Submission(name, Log("cabrillo", A, [cw, ssb] if whole_log_twice else parts[name]), name) for name in parts]
    entries = contest.judge([*own, contest.submissions()[1]]).entries
    assert [(each.call, each.category, each.score) for each in entries] == [(A, "SO", 5), (B, "SO", 5)]


@pytest.mark.parametrize(("late", "standing"), [("", "new"), ("new", "old"), ("old", "new"), ("old new", "new")])
def test_the_latest_log_in_time_stands(late, standing):
    log = Log("cabrillo", A, [], Header(category="SO"))
    sent = [Submission(name, log, late=name in late, sequence=at) for at, name in enumerate(("old", "new"))]
    (entry,) = Contest(MARATON).judge(sent).entries
    assert ([sheet.file for sheet in entry.sheets], entry.status) == (
        [standing],
        "checklog" if standing in late else "ranked",
    )


@pytest.mark.parametrize(
    ("call", "status"), [("HA8AB", "checklog"), ("9A/YU1XY", "checklog"), ("YU/HA8AB/P", "ranked")]
)
def test_a_foreign_log_is_a_check_log_that_confirms(call, status):
    contest = Contest(MARATON)
    assert contest.verdicts(contest.qso(A, call)[0]) == ["ok"]
    assert contest.entry(call).status == status


def test_an_unclear_category_is_unranked():
    contest = Contest(MARATON)
    contest.qso(A, B)
    contest.headers = {A: Header(category="?")}
    entry = contest.entry(A)
    assert (entry.category, entry.status, entry.place, entry.percent) == (None, "unranked", None, None)
    assert [flag.action for flag in contest.flags("judging.category_unclear")] == ["category"]


def club_contest(*settings, club="K", station="yes"):
    """A wins MO; B has 25% of SO, behind D; C wins SOCW with 3 points, and has 5 in two periods against D's 12."""
    contest = Contest(MARATON, *NO_THRESHOLDS, *settings, silent=["YU9X", "YU9Y"])
    contest.work("YU9X", [A, B, C, D])
    contest.qso("YU9Y", D)
    contest.qso("YU9X", C, period=1)
    contest.categories = {A: "MO", C: "SOCW"}
    contest.roster = [f"{A},{club},1,{station},yes", f"{B},{club},1,no,yes", f"{C},{club},1,no,yes"]
    return contest


def clubs(contest):
    return [(club.club, club.place, club.score) for club in contest.judge().clubs]


@pytest.mark.parametrize(("setting", "score"), [("better", 225), ("percent", 225), ("all_periods", 166.67)])
def test_a_single_mode_winner_in_the_club_table(setting, score):
    assert clubs(club_contest(f"clubs.single_mode = '{setting}'")) == [("K", 1, score)]


@pytest.mark.parametrize(("setting", "score"), [("better", 166.67), ("percent", 150), ("all_periods", 166.67)])
def test_a_single_mode_entry_whose_two_periods_are_better(setting, score):
    contest = club_contest(f"clubs.single_mode = '{setting}'")
    contest.work(E, ["YU9X", "YU9Y"])
    contest.categories[E] = "SOCW"
    assert clubs(contest) == [("K", 1, score)]


def test_a_club_sums_its_best_three_and_none_brings_over_100():
    contest = club_contest()
    contest.work(F, calls(5), period=1)
    contest.silent.update(calls(5))
    contest.categories[F] = "SOSSB"
    contest.roster.append(f"{F},K,1,no,yes")
    assert clubs(contest) == [("K", 1, 300)]


@pytest.mark.parametrize(("club", "ranked"), [("K", False), ("SRKiM", True)])
def test_a_club_needs_a_log_from_its_club_station(club, ranked):
    assert bool(clubs(club_contest(club=club, station="no"))) is ranked


def test_a_club_needs_three_ranked_entries():
    contest = club_contest()
    contest.late = {A}
    assert clubs(contest) == []
    contest.roster.append(f"{D},K,1,no,yes")
    assert clubs(contest) == [("K", 1, 225)]
