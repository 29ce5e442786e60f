"""Writes a log's QSOs as Cabrillo, ADIF or EDI, with a few of the faults of odd loggers and of editing by hand."""

import re
from random import Random

from tests.formats.random_layouts import DITTOS, NAMES, Column, extras, stamps, with_dittos

PLACEHOLDERS = ["", "", "-", "--", "---", "XX", "N/A", "?", ".", "*", "nil"]
THEIR_FIELDS = [
    *("COMMENT", "NOTES", "STATE", "CNTY", "QTH", "NAME", "ARRL_SECT", "CLASS", "CHECK", "PRECEDENCE", "DARC_DOK"),
    *("QSLMSG", "APP_N1MM_EXCHANGE1", "APP_N1MM_MISCTEXT", "APP_DXLOG_RCVD", "USER_1", "REGION", "VE_PROV"),
    *("SRX_STRING", "CONTEST_RCVD", "APP_SD_EXCH"),
]
OWN_FIELDS = ["MY_STATE", "MY_CNTY", "APP_DXLOG_SENT", "STX_STRING", "APP_SD_MYEXCH"]


def _faults(chance, names):
    return set(chance.sample(names.split(), chance.choice([1, 1, 2, 2, 3])))


def _values(qsos, side, fields, faults, chance):
    """Returns the cells of each field of one side."""
    width = 1 if "unpadded" in faults else chance.choice([3, 3, 4])
    columns = []
    for index, field in enumerate(fields):
        cells = [getattr(qso, side)[index] for qso in qsos]
        if field.kind == "serial":
            cells = [cell and cell.zfill(width) for cell in cells]
        if "placeholders" in faults:
            mark = chance.choice(PLACEHOLDERS + ["0", "000", "0000"] * 2 * (field.kind == "serial"))
            cells = [cell or mark for cell in cells]
        columns.append(_mistyped(cells, faults))
    return columns


def _mistyped(cells, faults):
    """Mixes up O and 0, but not in YT1OY, since YT10Y is a call too."""
    if "letter_o" in faults:
        return [cell.replace("0", "O") for cell in cells]
    return [re.sub("(?<![A-Z][0-9])O", "0", cell) for cell in cells] if "zero" in faults else cells


def _glued(columns, glue):
    return [glue.join(filter(None, row)) for row in zip(*columns, strict=True)]


def _rows(columns, faults, chance):
    if "dittos" in faults:
        mark = chance.choice(DITTOS)
        columns = [with_dittos(column, mark) if column.repeats else column for column in columns]
    return list(zip(*(column.cells for column in columns), strict=True))


def _column(cells, repeats=False):
    return Column(("", ""), cells, repeats)


