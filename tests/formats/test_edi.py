from datetime import date

import pytest

from scoring import Edition, load_rules, read_log
from scoring.common.log import Header
from scoring.formats import Hints
from tests.formats.samples import VHF, codes, read, shown, text_of

CLEAN = text_of("band.edi")
FIRST = "120303;1402;YU7CD;1;59;001;59;004;;JN95WG;158;;N;N;"
QSOS = [
    "2012-03-03 14:02 2m - SSB YU7CD 59 1 KN03EV / 59 4 JN95WG",
    "2012-03-03 14:10 2m - CW YT2EF/P 599 2 KN03EV / 579 11 KN03PN",
    "2012-03-04 09:05 2m - FM YU5GH 59 3 KN03EV / 57 27 KN13AH",
]


def changed(usual, written):
    assert usual in CLEAN
    return read(CLEAN.replace(usual, written), VHF)


@pytest.mark.parametrize("hints", [VHF, Hints()], ids=["with_contest", "without"])
def test_a_clean_log_is_read_whole_and_without_a_word(hints):
    reading = read(CLEAN, hints)
    (log,) = reading.logs
    assert (shown(reading), reading.problems) == (QSOS, [])
    assert (log.format, log.call, log.band, log.locator, log.qsos[0].line) == ("edi", "YU1AB", "2m", "KN03EV", 22)
    assert log.header == Header(
        category="SINGLE",
        operators=("YU1AB", "YU1XY"),
        name="Radio-klub Čačak",
        address="Železnička 1, Čačak",
        club="YU1EFG",
        equipment="IC-275",
        antenna="9 el. Yagi",
        watts=50,
        altitude="10;985",
        claimed_score=412,
        has_distances=True,
        soapbox="Kiša",
    )


REPAIRS = {
    "regitest": ("REG1TEST", "REGITEST", "edi_first_line"),
    "no_first_line": ("[REG1TEST;1]\n", "", "edi_first_line"),
    "text_before_the_header": ("[REG1TEST", "Zdravo svima\n[REG1TEST", "text_around"),
    "wrong_record_count": ("Records;3", "Records;7", "record_count"),
    "fourteen_fields": ("158;;N;N;", "158;;N;N", "field_count"),
    "sixteen_fields": ("158;;N;N;", "158;;N;N;;", "field_count"),
    "eight_digit_date": ("\n120303;1402", "\n20120303;1402", "date_form"),
    "time_without_leading_zero": (";0905;", ";905;", "time_form"),
    "report_and_serial_in_one_field": ("59;001;59;004", "59001;;59004;", "joined_fields"),
    "slash_after_serial": (";004;", ";004/;", "serial_suffix"),
    "padded_fields": (FIRST, FIRST.replace(";", " ; "), None),
    "keys_in_any_case": ("PWWLo=KN03EV", "pwwlo = kn03ev", None),
    "dates_that_cover_no_qso": ("20120303;20120304", "20110305;20110306", "edi_dates"),
    "error_record": (FIRST, f"120303;1401;ERROR;;;001;;;;;0;;;;\n{FIRST}", None),
    "mode_as_a_word": ("YU7CD;1", "YU7CD;SSB", "mode_word"),
    "locator_in_the_exchange_field": (";;JN95WG;", ";JN95WG;;", "locator_moved"),
    "locator_after_the_serial": ("004;;JN95WG;", "004 JN95WG;;;", "locator_moved"),
    "locator_of_eight_characters": ("JN95WG", "JN95WG45", None),
    "cyrillic_in_locator": ("KN13AH", "КN13АН", "foreign_letters"),
    "own_locator_in_pexch": ("PWWLo=KN03EV\nPExch=", "PWWLo=\nPExch=KN03EV", "locator_from_exchange"),
}


@pytest.mark.parametrize(("usual", "written", "warning"), REPAIRS.values(), ids=REPAIRS)
def test_a_log_is_repaired(usual, written, warning):
    reading = changed(usual, written)
    assert (shown(reading), codes(reading)) == (QSOS, [warning] * bool(warning))


BANDS = {
    "2m": ["144", "145", "144MHz", "145 mhz", "2m", "2 m / 144 MHz", "144.300"],
    "70cm": ["430 MHz", "432", "435 MHz", "70cm", "70 CM"],
    "23cm": ["1,3 GHz", "1.3GHz", "1,2 GHz", "1296", "1296 MHz", "23cm", "23", "1296 GHz"],
    "13cm": ["2,3 GHz", "2320 MHz", "2.4 GHz"],
    "6cm": ["5,7 GHz", "5760"],
    "3cm": ["10 GHz", "10368 MHz", "10", "3 cm"],
    "4m": ["70 MHz"],
}


