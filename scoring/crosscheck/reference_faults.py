"""Keeps the faults of reference logs from costing entrants. Nobody is asked to mend such a log, or shown its faults."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator
from itertools import islice

from scoring.common.messages import warning
from scoring.crosscheck.edits import edits
from scoring.entries.results import NO_PERIOD, Line, Sheet
from scoring.rules.schema import Rules

_NEIGHBOURS_ON_EACH_SIDE = 2
_FEWEST_TO_DOUBT_A_CALL = 2
_FEWEST_TO_DOUBT_A_LOG = 3
_DENIED_FOR_EACH_CONFIRMED = 4
_QSO_LINE = r"(?i)\s*(QSO:|\d)"


def excuse_reference_faults(rules: Rules, sheets: list[Sheet]) -> set[Line]:
    """Takes back the differences of call and time that are a reference log's fault.

    Returns the unpaired lines that a reference log cannot be trusted to deny.
    """
    logs: dict[tuple[str, str], list[Sheet]] = defaultdict(list)
    for sheet in sheets:
        if sheet.is_reference:
            logs[sheet.station, sheet.band].append(sheet)
    if not logs:
        return set()
    references = [sheet for files in logs.values() for sheet in files]
    for sheet in references:
        _unpair_under_wrong_call(sheet)
    for line, partner in [pair for sheet in references for pair in _mistimed(rules, sheet)]:
        line.ahead = partner.ahead = 0
    missing: dict[tuple[str, str], list[Line]] = defaultdict(list)
    for sheet in sheets:
        for line in [line for line in sheet.lines if not line.partner and not line.verdict]:
            if (key := (line.station, line.band if rules.logs.per_band else "")) in logs:
                missing[key].append(line)
    return {line for key, lines in missing.items() for line in _undeniable(rules, logs[key], lines)}


def name_references(sheets: list[Sheet], unpaired: list[Line]) -> None:
    """Gives the lines that a reference log lacks a reason which does not say that the station sent its log."""
    logs = {(sheet.station, sheet.band) for sheet in sheets if sheet.is_reference}
    for line in unpaired:
        if line.verdict == "not_in_log" and ((line.station, line.band) in logs or (line.station, "") in logs):
            line.reason = warning("verdict.not_in_reference", call=line.qso.call)


def _unpair_under_wrong_call(sheet: Sheet) -> None:
    """Parts a reference log from its partners where most of them agree that its call is another."""
    pairs = [(line, line.partner) for line in sheet.lines if line.partner]
    votes = Counter(call for call, _ in {(partner.station, partner.sheet.station) for _, partner in pairs})
    for call, count in votes.most_common(1):
        if call != sheet.station and count >= _FEWEST_TO_DOUBT_A_CALL and 2 * count > votes.total():
            for line in [line for pair in pairs if pair[1].station == call for line in pair]:
                line.partner, line.ahead, line.agrees = None, 0, False


def _mistimed(rules: Rules, sheet: Sheet) -> Iterator[tuple[Line, Line]]:
    """Yields a reference log's lines, with their partners, whose times are too far apart and may be its own fault."""
    tolerance = rules.crosscheck.tolerance_minutes
    paired = [(line, line.partner) for line in sheet.lines if line.partner]
    for at, (line, partner) in enumerate(paired):
        if abs(line.ahead) <= tolerance:
            continue
        errors = _errors_around(paired, at)
        is_vouched_for = any(abs(error) <= tolerance for error in errors)
        is_shared = any(
            abs(error) >= max(1, rules.review.clock_minutes) and abs(line.ahead - error) <= tolerance
            for error in errors
        )
        if line.period == NO_PERIOD or is_shared or not is_vouched_for:
            yield line, partner


def _errors_around(paired: list[tuple[Line, Line]], at: int) -> list[int]:
    """Returns how far the nearest QSOs with other stations are ahead of their partners."""
    station = paired[at][1].sheet.station
    errors: list[int] = []
    for side in (range(at - 1, -1, -1), range(at + 1, len(paired))):
        others = (paired[each][0].ahead for each in side if paired[each][1].sheet.station != station)
        errors += islice(others, _NEIGHBOURS_ON_EACH_SIDE)
    return errors


def _undeniable(rules: Rules, files: list[Sheet], missing: list[Line]) -> list[Line]:
    """Picks, of the lines that were not found in a reference log, those that it may well have."""
    lines = [line for sheet in files for line in sheet.lines]
    confirmed = {line.partner.sheet.station for line in lines if line.partner}
    denied = {line.sheet.station for line in missing} - confirmed
    # Hardly anyone is in it, so it is another band's log, or a small part of the right one.
    if len(denied) >= _FEWEST_TO_DOUBT_A_LOG and len(denied) > _DENIED_FOR_EACH_CONFIRMED * len(confirmed):
        return missing
    unread = {word for sheet in files for word in _unread_words(sheet)}
    hidden = _with_wrong_time_and_call(rules, lines, missing)
    return [line for line in missing if line in hidden or line.sheet.station in unread]


def _with_wrong_time_and_call(rules: Rules, lines: list[Line], missing: list[Line]) -> set[Line]:
    """Finds the QSOs that a reference log has under a miscopied call, at a time too far off to be paired."""
    serial = rules.field_index("serial")
    if serial is None:
        return set()
    by_serial = {line.qso.sent[serial]: line for line in lines if not line.partner and line.qso.sent[serial]}
    return {
        line
        for line in missing
        if (other := by_serial.get(line.qso.received[serial]))
        and abs(other.minute - line.minute) > rules.crosscheck.tolerance_minutes
        and (other.qso.received[serial] == line.qso.sent[serial] or edits(other.station, line.sheet.station) <= 1)
    }


def _unread_words(sheet: Sheet) -> Iterator[str]:
    """Yields the words of the QSO lines that could not be read, such as one with an impossible date."""
    read = {line.qso.line for line in sheet.lines}
    for number, text in enumerate(sheet.log.text.split("\n"), 1):
        if number not in read and re.match(_QSO_LINE, text):
            yield from re.findall(r"[A-Z0-9]+", text.upper())
