import pytest

from scoring.common.log import Header, from_minute
from scoring.entries.roster import Roster
from scoring.season.awards import edition_awards
from scoring.season.summary import summarise
from tests.judging.builder import (
    MARATON,
    MARCH,
    NO_THRESHOLDS,
    NRAU,
    NRAU_SSB,
    OCTOBER,
    SUMADIJA,
    VIDOVDAN,
    A,
    B,
    C,
    Contest,
    D,
    calls,
)

ADO = "YU1ADO"


@pytest.mark.parametrize(("logs", "verdict"), [(5, "unverified"), (4, "too_few_logs")])
def test_sumadija_needs_five_logs_of_the_period(logs, verdict):
    contest = Contest(SUMADIJA, silent=[A])
    contest.work(A, calls(6), period=1)
    assert contest.verdicts(contest.work(A, calls(logs))[0][1]) == [verdict]


def test_sumadija_multiplies_by_prefixes_as_the_stations_give_them():
    contest = Contest(SUMADIJA, *NO_THRESHOLDS, silent=["YU/HA8AB"])
    lines = contest.work(A, ["YU1BB", "YU1CC", "YU1DD/7", "YU/HA8AB"])
    lines[2][0].call = "YU1DD"
    contest.qso(A, "YU1BB", period=1)
    tallies = [(each.won, each.points, each.score) for each in contest.entry(A).tallies]
    assert tallies == [(["YU0", "YU1", "YU7"], 20, 60), (["YU1"], 3, 3)]


def test_vidovdan_starts_at_1730_utc():
    assert f"{from_minute(Contest(VIDOVDAN).edition.windows[0].start):%H:%M}" == "17:30"


def test_vidovdans_multipliers():
    contest = Contest(VIDOVDAN, sends={C: "XX", D: "VD", "HA8AB": "NY", "9A2AB": ""})
    lines = [ours for ours, _ in contest.work(A, [ADO, B, C, "HA8AB", "9A2AB"])]
    contest.work(A, [ADO, D], period=1)
    assert contest.verdicts(*lines) == ["ok"] * 5
    assert [(each.won, each.multipliers) for each in contest.entry(A).tallies] == [(["BG", ADO], 3), (["VD", ADO], 3)]


@pytest.mark.parametrize("missing", ["serial", "code"])
def test_a_serbian_station_outside_krusevac_owes_serial_and_code(missing):
    contest = Contest(VIDOVDAN)
    ours, _ = contest.qso(A, B)
    contest.copy(ours, **{missing: ""})
    assert contest.verdicts(ours) == ["incomplete"]


@pytest.mark.parametrize(
    ("settings", "points"),
    [((), [-6, -6, -6, -6, 0]), (("points.penalised = ['not_in_log', 'time_mismatch']",), [0, 0, -6, 0, -6])],
)
def test_vidovdans_penalties(settings, points):
    contest = Contest(VIDOVDAN, *settings)
    pairs = contest.work(A, calls(5))
    lines = [ours for ours, _ in pairs]
    contest.copy(lines[0], code="")
    lines[1].call += "X"
    contest.forget(pairs[2][1])
    contest.copy(lines[3], code="NS")
    lines[4].minute += 6
    assert [line.points for line in contest.lines(*lines)] == points


def test_vidovdans_floor_is_per_period():
    contest = Contest(VIDOVDAN)
    contest.copy(contest.work(A, [B, C])[0][0], code="NS")
    contest.qso(A, B, period=1)
    entry = contest.entry(A)
    assert [(each.points, each.penalties, each.score) for each in entry.tallies] == [(3, 6, 0), (2, 0, 2)]
    assert entry.score == 2


def vidovdan(cw=10, ssb=15):
    contest = Contest(VIDOVDAN)
    contest.work(A, [ADO, *calls(cw - 1)])
    return contest, contest.work(A, [ADO, *calls(ssb - 1)], period=1)[0]


@pytest.mark.parametrize(("cw", "ssb", "status"), [(10, 15, "ranked"), (9, 15, "unranked"), (10, 14, "unranked")])
def test_vidovdans_fewest_qsos(cw, ssb, status):
    assert vidovdan(cw, ssb)[0].entry(A).status == status


