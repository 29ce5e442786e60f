"""Reads ADIF, which general logging programs export."""

import re
from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

from scoring.common.exchange import Exchange
from scoring.common.log import Log, Qso
from scoring.formats.callsigns import calls_in, own_call, worked_call
from scoring.formats.exchanges import exchange_reader
from scoring.formats.hints import Hints
from scoring.formats.limits import MAX_WORDS_IN_QSO
from scoring.formats.moments import midnight, read_date, read_time
from scoring.formats.notes import Notes, check_qso_count
from scoring.formats.radio import mode_by_report, read_frequency, read_mode
from scoring.formats.tags import Tags

_TAG = re.compile(r"<(?:(EO[HR])|(\w{1,60}):([0-9]{1,6})(?::\w)?)>", re.IGNORECASE)
_RECORD_END = re.compile(r"<EOR>(?=[^<\n]*<)", re.IGNORECASE)
_OWN_CALLS = ("STATION_CALLSIGN", "OWNER_CALLSIGN", "OPERATOR")
_AS_CABRILLO = {
    "OPERATOR": "OPERATORS",
    "MY_NAME": "NAME",
    "MY_STREET": "ADDRESS",
    "MY_POSTAL_CODE": "ADDRESS",
    "MY_CITY": "ADDRESS",
    "MY_RIG": "EQUIPMENT",
    "MY_ANTENNA": "ANTENNA",
    "MY_ALTITUDE": "ALTITUDE",
    "TX_PWR": "POWER",
}


class _Side(NamedTuple):
    """The names of the fields that hold one station's exchange."""

    report: str
    serial: str
    text: str
    locator: str
    code_holders: tuple[str, ...]
    """ADIF has no field for a contest's code, so each logger borrows another."""


_SENT = _Side("RST_SENT", "STX", "STX_STRING", "MY_GRIDSQUARE", ("MY_STATE", "MY_CNTY", "MY_ARRL_SECT"))
_RECEIVED = _Side(
    "RST_RCVD",
    "SRX",
    "SRX_STRING",
    "GRIDSQUARE",
    ("APP_N1MM_EXCHANGE1", "STATE", "CNTY", "ARRL_SECT", "COMMENT", "QTH"),
)


class _Record(NamedTuple):
    line: int
    fields: dict[str, str]

    def get(self, name: str) -> str:
        return self.fields.get(name, "").upper()


def read_adif(text: str, lines: list[str], hints: Hints, notes: Notes) -> list[Log]:
    check_qso_count(text.upper().count("<CALL:"))
    # A line number must name one QSO: reports quote by it, and the committee decides by it.
    if _RECORD_END.search(text):
        text = _RECORD_END.sub("\\g<0>\n", text)
        lines[:] = text.split("\n")
        notes.warn("records_on_one_line")
    records = list(_records(text))
    qsos = [qso for record in records if (qso := _qso(record, hints, notes))]
    tags = Tags()
    for field, tag in _AS_CABRILLO.items():
        for value in dict.fromkeys(record.fields.get(field, "") for record in records):
            tags.add(tag, value, 0)
    declared = next(filter(None, (_commonest(records, name) for name in _OWN_CALLS)), "")
    call = own_call(declared if calls_in(declared) else "", None, (), hints, notes)
    return [Log("adif", call, qsos, tags.header(notes), locator=_commonest(records, _SENT.locator)[:6], text=text)]


def _commonest(records: list[_Record], name: str) -> str:
    counts = Counter(filter(None, (record.get(name) for record in records)))
    return max(counts, key=counts.__getitem__, default="")


