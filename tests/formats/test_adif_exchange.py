"""Which fields of an ADIF log give the exchange, and that a guess among them costs no partner a QSO."""

from datetime import date
from random import Random

import pytest

from scoring import Edition, Submission, judge, load_rules, log_problems, read_log
from scoring.common.log import from_minute
from scoring.rules.loader import built_in_contests
from tests.formats.samples import codes
from tests.formats.shipped import outcome, simulated

# The QSO fields of ADIF 3.1 that are no exchange, and some loggers' bookkeeping, with what they may hold.
NUMBERS = ["0", "1", "2", "5", "15", "28", "50", "59", "73", "100", "296", "599", "1500"]
TEXTS = ["IC-7300", "TS 590", "FT-857", "Ub", "Bo", "SO2R", "LP 5 el", "TNX 73", "73", "Novi Sad", "KN04FS", "BG"]
PLAUSIBLE = {
    "AGE ALTITUDE ANT_AZ ANT_EL A_INDEX CQZ DISTANCE DXCC FISTS FISTS_CC IOTA_ISLAND_ID ITUZ K_INDEX MAX_BURSTS "
    "MY_ALTITUDE MY_CQ_ZONE MY_DXCC MY_FISTS MY_IOTA_ISLAND_ID MY_ITU_ZONE MY_POSTAL_CODE NR_BURSTS NR_PINGS RX_PWR "
    "SFI SKCC TEN_TEN TX_PWR UKSMG APP_N1MM_POINTS APP_N1MM_RADIO_NR APP_N1MM_MULT1 APP_LOGGER32_QSO_NUMBER": NUMBERS,
    "ADDRESS CONTEST_ID COUNTRY MORSE_KEY_INFO MS_SHOWER MY_ANTENNA MY_CITY MY_COUNTRY MY_NAME MY_RIG MY_SIG MY_STREET "
    "PUBLIC_KEY RIG SAT_NAME SIG APP_N1MM_NETBIOSNAME APP_DXLOG_STNID": TEXTS,
    "COMMENT NOTES QSLMSG QSLMSG_RCVD": ["TNX 73", "73", "QRP 5W", "IC-7300", "tnx QSO", "100 W, dipol"],
    "NAME QTH": ["Ana", "Bo", "Pera", "Novi Sad", "Ub", "Beograd"],
    "IOTA MY_IOTA MY_POTA_REF MY_SIG_INFO MY_SOTA_REF MY_WWFF_REF POTA_REF SIG_INFO SOTA_REF WWFF_REF": [
        *("EU-016", "RS-0012", "YU/ZS-001", "YUFF-0021", "SA-004")
    ],
    "ANT_PATH EQSL_QSL_RCVD EQSL_QSL_SENT FORCE_INIT LOTW_QSL_RCVD LOTW_QSL_SENT QSL_RCVD QSL_RCVD_VIA QSL_SENT "
    "QSL_SENT_VIA QSO_COMPLETE QSO_RANDOM SILENT_KEY SWL CLUBLOG_QSO_UPLOAD_STATUS APP_LOTW_QSL_SENT": list("YNRSB"),
    "CONT PFX PROP_MODE SAT_MODE APP_N1MM_CONTINENT": ["EU", "SA", "NA", "YU1", "S52", "ES", "TR", "VU"],
    "CONTACTED_OP EQ_CALL OPERATOR OWNER_CALLSIGN QSL_VIA": ["YU1EXY", "S59ABC"],
    "QSLRDATE QSLSDATE LOTW_QSLRDATE EQSL_QSLSDATE QRZCOM_QSO_UPLOAD_DATE": ["20270701"],
    "VUCC_GRIDS MY_VUCC_GRIDS GRIDSQUARE_EXT MY_GRIDSQUARE_EXT": ["KN04,KN05", "12", "45BG"],
    "LAT LON MY_LAT MY_LON": ["N044 49.000", "E020 28.000"],
    "BAND_RX FREQ_RX": ["80m", "3.530", "14.025"],
}
NO_EXCHANGE = {name: values for names, values in PLAUSIBLE.items() for name in names.split()}
FIELD_NAMES = {
    "report": ("RST_SENT", "RST_RCVD"),
    "serial": ("STX", "SRX"),
    "code": ("STX_STRING", "SRX_STRING"),
    "locator": ("MY_GRIDSQUARE", "GRIDSQUARE"),
}


