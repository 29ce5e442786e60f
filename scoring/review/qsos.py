"""The flags that concern single QSOs."""

from collections import defaultdict
from collections.abc import Iterator

from scoring.common.messages import Message, warning
from scoring.crosscheck.channels import lines_on_other_channels
from scoring.entries.results import COUNTING, Line, Results, Sheet
from scoring.entries.screen import lines_outside_segments
from scoring.radio.bands import band_label
from scoring.review.flag import Flag, flag_on
from scoring.review.log_checks import line_numbers
from scoring.review.uniques import Uniques
from scoring.rules.schema import Rules

_NAMED_ONE_BY_ONE = 5

Doubts = dict[Line, Message]


def qso_flags(results: Results) -> Iterator[Flag]:
    """Yields the flags on QSOs that are implausible, or that the two logs have on different bands or modes."""
    rules = results.edition.rules
    across_logs = (_other_channel(rules, results.sheets + results.references), _likely_miscopies(results))
    for sheet in results.sheets:
        if outside := lines_outside_segments(rules, sheet):
            first = outside[0].qso.line
            problem = warning("checks.outside_segment", first, count=len(outside), lines=line_numbers(outside))
            yield flag_on(
                sheet, problem, action="void", line=first, like_lines=tuple(each.qso.line for each in outside)
            )
        for doubts in (_too_far(rules, sheet), _other_mode(rules, sheet), *(each[sheet] for each in across_logs)):
            yield from _flags(sheet, doubts)


def _flags(sheet: Sheet, doubts: Doubts) -> Iterator[Flag]:
    """Yields a flag for each of the first few doubtful lines, and one for the rest."""
    lines = [line for line in doubts if line.verdict not in ("restored", "voided")]
    for line in lines[:_NAMED_ONE_BY_ONE]:
        action = "void" if line.verdict in COUNTING else ""
        yield flag_on(sheet, doubts[line], action=action, line=line.qso.line, cost=_cost([line]))
    for code in sorted({doubts[line].code for line in lines[_NAMED_ONE_BY_ONE:]}):
        rest = [line for line in lines[_NAMED_ONE_BY_ONE:] if doubts[line].code == code]
        yield flag_on(sheet, warning(f"{code}_more", count=len(rest), lines=line_numbers(rest)), cost=_cost(rest))


def _cost(lines: list[Line]) -> int:
    return sum(line.verdict == "not_in_log" for line in lines)


def _too_far(rules: Rules, sheet: Sheet) -> Doubts:
    limits = rules.review.max_km
    if not limits:
        return {}
    return {
        line: warning("review.distance", line.qso.line, call=line.qso.call, km=line.km, limit=limits[line.band])
        for line in sheet.lines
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
    """Finds the lines that stayed unpaired because the other log has another band or mode."""
    lines = (line for sheet in sheets for line in sheet.lines)
    doubts: dict[Sheet, Doubts] = defaultdict(dict)
    for line, other in lines_on_other_channels(rules, lines, {sheet.station for sheet in sheets}).items():
        number, call = line.qso.line, line.qso.call
        if line.band != other.band:
            band, theirs = band_label(line.band), band_label(other.band)
            problem = warning("review.cross_band", number, call=call, band=band, theirs=theirs)
        else:
            problem = warning("review.mode", number, call=call, mode=line.mode or "?", theirs=other.mode or "?")
        doubts[line.sheet][line] = problem
    return doubts


def _likely_miscopies(results: Results) -> dict[Sheet, Doubts]:
    """Finds the uniques that count, though they are one edit from a known station and have its code or locator."""
    doubts: dict[Sheet, Doubts] = defaultdict(dict)
    if not any(field.kind in ("code", "locator") for field in results.edition.rules.exchange):
        return doubts
    finder = Uniques(results)
    for line in sorted(finder.lines, key=lambda line: line.qso.line):
        if line.verdict in COUNTING and (likely := finder.known_station(line)):
            doubts[line.sheet][line] = warning("review.unique", line.qso.line, call=line.qso.call, likely=likely)
    return doubts
