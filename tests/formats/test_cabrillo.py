import pytest

from scoring.common.exchange import Field
from scoring.common.log import Header
from scoring.formats import Hints
from tests.formats.samples import HF, codes, read, shown, text_of

CLEAN = text_of("cabrillo.log")
LINE = "QSO: 3521 CW 2017-03-10 1702 YU1AB 599 001 CA YU7CD 599 004 NS"
QSO = "2017-03-10 17:02 80m 3521 CW YU7CD 599 1 CA / 599 4 NS"


def log_of(*lines, header="CALLSIGN: YU1AB"):
    return "\n".join(("START-OF-LOG: 3.0", header, *lines, "END-OF-LOG:"))


def test_a_clean_log_is_read_whole_and_without_a_word():
    reading = read(CLEAN)
    (log,) = reading.logs
    assert (reading.format, log.call, reading.problems) == ("cabrillo", "YU1AB", [])
    assert [qso.line for qso in log.qsos] == [12, 13, 14, 15]
    assert shown(reading) == [
        QSO,
        "2017-03-10 17:05 80m 3525 CW YT2EF/P 599 2 CA / 579 11 KS",
        "2017-03-10 17:31 80m 3700 SSB YU5GH 59 3 CA / 59 27 SA",
        "2017-03-10 17:40 80m 3710 SSB YT1IJ 59 4 CA / 59 35 BG",
    ]
    assert log.header == Header(
        category_operator="SINGLE-OP",
        category_mode="MIXED",
        category_power="LOW",
        operators=("YU1AB",),
        address="Železnička 1, Čačak",
        club="Radio-klub Čačak",
        watts=100,
        claimed_score=32,
        soapbox="Uređaj 100 W",
    )


# What is written in place of what, and the warning for it. The QSO must come out the same.
REPAIRS = {
    "lower_case": (LINE, LINE.lower(), None),
    "tabs": (" ", "\t", None),
    "non_breaking_spaces": (" ", "\u00a0", None),
    "transmitter_column": ("NS", "NS 0", None),
    "time_with_colon": ("1702", "17:02", "time_form"),
    "time_with_dot": ("1702", "17.02", "time_form"),
    "time_with_seconds": ("1702", "170245", "time_form"),
    "serbian_date": ("2017-03-10", "10.03.2017", "date_form"),
    "serbian_date_with_spaces": ("2017-03-10", "10. 3. 2017.", "date_form"),
    "american_date": ("2017-03-10", "3/10/2017", "date_form"),
    "date_without_hyphens": ("2017-03-10", "20170310", "date_form"),
    "no_date": ("2017-03-10 ", "", "date_assumed"),
    "megahertz": ("3521", "3.521", "frequency_form"),
    "megahertz_with_comma": ("3521", "3,521", "frequency_form"),
    "unknown_mode_word": ("CW", "XX", "mode_from_report"),
    "cut_numbers": ("599", "5NN", "cut_numbers"),
    "letter_o_in_serial": ("004", "OO4", "letter_in_serial"),
    "slashed_zero": ("004", "ØØ4", "foreign_letters"),
    "cyrillic_in_call": ("YU7CD", "YU7СD", "foreign_letters"),
    "code_as_on_a_plate": ("CA", "ČA", "code_spelling"),
    "code_in_cyrillic": ("NS", "НС", "code_spelling"),
    "serial_glued_to_code": ("004 NS", "004NS", "joined_fields"),
    "report_glued_to_serial": ("599 004", "599004", "joined_fields"),
    "hyphenated_exchange": ("599 004", "599-004", "joined_fields"),
    "code_glued_to_call": ("CA YU7CD", "CAYU7CD", "joined_fields"),
    "call_glued_to_report": ("YU7CD 599", "YU7CD599", "joined_fields"),
    "no_space_after_tag": ("QSO: ", "QSO:", None),
    "no_tag": ("QSO: ", "", "qso_tag"),
    "zero_in_tag": ("QSO:", "QS0:", "qso_tag"),
    "wrapped_by_mail": ("599 004", "599\n004", "wrapped_line"),
    "points_after_exchange": ("NS", "NS 3", "points_column"),
    "word_after_exchange": ("NS", "NS NEW", "spare_words"),
    "code_before_serial": ("001 CA YU7CD 599 004 NS", "CA 001 YU7CD 599 NS 004", "code_first"),
    "no_tag_and_unknown_mode": ("QSO: 3521 CW", "3521 SB", "qso_tag mode_from_report"),
}