def cabrillo(log, fields, chance: Random) -> bytes:
    qsos = log.qsos
    faults = _faults(chance, "unpadded placeholders letter_o zero glued dittos extra time_apart order logbook narrow")
    sides = []
    glue, start = chance.choice(["", "", "/", "-"]), chance.randrange(len(fields) - 1)
    end = chance.randint(start + 2, len(fields))
    for side in ("sent", "received"):
        values = _values(qsos, side, fields, faults - {"placeholders"} if "glued" in faults else faults, chance)
        columns = [
            _column(cells, field.kind == "report" or (side == "sent" and field.kind != "serial"))
            for field, cells in zip(fields, values, strict=True)
        ]
        if "glued" in faults:
            columns[start:end] = [_column(_glued(values[start:end], glue))]
        sides.append(columns)
    sent, received = sides
    call = [_column(_mistyped([qso.call for qso in qsos], faults))]
    if "narrow" in faults and fields[-1].kind != "serial" and not faults & {"order", "dittos"}:
        call = [_column(_glued([sent.pop().cells, call[0].cells], ""))]
    orders = [call + sent + received, sent + received + call, received + call + sent, call + received + sent]
    forms = ["%H %M", "%H %-M", "%H: %M", "%H : %M"] if "time_apart" in faults else ["%H%M"]
    columns = [
        _column(_mistyped([str(qso.khz or 144300) for qso in qsos], faults), True),
        _column([qso.mode.replace("SSB", "PH") for qso in qsos], True),
        _column(_mistyped(stamps(qsos, "%Y-%m-%d"), faults), True),
        _column(_mistyped(stamps(qsos, chance.choice(forms)), faults)),
        _column([log.call] * len(qsos), True),
        *(chance.choice(orders) if "order" in faults else sent + call + received),
    ]
    if "extra" in faults:
        columns.insert(
            chance.choice([len(columns), chance.randint(0, len(columns))]), chance.choice(extras(qsos, chance))
        )
    rows = _rows(columns, faults, chance)
    widths = [max(map(len, column)) * (chance.random() < 0.9) for column in zip(*rows, strict=True)]
    lines = ["QSO: " + " ".join(map(str.ljust, row, widths)) for row in rows]
    if "logbook" in faults:
        own = chance.choice(["YT0ZZ", log.call])
        others = [f"QSO: 14025 CW 2019-05-{day:02} 1200 {own} 599 DL{day % 10}AB 579" for day in range(1, 30)]
        lines = others[: chance.randint(1, 20)] + lines + others[chance.randint(20, 30) :]
    return "\n".join(["START-OF-LOG: 3.0", f"CALLSIGN: {log.call}", *lines, "END-OF-LOG:"]).encode()


def edi(log, fields, chance: Random) -> bytes:
    qsos = log.qsos
    faults = _faults(chance, "unpadded placeholders letter_o zero glued dittos extra time_apart short order")
    sent, received = (_values(qsos, side, fields, faults, chance) for side in ("sent", "received"))
    empty = [chance.choice(PLACEHOLDERS) if "placeholders" in faults else ""] * len(qsos)
    numbers = []
    glue, spare = chance.choice(["", "", "/", " "]), [_column([""] * len(qsos))] * chance.choice([0, 1, 1])
    for report, serial, _ in (sent, received):
        apart = [_column(report, True), _column(serial)]
        numbers.append([_column(_glued([report, serial], glue)), *spare] if "glued" in faults else apart)
    if "order" in faults:
        numbers = chance.choice([numbers[::-1], [pair[::-1] for pair in numbers], [*zip(*numbers, strict=True)]])
    times = ["%H", "%M"] if "time_apart" in faults else ["%H%M"]
    columns = [
        _column(_mistyped(stamps(qsos, "%y%m%d"), faults), True),
        *(_column(_mistyped(stamps(qsos, form), faults)) for form in times),
        _column(_mistyped([qso.call for qso in qsos], faults)),
        _column([{"SSB": "1", "CW": "2", "FM": "6"}[qso.mode] for qso in qsos], True),
        *(column for pair in numbers for column in pair),
        *[_column(empty)] * ("short" not in faults),
        _column(received[2]),
        _column([str(chance.randint(5, 600)) for _ in qsos]),
        *[_column(empty)] * 4,
    ]
    if "extra" in faults:
        columns.insert(chance.randint(0, len(columns)), chance.choice(extras(qsos, chance)))
    records = [";".join(cell.replace(";", ",") for cell in row) for row in _rows(columns, faults, chance)]
    dates = ";".join(stamps([qsos[0], qsos[-1]], "%Y%m%d"))
    header = f"[REG1TEST;1]\nTDate={dates}\nPCall={log.call}\nPWWLo={sent[2][0]}\nPBand=144 MHz"
    return "\n".join([header, f"[QSORecords;{len(qsos)}]", *records]).encode()


