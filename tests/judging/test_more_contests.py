"""The shipped contests that need conditions, countries or several kinds of multiplier."""

from datetime import date

import pytest

from scoring.entries.files import read_log
from scoring.review.log_checks import log_problems
from scoring.rules.calendar import edition_dates
from scoring.rules.loader import load_rules
from tests.judging.builder import A, B, C, Contest, calls
from tests.judging.cabrillo_air import Air

COUNTIES = {"YU1AA": "BGD", "YT2BB": "NIS", "YU7CC": "XYZ"}


def header(band="ALL", mode="MIXED", power="HIGH", operator="SINGLE-OP"):
    return f"CATEGORY-OPERATOR: {operator}\nCATEGORY-BAND: {band}\nCATEGORY-MODE: {mode}\nCATEGORY-POWER: {power}"


@pytest.mark.parametrize(
    ("contest", "year", "days"),
    [
        ("cq-wpx", 2025, ["2025-03-29", "2025-05-24"]),
        ("yu-dx", 2023, ["2023-04-15"]),
        ("tesla-memorial", 2020, ["2020-03-14"]),
        ("kt-kup-srbije", 2007, ["2007-09-15"]),
        ("ukt-kup-srs", 2022, ["2022-05-07"]),
        ("septembarsko-vhf", 2024, ["2024-09-07"]),
        ("zrs-kvp", 2026, ["2026-04-19", "2026-11-22"]),
        ("vidovdan-2019", 2019, ["2019-06-21"]),
        ("vidovdan-2019", 2020, []),
    ],
)
def test_the_days(contest, year, days):
    assert list(map(str, edition_dates(load_rules(contest), year))) == days


@pytest.mark.parametrize(
    ("call", "other", "high", "low"),
    [
        ("YU1AA", "YT2BB", 1, 1),
        ("YU1AA", "DL1AB/YU", 1, 1),
        ("YU1AA", "DL1AB", 1, 2),
        ("YU1AA", "JA1AB", 3, 6),
        ("YU1AA", "YU1AB/MM", 3, 6),
        ("K1AB", "W2CD", 1, 1),
        ("K1AB", "VE3CD", 2, 4),
        ("K1AB", "W2CD/KH6", 3, 6),
    ],
)
def test_wpx_points(call, other, high, low):
    air = Air("cq-wpx")
    for khz in (14010, 7010):
        air.work(call, other, khz=khz)
    assert air.points(call) == air.points(other) == [high, low]


@pytest.mark.parametrize("transmitter", ["", "0", "1"])
def test_wpx_counts_a_station_on_each_band_and_a_prefix_once(transmitter):
    others = ["DL1AB", "DL1CD", "DL2AB/P", "DL3AB/1", "9A/DL4AB"]
    air = Air("cq-wpx", silent=others)
    air.work("YU1AA", *others, "DL1AB", khz=14010, end=transmitter)
    air.work("YU1AA", "DL1AB", khz=7010, end=transmitter)
    entry = air.entry("YU1AA")
    assert air.points("YU1AA") == [1, 1, 1, 1, 1, 0, 2]
    assert (entry.tallies[0].won, entry.score) == (["9A0", "DL1", "DL2"], 21)


@pytest.mark.parametrize(
    ("day", "verdicts"),
    [
        (date(2025, 3, 29), ["wrong_mode", "ok"]),
        (date(2025, 5, 24), ["ok", "wrong_mode"]),
        (date(2025, 6, 7), ["ok", "ok"]),
    ],
)
def test_each_wpx_weekend_has_its_mode_and_48_hours(day, verdicts):
    air = Air("cq-wpx", day=day)
    air.work("YU1AA", "DL1AB", mode="CW", at=0)
    air.work("YU1AA", "DL2AB", mode="SSB", at=48 * 60 - 1)
    air.work("YU1AA", "DL3AB", at=48 * 60)
    assert air.verdicts("YU1AA") == [*verdicts, "out_of_period"]