@pytest.mark.parametrize(("written", "band"), [(it, band) for band, spellings in BANDS.items() for it in spellings])
def test_spellings_of_the_band(written, band):
    (log,) = changed("144 MHz", written).logs
    assert (log.band, log.qsos[0].band) == (band, band)


@pytest.mark.parametrize("section", ["SOSB", "Single operator", "A. Individual", "MULTI-OP HIGH", "CHECK LOG", ""])
def test_the_section_is_kept_as_written(section):
    assert changed("SINGLE", section).logs[0].header.category == section


def test_a_blank_date_is_that_of_the_record_before():
    reading = read(CLEAN.replace("Records;3", "Records;4") + ";0910;YT1IJ;1;59;004;59;030;;KN04FS;140;;;;", VHF)
    assert (shown(reading)[3][:16], codes(reading)) == ("2012-03-04 09:10", ["date_assumed"])


def test_a_blank_time_costs_only_its_own_record():
    reading = changed(";1402;", ";;")
    assert (shown(reading), codes(reading), reading.problems[0].line) == (QSOS[1:], ["no_time"], 22)


@pytest.mark.parametrize(
    ("usual", "written", "expected"),
    [
        pytest.param("N;N;", "N;N;D", "JN95WG dupe", id="marked_dupe"),
        pytest.param("YU7CD;1", "YU7CD;3", "CROSS YU7CD", id="cross_mode"),
        pytest.param("YU7CD;1", "YU7CD;", "2m - - YU7CD", id="blank_mode"),
        pytest.param("JN95WG", "JN95", "/ 59 4 JN95", id="short_locator"),
        pytest.param("004;;JN95WG", "004 JN95WY;;", "/ 59 4 JN95WY", id="mistyped_locator_after_the_serial"),
        pytest.param(";004;", ";;", "/ 59 - JN95WG", id="no_serial"),
    ],
)
def test_a_record_keeps_what_it_says(usual, written, expected):
    assert expected in shown(changed(usual, written))[0]


def test_bands_concatenated_in_one_file_are_a_log_each():
    logs = read(CLEAN + CLEAN.replace("144 MHz", "432 MHz"), VHF).logs
    assert [(log.band, len(log.qsos), log.qsos[0].line) for log in logs] == [("2m", 3, 22), ("70cm", 3, 46)]


def test_a_log_with_no_band_is_refused_at_that_line():
    reading = changed("144 MHz", "")
    assert (reading.accepted, codes(reading), reading.problems[0].line) == (False, ["no_band"], 8)


def test_two_stations_in_one_file_are_refused():
    assert codes(read(CLEAN + CLEAN.replace("PCall=YU1AB", "PCall=YU1XY"), VHF)) == ["several_stations"]


def test_a_report_hyphenated_to_a_short_serial():
    assert shown(changed("59;004;", "59-4;;")) == QSOS


MARCH = Edition(load_rules("martovsko-vhf"), date(2012, 3, 3))
WORKED = [("120303", "1510", "YU7CD", 4, "JN95WG"), ("120303", "1722", "YT2EF", 19, "KN04LA")]
WORKED += [("120304", "0705", "9A2GH", 77, "JN85OO"), ("120304", "1410", "YU5IJ", 31, "KN13KJ")]
RECORD = "{day};{time};{call};2;599;{n:03};559;{serial:03};;{locator};{km};;;;"


def records_read(pattern, modes="2222"):
    lines = ["[REG1TEST;1]", "PCall=YU1AB", "PWWLo=KN04FS", "PBand=144 MHz", "[QSORecords;4]"]
    for n, (day, time, call, serial, locator) in enumerate(WORKED, 1):
        record = pattern.format(day=day, time=time, call=call, n=n, serial=serial, locator=locator, km=93 * n)
        lines.append(record.replace(";2;599", f";{modes[n - 1]};599"))
    return shown(read_log("\n".join(lines).encode(), MARCH))


@pytest.mark.parametrize(
    "pattern",
    ["{n};" + RECORD, RECORD.replace("{call}", "{call};144300"), RECORD.replace("{n:03}", "{n:03};KN04FS")],
    ids=["number", "frequency", "own_locator"],
)
def test_an_extra_field_moves_nothing(pattern):
    assert records_read(pattern) == records_read(RECORD)


def test_a_short_report_glued_to_its_serial_is_parted():
    assert records_read("{day};{time};{call};2;599{n};;55{n};;;{locator};{km};;;;")[0].endswith("/ 55 1 JN95WG")


def test_a_cross_mode_qso_stays_one_beside_an_extra_field():
    qsos = records_read("{n};" + RECORD, modes="2232")
    assert [qso.split()[4] for qso in qsos] == ["CW", "CW", "CROSS", "CW"]