def adif(log, fields, chance: Random) -> bytes:
    qsos = log.qsos
    faults = _faults(chance, "unpadded placeholders letter_o zero glued borrowed borrowed_too noise logbook")
    columns = {
        "STATION_CALLSIGN": [log.call] * len(qsos),
        "CALL": _mistyped([qso.call for qso in qsos], faults),
        "QSO_DATE": _mistyped(stamps(qsos, "%Y%m%d"), faults),
        "TIME_ON": _mistyped(stamps(qsos, chance.choice(["%H%M", "%H%M%S", "%H:%M", "%-H%M"])), faults),
        "FREQ": _mistyped([str((qso.khz or 144300) / 1000) for qso in qsos], faults),
        "MODE": [qso.mode for qso in qsos],
    }
    if "noise" in faults:
        columns |= _logbook_fields(qsos, chance)
    for side, names, borrowed in (
        ("sent", ["RST_SENT", "STX", "STX_STRING", "MY_GRIDSQUARE"], OWN_FIELDS),
        ("received", ["RST_RCVD", "SRX", "SRX_STRING", "GRIDSQUARE"], THEIR_FIELDS),
    ):
        values = _values(qsos, side, fields, faults - {"placeholders"} if "glued" in faults else faults, chance)
        names = [*names[:2], names[3] if fields[-1].kind == "locator" else names[2]][: len(fields)]
        if faults & {"borrowed", "borrowed_too"}:
            if "placeholders" in faults:
                columns |= {name: [chance.choice(["0", "000", "-", "1"])] * len(qsos) for name in names[1:2]}
            start = chance.randint(1, len(fields) - 1) if "placeholders" not in faults else 1
            names[start:] = chance.sample(borrowed, len(fields) - start)
        if "glued" in faults:
            start = chance.randrange(len(fields) - 1)
            values[start:] = [_glued(values[start:], chance.choice(["", " ", " ", "/", "-"]))]
            names[start:] = [chance.choice([names[start], names[start + 1]])]
        columns |= dict(zip(names, values, strict=True))
    records = [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)]
    if "logbook" in faults:
        others = [_everyday_record(log, chance) for _ in range(chance.choice([3, 60]))]
        records = others[2:] + records + others[:2]
    tagged = (" ".join(f"<{name}:{len(it)}>{it}" for name, it in record.items() if it) for record in records)
    return ("<EOH>\n" + "".join(f"{record} <EOR>\n" for record in tagged)).encode()


def _logbook_fields(qsos, chance):
    choices = {
        "NAME": NAMES,
        "QTH": ["Beograd", "Novi Sad", "Nis", "Ub", ""],
        "COMMENT": ["", "", "tnx QSO", "QRM", "QRP 5W"],
        "CQZ": ["15", "15", "15", "20"],
        "ITUZ": ["28"],
        "DXCC": ["296", "296", "296", "497", "501"],
        "STATE": ["", "SR"],
        "MY_CQ_ZONE": ["15"],
        "MY_CITY": ["Kragujevac"],
        "CONT": ["EU"],
        "GRIDSQUARE": ["KN04", "JN95", "KN03"],
        "CONTEST_ID": ["TEST"],
        "APP_N1MM_POINTS": ["2", "3"],
    }
    columns = {name: [chance.choice(choices[name]) for _ in qsos] for name in chance.sample(sorted(choices), 7)}
    return columns | {"APP_LOGGER32_QSO_NUMBER": [str(4711 + at) for at in range(len(qsos))]}


def _everyday_record(log, chance):
    """Returns a QSO of another day, which may be of another contest if it was made under another call."""
    record = {
        "STATION_CALLSIGN": chance.choice([log.call, "YT0ZZ", "YT0ZZ"]),
        "CALL": f"DL{chance.randrange(10)}AB",
        "QSO_DATE": f"201905{chance.randint(10, 28)}",
        "TIME_ON": "1200",
        "BAND": "20m",
        "MODE": "CW",
        "RST_SENT": "599",
        "RST_RCVD": "579",
    }
    in_contest = record["STATION_CALLSIGN"] != log.call and chance.random() < 0.5
    return record | ({"STX": str(chance.randint(1, 99)), "SRX": "7"} if in_contest else {"NAME": "Hans"})
