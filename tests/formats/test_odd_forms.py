"""One short log, in the forms that people give it. Each is a pattern for a row, and what stands above the rows."""

import re
from datetime import date

import pytest

from scoring import Edition, load_rules, read_log

EDITION = Edition(load_rules("vidovdan"), date(2027, 6, 28))
QSOS = [
    (17, 32, "YU7CD", "3", "NS"),
    (17, 36, "YU1ADO", "", "VD"),
    (17, 40, "YT2EF", "10", "KG"),
    (17, 47, "S51AB", "8", ""),
    (17, 59, "YU5GH", "16", "PO"),
    (18, 0, "YT1IJ/P", "21", "BG"),
    (18, 5, "YU7KL", "20", "SO"),
    (18, 17, "YU7CD", "28", "NS"),
    (18, 23, "YU1ADO", "", "VD"),
    (18, 30, "YT2EF", "30", "KG"),
    (18, 38, "YU5GH", "35", "PO"),
    (18, 52, "YU7KL", "44", "SO"),
]
TITLE = "Pozivni znak: YU1AB   Okrug: CA"
CABRILLO = "START-OF-LOG: 3.0\nCALLSIGN: YU1AB"


def values(number, hour, minute, call, serial, code):
    is_cw = number < 8
    return {
        "n": number,
        "h": hour,
        "m": minute,
        "t": f"{hour}{minute:02}",
        "call": call,
        "mode": "CW" if is_cw else "SSB",
        "khz": 3520 + number if is_cw else 3700 + number,
        "rst": "599" if is_cw else "59",
        "nr": serial and serial.zfill(3),
        "bare": serial,
        "code": code,
        "points": 3 if is_cw else 2,
        "sent": f"{'599' if is_cw else '59'} {number:03}",
        "rcvd": " ".join(filter(None, ("599" if is_cw else "59", serial and serial.zfill(3), code))),
        "local": f"{hour + 2}:{minute:02}",
        "pm": f"{hour - 12}:{minute:02} PM",
        "end": f"{hour}{min(59, minute + 1):02}",
        "other": (number * 37) % 90 + 11,
        "later": number + 3,
        "logged": 1400 + number,
        "name": ["Pera", "Mika", "Ana", "Bo"][number % 4],
        "plate": ["BG", "NI", "KV", "UE", "ZR"][number % 5],
        "via": ["", "YU1EXY", "", "", "YT7AW"][number % 5],
        "rank": ["I", "II"][not is_cw],
    }


def written(top, pattern):
    """`[text]` stands only in the first row and `[text|mark]` has the mark below it; `<NAME=text>` is ADIF."""
    rows = []
    for number, qso in enumerate(QSOS, 1):
        row = pattern.format(**values(number, *qso))
        row = re.sub(r"\[([^]|]*)\|?([^]]*)]", r"\1" if number in (1, 8) else r"\2", row)
        rows.append(re.sub(r"<(\w+)=([^>]*)>", lambda it: f"<{it[1]}:{len(it[2])}>{it[2]} ", row))
    return "\n".join([top, *rows]).encode()


def gist(data):
    reading = read_log(data, EDITION, "YU1AB.txt")
    assert reading.accepted, reading.problems
    (log,) = reading.logs
    return log.call, [(qso.minute, qso.band or "80m", qso.mode, qso.call, qso.sent, qso.received) for qso in log.qsos]