def test_yu_dx():
    air = Air("yu-dx", sends=COUNTIES)
    air.work("DL1AB", "YU1AA", "YT2BB", "DK2AB", "HA1AB", "K1AB")
    air.work("DL1AB", "YU1AA", mode="SSB")
    air.work("DL1AB", "YU1AA", "YU1AA", khz=7010)
    air.work("YU1AA", "YT2BB", "K1AB")
    assert air.points("DL1AB") == [10, 10, 1, 2, 4, 10, 10, 0]
    assert air.entry("DL1AB").score == 47 * ((4 + 2) + (1 + 1))
    assert air.points("YU1AA") == [2, 2, 2, 0, 1, 4]
    assert air.entry("YU1AA").tallies[0].won == ["DL (3.5 MHz)", "K (3.5 MHz)", "YU (3.5 MHz)", "DL (7 MHz)"]


@pytest.mark.parametrize(
    ("other", "copies", "verdict"),
    [
        ("YU1AA", "599 NIS", "busted_exchange"),
        ("YU1AA", "599 BGX", "busted_exchange"),
        ("YU1AA", "599 001", "incomplete"),
        ("YU1AA", "599 001 BGD", "ok"),
        ("YU7CC", None, "ineligible"),
        ("YU1ZZ/MM", None, "ok"),
        ("HA1AB", "599 2", "busted_exchange"),
        ("HA1AB", "599", "incomplete"),
    ],
)
def test_yu_dx_asks_each_station_for_its_own_exchange(other, copies, verdict):
    air = Air("yu-dx", sends=COUNTIES)
    air.work("DL1AB", other, copies=copies)
    assert (air.verdicts("DL1AB"), air.verdicts(other)) == ([verdict], ["ok"])


@pytest.mark.parametrize("call", ["YU1AA", "DL1AB"])
@pytest.mark.parametrize("transmitter", ["", "0", "1"])
def test_a_clean_yu_dx_log_gets_no_warning(call, transmitter):
    air = Air("yu-dx", sends=COUNTIES)
    air.work(call, "YT2BB", "HA1AB", "K1AB", "JA1AB", end=transmitter)
    reading = read_log(air.file(call), air.edition)
    assert reading.problems + log_problems(air.edition, reading.logs[0]) == []


def test_a_miscopied_call_is_found_by_the_county():
    air = Air("yu-dx", sends=COUNTIES)
    air.work("DL1AB", "YU1AA")
    air.lines["DL1AB"][0] = air.lines["DL1AB"][0].replace("YU1AA", "YU1AB").replace("599 1", "599 7")
    assert air.verdicts("DL1AB") == ["busted_call"]


@pytest.mark.parametrize(
    ("contest", "call", "written", "category"),
    [
        ("yu-dx", "DL1AB", header(mode="CW", power="QRP"), "A"),
        ("yu-dx", "DL1AB", header(mode="SSB", power="QRP"), "D"),
        ("yu-dx", "DL1AB", header(), "G"),
        ("yu-dx", "DL1AB", header("20M", "CW", "LOW"), "J"),
        ("yu-dx", "DL1AB", "CATEGORY: SINGLE-OP 40M LOW", "I"),
        ("yu-dx", "DL1AB", header("20M", operator="MULTI-OP"), "M"),
        ("yu-dx", "YU1AA", header(mode="CW", power="LOW"), "YU-B"),
        ("yu-dx", "YU1AA", "CATEGORY: E", "YU-E"),
        ("cq-wpx", "K1AB", header(mode="CW", power="LOW"), "SO-LP"),
        ("cq-wpx", "K1AB", header("160M", "CW"), "SO160"),
        ("cq-wpx", "K1AB", header(mode="CW", operator="MULTI-OP"), "MO"),
        ("tesla-memorial", "K1AB", header(mode="CW", power="QRP"), "SO-QRP"),
        ("tesla-memorial", "K1AB", header("40M", "CW"), "SO40-HP"),
        ("kt-kup-srbije", "YU1AA", header("80M", power="LOW"), "SO-LP"),
        ("kt-kup-srbije", "YU1AA", header("80M", "SSB"), "SO-SSB"),
        ("kt-kup-srbije", "9A1AA", header(), "DX"),
    ],
)
def test_the_header_gives_the_category(contest, call, written, category):
    air = Air(contest, headers={call: written})
    air.work(call, "HA1AB")
    assert air.entry(call).category == category


