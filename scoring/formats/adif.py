"""Reads ADIF, which general logging programs export."""

import re
from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

from msgspec import structs

from scoring.common.exchange import Exchange
from scoring.common.log import Log, Qso
from scoring.formats.adif_borrowed import fill_from_other_fields
from scoring.formats.callsigns import calls_in, own_call, worked_call
from scoring.formats.evidence import better_of, looks_misread, numbers_in, running, share
from scoring.formats.exchanges import exchange_reader
from scoring.formats.hints import Hints
from scoring.formats.limits import MAX_WORDS_IN_QSO
from scoring.formats.logbook import calls_in_contest, contest_qsos
from scoring.formats.marks import read_mark
from scoring.formats.moments import midnight, read_date, read_time
from scoring.formats.notes import Notes, check_qso_count
from scoring.formats.radio import REPORT_DIGITS, mode_by_report, read_frequency, read_mode
from scoring.formats.tags import Tags
from scoring.radio.calls import home_call
from scoring.radio.locators import is_locator

_TAG = re.compile(r"<(?:(EO[HR])|(\w{1,60}):([0-9]{1,6})(?::\w)?)>", re.IGNORECASE)
_RECORD_END = re.compile(r"<EOR>(?=[^<\n]*<)", re.IGNORECASE)
_AS_CABRILLO = {
    "OPERATOR": "OPERATORS",
    "MY_NAME": "NAME",
    "MY_STREET": "ADDRESS",
    "MY_POSTAL_CODE": "ADDRESS",
    "MY_CITY": "ADDRESS",
    "MY_COUNTRY": "ADDRESS",
    "MY_RIG": "EQUIPMENT",
    "MY_ANTENNA": "ANTENNA",
    "MY_ALTITUDE": "ALTITUDE",
    "TX_PWR": "POWER",
}
_NOT_CLAIMED = {
    "APP_N1MM_CLAIMEDQSO": ("0", "N", "F"),
    "APP_TR4W_CLAIMEDQSO": ("0", "N", "F"),
    "APP_DXLOG_XQSO": ("1", "Y", "T"),
}
"""How each logger marks an X-QSO, by the value's first character."""


class _Side(NamedTuple):
    """The names of the fields that hold one station's exchange."""

    report: str
    serial: str
    text: str
    locator: str


_SENT = _Side("RST_SENT", "STX", "STX_STRING", "MY_GRIDSQUARE")
_RECEIVED = _Side("RST_RCVD", "SRX", "SRX_STRING", "GRIDSQUARE")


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
    records: dict[int, _Record] = {}
    for record in _records(text):
        if records.setdefault(record.line, record) is not record:
            notes.lose("not_a_row", record.line)
    near = [record for record in records.values() if not _is_far(record, hints)]
    _mend_fields(near or list(records.values()), hints)
    qsos = _qsos(list(records.values()), hints, notes)
    own_calls = [_station(records[qso.line]) for qso in qsos]
    call = _own_call(qsos, own_calls, list(records.values()), hints, notes)
    if hints.exchange:
        pairs = zip(qsos, own_calls, strict=True)
        ours = [qso for qso, own in pairs if hints.is_near(qso.minute) and home_call(own or call) == home_call(call)]
        _complete_exchanges(ours or qsos, records, call, hints, notes)
    qsos = contest_qsos(qsos, own_calls, call, hints, notes)
    kept = [records[qso.line] for qso in qsos]
    tags = Tags()
    for field, tag in _AS_CABRILLO.items():
        for value in dict.fromkeys(record.fields.get(field, "") for record in kept):
            tags.add(tag, value, 0)
    return [Log("adif", call, qsos, tags.header(notes), locator=_commonest(kept, _SENT.locator)[:6], text=text)]


def _has_serials(hints: Hints) -> bool:
    return not hints.exchange or any(field.kind == "serial" for field in hints.exchange)


def _mend_fields(records: list[_Record], hints: Hints) -> None:
    """Mends what only the whole file shows: a serial that never changes, and one that stands where it should not."""
    if not _has_serials(hints) and all(field.kind != "text" for field in hints.exchange):
        _drop_count(records)
    for side in (_SENT, _RECEIVED):
        serials = [record.get(side.serial) for record in records if record.get(side.serial)]
        if share(re.compile("5[5-9N].").match, serials) > 0.8:
            for record in records:
                record.fields[side.report] = record.fields.pop(side.serial, "") or record.get(side.report)
        elif len(set(numbers_in(serials))) == 1 and (
            len(serials) > 5 if _has_serials(hints) else numbers_in(serials)[0] < 2
        ):
            for record in records:
                record.fields.pop(side.serial, "")
        if share(re.compile("5[0-9O]{3}").match, (record.get(side.report) for record in records)) > 0.3:
            for record in records:
                report, digits = record.get(side.report), REPORT_DIGITS.get(read_mode(record.get("MODE")) or "")
                if digits and re.match("5[0-9]{2,3}(?![0-9O])", report):
                    record.fields[side.report] = f"{report[:digits]} {report[digits:]}"