def _records(text: str) -> Iterator[_Record]:
    fields: dict[str, str] = {}
    line, counted, count = 1, 0, 0
    tags = _TAG.finditer(text)
    following = next(tags, None)
    while tag := following:
        following = next(tags, None)
        if tag[1]:
            if fields and tag[1].upper() == "EOR":
                yield _Record(line, fields)
                check_qso_count(count := count + 1)
            fields = {}
            continue
        name = tag[2].upper()
        if not fields or name == "CALL":
            line, counted = line + text.count("\n", counted, tag.start()), tag.start()
        fields[name] = _value(text[tag.end() : following.start() if following else None], int(tag[3]))
    if "CALL" in fields:
        yield _Record(line, fields)


def _value(rest: str, length: int) -> str:
    """The stated length is not trusted to end a word: loggers count bytes or letters, and people edit the file."""
    unfinished = re.match(r"[^\s<]*", rest[length:]) if rest[:length][-1:].strip() else None
    return " ".join((rest[:length] + (unfinished[0] if unfinished else "")).split())


def _qso(record: _Record, hints: Hints, notes: Notes) -> Qso | None:
    minute, call = _minute(record, hints, notes), record.get("CALL").replace(" ", "")[:40]
    if minute is None or not any(map(str.isalnum, call)):
        notes.lose("no_time" if minute is None else "no_call", record.line)
        return None
    band, khz = _channel(record, notes)
    sent, received = (_exchange(record, side, hints, notes) for side in (_SENT, _RECEIVED))
    return Qso(
        record.line, minute, band, khz, _mode(record, notes), worked_call(call, record.line, notes), sent, received
    )


def _minute(record: _Record, hints: Hints, notes: Notes) -> int | None:
    time = read_time(record.get("TIME_ON") or record.get("TIME_OFF"))
    written = read_date(record.get("QSO_DATE") or record.get("QSO_DATE_OFF"), hints.day)
    if time is None or not (day := written or hints.day):
        return None
    if not written:
        notes.warn("date_assumed", record.line, day=day.isoformat())
    return midnight(day) + time


def _channel(record: _Record, notes: Notes) -> tuple[str, int]:
    by_frequency, by_band = read_frequency(record.get("FREQ") + "MHZ"), read_frequency(record.get("BAND"))
    if by_frequency and by_frequency[0] and (not by_band or by_band[0] == by_frequency[0]):
        return by_frequency
    if not by_band:
        notes.warn("no_frequency", record.line)
    return by_band or ("", 0)


def _mode(record: _Record, notes: Notes) -> str:
    if written := record.get("MODE") or record.get("SUBMODE"):
        # All the other modes that ADIF lists are digital.
        return read_mode(written) or "DIGI"
    mode = mode_by_report((record.get(_SENT.report), record.get(_RECEIVED.report)))
    notes.warn("mode_from_report" if mode else "no_mode", record.line)
    return mode


def _exchange(record: _Record, side: _Side, hints: Hints, notes: Notes) -> Exchange:
    report, serial, text = (record.get(name).split()[:MAX_WORDS_IN_QSO] for name in side[:3])
    # With no report, the serial 45 must not be taken for one.
    reader = exchange_reader(hints.exchange, bool(report or not serial or mode_by_report(text[:1])))
    # The text often repeats the report and the serial.
    if report and text[:1] == report and (len(text) > 1 and any(map(str.isdigit, text[1]))):
        text = text[1:]
    is_repeated = serial and any(re.match(f"0*{re.escape(serial[0].lstrip('0'))}(?![0-9])", word) for word in text)
    words = report + ([] if is_repeated or serial == ["0"] else serial) + text
    if any(field.kind == "locator" for field in hints.exchange) and record.get(side.locator)[:6] not in ("", *words):
        words.append(record.get(side.locator)[:6])
    if any(field.kind == "code" for field in hints.exchange) and not any(word[-2:].isalpha() for word in words[1:]):
        held = (record.get(name) for name in side.code_holders)
        words += [code for code in held if code in reader.codes or (not reader.codes and 1 < len(code) < 4)][:1]
    fit = reader.fit(tuple(words))
    notes.repair(fit.repairs, record.line)
    return fit.values