@pytest.mark.parametrize(("usual", "written", "warning"), REPAIRS.values(), ids=REPAIRS)
def test_a_line_is_repaired(usual, written, warning):
    reading = read(log_of(LINE.replace(usual, written)))
    assert shown(reading) == [QSO]
    assert codes(reading) == (warning or "").split()


UNEVEN = {
    "letter_o_ends_the_line": ("599 001 CA S51AB 599 O1O", "S51AB 599 1 CA / 599 10 -"),
    "cut_report_alone": ("5NN YU7CD 5NN 004 NS", "YU7CD 599 - - / 599 4 NS"),
    "code_glued_to_a_call_that_begins_with_a_digit": ("599 001 CA9A2AB 599 004", "9A2AB 599 1 CA / 599 4 -"),
    "serial_and_code_glued_to_the_call": ("599 001/CAYU7CD 599 004/NS", "YU7CD 599 1 CA / 599 4 NS"),
    "code_glued_before_the_serial": ("599 CA001 YU7CD 599 NS004", "YU7CD 599 1 CA / 599 4 NS"),
    "points_after_a_serial": ("599 001 CA S51AB 599 004 3", "S51AB 599 1 CA / 599 4 -"),
    "points_after_a_code_with_no_serial": ("599 001 CA YU1ADO 599 VD 3", "YU1ADO 599 1 CA / 599 - VD"),
    "no_reports": ("VD YU7CD 059 NS", "YU7CD - - VD / - 59 NS"),
}


@pytest.mark.parametrize(("written", "expected"), UNEVEN.values(), ids=UNEVEN)
def test_uneven_exchanges(written, expected):
    (qso,) = shown(read(log_of(f"QSO: 3521 CW 2017-03-10 1702 YU1AB {written}")))
    assert qso.endswith(f"CW {expected}")


@pytest.mark.parametrize("column", ["", " 0", " 1", " 5"])
def test_unpadded_first_serials_are_no_transmitter_column(column):
    lines = [f"QSO: 3521 CW 2017-03-10 1702 YU1AB 599 {n} YU{n}CD 599 1{column}" for n in range(1, 9)]
    (log,) = read(log_of(*lines), Hints(HF.exchange[:2], HF.day)).logs
    assert [qso.received for qso in log.qsos] == [("599", "1")] * 8


VALUES = {
    "no_report_column": ("599 ", "", "CW YU7CD - 1 CA / - 4 NS"),
    "missing_code": (" NS", "", "YU7CD 599 1 CA / 599 4 -"),
    "missing_serial": (" 004", "", "YU7CD 599 1 CA / 599 - NS"),
    "no_received_exchange": (" 599 004 NS", "", "YU7CD 599 1 CA / - - -"),
    "uneven_received": ("004 NS", "VIDOVDAN", "YU7CD 599 1 CA / 599 - VD"),
    "uneven_sent": ("001 CA", "VD", "YU7CD 599 - VD / 599 4 NS"),
    "code_off_the_list": ("NS", "QQ", "/ 599 4 QQ"),
    "placeholder": ("NS", "XXX", "/ 599 4 -"),
    "placeholder_that_could_be_a_code": ("NS", "XX", "/ 599 4 XX"),
    "plate_of_vrsac": ("NS", "VŠ", "/ 599 4 VC"),
    "wrong_date_is_kept": ("2017-03-10", "2016-03-11", "2016-03-11 17:02"),
    "ssb": ("CW", "SSB", "3521 SSB"),
    "lsb": ("CW", "LSB", "3521 SSB"),
    "band_edge": ("3521", "3500", "80m - CW"),
    "mistyped_call": ("YU7CD", "YUCDE", "CW YUCDE 599 1 CA / 599 4 NS"),
    "excluded": ("QSO:", "X-QSO:", "4 NS excluded"),
    "marked_dupe": ("NS", "NS DUPE", "4 NS dupe"),
}


@pytest.mark.parametrize(("usual", "written", "expected"), VALUES.values(), ids=VALUES)
def test_a_line_keeps_what_it_says(usual, written, expected):
    (qso,) = shown(read(log_of(LINE.replace(usual, written))))
    assert expected in qso


