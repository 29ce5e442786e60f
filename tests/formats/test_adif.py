import pytest

from scoring.formats import Hints
from tests.formats.samples import HF, VHF, codes, read, shown, text_of

CLEAN = text_of("records.adi")
QSOS = [
    "2017-03-10 17:02 80m 3521 CW YU7CD 599 1 CA / 599 4 NS",
    "2017-03-10 17:31 80m - SSB YU5GH 59 2 CA / 59 27 SA",
]


def test_a_clean_file_is_read_whole_and_without_a_word():
    reading = read(CLEAN)
    (log,) = reading.logs
    assert (shown(reading), reading.problems, [qso.line for qso in log.qsos]) == (QSOS, [], [4, 5])
    assert (log.format, log.call, log.header.operators) == ("adif", "YU1AB", ("YU1XY",))
    assert (log.header.address, log.header.watts) == ("Čačak", 100)


QUIRKS = {
    "lower_case": CLEAN.lower(),
    "no_header": CLEAN.partition("<EOH>")[2],
    "one_field_a_line": CLEAN.replace(" <", "\n<"),
    "no_spaces": CLEAN.replace(" <", "<"),
    "no_last_end_of_record": CLEAN.removesuffix("<EOR>\n"),
    "typed_fields": CLEAN.replace("QSO_DATE:8", "QSO_DATE:8:D"),
    "length_too_long": CLEAN.replace("CALL:5", "CALL:9"),
    "length_too_short": CLEAN.replace("CALL:5", "CALL:4"),
    "remark_between_fields": CLEAN.replace("YU7CD ", "YU7CD // prva veza\n"),
    "frequency_in_khz": CLEAN.replace("<FREQ:5>3.521", "<FREQ:4>3521"),
    "sideband_as_mode": CLEAN.replace("SSB", "LSB"),
    "code_in_a_borrowed_field": CLEAN.replace("<SRX_STRING:2>NS", "<APP_N1MM_EXCHANGE1:2>NS"),
    "report_repeated_in_the_text": CLEAN.replace("<SRX_STRING:6>027", "<SRX_STRING:9>59 027"),
}


@pytest.mark.parametrize("text", QUIRKS.values(), ids=QUIRKS)
def test_a_quirk_changes_nothing(text):
    assert shown(read(text)) == QSOS


def test_locators():
    text = CLEAN.replace("<STX_STRING:2>CA", "<MY_GRIDSQUARE:6>KN03ev").replace(
        "<SRX_STRING:2>NS", "<GRIDSQUARE:6>JN95wg"
    )
    assert shown(read(text, VHF))[0].endswith("599 1 KN03EV / 599 4 JN95WG")


def test_a_record_with_no_time_is_named():
    reading = read(CLEAN.replace("<TIME_ON:4>1731", ""))
    assert (shown(reading), codes(reading), reading.problems[0].line) == (QSOS[:1], ["no_time"], 5)


def test_with_no_own_call_the_subject_gives_it():
    text = CLEAN.replace("STATION_CALLSIGN", "NOTES").replace("OPERATOR", "NAME")
    assert codes(read(text)) == ["no_own_call"]
    assert read(text, Hints(HF.exchange, HF.day, "YU1AB")).logs[0].call == "YU1AB"


def test_records_on_one_line_get_a_line_each():
    reading = read(CLEAN.replace("\n", " "))
    (log,) = reading.logs
    assert (shown(reading), codes(reading)) == (QSOS, ["records_on_one_line"])
    assert [qso.line for qso in log.qsos] == [1, 2]
    assert log.text.split("\n")[1].startswith(" <CALL:5>YU5GH")


def test_a_serial_is_not_taken_for_a_missing_report():
    text = CLEAN.replace("<RST_SENT:3>599 <STX:1>1", "<STX:2>45")
    assert read(text).logs[0].qsos[0].sent == ("", "45", "CA")


@pytest.mark.parametrize(
    ("name", "claimed", "not_claimed"),
    [("APP_N1MM_CLAIMEDQSO", "1", "0"), ("app_tr4w_claimedqso", "1", "0"), ("APP_DXLOG_XQSO", "N", "y")],
)
def test_a_qso_that_the_logger_does_not_claim_is_excluded(name, claimed, not_claimed):
    text = CLEAN.replace("YU7CD ", f"YU7CD <{name}:1>{not_claimed} ").replace("YU5GH ", f"YU5GH <{name}:1>{claimed} ")
    assert shown(read(text)) == [f"{QSOS[0]} excluded", QSOS[1]]