def test_a_single_band_entry_scores_its_band_alone():
    air = Air("cq-wpx", headers={"YU1AA": header("20M", "CW")})
    air.work("YU1AA", "K1AB", khz=14010)
    air.work("YU1AA", "JA1AB", khz=7010)
    assert (air.entry("YU1AA").score, air.entry("JA1AB").score) == (3, 6)


@pytest.mark.parametrize(
    ("square", "points"),
    [("KN04", 10), ("KN09", 10), ("KO00", 13), ("KO05", 16), ("KP01", 20), ("KQ06", 24), ("FN42", 36), ("QF56", 45)],
)
def test_tesla_points_by_the_squares(square, points):
    air = Air("tesla-memorial", sends={"YU1AA": "# KN04", "DL1AB": f"# {square}"})
    air.work("YU1AA", "DL1AB")
    assert (air.points("YU1AA"), air.entry("DL1AB").score) == ([points], points)


def test_tesla_locators_and_uniques():
    sends = {"YU1AA": "# KN04FR", "DL1AB": "# JO62", "DL2AB": "# JO62", "DL3AB": "# JO62", "DL4AB": "#"}
    air = Air("tesla-memorial", sends=sends, silent=["DL2AB", "DL3AB"])
    air.work("YU1AA", "DL1AB", "DL2AB", "DL3AB")
    air.work("YU1AA", "DL1AB", khz=7010, copies="599 2 JO6")
    air.work("DL4AB", "DL2AB")
    assert air.verdicts("YU1AA") == ["ok", "unverified", "too_few_logs", "incomplete"]
    assert "JO6 is not a valid four-character locator" in air.report("YU1AA")
    assert air.points("DL4AB") == [0], "with no locator of its own, it must not earn the points of the farthest"


@pytest.mark.parametrize("locator", ["KN05FR", "KN05FR12", "KN05FR12AB"])
def test_a_longer_locator_is_read_as_its_first_six_characters(locator):
    air = Air("tesla-memorial", "exchange.locator.length = 6", sends={"YU1AA": "# KN04FR", "YU7BB": "# KN05FR"})
    air.work("YU1AA", "YU7BB", copies=f"599 1 {locator}")
    assert air.verdicts("YU1AA") == ["ok"]


def test_kt_kup():
    codes = {"YU1AA": "# BG", "YU1BB": "# BG", "YU7CC": "# NS"}
    air = Air("kt-kup-srbije", sends=codes)
    for period in range(4):
        air.work("YU1AA", "YU1BB", "YU7CC", "9A1AA", period=period)
    entry = air.entry("YU1AA")
    assert [(each.points, each.won) for each in entry.tallies] == [(6, ["NS"]), (3, ["NS"])] * 2
    assert (entry.score, entry.status, entry.reason.values["needed"]) == (18, "unranked", 20)


def test_zrs_gives_one_s_own_year_in_each_mode():
    air = Air("zrs-kvp", sends={"S51A": "85", "S52A": "00", "S53A": "85", "S54A": "5", "S55A": "59"}, silent=["S55A"])
    air.work("S51A", "S52A", "S53A", "S54A", "S55A")
    air.work("S51A", "S52A", period=1)
    air.work("S52A", "S55A", period=1)
    entry = air.entry("S51A")
    assert entry.tallies[0].won == ["00 (CW)", "05 (CW)", "59 (CW)", "85 (CW)", "00 (SSB)", "85 (SSB)"]
    assert (entry.score, air.entry("S54A").score) == (9 * 6, 2 * 2)


def test_vidovdan_2019():
    sends = {"YU1AA": "# BG", "YU1BB": "# BG", "YU1ADO": "VD", "9A1AA": "# NY", "9A2AA": "#"}
    air = Air("vidovdan-2019", sends=sends)
    air.work("YU1AA", "YU1BB", "YU1ADO", "9A1AA", "9A2AA")
    (tally,) = air.entry("YU1AA").tallies
    assert air.verdicts("YU1AA") == ["ok", "ok", "ok", "incomplete"]
    assert (tally.won, tally.multipliers) == (["NY", "YU1ADO"], 4)