@pytest.mark.parametrize(
    ("fault", "status"),
    [("exchange", "ranked"), ("not_in_log", "checklog"), ("call", "checklog"), ("excluded", "checklog")],
)
def test_the_compulsory_station_must_appear_in_each_period(fault, status):
    contest, (ours, theirs) = vidovdan(ssb=16)
    contest.copy(ours, report="339" if fault == "exchange" else "599")
    contest.forget(theirs if fault == "not_in_log" else None)
    ours.call, ours.mark = "YU1ADQ" if fault == "call" else ADO, "excluded" * (fault == "excluded")
    assert contest.entry(A).status == status
    assert contest.entry(ADO).status == "unranked"


@pytest.mark.parametrize(("name", "entered", "placed"), [(VIDOVDAN, "1", "3"), (MARCH, "MOA", "VSA")])
def test_a_station_abroad_goes_to_its_category(name, entered, placed):
    contest = Contest(name)
    contest.qso("HA8AB", A)
    contest.categories = {"HA8AB": entered, A: placed}
    assert contest.entry("HA8AB").category == placed
    assert contest.entry(A).category == {VIDOVDAN: "1", MARCH: "SOA"}[name]


def test_march_sums_the_high_bands_with_their_factors():
    contest = Contest(MARCH, sends={B: "KN05FX"})
    for band in ("2m", "70cm", "23cm", "13cm", "3cm"):
        contest.qso(A, B, band=band)
    scores = {entry.category: entry.score for entry in contest.judge().entries if entry.call == A}
    assert scores == {"SOA": 140, "SOB": 140, "SOC": 140 * (1 + 3 + 5)}


@pytest.mark.parametrize(("third", "status"), [("YU/HA8AB", "ranked"), ("9A/YU1XY", "unranked")])
def test_march_needs_three_qsos_with_serbia_over_all_bands(third, status):
    contest = Contest(MARCH)
    contest.work(A, [B, third, "HA1AA"])
    contest.qso(A, B, band="70cm")
    assert [entry.status for entry in contest.judge().entries if entry.call == A] == [status] * 2


def test_october_has_an_entry_a_band_and_check_logs_for_the_rest():
    contest = Contest(OCTOBER)
    contest.headers = {A: Header(category="MULTI")}
    for band in ("70cm", "13cm", "9cm"):
        contest.qso(A, "HA8AB", band=band)
    entries = [(each.call, each.category, each.status, each.score) for each in contest.judge().entries]
    assert [each[1:] for each in entries if each[0] == A] == [
        ("A", "ranked", 1),
        ("E", "ranked", 1),
        ("CHECKLOG", "checklog", 1),
    ]
    assert {each[2] for each in entries if each[0] != A} == {"checklog"}


@pytest.mark.parametrize("name", [NRAU, NRAU_SSB])
@pytest.mark.parametrize(("logs", "points"), [(10, 1), (9, 0)])
def test_nrau(name, logs, points):
    contest = Contest(name, silent=[D], sends={B: "UP", C: "ZZ", D: "UP"})
    contest.work(D, calls(logs - 1))
    lines = [ours for ours, _ in (*contest.work(A, [B, C, D]), contest.qso(A, B, band="40m"))]
    contest.copy(lines[1], serial="9")
    lines[0].khz, lines[3].khz = 3500, 7000
    assert [line.points for line in contest.lines(*lines)] == [2, 1, points, 2]
    assert contest.entry(A).score == (5 + points) * 3  # ZZ counts despite its serial.


def test_multiplier_stations_with_no_kind_are_the_only_multipliers():
    contest = Contest(MARATON, *NO_THRESHOLDS, "multipliers.kind = 'none'", f"multipliers.stations = {{ {B} = 2 }}")
    contest.work(A, [B, C, D])
    assert (contest.entry(A).score, contest.entry(C).score) == (18, 0)


@pytest.mark.parametrize(("settings", "prize"), [((), "award"), (("awards.winner_needs_min_logs = true",), "")])
def test_the_winner_of_a_small_category_gets_the_award(settings, prize):
    contest = Contest(OCTOBER, *settings, silent=[C])
    contest.work(A, [B, C])
    awards = edition_awards(contest.rules, summarise(contest.judge()), Roster())
    assert [(each.prize, each.place) for each in awards] == [(prize, 1 if prize else None), ("", None)]