QSO = "QSO: {khz} {mode} 2027-06-28"
RECORD = "<CALL={call}><QSO_DATE=20270628><TIME_ON={t}><BAND=80m><MODE={mode}><RST_SENT={rst}><RST_RCVD={rst}>"
FORMS = {
    "number_before_the_time": (TITLE, "{other} {t} {call} {sent} {rcvd}"),
    "number_after_the_time": (TITLE, "{t} {other} {call} {sent} {rcvd}"),
    "number_after_the_call": (TITLE, "{t} {call} {other} {sent} {rcvd}"),
    "number_between_the_exchanges": (TITLE, "{t} {call} {sent} {other} {rcvd}"),
    "number_at_the_end": (TITLE, "{t} {call} {sent} {rcvd} {other}"),
    "points_between_the_exchanges": (TITLE, "{t} {call} {sent} {points} {rcvd}"),
    "points_first": (TITLE, "{points} {t} {call} {sent} {rcvd}"),
    "number_in_the_logbook": (TITLE, "{logged} {t} {call} {sent} {rcvd}"),
    "number_in_the_logbook_after_the_call": (TITLE, "{t} {call} {logged} {sent} {rcvd}"),
    "zone": (TITLE, "{t} {call} {sent} {rcvd} 15 28"),
    "band_in_megahertz": (TITLE, "{t} {call} 3,5 {sent} {rcvd}"),
    "band_in_metres": (TITLE, "{t} 80 m {call} {sent} {rcvd}"),
    "watts": (TITLE, "{t} {call} 100 W {sent} {rcvd}"),
    "period": (TITLE, "{rank} {t} {call} {sent} {rcvd}"),
    "period_at_the_end": (TITLE, "{t} {call} {sent} {rcvd} {rank}"),
    "name": (TITLE, "{t} {call} {name} {sent} {rcvd}"),
    "name_at_the_end": (TITLE, "{t};{call};{sent};{rcvd};{name}"),
    "qsl_manager": (TITLE, "{t} {call} {sent} {rcvd} {via}"),
    "qsl_manager_beside_the_call": (TITLE, "{t};{call};{via};{sent};{rcvd}"),
    "codes_in_another_column": (
        f"{TITLE}\nVreme;Znak;QTH;Predato;Primljeno",
        "{t};{call};{plate};{sent};{rcvd}",
    ),
    "tick": (TITLE, "{t} {call} {sent} {rcvd} ✓"),
    "start_and_end": (TITLE, "{t} {end} {call} {sent} {rcvd}"),
    "start_and_end_together": (TITLE, "{t}-{end} {call} {sent} {rcvd}"),
    "local_time_first": (TITLE, "{local} {h}:{m:02} {call} {sent} {rcvd}"),
    "day_month_year": (TITLE, "28 6 2027 {h} {m} {call} {sent} {rcvd}"),
    "year_month_day": (TITLE, "2027 06 28 {t} {call} {sent} {rcvd}"),
    "roman_month": (TITLE, "28.VI.2027 {t} {call} {sent} {rcvd}"),
    "weekday": (TITLE, "pon 28. jun {t} {call} {sent} {rcvd}"),
    "date_and_time_together": (TITLE, "20270628{t} {call} {sent} {rcvd}"),
    "timestamp": (TITLE, "2027-06-28T{h}:{m:02}:00Z,{call},{sent},{rcvd}"),
    "afternoon": (TITLE, "6/28/2027 {pm};{call};{sent};{rcvd}"),
    "hour_and_minute": (TITLE, "{h} {m:02} {call} {sent} {rcvd}"),
    "hour_and_minute_in_one_cell": (TITLE, "{h} {m:02};{call};{sent};{rcvd}"),
    "hour_minute_and_second": (TITLE, "{h};{m};{other:.0f};{call};{sent};{rcvd}"),
    "hour_and_minute_after_a_number": (TITLE, "{n} {h} {m} {call} {sent} {rcvd}"),
    "hour_and_minute_at_the_end": (TITLE, "{call} {sent} {rcvd} {h} {m:02}"),
    "hour_and_minute_with_units": (TITLE, "{h}h {m}min {call} {sent} {rcvd}"),
    "hour_and_minute_with_a_dot": (TITLE, "{h}. {m:02} {call} {sent} {rcvd}"),
    "hour_and_minute_with_a_dash": (TITLE, "{h} - {m:02} {call} {sent} {rcvd}"),
    "minute_before_the_hour": (f"{TITLE}\nMin;Sat;Znak;Predato;Primljeno", "{m};{h};{call};{sent};{rcvd}"),
    "unpadded_minute": (TITLE, "{h}:{m} {call} {sent} {rcvd}"),
    "time_glued_to_the_call": (TITLE, "{h}:{m:02}{call} {sent} {rcvd}"),
    "number_glued_to_the_time": (TITLE, "{n}.{h}:{m:02} {call} {sent} {rcvd}"),
    "number_in_brackets": (TITLE, "{n}) {t} {call} {sent} {rcvd}"),
    "call_glued_to_the_exchange": (TITLE, "{t} {call}{rst}{n:03} {rst}{nr}{code}"),
    "glued_and_unpadded": (TITLE, "{t} {call} {rst}{n} {rst}{bare}{code}"),
    "glued_and_two_figures": (TITLE, "{t} {call} {rst}{n:02}CA {rst}{bare}{code}"),
    "serial_glued_to_the_code": (TITLE, "{t} {call} {rst} {n}CA {rst} {bare}{code}"),
    "exchanges_glued_by_a_slash": (TITLE, "{t} {call} {rst}{n:03}/{rst}{nr}{code}"),
    "reports_and_serials_in_pairs": (TITLE, "{t} {call} {rst}/{rst} {n:03}/{nr} {code}"),
    "dashes_between": (TITLE, "{t} - {call} - {sent} - {rcvd}"),
    "hyphens_between": (TITLE, "{t}-{call}-{rst}-{n:03}-{rst}-{nr}-{code}"),
    "slashes_between": (TITLE, "{t} / {call} / {sent} / {rcvd}"),
    "commas_and_spaces": (TITLE, "{t}, {call}, {sent}, {rcvd}"),
    "dot_leaders": (TITLE, "{t}.....{call}.....{sent}.....{rcvd}"),
    "labels": (TITLE, "{t} {call} S: {sent} R: {rcvd}"),
    "labels_glued": (TITLE, "UTC:{t} CALL:{call} TX:{sent} RX:{rcvd}"),
    "words_between": (TITLE, "{t} {call} dao {sent} primio {rcvd}"),
    "code_first": (TITLE, "{t} {call} {rst} CA {n:03} {rst} {code} {nr}"),
    "code_glued_before_the_serial": (TITLE, "{t} {call} {rst} CA{n} {rst} {code}{bare}"),
    "code_beside_the_call": (TITLE, "{t};{call};{code};{rst};{n};{rst};{bare}"),
    "serial_first": (TITLE, "{t};{call};{n:03};{rst};{nr};{rst};{code}"),
    "sent_serial_is_the_row_number": (TITLE, "{n}. {t} {call} {rst} {rcvd}"),
    "cut_numbers": (TITLE, "{t} {mode} {call} {rst} {n:T>3} {rcvd}"),
    "zeros_for_nothing": (TITLE, "{t};{call};{rst};{n};{rst};{bare:0>1};{code:0>1}"),
    "crosses_for_nothing": (TITLE, "{t} {call} {sent} {rst} {nr:x>3} {code:x>2}"),
    "question_marks_for_nothing": (TITLE, "{t} {call} {sent} {rst} {nr:?>3} {code:?>2}"),
    "blank_for_ditto": (TITLE, "[28.06.2027];{t};[{mode}];{call};[{rst}];{n};[CA];[{rst}];{bare};{code}"),
    **{
        f"ditto_{mark}": (
            TITLE,
            f"{{t}} [{{mode}}|{mark}] {{call}} [{{rst}}|{mark}] {{n:03}} [CA|{mark}] [{{rst}}|{mark}] {{nr}} {{code}}",
        )
        for mark in (
            "~",
            "*",
            ".",
            "...",
            "_",
            "+",
            "x",
            "//",
            "/",
            "—",
            "”",
            "↓",
            '-"-',
            '- " -',
            "-ii-",
            "-11-",
            "ist.",
            "id.",
            "исто",
            "sto",
            "-ll-",
            "‚‚",
            "I",
            "v",
            "s.o.",
            "dtto",
            "-„-",
            "#",
        )
    },
    "cabrillo_number_first": (CABRILLO, "QSO: {n} {khz} {mode} 2027-06-28 {t} YU1AB {sent} CA {call} {rcvd}"),
    "cabrillo_number_like_a_band": (CABRILLO, "QSO: 14{n} {khz} {mode} 2027-06-28 {t} YU1AB {sent} CA {call} {rcvd}"),
    "cabrillo_crosses_for_nothing": (CABRILLO, QSO + " {t} YU1AB {sent} CA {call} {rst} {nr:X>2} {code:X>2}"),
    "cabrillo_portable_call_glued": (CABRILLO, QSO + " {t} YU1AB {sent} CA {call}{rcvd}"),
    "cabrillo_number_before_the_tag": (CABRILLO, "{n} " + QSO + " {t} YU1AB {sent} CA {call} {rcvd}"),
    "cabrillo_number_after_the_call": (CABRILLO, QSO + " {t} YU1AB {sent} CA {call} {n} {rcvd}"),
    "cabrillo_number_before_the_serial": (CABRILLO, QSO + " {t} YU1AB {sent} CA {call} {rst} 15 {nr} {code}"),
    "cabrillo_two_times": (CABRILLO, QSO + " {t} {end} YU1AB {sent} CA {call} {rcvd}"),
    "cabrillo_band_and_frequency": (CABRILLO, "QSO: 80M {khz} {mode} 2027-06-28 {t} YU1AB {sent} CA {call} {rcvd}"),
    "cabrillo_operator": (CABRILLO, QSO + " {t} YU1AB {sent} CA {call} {rcvd} YU1XY"),
    "cabrillo_name": (CABRILLO, QSO + " {t} YU1AB {sent} CA Joca {call} {rcvd} {name}"),
    "cabrillo_points_and_multiplier": (CABRILLO, QSO + " {t} YU1AB {sent} CA {call} {rcvd} {points} {code}"),
    "cabrillo_no_own_call": (CABRILLO, QSO + " {t} {call} {sent} CA {rcvd}"),
    "cabrillo_date_apart": (CABRILLO, "QSO: {khz} {mode} 2027 06 28 {t} YU1AB {sent} CA {call} {rcvd}"),
    "cabrillo_hour_and_minute": (CABRILLO, "QSO: {khz} {mode} 28.06.2027 {h} {m} YU1AB {sent} CA {call} {rcvd}"),
    "cabrillo_all_glued": (CABRILLO, "QSO:{khz}{mode}2027-06-28{t}YU1AB {rst}{n:03}CA {call} {rst}{nr}{code}"),
    "cabrillo_calls_glued": (CABRILLO, QSO + " {t} YU1AB{rst} {n:03} CA{call}{rst} {nr} {code}"),
    "cabrillo_calls_glued_to_exchanges": (CABRILLO, QSO + " {t} YU1AB{rst}{n:03} CA {call}{rst}{nr} {code}"),
    "cabrillo_glued_and_unpadded": (CABRILLO, QSO + " {t} YU1AB {rst}{n}CA {call} {rst}{bare}{code}"),
    "cabrillo_placeholder_then_text": (CABRILLO, QSO + " {t} YU1AB {rst} 0 {n}CA {call} {rst} 0 {bare}{code}"),
    "cabrillo_serial_twice": (CABRILLO, QSO + " {t} YU1AB {sent} {n:03} CA {call} {rst} {nr} {nr} {code}"),
    "cabrillo_sent_code_in_the_header": (f"{CABRILLO}\nLOCATION: CA", QSO + " {t} YU1AB {sent} {call} {rcvd}"),
    "cabrillo_dittos": (
        CABRILLO,
        'QSO: {khz} [{mode}|"] [2027-06-28|"] {t} [YU1AB|"] [{rst}|"] {n} [CA|"] {call} [{rst}|"] {nr} {code}',
    ),
    "adif_all_in_a_comment": ("", RECORD + "<COMMENT={n:03} CA {nr} {code}><EOR>"),
    "adif_labels_in_a_comment": ("", RECORD + "<COMMENT=Sent: {sent} CA Rcvd: {rcvd}><EOR>"),
    "adif_two_remarks": ("", RECORD + "<NOTES={n:03} CA><COMMENT={nr} {code}><EOR>"),
    "adif_comment_with_words": ("", RECORD + "<STX={n}><STX_STRING=CA><COMMENT=Vidovdan test {nr} {code} tnx><EOR>"),
    "adif_code_before_the_serial": ("", RECORD + "<STX_STRING=CA {n}><SRX_STRING={code} {bare}><EOR>"),
    "adif_code_in_the_serial": ("", RECORD + "<STX=CA><STX_STRING={n}><SRX={code}><SRX_STRING={bare}><EOR>"),
    "adif_zero_then_text": ("", RECORD + "<STX=0><STX_STRING={n} CA><SRX=0000><SRX_STRING={bare}{code}><EOR>"),
    "adif_counter_in_the_serial": ("", RECORD + "<STX={logged}><STX_STRING={n} CA><SRX_STRING={bare} {code}><EOR>"),
    "adif_code_in_the_grid": ("", RECORD + "<STX={n}><MY_GRIDSQUARE=CA><SRX={bare}><GRIDSQUARE={code}><EOR>"),
    "adif_code_beside_a_name": ("", RECORD + "<STX={n}><MY_STATE=CA><SRX={bare}><NAME={name} {code}><EOR>"),
    "adif_county_with_its_state": ("", RECORD + "<STX={n}><MY_CNTY=RS,CA><SRX={bare}><CNTY=RS,{code}><EOR>"),
    "adif_other_text_in_the_string": (
        "",
        RECORD + "<STX={n}><STX_STRING=CA><SRX={bare}><SRX_STRING=15><STATE={code}><EOR>",
    ),
    "adif_name_in_the_string": (
        "",
        RECORD + "<STX={n}><STX_STRING=CA><SRX={bare}><SRX_STRING={name}><QTH={code}><EOR>",
    ),
    "adif_hour_and_minute": (
        "",
        RECORD.replace("{t}", "{h} {m}") + "<STX_STRING={n} CA><SRX_STRING={bare} {code}><EOR>",
    ),
}