def _drop_count(records: list[_Record]) -> None:
    """Takes the logger's count of QSOs out of the sent text, in a contest that has no serial."""
    texts = [record.get(_SENT.text).split() for record in records]
    for at in range(3):
        numbers = numbers_in(word for words in texts for word in words[at : at + 1])
        if len(numbers) > 2 and running(numbers) > 0.8:
            for record, words in zip(records, texts, strict=True):
                record.fields[_SENT.text] = " ".join(words[:at] + words[at + 1 :])


def _qsos(records: list[_Record], hints: Hints, notes: Notes) -> list[Qso]:
    """Reads the records. What is amiss on a logbook's other days is not told."""
    is_far = [_is_far(record, hints) for record in records]
    unheard = notes if all(is_far) else notes.draft()
    found = (_qso(record, hints, notes, unheard if far else notes) for record, far in zip(records, is_far, strict=True))
    return [qso for qso in found if qso]


def _is_far(record: _Record, hints: Hints) -> bool:
    day = read_date(record.get("QSO_DATE"), hints.day)
    return bool(day and not hints.is_near(midnight(day)))


def _station(record: _Record) -> str:
    return next(iter(calls_in(record.get("STATION_CALLSIGN")[:40] or record.get("OWNER_CALLSIGN")[:40])), "")


def _own_call(qsos: list[Qso], own_calls: list[str], records: list[_Record], hints: Hints, notes: Notes) -> str:
    """Returns the station's call in the contest. The operator's is the last resort, since a guest has another."""
    if stations := calls_in_contest(qsos, own_calls, hints):
        return stations[0]
    operator = next(iter(calls_in(_commonest(records, "OPERATOR"))), "")
    is_guest = calls_in(hints.call) and home_call(operator) != home_call(hints.call.upper())
    return own_call("" if is_guest else operator, None, (), hints, notes)


def _complete_exchanges(qsos: list[Qso], records: dict[int, _Record], call: str, hints: Hints, notes: Notes) -> None:
    """Looks for missing values in other fields, and turns the sides round where the evidence says so."""
    exchanges = exchange_reader(hints.exchange)
    for at, field in enumerate(hints.exchange):
        # A logger counts the QSOs of a station that sends no serial too.
        if field.kind == "serial" and field.sent_by != "some" and field.may_lack(hints.is_abroad(call)):
            for qso in qsos:
                qso.sent = (*qso.sent[:at], "", *qso.sent[at + 1 :])
    fill_from_other_fields(qsos, [records[qso.line].fields for qso in qsos], call, exchanges, hints, notes)
    if 2 * notes.count("spare_words") > len(qsos):
        notes.doubt()
    not_given = sum(
        not (field.may_lack(True) or any(qso.sent[at] for qso in qsos)) for at, field in enumerate(hints.exchange)
    )
    if looks_misread(qsos, exchanges, hints, not_given=not_given):
        notes.doubt()
        turned = [_turned(qso, hints) for qso in qsos]
        best, is_close = better_of(qsos, turned, exchanges, hints)
        if best is turned and not is_close:
            for qso, other in zip(qsos, turned, strict=True):
                qso.sent, qso.received = other.sent, other.received
                qso.inferred = tuple(at for at, field in enumerate(hints.exchange) if field.kind != "report")


def _turned(qso: Qso, hints: Hints) -> Qso:
    """Returns a QSO with its two sides exchanged, but for the reports, which have fields that nobody mistakes."""
    values = zip(hints.exchange, qso.sent, qso.received, strict=True)
    sent, received = zip(
        *((ours, theirs) if field.kind == "report" else (theirs, ours) for field, ours, theirs in values), strict=True
    )
    return structs.replace(qso, sent=sent, received=received)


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
        if name in fields and name in ("CALL", "TIME_ON", next(iter(fields))):  # The record before lacks its <EOR>.
            yield _Record(line, fields)
            fields = {}
        if not fields or name == "CALL":
            line, counted = line + text.count("\n", counted, tag.start()), tag.start()
        fields[name] = _value(text[tag.end() : following.start() if following else None], int(tag[3]))
    if "CALL" in fields or "TIME_ON" in fields:
        yield _Record(line, fields)


