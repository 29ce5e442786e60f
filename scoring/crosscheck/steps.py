"""The steps of the cross-check, in their order."""

from collections import defaultdict
from collections.abc import Sequence

from scoring.common.messages import Message, warning
from scoring.crosscheck.channels import lines_on_other_channels
from scoring.crosscheck.conditions import ineligible_lines
from scoring.crosscheck.exchanges import ExchangeCheck
from scoring.crosscheck.pairs import Pairing
from scoring.crosscheck.reference_faults import excuse_reference_faults, name_references
from scoring.crosscheck.verdicts import Verdicts, has_log
from scoring.crosscheck.votes import Way, absent_station_votes, outvoted_ways
from scoring.entries.decisions import Decision, qso_keys
from scoring.entries.results import Line, Sheet
from scoring.entries.screen import LOCAL_TIME_SHIFTS, Screen, shift_by_periods
from scoring.radio.bands import band_label
from scoring.rules.edition import Edition
from scoring.rules.schema import Rules

_ROUNDS_OF_SHIFTING = 3
_PARTNERS_TO_MEASURE = 3

Disputed = dict[Sheet, list[Line]]
"""Each sheet's lines that the first pass left unpaired, or paired with a line that says otherwise."""


def cross_check(edition: Edition, sheets: list[Sheet], decisions: Sequence[Decision]) -> None:
    """Lays out the sheets' lines, pairs them, and gives each its verdict."""
    rules = edition.rules
    stations: dict[str, list[Sheet]] = defaultdict(list)
    for sheet in sheets:
        stations[sheet.station].append(sheet)
    disputed = _pair(edition, stations)
    excused = excuse_reference_faults(rules, sheets)
    outvoted = _outvoted(rules, disputed)
    logs = {(sheet.station, sheet.band) for sheet in sheets}
    unpaired = [line for lines in disputed.values() for line in lines if not line.partner]
    ballots = [line for line in unpaired if not has_log(logs, line)] if len(stations) > 1 else []
    votes = absent_station_votes(rules, ballots)
    decided = decided_lines(sheets, decisions)
    verdicts = Verdicts(edition, sheets, logs, ExchangeCheck(rules, outvoted, votes), decided, excused)
    ineligible = ineligible_lines(edition, sheets)
    for files in stations.values():
        own = [sheet for sheet in files if not sheet.is_reference]
        verdicts.judge_station(_lines_of(own), ineligible)
        for sheet in own:
            sheet.clock_offset = _clock_offset(sheet)
            sheet.notes += _outvoted_notes(rules, outvoted.get(sheet, {}))
    name_references(sheets, unpaired)
    for line, other in lines_on_other_channels(rules, unpaired, set(stations)).items():
        if line.verdict == "not_in_log":
            line.reason = _other_channel_reason(line, other)


def _other_channel_reason(line: Line, other: Line) -> Message:
    if line.band != other.band:
        return warning(
            "verdict.other_band", call=line.qso.call, band=band_label(line.band), theirs=band_label(other.band)
        )
    return warning("verdict.other_mode", call=line.qso.call, mode=line.mode or "?", theirs=other.mode or "?")


def decided_lines(sheets: list[Sheet], decisions: Sequence[Decision]) -> dict[Line, Decision]:
    """Returns the lines that the committee restored or voided, each with its latest decision."""
    on_qsos: dict[str, list[Decision]] = defaultdict(list)
    for decision in decisions:
        if decision.action in ("restore", "void"):
            on_qsos[decision.station].append(decision)
    decided: dict[Line, Decision] = {}
    for sheet in sheets:
        if by_key := {each.value: each for each in on_qsos[sheet.station] if sheet.is_under(each)}:
            keys = zip(sheet.lines, qso_keys(sheet.log.qsos), strict=True)
            decided |= {line: by_key[key] for line, key in keys if key in by_key}
    return decided