@pytest.mark.parametrize(("top", "pattern"), FORMS.values(), ids=FORMS)
def test_a_form_is_read_as_the_clean_log_is(top, pattern):
    data = written(top, pattern)
    assert gist(data) == gist(written(CABRILLO, QSO + " {t} YU1AB {sent} CA {call} {rcvd}"))
    assert "reading.not_a_row" not in [problem.code for problem in read_log(data, EDITION).problems]


@pytest.mark.parametrize(
    ("call", "meant"),
    [
        *((call, call) for call in ("S01AB", "S09X/P", "S0AB", "YT10Y", "9A10P", "K1A/PHONE", "OE100M")),
        *(("Y03AB", "YO3AB"), ("403A", "4O3A"), ("0K1AB", "OK1AB"), ("YU1AD0/P", "YU1ADO/P"), ("YUOTC", "YU0TC")),
    ],
)
def test_a_call_is_mended_only_where_it_is_no_call_as_it_stands(call, meant):
    data = written(CABRILLO, QSO + " {t} YU1AB {sent} CA {call} {rcvd}").replace(b"YU1ADO", b"YU1AD0")
    assert [qso[3] for qso in gist(data.replace(b"YT2EF", call.encode()))[1][1:3]] == ["YU1ADO", meant]


@pytest.mark.parametrize("mark", ["~", "...", "-", '"'])
def test_a_writers_ditto_stands_for_the_time_too(mark):
    data = written(TITLE, f"{{t}} {{call}} [{{rst}}|{mark}] {{n:03}} [CA|{mark}] {{rcvd}}")
    assert gist(data.replace(b"1740", mark.encode())) == gist(data.replace(b"1740", b"1736"))


def test_a_station_abroad_sends_no_code_with_its_crosses():
    data = written(CABRILLO, QSO + " {t} YU1AB {sent} XX {call} {rcvd}").replace(b"YU1AB", b"S57XY")
    assert gist(data) == gist(data.replace(b" XX", b""))


def test_another_station_of_a_logbook_is_left_out_whole():
    pattern = RECORD + "<STATION_CALLSIGN=YU1AB><STX={n}><STX_STRING=CA><SRX={bare}><SRX_STRING={code}><EOR>"
    ours = written("", pattern)
    theirs = written("", pattern.replace("YU1AB", "YT9XY").replace("{n}", "{later}"))
    assert gist(ours + theirs) == gist(ours)
