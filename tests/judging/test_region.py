"""Contests of the region that are not shipped, since too little of their rules is known. Each needs only a file."""

from pathlib import Path

import pytest

from tests.judging.builder import NRAU, A, B, C, Contest, calls
from tests.judging.cabrillo_air import Air

REGION = Path(__file__).parent / "region"


def test_veteran():
    air = Air(REGION / "veteran.toml", sends={"YU0OTC": "# OTC", "YU1VV": "# V", "YU2VV": "# V"})
    for period in (0, 1):
        air.work("YU1AA", "YU0OTC", "YU1VV", "YU1BB", period=period)
    air.work("YU1AA", "YU2VV", copies="599 1")
    assert air.points("YU1AA") == [10, 2, 2, 5, 1, 1, 0]
    assert (air.verdicts("YU1AA")[-1], air.entry("YU1AA").score) == ("incomplete", 21 * 2)


def test_srs_cw_vhf():
    contest = Contest(str(REGION / "srs-cw-vhf.toml"), sends={B: "KN05FR"})
    qsos = [contest.qso(A, B)[0], contest.qso(A, B, at=60)[0], contest.qso(A, C, mode="SSB")[0]]
    assert (contest.verdicts(*qsos), contest.entry(A).score) == (["ok", "dupe", "wrong_mode"], 112)


def test_sesti_april():
    air = Air(REGION / "sesti-april.toml")
    air.work("E71AA", "E74ALM", "E71MEM/P", "E72BB")
    air.work("E71AA", "E74ALM", period=1)
    air.work("E72BB", "E71AA", period=1, copies="59 99")
    assert (air.points("E71AA"), air.entry("E71AA").score) == ([10, 5, 1, 10, 0], 26)


def test_om_activity():
    air = Air(REGION / "om-activity.toml", headers={"OM2BB": "CATEGORY: SSB"})
    air.work("OM1AA", "OM2BB", "OK1CC", "HA1DD")
    air.work("OM1AA", "OM2BB", "OM3EB", period=1)
    entry = air.entry("OM1AA")
    assert (air.points("OM1AA"), air.verdicts("HA1DD")) == ([1, 1, 0, 2, 1], ["ineligible"])
    assert (entry.tallies[0].won, entry.score) == (["A", "B", "C"], 15)
    assert air.entry("OM2BB").score == 1 * 2, "its CW QSO is not scored, and so earns no bonus"
    assert "1 QSO earns 1 point more, for a station worked in a second mode." in air.report("OM1AA")


@pytest.mark.parametrize(("logs", "verdict"), [(5, "unverified"), (4, "too_few_logs")])
def test_om_activity_counts_the_logs_of_both_modes_together(logs, verdict):
    air = Air(REGION / "om-activity.toml", silent=["OM9ZZ"])
    for number in range(logs):
        air.work(f"OM{number}AA", "OM9ZZ", period=number % 2)
    assert air.verdicts("OM0AA") == [verdict]


def test_cupa_moldovei():
    codes = {"YO8AA": "IS", "YO8BB": "BC", "YO8CC": "BC", "YO5DD": "SM", "SM1EE": "SM", "YO8FF": "IS"}
    air = Air(REGION / "cupa-moldovei.toml", sends={call: f"# {code}" for call, code in codes.items()})
    air.work("YO8AA", *list(codes)[1:], at=10)
    air.work("YO8AA", "YO8BB", mode="SSB", at=14)
    air.work("YO8AA", "YO8BB", mode="SSB", at=15)
    air.work("YO8AA", "YO8BB", period=1)
    entry = air.entry("YO8AA")
    assert [(line.verdict, line.points) for line in entry.lines[5:]] == [("dupe", 0), ("ok", 2), ("ok", 4)]
    assert [each.won for each in entry.tallies] == [["IS", "SM", "YO8BB", "YO8CC", "SM"], ["YO8BB"]]
    assert entry.score == 22 * 5 + 4 * 1


