"""Turns a log's QSOs into lines, with the verdicts that need no other log: marks, mode, period and band."""

from bisect import bisect
from typing import Literal

from scoring.common.log import Qso
from scoring.entries.results import NO_PERIOD, Line, Screened, Sheet
from scoring.radio.bands import BANDS, band_of
from scoring.radio.calls import home_call
from scoring.rules.edition import Edition
from scoring.rules.schema import Rules

LOCAL_TIME_SHIFTS = (-60, -120)
_BAND_EDGES = frozenset(band.low_khz for band in BANDS.values())

Slot = tuple[int, str, str, Literal[Screened, ""]]
"""Period, band, mode and verdict ("" so far)."""


def _outside_segments(rules: Rules, lines: list[Line]) -> list[Line]:
    """Returns the lines outside their period's segments. A band's edge only says that no frequency was recorded."""
    outside = []
    for index, period in enumerate(rules.periods):
        if period.segments:
            frequencies = {line.qso.khz for line in lines if line.period == index} - _BAND_EDGES - {0}
            for low, high in period.segments:
                frequencies = {khz for khz in frequencies if not low <= khz <= high}
            bands = {band_of(low) for low, _ in period.segments} if frequencies else set()
            if frequencies := {khz for khz in frequencies if band_of(khz) in bands}:
                outside += [line for line in lines if line.period == index and line.qso.khz in frequencies]
    return sorted(outside, key=lambda line: line.qso.line)


def lines_outside_segments(rules: Rules, sheet: Sheet) -> list[Line]:
    """Returns the lines that count though they are outside their period's segments."""
    return [line for line in _outside_segments(rules, sheet.lines) if line.verdict in ("ok", "unverified")]


class Screen:
    """Places QSOs in an edition's periods and bands."""

    def __init__(self, edition: Edition) -> None:
        self._edition = edition
        self._edges = sorted(edge for window in edition.windows for edge in (window.start, window.end))
        self._slots: dict[tuple[int, str, str], Slot] = {}
        """By the number of edges that have passed, the band and the mode."""

    def lay_out(self, sheet: Sheet) -> None:
        """Makes the sheet's lines anew, at its present shift."""
        known, edges, shift, runs = self._slots.get, self._edges, sheet.shift, sheet.run_shifts.items()
        sheet.lines = lines = []
        start = end = 0
        logged_band = logged_mode = ""
        for qso in sheet.log.qsos:
            minute = qso.minute + shift if shift else qso.minute
            if runs:
                minute += sum(minutes for (first, last), minutes in runs if first <= qso.line <= last)
            # Most lines are in the slot of the line before.
            if not (start <= minute < end and qso.band == logged_band and qso.mode == logged_mode):
                passed, logged_band, logged_mode = bisect(edges, minute), qso.band, qso.mode
                start, end = edges[passed - 1 : passed + 1] if 0 < passed < len(edges) else (0, 0)
                period, band, mode, verdict = known((passed, logged_band, logged_mode)) or self._slot(minute, qso)
            station = home_call(qso.call) if "/" in qso.call else qso.call
            lines.append(Line(qso, sheet, station, minute, period, band, mode, qso.mark or verdict))
        if self._edition.rules.crosscheck.outside_segment == "out_of_band":
            for line in _outside_segments(self._edition.rules, lines):
                line.verdict = line.verdict or "out_of_band"

    def count_in_periods(self, sheet: Sheet, shift: int) -> int:
        """Counts the lines that would be in their periods if the sheet had that shift."""
        move = shift - sheet.shift
        return sum(self.is_in_a_period(line.qso, line.minute + move) for line in sheet.lines)

    def is_in_a_period(self, qso: Qso, minute: int) -> bool:
        """Tells whether a QSO would be in a period for its mode at that minute."""
        return self._slot(minute, qso)[0] != NO_PERIOD

    def _slot(self, minute: int, qso: Qso) -> Slot:
        key = (bisect(self._edges, minute), qso.band, qso.mode)
        if key not in self._slots:
            self._slots[key] = self._work_out(minute, qso.band, qso.mode)
        return self._slots[key]

    def _work_out(self, minute: int, band: str, mode: str) -> Slot:
        rules = self._edition.rules
        band = band or (rules.bands[0] if len(rules.bands) == 1 else "?")
        if mode and not any(mode in period.modes for period in rules.periods):
            return NO_PERIOD, band, mode, "wrong_mode"
        for index, (period, start, end) in enumerate(self._edition.windows):
            if start <= minute < end and (not mode or mode in period.modes):
                mode = period.modes[0] if len(period.modes) == 1 else mode
                return index, band, mode, "" if band in rules.bands else "out_of_band"
        return NO_PERIOD, band, mode, "out_of_period"


def shift_by_periods(sheet: Sheet, screen: Screen) -> int:
    """Returns the shift from local time that more than doubles the lines that fall in their periods, or 0."""
    inside = len([line for line in sheet.lines if line.period != NO_PERIOD])
    if 2 * inside >= len(sheet.lines):
        return 0
    counts = {shift: screen.count_in_periods(sheet, shift) for shift in LOCAL_TIME_SHIFTS}
    best = max(counts, key=counts.__getitem__)
    return best if counts[best] > 2 * inside else 0