FRAMES = {
    "blank_start": (CLEAN.replace("START-OF-LOG: 3.0", "START-OF-LOG:"), []),
    "no_start": (CLEAN.replace("START-OF-LOG: 3.0\n", ""), ["no_start"]),
    "no_end": (CLEAN.replace("END-OF-LOG:\n", ""), ["no_end"]),
    "text_before_and_after": (f"Zdravo,\nCall: YU9ZZ\n{CLEAN}73\n", ["text_around"]),
    "unknown_tag": (CLEAN.replace("CLUB:", "UDRUZENJE:"), ["line_ignored"]),
    "untagged_line": (CLEAN.replace("SOAPBOX: ", ""), ["line_ignored"]),
    "empty_claimed_score": (CLEAN.replace(": 32", ":"), []),
    "wordy_claimed_score": (CLEAN.replace(": 32", ": ne znam"), ["claimed_score"]),
    "no_callsign": (CLEAN.replace("CALLSIGN: YU1AB\n", ""), ["call_from_qsos"]),
    "own_call_mistyped_in_a_line": (CLEAN.replace("1705 YU1AB", "1705 YU1AV"), ["own_call_differs"]),
    "qsos_before_the_header": ("\n".join(CLEAN.split("\n")[11:15] + CLEAN.split("\n")[:11]), ["no_end"]),
}


@pytest.mark.parametrize(("text", "warnings"), FRAMES.values(), ids=FRAMES)
def test_a_faulty_frame_costs_no_qso(text, warnings):
    reading = read(text)
    assert (shown(reading), reading.logs[0].call, codes(reading)) == (shown(read(CLEAN)), "YU1AB", warnings)


HEADERS = {
    "version_2_category": ("CATEGORY: SINGLE-OP ALL LOW", "category", "SINGLE-OP ALL LOW"),
    "free_text_category": ("CATEGORY: CAT.C", "category", "CAT.C"),
    "score_as_a_product": ("CLAIMED-SCORE: 108 x 19 = 2.052", "claimed_score", 2052),
    "host_station": ("OPERATORS: yu1ab, YU1XY @YU1EFG", "operators", ("YU1AB", "YU1XY")),
    "kilowatts": ("SOAPBOX: PA 1,5 kW", "watts", 1500),
    "serbian_tag": ("Antena: dipol", "antenna", "dipol"),
}


@pytest.mark.parametrize(("line", "field", "value"), HEADERS.values(), ids=HEADERS)
def test_the_header(line, field, value):
    assert getattr(read(log_of(line, LINE)).logs[0].header, field) == value


def test_lines_out_of_order_stay_in_the_order_of_the_file():
    assert [qso[11:16] for qso in shown(read(log_of(LINE.replace("1702", "1720"), LINE)))] == ["17:20", "17:02"]


@pytest.mark.parametrize(("gone", "code"), [("1702 ", "no_time"), ("YU7CD ", "no_call")])
def test_a_broken_line_is_named_and_costs_no_other(gone, code):
    reading = read(log_of(LINE, LINE.replace(gone, ""), LINE))
    assert shown(reading) == [QSO, QSO]
    assert [(problem.code, problem.line) for problem in reading.problems] == [(f"reading.{code}", 4)]


def test_a_repeated_repair_is_told_once_with_its_count():
    (problem,) = read(log_of(*[LINE.replace("1702", "17:02")] * 30)).problems
    assert (problem.line, problem.values["count"], problem.quote) == (3, 30, LINE.replace("1702", "17:02"))


def test_with_no_contest_an_exchange_is_the_words_of_the_log():
    (qso,) = read(log_of(LINE.replace("004 NS", "VD")), Hints()).logs[0].qsos
    assert (qso.call, qso.sent, qso.received) == ("YU7CD", ("599", "001", "CA"), ("599", "VD"))


def test_fields_follow_the_contest_in_any_order():
    hints = Hints((Field("serial"), Field("locator")))
    (qso,) = read(log_of("QSO: 144 PH 2012-03-03 1402 YU1AB 001 KN03EV YU7CD 059 JN95WG"), hints).logs[0].qsos
    assert (qso.band, qso.call, qso.sent, qso.received) == ("2m", "YU7CD", ("1", "KN03EV"), ("59", "JN95WG"))


REFUSALS = {
    "no_qsos": log_of(),
    "several_stations": CLEAN + CLEAN.replace("YU1AB", "YU1XY"),
    "no_own_call": log_of(LINE.replace("YU1AB ", ""), header=""),
    "bad_own_call": log_of(LINE.replace("YU1AB", "YUAB"), header="CALLSIGN: YUAB"),
}


@pytest.mark.parametrize(("code", "text"), REFUSALS.items(), ids=REFUSALS)
def test_a_log_that_cannot_be_used(code, text):
    reading = read(text, HF)
    assert (reading.accepted, reading.is_log, codes(reading)[0]) == (False, True, code)
