from datetime import date

import pytest

from scoring.formats import Hints
from tests.formats.samples import JUNE, VHF, codes, read, shown, text_of

CLEAN = text_of("table.csv")
QSOS = [
    "19:31 CW YU7CD 599 1 CA / 599 4 NS",
    "19:35 CW YU1ADO 599 2 CA / 599 - VD",
    "19:40 CW S51AB 599 3 CA / 579 11 -",
    "20:16 SSB YU5GH 59 4 CA / 59 27 SA",
    "20:20 SSB YT1IJ 59 5 CA / 59 35 BG",
]

LAYOUTS = {
    "semicolons": CLEAN,
    "tabs": CLEAN.replace(";", "\t"),
    "commas": CLEAN.replace(";", ","),
    "single_spaces": CLEAN.replace(";", " "),
    "ruled": "\n+----+\n".join(f"| {line.replace(';', ' | ')} |" for line in CLEAN.splitlines()),
    "quoted_cells": "\n".join('"' + line.replace(";", '";"') + '"' for line in CLEAN.splitlines()),
    "no_headings": CLEAN.partition("\n")[2],
    "zeros_dropped_by_a_spreadsheet": CLEAN.replace(";00", ";").replace(";0", ";"),
    "whole_numbers_with_a_point": CLEAN.replace("9;0", "9.0;0").replace(";004;", ";4.0;"),
    "error_in_the_first_cell": CLEAN.replace("\n2;", "\n#REF!;"),
    "totals_and_unused_rows": CLEAN + "6;;;;;599;006;ČA;;;;\n7;;;;;;;;;;;\nUkupno;;;;;;;;;;;13\n",
    "under_a_cabrillo_header": f"START-OF-LOG: 2.0\nCALLSIGN: YU1AB\n{CLEAN}END-OF-LOG:\n",
    "call_between_the_exchanges": """
        1931 599 001 CA YU7CD  599 004 NS
        1935 599 002 CA YU1ADO 599 VD
        1940 599 003 CA S51AB  579 011
        2016 59  004 CA YU5GH  59  027 SA
        2020 59  005 CA YT1IJ  59  035 BG""",
    "received_before_sent": """
        19.31 YU7CD  599 004 NS  599 001 CA
        19.35 YU1ADO 599 VD      599 002 CA
        19.40 S51AB  579 011     599 003 CA
        20.16 YU5GH  59 027 SA   59 004 CA
        20.20 YT1IJ  59 035 BG   59 005 CA""",
    "reports_then_serials": """
        1931 YU7CD  599 599 001 004 CA NS
        1935 YU1ADO 599 599 002     CA VD
        1940 S51AB  599 579 003 011 CA
        2016 YU5GH  59  59  004 027 CA SA
        2020 YT1IJ  59  59  005 035 CA BG""",
    "glued_exchanges": """
        1. 28. 06. 2009. 19,31 YU7CD 599001CA 599/004/NS
        2. 28. 06. 2009. 19,35 YU1ADO 599002CA 599VD
        3. 28. 06. 2009. 19,40 S51AB 599003CA 579-011
        4. 28. 06. 2009. 20,16 YU5GH 59004CA 59027SA
        5. 28. 06. 2009. 20,20 YT1IJ 59005CA 59 035BG""",
    "multipliers_points_and_remarks": """
        1931 YU7CD  599 001 CA 599 004 NS  *NS* 3  3
        1935 YU1ADO 599 002 CA 599 VD      *VD* 3  6  organizator
        1940 S51AB  599 003 CA 579 011          3  9
        2016 YU5GH  59  004 CA 59  027 SA  *SA* 2  11
        2020 YT1IJ  59  005 CA 59  035 BG       2  13""",
    "cyrillic_headings_and_sections": """
        Позивни знак: YU1AB     Округ: ЧА
        I период - телеграфија
        Време  Знак    Предато  Примљено
        19:31  YU7CD   599 001  599 004 НС
        19:35  YU1ADO  599 002  599 Видовдан
        19:40  S51AB   599 003  579 011
        Укупно веза 3, поена 9

        II период - фонија
        Време  Знак    Предато  Примљено
        20:16  YU5GH   59 004   59 027 ША
        20:20  YT1IJ   59 005   59 035 БГ""",
    "as_on_paper": """
        28.06.  1931  YU7CD   599 001 CA    599 004 NS
                  35  YU1ADO  "   002 "     "   VD
                  40  S51AB   599 003       579 011
                2016  YU5GH   59  004 -||-  59  027 SA
                  20  YT1 IJ  59  005       59  035 BG""",
    "ct_export": """
                         VIDOVDAN 2009        Page 1
        Call: YU1AB      Category: Single Operator      District: CA

        BAND   DATE      TIME  QSO#  CALL     SENT  RCVD          NEW MULTS  PTS
        ----   ----      ----  ----  ----     ----  ----          ---------  ---
        80CW   28-Jun-09 1931     1  YU7CD    599   599    4  NS  NS           3
        80CW   28-Jun-09 1935     2  YU1ADO   599   599       VD  VD           3
        80CW   28-Jun-09 1940     3  S51AB    599   579   11                   3
        \f               VIDOVDAN 2009        Page 2
        BAND   DATE      TIME  QSO#  CALL     SENT  RCVD          NEW MULTS  PTS
        80SSB  28-Jun-09 2016     4  YU5GH    59    59    27  SA  SA           2
        80SSB  28-Jun-09 2020     5  YT1IJ    59    59    35  BG  BG           2""",
    "own_call_in_each_row": """
        3500 CW 2009-06-28 1931 YU1AB 599 001 CA YU7CD 599 004 NS
        3500 CW 2009-06-28 1935 YU1AB 599 002 CA YU1ADO 599 VD
        3500 CW 2009-06-28 1940 YU1AB 599 003 CA S51AB 579 011
        3500 PH 2009-06-28 2016 YU1AB 59 004 CA YU5GH 59 027 SA
        3500 PH 2009-06-28 2020 YU1AB 59 005 CA YT1IJ 59 035 BG""",
}