def test_yo_dx():
    air = Air(REGION / "yo-dx.toml", sends={"YO5AA": "SM", "YP3BB": "BU"})
    air.work("DL1AB", "YO5AA", "YP3BB", "SM1AB", "DK1AB", "K1AB")
    air.work("DL1AB", "YO5AA", khz=7010)
    assert (air.points("DL1AB"), air.entry("DL1AB").score) == ([8, 8, 2, 1, 4, 8], 31 * (2 + 3 + 1))


def test_tesla_memorial_of_2018():
    points = "points.case = [{ points = 90, when.max_km = 1 }, { points = 1, per_km = true }]"
    air = Air("tesla-memorial", points, sends={"YU1AA": "# KN04", "YU1BB": "# KN04", "YU7CC": "# KN05"})
    air.work("YU1AA", "YU1BB", "YU7CC")
    assert air.points("YU1AA") == [90, 112]


@pytest.mark.parametrize(
    ("copies", "won"), [("579 1 UP", ["UP (3.5 MHz)"]), ("599 7 UP", ["UP (3.5 MHz)"]), ("599 7 VP", [])]
)
def test_nrau_keeps_a_multiplier_whose_code_is_right(copies, won):
    air = Air(NRAU, sends={"ES1AA": "# TL", "SM1BB": "# UP"})
    air.work("ES1AA", "SM1BB", copies=copies)
    assert (air.points("ES1AA"), air.entry("ES1AA").tallies[0].won) == ([1], won)
    assert "keeps its multiplier if only the report or serial number was miscopied" in air.report("ES1AA")


def test_both_fields_of_one_kind_are_checked_and_the_first_is_scored():
    fields = "exchange = [{ kind = 'report' }, { kind = 'code' }, { kind = 'code' }]"
    air = Air(NRAU, fields, sends={"ES1AA": "TL A", "SM1BB": "UP B", "SM2CC": "VB C"})
    air.work("ES1AA", "SM1BB")
    air.work("ES1AA", "SM2CC", copies="599 VB D")
    assert (air.verdicts("ES1AA"), air.entry("ES1AA").tallies[0].won) == (["ok", "busted_exchange"], ["UP (3.5 MHz)"])


def test_a_contest_may_ask_for_both_logs():
    contest = Contest("sumadija-kup", "thresholds = { min_logs = 0, needs_log = true }", silent=calls(1))
    qsos = [ours for ours, _ in contest.work(A, [B, *calls(1)])]
    assert contest.verdicts(*qsos) == ["ok", "no_log"]


def test_a_qso_that_is_not_eligible_makes_no_later_one_a_dupe():
    air = Air("cq-wpx", 'period.CW.modes = ["CW", "RTTY"]', 'eligible = [{ modes = "CW" }]')
    air.work("YU1AA", "DL1AB", mode="RY")
    air.work("YU1AA", "DL1AB", at=30)
    assert air.verdicts("YU1AA") == ["ineligible", "ok"]


@pytest.mark.parametrize(
    ("condition", "points"),
    [
        ('their_code = "same"', [9, 2, 2]),
        ('their_code = "other"', [2, 9, 9]),
        ('their_code = "listed"', [9, 9, 2]),
        ('my_code = "not BG, NS"', [2, 2, 2]),
        ('my_call = "yu1aa", their_country = "other"', [2, 2, 9]),
        ('their_call = "not YU1BB", my_continent = "eu"', [2, 9, 9]),
        ('their_continent = ["NA", "AS"], bands = "3.5 MHz"', [2, 2, 9]),
    ],
)
def test_each_key_of_a_condition(condition, points):
    sends = {"YU1AA": "# BG", "YU1BB": "# BG", "YU7CC": "# NS"}
    air = Air("kt-kup-srbije", f"points.case = [{{ points = 9, when = {{ {condition} }} }}]", sends=sends)
    air.work("YU1AA", "YU1BB", "YU7CC", "K1AB")
    assert air.points("YU1AA") == points


def test_a_log_that_sends_many_codes_is_given_only_one():
    air = Air("zrs-kvp", sends={"S52A": "90", "S53A": "90", "S54A": "90"})
    for other, year in (("S52A", "85"), ("S53A", "85"), ("S54A", "86")):
        air.sends["S51A"] = year
        air.work("S51A", other)
    assert air.entry("S51A").tallies[0].won == ["85 (CW)", "90 (CW)"]
