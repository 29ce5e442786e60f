"""Every shipped contest's exchange is read back from a table, and no other column is taken for a part of it."""

from datetime import date
from random import Random

import pytest
from msgspec import structs

from scoring import Edition, load_rules, read_log
from scoring.common.exchange import Field
from scoring.common.log import from_minute
from scoring.formats import Hints
from scoring.rules.loader import built_in_contests
from tests.formats.samples import codes, read
from tests.formats.shipped import simulated

ORDERS = [
    "time band mode call sent received",
    "band mode date time call sent received",
    "date time band mode sent call received",
    "number date time band mode call sent received",
    "band mode time call pairs",
]
HEADINGS = {"number": "Rb", "report": "RST", "serial": "Nr", "code": "Code", "locator": "Loc"}


def table(log, fields, chance):
    order, glue, width = chance.choice(ORDERS).split(), chance.choice([" ", "  ", ";", "\t"]), chance.choice([1, 3])
    # A county and a serial that stand for each other may share a column.
    is_merged = any(field.sent_by == "abroad" for field in fields) and ("pairs" in order or chance.random() < 0.5)
    rows = []
    for number, qso in enumerate(log.qsos, 1):
        sent, received = (
            [
                (f"{side} {HEADINGS[field.kind]}", value.zfill(width) if value and field.kind == "serial" else value)
                for field, value in zip(fields, values, strict=True)
            ]
            for side, values in (("Sent", qso.sent), ("Rcvd", qso.received))
        )
        if is_merged:
            sent, received = ([cell for cell in side if cell[1]] for side in (sent, received))
        moment = from_minute(qso.minute)
        single = {"number": str(number), "date": f"{moment:%d.%m.%Y}", "time": f"{moment:%H%M}", "call": qso.call}
        single |= {"band": str(qso.khz or qso.band), "mode": qso.mode}
        cells = {name: [(HEADINGS.get(name, name), value)] for name, value in single.items()}
        pairs = [cell for pair in zip(sent, received, strict=True) for cell in pair]
        cells |= {"sent": sent, "received": received, "pairs": pairs}
        rows.append([cell for name in order for cell in cells[name]])
    headings = [glue.join(name for name, _ in rows[0])] if glue in ";\t" and chance.random() < 0.5 else []
    return "\n".join([f"Call: {log.call}", *headings, *(glue.join(it for _, it in row) for row in rows)])


def gist(log):
    return [(qso.minute, qso.band, qso.mode, qso.call, qso.sent, qso.received) for qso in log.qsos]


@pytest.mark.parametrize("contest", built_in_contests())
def test_a_contests_exchange_is_read_back(contest):
    edition, files = simulated(contest, 0)
    for seed in range(10):
        chance = Random(f"{contest} {seed}")
        log = chance.choice([file.log for file in files if len(file.log.qsos) > 5])
        reading = read_log(table(log, edition.rules.exchange, chance).encode(), edition)
        assert [gist(it) for it in reading.logs] == [gist(log)], seed


@pytest.mark.parametrize("year", ["00", "07", "14", "18", "20", "27", "55", "58", "59", "80"])
def test_a_year_that_could_be_a_report_a_band_or_a_day(year):
    edition, files = simulated("zrs-kvp", 0)
    log = files[0].log
    log = structs.replace(log, qsos=[structs.replace(qso, sent=(qso.sent[0], year)) for qso in log.qsos])
    for seed in range(6):
        reading = read_log(table(log, edition.rules.exchange, Random(seed)).encode(), edition)
        assert [gist(it) for it in reading.logs] == [gist(log)], seed


def rows(pattern, top=""):
    values = zip(["DL1AB", "G4CD", "OK1EF", "F5GH", "I2IJ", "SP3KL"], [20, 40, 40, 10, 15, 80], strict=True)
    khz = {80: 3510, 40: 7010, 20: 14025, 15: 21030, 10: 28020}
    return f"Call: S51AB\n{top}\n" + "\n".join(
        pattern.format(
            n=n, call=call, band=band, khz=khz[band], mhz=khz[band] // 1000, nr=n * 389 % 700, zone=n * 7 % 40
        )
        for n, (call, band) in enumerate(values, 1)
    )


@pytest.mark.parametrize(
    "pattern",
    [
        "{band}CW 29-May-27 08:0{n} {n:04} {call} 599 599 {nr} 1 {khz}.0",
        "{band}CW 29-May-27 08:0{n} {n:04} {call} 599 599 {nr} 1",
        "{band}mCW 080{n} {call} 599 {n:03} 599 {nr}",
        "{band}/CW 080{n} {call} 599 {n:03} 599 {nr}",
        "080{n} {n:03} {call} {band}CW 599 599 {nr}",
        "{band} CW 29-May-27 08:0{n} {n:04} {call} 599 599 {nr} 1 {khz}.0",
        "{band} CW-U 080{n} {call} 599 {n:03} 599 {nr}",
    ],
)
def test_a_band_is_no_serial(pattern):
    (log,) = read_log(rows(pattern).encode(), Edition(load_rules("cq-wpx"), date(2027, 5, 29))).logs
    assert [qso.band for qso in log.qsos] == ["20m", "40m", "40m", "10m", "15m", "80m"]
    assert [(qso.mode, qso.sent[1], qso.received[1]) for qso in log.qsos] == [
        ("CW", str(n), str(n * 389 % 700)) for n in range(1, 7)
    ]


def test_a_number_is_a_code_where_the_contest_has_no_list():
    hints = Hints((Field("report"), Field("code")), date(2027, 5, 29))
    (log,) = read(rows("080{n} CW {call} 599 15 599 {zone}"), hints).logs
    assert [(qso.sent[1], qso.received[1]) for qso in log.qsos] == [("15", str(n * 7 % 40)) for n in range(1, 7)]


@pytest.mark.parametrize(
    ("heading", "year", "inferred", "told"),
    [("TX pwr", "", (), []), ("Sent year", "50", (), []), ("", "50", (1,), ["sent_from_column"])],
)
def test_a_column_apart_gives_the_sent_code_by_its_heading(heading, year, inferred, told):
    text = rows(
        "070{n};CW;{call};599;599;{zone:02};2;50", f"Time;Mode;Call;RSTs;RSTr;Rcvd;Pts;{heading}" * bool(heading)
    )
    reading = read_log(text.encode(), Edition(load_rules("zrs-kvp"), date(2027, 4, 18)))
    assert {(qso.sent, qso.inferred) for qso in reading.logs[0].qsos} == {(("599", year), inferred)}
    assert [code for code in codes(reading) if code.startswith("sent_")] == told


@pytest.mark.parametrize(
    ("pattern", "year"),
    [
        ("80CW 07:0{n} {n:04} {call} 599 599 {zone:02} 2 3540.0", ""),
        ("{n} 070{n} {call} 599 {zone:02} 2", ""),
        ("{n};07:0{n};{call};599;7;599;{zone};2", "07"),
    ],
)
def test_a_count_or_the_points_are_no_year(pattern, year):
    (log,) = read_log(rows(pattern).encode(), Edition(load_rules("zrs-kvp"), date(2027, 4, 18))).logs
    assert [(qso.sent[1], qso.received[1]) for qso in log.qsos] == [(year, f"{n * 7 % 40:02}") for n in range(1, 7)]