def brief(reading):
    """Without the date and the frequency."""
    return [" ".join([words[1], *words[4:]]) for words in map(str.split, shown(reading))]


@pytest.mark.parametrize("text", LAYOUTS.values(), ids=LAYOUTS)
def test_columns_are_found_by_what_they_hold(text):
    reading = read(text, JUNE)
    assert (brief(reading), reading.format, reading.logs[0].call) == (QSOS, "table", "YU1AB")
    assert {qso[:10] for qso in shown(reading)} == {"2009-06-28"}
    assert "table_read" in codes(reading)
    assert not {"no_time", "no_call", "line_ignored"} & set(codes(reading))


@pytest.mark.parametrize("text", LAYOUTS.values(), ids=LAYOUTS)
def test_a_table_is_read_with_no_contest(text):
    (log,) = read(text, Hints(call="YU1AB")).logs
    assert [(qso.call, qso.received[1]) for qso in log.qsos] == [
        ("YU7CD", "4"),
        ("YU1ADO", ""),
        ("S51AB", "11"),
        ("YU5GH", "27"),
        ("YT1IJ", "35"),
    ]


def test_a_station_that_sends_no_serial_is_not_given_its_row_numbers():
    rows = ["1 1931 YU7CD 599 VD 599 004 NS", "2 1935 YU5GH 599 VD 599 002 SA", "3 1936 YT1IJ 599 VD 599 009 BG"]
    assert brief(read("\n".join(rows), JUNE))[1] == "19:35 CW YU5GH 599 - VD / 599 2 SA"


def test_headings_settle_the_order_of_a_single_row():
    text = "Vreme Znak Primljeno Predato\n1931 YU7CD 579 004 NS 599 001 CA"
    assert brief(read(text, JUNE)) == ["19:31 CW YU7CD 599 1 CA / 579 4 NS"]