def adif(records):
    tagged = (" ".join(f"<{name}:{len(it)}>{it}" for name, it in record.items() if it) for record in records)
    return ("<EOH>\n" + "".join(f"{record} <EOR>\n" for record in tagged)).encode()


def record_of(qso, call, fields):
    moment = from_minute(qso.minute)
    record = {"CALL": qso.call, "QSO_DATE": f"{moment:%Y%m%d}", "TIME_ON": f"{moment:%H%M}", "BAND": qso.band}
    for field, *values in zip(fields, qso.sent, qso.received, strict=True):
        record |= dict(zip(FIELD_NAMES[field.kind], values, strict=True))
    return record | {"MODE": qso.mode, "STATION_CALLSIGN": call}


@pytest.mark.parametrize("contest", built_in_contests())
def test_fields_that_are_no_exchange_change_nobodys_verdict(contest):
    edition, files = simulated(contest)
    for seed in range(12):
        chance = Random(f"{contest} {seed}")
        log = chance.choice(files).log
        # The search begins only where something is missing.
        missing = chance.choice([(), ("STX_STRING", "MY_GRIDSQUARE"), ("STX",), ("STX", "STX_STRING"), ("SRX",)])
        bare = [record_of(qso, log.call, edition.rules.exchange) | dict.fromkeys(missing, "") for qso in log.qsos]
        full = [dict(record) for record in bare]
        for name in chance.sample(sorted(NO_EXCHANGE), chance.choice([1, 5, 40, len(NO_EXCHANGE)])):
            values = chance.choice([NO_EXCHANGE[name], [chance.choice(NO_EXCHANGE[name])]])
            counts = values is NUMBERS and chance.random() < 0.4
            for number, record in enumerate(full, 1):
                record[name] = str(number) if counts else chance.choice(values)
        one, other = (outcome(edition, files, log, read_log(adif(it), edition).logs[0]) for it in (bare, full))
        assert one == other, seed


VIDOVDAN = Edition(load_rules("vidovdan"), date(2027, 6, 28))
ZRS = Edition(load_rules("zrs-kvp"), date(2027, 4, 18))
YEARS, DISTRICTS = ["65", "93", "09", "77", "00", "54"], ["NS", "KG", "BG", "SO", "NI", "PO"]


def written(edition, **fields):
    """Returns six QSOs. In a field, {n} is the QSO's number, {nr} the received serial and {code} the received code."""
    prefix, received = ("S5", YEARS) if edition is ZRS else ("YU", DISTRICTS)
    records = []
    for n, code in enumerate(received, 1):
        moment = from_minute(edition.windows[0].start + n)
        record = {"CALL": f"{prefix}{n}XY", "QSO_DATE": f"{moment:%Y%m%d}", "TIME_ON": f"{moment:%H%M}", "BAND": "80m"}
        record |= {"MODE": "CW", "STATION_CALLSIGN": f"{prefix}1AB", "RST_SENT": "599", "RST_RCVD": "599"}
        records.append(record | {name: it.format(n=n, nr=n * n % 11, code=code) for name, it in fields.items()})
    return adif(records)


@pytest.mark.parametrize(
    ("fields", "year", "is_inferred"),
    [
        ({"STX": "{n}", "TX_PWR": "50", "MY_CQ_ZONE": "15", "COMMENT": "TNX 73"}, "", False),
        ({"STX": "0"}, "", False),
        ({"STX": "1"}, "", False),
        ({"STX_STRING": "{n}"}, "", False),
        ({"STX": "{n:05}", "STX_STRING": "599 88"}, "88", False),
        ({"STX": "{n}", "STX_STRING": "599 {n} 88"}, "88", False),
        ({"STX": "77", "STX_STRING": "88", "MY_STATE": "66"}, "88", False),
        ({"APP_DXLOG_SENT": "88", "MY_STATE": "66"}, "88", False),
        ({"STX_STRING": "59988"}, "88", False),
        ({"STX": "88"}, "88", True),
    ],
)
@pytest.mark.parametrize(
    "received",
    [{"SRX_STRING": "{code}", "SRX": "{nr}"}, {"APP_N1MM_EXCHANGE1": "{code}", "CQZ": "15"}, {"SRX": "{code}"}],
)
def test_the_year_of_a_contest_with_no_serial(fields, year, is_inferred, received):
    reading = read_log(written(ZRS, **fields, **received), ZRS)
    (log,) = reading.logs
    assert [(qso.sent, qso.received) for qso in log.qsos] == [(("599", year), ("599", it)) for it in YEARS]
    assert {qso.inferred for qso in log.qsos} == {(1,) if is_inferred else ()}
    assert codes(reading) == ["sent_from_field"] * is_inferred
    assert ("checks.no_own_code" in [problem.code for problem in log_problems(ZRS, log)]) == (not year)


