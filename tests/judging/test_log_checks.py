import pytest

from robot.text.words import Words
from scoring.common.messages import warning
from scoring.entries.files import read_log
from scoring.review.log_checks import log_problems, with_missing_items_joined
from tests.judging.builder import MARATON, MARCH, NRAU, OCTOBER, SUMADIJA, VIDOVDAN, edition_of

HEADER = "OPERATORS: YU1AB\nNAME: YU1AB\nADDRESS: Beograd\nSOAPBOX: 100 W, dipole"
EDI_HEADER = "PWWLo=KN04FR\nPSect=SINGLE\nRName=YU1AB\nSTXEq=TRX\nSPowe=10\nSAnte=Yagi\nSAntH=5;100"


def qso(time="1705", serial="001", call="YU7CD", day="2027-06-28", channel="3520 CW", own="BG", got="599 001 NS"):
    return f"QSO: {channel} {day} {time} YU1AB 599 {serial} {own} {call} {got}"


def cabrillo(*lines, header=HEADER):
    return "\n".join(("START-OF-LOG: 3.0", "CALLSIGN: YU1AB", *lines, header, "END-OF-LOG:"))


def edi(*records, header=EDI_HEADER):
    records = [f"270628;1500;{call};1;59;{serial};59;001;;KN05FR;112;;;;" for call, serial in records]
    return "\n".join(("[REG1TEST;1]", "PCall=YU1AB", "PBand=432 MHz", header, f"[QSORecords;{len(records)}]", *records))


def problems(contest, text, *settings, name=""):
    edition = edition_of(contest, *settings)
    found = log_problems(edition, read_log(text.encode(), edition).logs[0], name)
    assert all(Words(language).problem(each) for each in found for language in ("en", "sr"))
    return found


def codes(*arguments, **how):
    return [problem.code.partition(".")[2] for problem in problems(*arguments, **how)]


def test_a_format_that_the_contest_does_not_take():
    (problem,) = problems(OCTOBER, cabrillo(qso()))
    assert problem.severity == "error"
    assert all(word in Words("en").problem(problem) for word in ("Cabrillo", "EDI"))
    assert codes(SUMADIJA, edi(("YU7CD", "001"))) == ["format_edi"]


def test_a_log_of_another_day_is_refused():
    (problem,) = problems(MARATON, cabrillo(qso(day="2027-05-14")))
    assert (problem.code, problem.severity, problem.values["logged"]) == ("checks.other_dates", "error", "2027-05-14")


@pytest.mark.parametrize(
    ("changes", "code"),
    [
        ({"day": "2027-06-29"}, "lines_wrong_date"),
        ({"time": "1730"}, "lines_out_of_period"),
        ({"channel": "3520 RY"}, "lines_wrong_mode"),
        ({"channel": "7020 CW"}, "lines_out_of_band"),
        ({"channel": "3590 CW"}, "outside_segment"),
        ({"call": "YU7CD/P"}, "lines_dupe"),
        ({"call": "YU1AB"}, "lines_not_in_log"),
        ({"got": "599 001"}, "lines_incomplete"),
        ({"got": "599 001 XX"}, "lines_busted_exchange"),
        ({"own": "XX"}, "own_code_off_list"),
        ({"serial": "003"}, "serial_breaks"),
        ({"serial": "001"}, "serial_breaks"),
    ],
)
def test_a_faulty_line_is_a_warning_that_quotes_it(changes, code):
    line = qso(**{"serial": "002", "call": "YU5EF"} | changes)
    (problem,) = problems(MARATON, cabrillo(qso(), line))
    assert (problem.code, problem.severity, problem.line, problem.quote) == (f"checks.{code}", "warning", 4, line)


def test_many_lines_share_one_warning():
    (problem,) = problems(MARATON, cabrillo(*(qso("1200", f"{n:03}") for n in range(1, 301))))
    assert problem.values == {"count": 300, "lines": "3, 4, 5, 6, 7, 8, 9, 10, 11, 12, …"}


@pytest.mark.parametrize(("setting", "code"), [("shift", "judging.local_time"), ("as_logged", "checks.local_time")])
def test_local_time(setting, code):
    first = problems(MARATON, cabrillo(qso("1905")), f"crosscheck.local_time = '{setting}'")[0]
    assert (first.code, first.values) == (code, {"hours": 2})


def test_serials_start_at_001():
    assert codes(MARATON, cabrillo(qso(serial="007"))) == ["first_serial"]


def test_serials_may_run_by_band():
    lines = [qso("0905", channel=f"{khz} CW") for khz in (3520, 7020)]
    assert codes(NRAU, cabrillo(*lines)) == []


def test_an_error_record_accounts_for_its_serial():
    assert codes(MARCH, edi(("YU7CD", "001"), ("ERROR", "002"), ("YU5EF", "003"))) == []


def test_a_dupe_that_costs():
    log = edi(("YU7CD", "001"), ("YU7CD", "002"))
    assert codes(MARCH, log, "dupes.penalty_factor = 10") == ["lines_costly_dupe"]


def test_what_the_rules_ask_a_log_to_hold():
    assert codes(MARATON, cabrillo(qso(), header="")) == ["no_operators"]
    assert codes(MARCH, edi(("YU7CD", "001"), header="PSect=MULTI")) == [
        f"no_{item}" for item in ("own_locator", "operators", "name", "equipment", "antenna", "power", "altitude")
    ]


def test_a_krusevac_log_needs_no_serials_but_needs_the_compulsory_station():
    (problem,) = problems(VIDOVDAN, cabrillo(qso("1735", "", "YU1ADO", own="VD", got="599 VD")))
    assert (problem.code, problem.values["periods"]) == ("judging.no_compulsory_station", "SSB")


@pytest.mark.parametrize(("name", "expected"), [("kup-yu1ab.cbr", []), ("dnevnik.log", ["file_name"]), ("", [])])
def test_the_call_in_the_file_name(name, expected):
    assert codes(SUMADIJA, cabrillo(qso(own="", got="599 001")), name=name) == expected


@pytest.mark.parametrize(
    ("contest", "category", "warned"), [(VIDOVDAN, "1", False), (VIDOVDAN, "2", True), (MARATON, "SO", True)]
)
def test_who_must_name_the_operators(contest, category, warned):
    assert ("no_operators" in codes(contest, cabrillo(qso(), header=f"CATEGORY: {category}"))) == warned


def test_missing_items_become_one_sentence():
    serials = warning("checks.no_serials")
    problems = [warning("checks.no_name", tag="RName"), serials, warning("checks.no_power", tag="SPowe")]
    joined = warning("checks.missing_tags", items_words="checks.item_name checks.item_power", tags="RName, SPowe")
    assert with_missing_items_joined(problems) == [serials, joined]