def test_sections_give_the_mode_where_there_are_no_reports():
    text = "CW\n1931 YU7CD 001 004 NS\n1935 YU5GH 002 009 SA\nSSB\n2016 YU7CD 003 031 NS"
    assert [qso.mode for qso in read(text, JUNE).logs[0].qsos] == ["CW", "CW", "SSB"]


def test_titles_give_the_band_in_a_contest_of_several():
    rows = ["1931 YU7CD 599 001 599 004 NS", "1935 YU5GH 599 002 599 009 SA", "1939 YU7CD 599 003 599 011 NS"]
    text = "\n".join(["Opseg: 3,5 MHz", "Antena: žica 40 m", *rows[:2], "40 m", rows[2]])
    (log,) = read(text, Hints(JUNE.exchange, JUNE.day, "YU1AB", bands=("80m", "40m"))).logs
    assert [qso.band for qso in log.qsos] == ["80m", "80m", "40m"]


def test_frequencies_and_locators():
    rows = ["14:02 144,300 YU7CD 59 001 59 004 JN95WG 158", "14:10 144,310 YU5GH 59 002 59 011 KN13AH 171"]
    reading = read("\n".join(["Znak: YU1AB Lokator: KN03EV", *rows]), VHF)
    assert shown(reading)[1] == "2012-03-03 14:10 2m 144310 SSB YU5GH 59 2 KN03EV / 59 11 KN13AH"


@pytest.mark.parametrize(
    ("title", "day", "expected"),
    [("", date(2009, 6, 28), "2009-06-28"), ("", None, "1970-01-01"), ("Datum: 27.06.2010.", None, "2010-06-27")],
)
def test_a_table_without_dates(title, day, expected):
    reading = read(title + LAYOUTS["received_before_sent"], Hints(JUNE.exchange, day, "YU1AB"))
    assert {qso[:10] for qso in shown(reading)} == {expected}


def test_a_table_without_dates_runs_past_midnight():
    text = "2358 YU7CD 599 001 599 004\n2359 YU5GH 599 002 599 009\n0003 YT1IJ 599 003 599 006"
    assert shown(read(text, JUNE))[2].startswith("2009-06-29 00:03")


@pytest.mark.parametrize(
    ("title", "hinted", "call"),
    [
        pytest.param("Pozivni znak;yu1xy", "YU1AB", "YU1XY", id="tag_over_subject"),
        pytest.param("Radio-klub YU1EFG", "YU1AB", "YU1AB", id="subject_over_title"),
        pytest.param("Takmičenje kluba YU1ADO\nDnevnik stanice YU1XY", "", "YU1XY", id="title_but_not_the_organiser"),
    ],
)
def test_the_own_call(title, hinted, call):
    assert read(f"{title}\n{CLEAN}", Hints(JUNE.exchange, JUNE.day, hinted)).logs[0].call == call


def test_a_table_that_names_no_station_is_refused():
    reading = read(CLEAN, Hints())
    assert (reading.accepted, reading.is_log, codes(reading)[0]) == (False, True, "no_own_call")


def test_the_summary_around_a_table_fills_the_header():
    text = f"Kategorija: 1   Operatori: YU1AB, YU1XY\nAdresa: Železnička 1, Čačak\n{CLEAN}Snaga;100 W\nUkupno poena: 52"
    header = read(text, JUNE).logs[0].header
    assert (header.category, header.operators, header.address) == ("1", ("YU1AB", "YU1XY"), "Železnička 1, Čačak")
    assert (header.watts, header.claimed_score) == (100, 52)


@pytest.mark.parametrize(("gone", "code"), [("20:16", "no_time"), ("YU5GH", "no_call")])
def test_a_broken_row_is_named_and_costs_no_other(gone, code):
    reading = read(CLEAN.replace(gone, ""), JUNE)
    assert brief(reading) == QSOS[:3] + QSOS[4:]
    assert (f"reading.{code}", 5) in [(problem.code, problem.line) for problem in reading.problems]


def test_a_mistyped_call_is_still_a_qso():
    assert brief(read(CLEAN.replace("YU5GH", "YUSGH"), JUNE))[3] == QSOS[3].replace("YU5GH", "YUSGH")