def test_a_field_meant_for_the_exchange_stands_over_a_borrowed_one():
    data = written(VIDOVDAN, STX="{n}", STX_STRING="XY", MY_STATE="CA", APP_DXLOG_RCVD="{nr} {code}", STATE="KS")
    qso = read_log(data, VIDOVDAN).logs[0].qsos[1]
    assert (qso.sent, qso.received, qso.inferred) == (("599", "2", "XY"), ("599", "4", "KG"), ())


def test_the_sender_is_told_what_was_taken_from_where():
    data = written(VIDOVDAN, NOTES="{n:03}", MY_CNTY="CA", SRX="{nr}", SRX_STRING="{code}")
    (problem,) = read_log(data, VIDOVDAN).problems
    assert (problem.code, problem.line) == ("reading.sent_from_field", 2)
    assert (problem.values["value"], problem.values["field"]) == ("1 CA", "NOTES, MY_CNTY")


ROWS = "".join(f"{n} 173{n} YU{n}XY {{sent}} 599 00{n * n % 7} {DISTRICTS[n - 1]} {{last}}\n" for n in range(1, 6))
CABRILLO = "START-OF-LOG: 3.0\nCALLSIGN: {}\n{}\nQSO: 3520 CW 2027-06-28 1731 {}\nEND-OF-LOG:\n"
RECEIVED = {"SRX": "{nr}", "SRX_STRING": "{code}"}


@pytest.mark.parametrize(
    ("data", "verdict"),
    [
        (written(VIDOVDAN, STX_STRING="CA", **RECEIVED), "busted_exchange"),
        (written(VIDOVDAN, MY_STATE="CA", **RECEIVED), "ok"),
        (written(VIDOVDAN, COMMENT="{n:03} KV", **RECEIVED), "ok"),
        (CABRILLO.format("YU1AB", "LOCATION: CA", "YU1AB 599 007 YU1XY 599 001 NS").encode(), "ok"),
        (f"Znak: YU1AB\nOkrug: KV\n{ROWS.format(sent='599', last='')}".encode(), "ok"),
        (f"Znak: YU1AB\nOkrug: CA\n{ROWS.format(sent='599', last='')}".encode(), "busted_exchange"),
        (f"Znak: YU1AB\n{ROWS.format(sent='599', last='3 IC-7300')}".encode(), "ok"),
    ],
    ids=["stated", "my_state", "comment", "location", "row_number", "stated_in_a_tag", "stray_column"],
)
def test_an_inferred_value_contradicts_no_partner(data, verdict):
    partner = CABRILLO.format("YU1XY", "", "YU1XY 599 001 NS YU1AB 599 007 KV").encode()
    files = [Submission(str(at), read_log(it, VIDOVDAN).logs[0], "1") for at, it in enumerate((data, partner))]
    assert [entry.lines[0].verdict for entry in judge(VIDOVDAN, files).entries if entry.call == "YU1XY"] == [verdict]


@pytest.mark.parametrize("name", ["SRX_STRING", "APP_N1MM_EXCHANGE1", "COMMENT"])
def test_a_county_and_a_serial_that_stand_for_each_other_share_a_field(name):
    edition, files = simulated("yu-dx", 0)
    for log in (file.log for file in files):
        records = [record_of(qso, log.call, edition.rules.exchange) for qso in log.qsos]
        for number, record in enumerate(records, 1):
            record |= {name: record.pop("SRX") + record.pop("SRX_STRING"), "STX": record["STX"] or str(number)}
        (read,) = read_log(adif(records), edition).logs
        assert [(qso.sent, qso.received) for qso in read.qsos] == [(qso.sent, qso.received) for qso in log.qsos]