def _value(rest: str, length: int) -> str:
    """Returns a value. Its stated length may not end a word: loggers count bytes or letters, and people edit."""
    unfinished = re.match(r"[^\s<]*", rest[length:]) if rest[:length][-1:].strip() else None
    return " ".join((rest[:length] + (unfinished[0] if unfinished else "")).split())


def _qso(record: _Record, hints: Hints, losses: Notes, notes: Notes) -> Qso | None:
    minute, call = _minute(record, hints, notes), record.get("CALL").replace(" ", "")[:40]
    if minute is None or not any(map(str.isalnum, call)):
        losses.lose("no_time" if minute is None else "no_call", record.line)
        return None
    band, khz = _channel(record, hints, notes)
    mode, call = _mode(record, notes), worked_call(call, record.line, notes)
    sent = _exchange(record, _SENT, mode, False, hints, notes)
    received = _exchange(record, _RECEIVED, mode, hints.is_abroad(call), hints, notes)
    is_excluded = any(record.get(name).startswith(marks) for name, marks in _NOT_CLAIMED.items())
    return Qso(record.line, minute, band, khz, mode, call, sent, received, "excluded" if is_excluded else "")


def _minute(record: _Record, hints: Hints, notes: Notes) -> int | None:
    time = read_time(record.get("TIME_ON") or record.get("TIME_OFF"))
    written = read_date(record.get("QSO_DATE") or record.get("QSO_DATE_OFF"), hints.day)
    if time is None or not (day := written or hints.day):
        return None
    if not written:
        notes.warn("date_assumed", record.line, day=day.isoformat())
    return midnight(day) + time


def _channel(record: _Record, hints: Hints, notes: Notes) -> tuple[str, int]:
    frequency, band = (record.get(name).replace("O", "0") for name in ("FREQ", "BAND"))
    by_frequency, by_band = read_frequency(frequency + "MHZ"), read_frequency(band, hints.bands)
    if by_frequency and by_frequency[0] and (not by_band or by_band[0] == by_frequency[0]):
        return by_frequency
    if not by_band:
        notes.warn("no_frequency", record.line)
    return by_band or ("", 0)


def _mode(record: _Record, notes: Notes) -> str:
    if written := read_mode(record.get("MODE")[:40]) or read_mode(record.get("SUBMODE")[:40]):
        return written
    mode = mode_by_report((record.get(_SENT.report), record.get(_RECEIVED.report)))
    notes.warn("mode_from_report" if mode else "no_mode", record.line)
    return mode


def _exchange(record: _Record, side: _Side, mode: str, is_abroad: bool, hints: Hints, notes: Notes) -> Exchange:
    report, serial, text = (_words(record.get(name)) for name in side[:3])
    serial = serial if _has_serials(hints) else []
    # With no report, the serial 45 must not be taken for one.
    reader = exchange_reader(hints.exchange, bool(report or not serial or mode_by_report(text[:1])))
    # The text often repeats the report and the serial.
    if report and text and re.fullmatch(f"{re.escape(report[0])}[0-9]{{{3 if _has_serials(hints) else 2},}}", text[0]):
        text = [text[0].removeprefix(report[0]), *text[1:]]
    if report and text[:1] == report and (len(text) > 1 or len(text[0]) == 3):
        text = text[1:] if len(text[0]) == 3 or serial or any(map(str.isdigit, text[1])) else text
    is_repeated = serial and any(re.match(f"0*{re.escape(serial[0].lstrip('0'))}(?![0-9])", word) for word in text)
    # Where the text is a whole exchange, a serial that differs from it is the logbook's own count.
    is_whole = len(text) > 1 and not reader.fit((*report, *text), mode).doubt and text[0].isdigit()
    words = report + ([] if is_repeated or (is_whole and hints.exchange) else serial) + text
    if any(field.kind == "locator" for field in hints.exchange) and not any(map(is_locator, text)):
        located = _words(record.get(side.locator))
        is_locator_only = len(located) == 1 and located[0][:2].isalpha()
        words += [word for word in ([located[0][:6]] if is_locator_only else located) if word not in words[1:]]
    fit = reader.without_remark(reader.fit(tuple(words), mode), is_abroad)
    notes.repair(fit.repairs, record.line)
    return fit.values


def _words(value: str) -> list[str]:
    """Returns the words of a field, without placeholders and the decibels of digital modes."""
    words = value.split()[:MAX_WORDS_IN_QSO]
    return [word for word in words if not re.fullmatch("0|000|[-+][0-9]{1,2}", word) and not read_mark(word)]