def test_a_mistyped_call_in_the_first_row_does_not_hide_the_column():
    text = LAYOUTS["own_call_in_each_row"].replace("YU7CD", "YUCD")
    assert brief(read(text, JUNE)) == [QSOS[0].replace("YU7CD", "YUCD"), *QSOS[1:]]


def test_a_code_glued_to_the_call():
    assert brief(read(LAYOUTS["call_between_the_exchanges"].replace("CA Y", "CAY"), JUNE)) == QSOS


def test_two_qsos_in_a_row_are_refused_and_not_halved():
    rows = [f"193{n} YU{n}AB 599 00{n} 599 01{n}   201{n} YT{n}CD 59 01{n} 59 03{n}" for n in range(1, 6)]
    assert codes(read("\n".join(rows), JUNE)) == ["tables_side_by_side"]


NO_LOGS = {
    "letter": "Poštovani,\nšaljem dnevnik stanice YU1AB za 28.06.2009, ukupno 45 veza i 1230 poena.\n73, YU1AB",
    "appeal_in_sentences": "U 1931 sam radio YU7CD, dao 599 001 i primio 599 004 NS.\n"
    "1935 je vreme veze sa YU5GH, kome sam dao 599 002 a primio 599 009.",
    "appeal_with_columns": "Žalba na rezultate\n1931 YU7CD 599 011 599 004 NS\n1935 YU5GH 599 012 599 009 SA\n"
    "1939 YT1IJ 599 013 599 019 BG",
    "letter_with_two_rows": "Molim vas da ponovo pogledate ove dve veze:\n1931 YU7CD 599 001 599 004 NS\n"
    "1935 YU5GH 599 002 599 009 SA",
    "appeal_with_cabrillo_lines": "Molim da proverite:\nQSO: 3521 CW 2017-03-10 1702 YU1AB 599 001 CA YU7CD 599 004 NS",
    "summary_sheet": "ZBIRNI LIST\nZnak: YU1AB\nPeriod Veza Poena Množilaca Ukupno\nCW 25 75 12 900\n"
    "SSB 30 60 14 840\nYU1AB 55 135 26 1740\n28.06.2009. YU1AB 11000 Beograd 1230",
    "results": "\n".join(f"{n} YU{n % 10}A{chr(65 + n)} {90 - n} {2350 - 50 * n}" for n in range(1, 25)),
    "quoted_in_a_reply": "\n".join(f"> {line}" for line in CLEAN.splitlines()),
    "roster": text_of("roster.csv"),
}


@pytest.mark.parametrize("text", NO_LOGS.values(), ids=NO_LOGS)
def test_prose_is_never_a_log(text):
    reading = read(text, JUNE)
    assert (reading.is_log, reading.format, codes(reading)) == (False, "text", ["is_text"])


@pytest.mark.parametrize("first", ["OO1", "TT1"])
def test_letters_for_zeros_before_a_code(first):
    rows = [f"1931 YU7CD 599 {first} CA 599 {first} NS", "1932 YT2EF 599 002 CA 599 011 KS"]
    (log,) = read("\n".join((*rows, "1935 YU5GH 599 003 CA 599 027 SA")), JUNE).logs
    assert (log.qsos[0].sent, log.qsos[0].received) == (("599", "1", "CA"), ("599", "1", "NS"))


@pytest.mark.parametrize(("by_key", "by_voice"), [("VD", "Vidovdan"), ("ВД", "Видовдан")])
def test_a_code_that_is_spelt_out_by_voice(by_key, by_voice):
    rows = [
        f"1931 YU7CD 599 {by_key} 599 004 NS",
        f"1932 YT2EF 599 {by_key} 599 011 KS",
        f"2016 YU5GH 59 {by_voice} 59 027 SA",
        f"2017 YU1ADO 59 {by_voice} 59 {by_voice} {by_voice} 2",
    ]
    (log,) = read("\n".join(rows), JUNE).logs
    assert [(qso.sent[2], qso.received[2]) for qso in log.qsos] == [("VD", code) for code in ("NS", "KS", "SA", "VD")]
