"""The flags that concern single QSOs."""

from collections import defaultdict
from collections.abc import Iterator

from scoring.common.problems import Problem, warning
from scoring.entries.results import COUNTING, Line, Results, Sheet
from scoring.entries.screen import lines_outside_segments
from scoring.radio.bands import band_label
from scoring.review.flag import Flag
from scoring.review.log_checks import line_numbers
from scoring.rules.schema import Rules

_NAMED_ONE_BY_ONE = 5

Doubts = dict[Line, Problem]


def qso_flags(results: Results) -> Iterator[Flag]:
    rules = results.edition.rules
    crossed = _other_channel(rules, results.sheets)
    for sheet in results.sheets:
        if outside := lines_outside_segments(rules, sheet):
            first = outside[0].qso.line
            problem = warning("checks.outside_segment", first, count=len(outside), lines=line_numbers(outside))
            yield Flag(sheet.station, sheet.band, problem, "void", line=first)
        for doubts in (_too_far(rules, sheet), _other_mode(rules, sheet), crossed.get(sheet, {})):
            yield from _flags(sheet, doubts)


def _flags(sheet: Sheet, doubts: Doubts) -> Iterator[Flag]:
    lines = [line for line in doubts if line.verdict not in ("restored", "voided")]
    for line in lines[:_NAMED_ONE_BY_ONE]:
        action = "void" if line.verdict in COUNTING else ""
        yield Flag(sheet.station, sheet.band, doubts[line], action, line=line.qso.line)
    for code in sorted({doubts[line].code for line in lines[_NAMED_ONE_BY_ONE:]}):
        rest = [line for line in lines[_NAMED_ONE_BY_ONE:] if doubts[line].code == code]
        yield Flag(sheet.station, sheet.band, warning(f"{code}_more", count=len(rest), lines=line_numbers(rest)))


def _too_far(rules: Rules, sheet: Sheet) -> Doubts:
    limits = rules.review.max_km
    return {
        line: warning("review.distance", line.qso.line, call=line.qso.call, km=line.km, limit=limits[line.band])
        for line in (sheet.lines if limits else ())
        if line.km > limits.get(line.band, line.km) and line.verdict in COUNTING
    }


def _other_mode(rules: Rules, sheet: Sheet) -> Doubts:
    if rules.crosscheck.modes_must_agree or any("CROSS" in period.modes for period in rules.periods):
        return {}
    return {
        line: warning("review.mode", line.qso.line, call=line.qso.call, mode=line.mode, theirs=line.partner.mode)
        for line in sheet.lines
        if line.verdict in COUNTING and line.partner and line.mode and line.partner.mode not in ("", line.mode)
    }


def _other_channel(rules: Rules, sheets: list[Sheet]) -> dict[Sheet, Doubts]:
    """Lines that agree in calls, time and both serials, and stayed unpaired because the band or the mode differs."""
    serial = rules.field_index("serial")

    def serials(line: Line) -> tuple[str, str]:
        return ("", "") if serial is None else (line.qso.sent[serial], line.qso.received[serial])

    unpaired = [line for sheet in sheets for line in sheet.lines if not line.partner and line.station != sheet.station]
    index: dict[tuple[str, str, tuple[str, str]], dict[tuple[str, str], Line]] = defaultdict(dict)
    for line in unpaired:
        index[line.sheet.station, line.station, serials(line)][line.band, line.mode] = line
    doubts: dict[Sheet, Doubts] = defaultdict(dict)
    for line in unpaired:
        for other in index.get((line.station, line.sheet.station, serials(line)[::-1]), {}).values():
            if abs(line.minute - other.minute) <= rules.crosscheck.tolerance_minutes and (
                problem := _apart(line, other)
            ):
                doubts[line.sheet][line] = problem
    return doubts


def _apart(line: Line, other: Line) -> Problem | None:
    number, call = line.qso.line, line.qso.call
    if line.band != other.band:
        return warning(
            "review.cross_band", number, call=call, band=band_label(line.band), theirs=band_label(other.band)
        )
    if line.mode != other.mode:
        return warning("review.mode", number, call=call, mode=line.mode or "?", theirs=other.mode or "?")
    return None