@pytest.mark.parametrize(("contest", "status"), [("martovsko-vhf", "unranked"), ("martovsko-2020", "ranked")])
def test_martovsko_2020_needs_one_qso_with_serbia(contest, status):
    contest = Contest(contest)
    contest.qso("HA1AB", A)
    assert contest.entry("HA1AB").status == status


def test_ukt_kup_adds_the_microwave_bands():
    contest = Contest("ukt-kup-srs", sends={B: "KN05FR"})
    for band in ("2m", "13cm", "3cm"):
        contest.qso(A, B, band=band)
    assert [(each.category, each.score) for each in contest.judge().entries if each.call == A] == [
        ("B", 112),
        ("H", 224),
    ]


def test_septembarsko_has_a_phone_category_and_ranks_only_serbia():
    contest = Contest("septembarsko-vhf", sends={B: "KN05FR", C: "KN05FR"})
    contest.categories[A] = "C"
    contest.qso(A, B, mode="FM")
    contest.work(A, [C, "HA1AB", *calls(1)])
    assert (contest.entry(A).score, contest.entry("HA1AB").status) == (112, "checklog")


def test_a_report_explains_the_cases_and_each_kind_of_multiplier():
    air = Air("yu-dx", sends=COUNTIES)
    air.work("DL1AB", "YU1AA", "YU7CC", "K1AB", "JA1AB")
    air.work("DL1AB", "YT2BB", copies="599 BGD")
    air.work("DL1AB", "HA1AB", copies="599 9")
    text = air.report("DL1AB")
    for sentence in (
        "10 points where the entrant is not a home station and the station worked is a home station. 1 QSO, 10 points",
        "4 points in any other case. 2 QSOs, 8 points in all.",
        "Each DXCC country is a multiplier, once on each band.",
        "Won: JA K YU (3.5 MHz) * Lost with their QSOs: HA (3.5 MHz)",
        "Won: BGD (3.5 MHz)",
        "A QSO counts only where the station worked is not a home station, or where the station worked sends a code",
    ):
        assert sentence in text
    assert "10 poena ako učesnik nije domaća stanica i ako je korespondent domaća stanica." in air.report("DL1AB", "sr")


@pytest.mark.parametrize(
    ("header", "category"),
    [
        ("CATEGORY: SINGLE-OP 80M HIGH MIXED", "HIGH-MIXED"),
        ("CATEGORY: SINGLE-OP 80M LOW CW", "LOW-CW"),
        ("CATEGORY: SINGLE-OP ALL QRP SSB", "QRP-SSB"),
        ("CATEGORY-OPERATOR: SINGLE-OP\nCATEGORY-POWER: LOW\nCATEGORY-MODE: MIXED", "LOW-MIXED"),
        ("CATEGORY-OPERATOR: MULTI-OP\nCATEGORY-POWER: HIGH\nCATEGORY-MODE: SSB", "HIGH-SSB"),
        ("CATEGORY: OPEN\nCATEGORY-POWER: LOW\nCATEGORY-MODE: CW", "OPEN"),
        ("CATEGORY-OPERATOR: SINGLE-OP\nCATEGORY-MODE: CW", "OPEN"),
        ("", "OPEN"),
    ],
)
def test_zrs_ranks_by_power_and_mode_and_a_log_that_does_not_say_is_open(header, category):
    air = Air("zrs-kvp", sends={"S51A": "85", "S52A": "00"}, headers={"S51A": header})
    air.work("S51A", "S52A")
    assert (air.entry("S51A").category, air.entry("S51A").status) == (category, "ranked")


def test_zrs_logs_are_due_in_five_days():
    assert str(Air("zrs-kvp", day=date(2027, 4, 18)).edition.deadline) == "2027-04-23 22:00:00+00:00"


def test_a_station_at_sea_is_abroad_for_its_category_as_for_its_points():
    air = Air("yu-dx", sends={"YU7BB": "JBB"})
    air.work("YU1AB/MM", "YU7BB")
    assert (air.entry("YU1AB/MM").category, air.points("YU1AB/MM"), air.entry("YU7BB").category) == ("G", [10], "YU-G")