def _pair(edition: Edition, stations: dict[str, list[Sheet]]) -> Disputed:
    """Lays out the lines, shifts the logs kept in local time, and pairs."""
    rules, screen = edition.rules, Screen(edition)
    sheets = [sheet for own in stations.values() for sheet in own]
    shifts_local_time = rules.crosscheck.local_time != "as_logged"
    free = {sheet for sheet in sheets if shifts_local_time and not sheet.shift_is_decided}
    pairing, disputed = _first_pass(rules, stations, screen, free)
    # A log whose partners kept local time too shows only once they are shifted.
    rounds = _ROUNDS_OF_SHIFTING if len(stations) > 1 else 0
    for _ in range(rounds):
        shifts = {sheet: _shift_by_matches(sheet, disputed[sheet], screen, pairing) for sheet in free}
        if all(sheet.shift == shift for sheet, shift in shifts.items()):
            break
        for sheet, shift in shifts.items():
            sheet.shift = shift
        pairing, disputed = _first_pass(rules, stations, screen, set())
    code = "judging.local_time_allowed" if rules.crosscheck.local_time == "allowed" else "judging.local_time"
    for sheet in free:
        if sheet.shift:
            sheet.notes.append(warning(code, hours=-sheet.shift // 60))
    swap = Way(rules.field_index("serial") or 0, "swapped")
    pairing.pair_the_rest(disputed, {sheet for sheet, ways in _outvoted(rules, disputed).items() if swap in ways})
    return disputed


def _first_pass(
    rules: Rules, stations: dict[str, list[Sheet]], screen: Screen, to_shift: set[Sheet]
) -> tuple[Pairing, Disputed]:
    pairing = Pairing(rules, stations)
    for station, own in sorted(stations.items()):
        for sheet in own:
            screen.lay_out(sheet)
            if sheet in to_shift and (shift := shift_by_periods(sheet, screen)):
                sheet.shift = shift
                screen.lay_out(sheet)
        pairing.enter(station, _lines_of(own))
    pairing.finish_first_pass()
    sheets = (sheet for own in stations.values() for sheet in own)
    return pairing, {sheet: [line for line in sheet.lines if not line.agrees] for sheet in sheets}


def _shift_by_matches(sheet: Sheet, disputed: list[Line], screen: Screen, pairing: Pairing) -> int:
    """Returns the shift from the logged times that more than doubles the lines that match, or the present one."""
    if 2 * sum([not line.partner for line in disputed]) <= len(sheet.lines):
        return sheet.shift
    matches = {shift: pairing.count_matches(sheet, shift - sheet.shift) for shift in (0, *LOCAL_TIME_SHIFTS)}
    best = max(LOCAL_TIME_SHIFTS, key=matches.__getitem__)
    gained = matches[best] - matches[sheet.shift]
    # One partner with a wrong hour must not drag a good log out of the contest's time.
    lost = screen.count_in_periods(sheet, sheet.shift) - screen.count_in_periods(sheet, best)
    return best if gained > matches[sheet.shift] and gained > lost else sheet.shift


def _clock_offset(sheet: Sheet) -> int | None:
    """Returns the median of the differences from the partners' times."""
    differences = sorted([line.ahead for line in sheet.lines if line.partner is not None])
    if len(differences) < _PARTNERS_TO_MEASURE:
        return None
    middle = len(differences) // 2
    return min(differences[middle], differences[-middle - 1], key=abs)


def _lines_of(sheets: list[Sheet]) -> list[Line]:
    return sheets[0].lines if len(sheets) == 1 else [line for sheet in sheets for line in sheet.lines]


def _outvoted(rules: Rules, disputed: Disputed) -> dict[Sheet, dict[Way, int]]:
    """Returns the sheets that their partners outvote, with the ways in which they do."""
    if not rules.crosscheck.partners_outvote_log:
        disputed = {sheet: lines for sheet, lines in disputed.items() if sheet.is_reference}
    outvoted = {sheet: outvoted_ways(rules, [sheet], lines) for sheet, lines in disputed.items()}
    logs: dict[tuple[str, str], list[Sheet]] = defaultdict(list)
    for sheet in disputed:
        logs[sheet.station, sheet.band].append(sheet)
    # Joined files are one log too.
    for merged in (sheets for sheets in logs.values() if len(sheets) > 1):
        ways = outvoted_ways(rules, merged, [line for sheet in merged for line in disputed[sheet]])
        for sheet in merged:
            outvoted[sheet] |= ways
    return {sheet: ways for sheet, ways in outvoted.items() if ways}


def _outvoted_notes(rules: Rules, ways: dict[Way, int]) -> list[Message]:
    notes: dict[str, Message] = {}
    for way, partners in ways.items():
        kind = rules.exchange[way.field].kind
        code = {"swapped": "swapped_columns", "value": f"wrong_own_{kind}"}.get(way.kind, f"serials_{way.kind}")
        notes.setdefault(code, warning(f"judging.{code}", partners=partners, value=way.value))
    return list(notes.values())
