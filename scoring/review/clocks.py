"""Finds a log, or a run of its lines, whose clock or date is off, and all that it costs."""

from collections import Counter
from collections.abc import Iterator
from itertools import pairwise

from msgspec import Struct

from scoring.common.messages import Message, warning
from scoring.entries.results import NO_PERIOD, Line, Results, Sheet
from scoring.entries.screen import Screen

_HOUR, _DAY = 60, 1440
_MOST_OFFSETS_TRIED = 4
_MOST_RUNS_OF_AN_OFFSET = 5
_MENDED_FOR_EACH_BROKEN = 4
"""A run goes on past a partner with the same fault, if it mends this many lines for each that it breaks."""


class ClockFault(Struct):
    """Lines of one sheet that are all timed wrongly by the same amount."""

    sheet: Sheet
    ahead: int
    """How many minutes too late they are."""
    lines: tuple[int, int] | None
    """Their first and last line number; None for the whole log."""
    lost: list[Line]
    """The lines that the fault costs, in this log and in others."""

    @property
    def shift(self) -> int:
        """The value of the `shift` decision that mends it."""
        return (self.sheet.run_shifts.get(self.lines, 0) if self.lines else self.sheet.shift) - self.ahead

    @property
    def problem(self) -> Message:
        """What the committee and the entrant are told."""
        minutes, lost = abs(self.ahead), len(self.lost)
        unit, size = next(each for each in (("days", _DAY), ("hours", _HOUR), ("minutes", 1)) if not minutes % each[1])
        if unit == "minutes" and not self.lines:
            return warning("review.clock_fast" if self.ahead > 0 else "review.clock_slow", minutes=minutes, lost=lost)
        move, own = f"{-self.ahead // size:+}", sum(line.sheet is self.sheet for line in self.lost)
        if not self.lines:
            return warning(f"review.log_{unit}", move=move, lost=lost, own=own, theirs=lost - own)
        span = "–".join(map(str, dict.fromkeys(self.lines)))
        return warning(f"review.run_{unit}", lines=span, move=move, lost=lost, own=own, theirs=lost - own)


def clock_faults(results: Results) -> dict[Sheet, list[ClockFault]]:
    """Returns each sheet's faults. Where two logs differ, the fault is with the one that differs from more logs."""
    finder, sheets = _Finder(results), results.sheets
    suspected = [fault for sheet in sheets for fault in finder.suspected_faults(sheet)]
    suspected.sort(key=lambda fault: (-len(fault.lost), fault.sheet.station, fault.sheet.file))
    faults: dict[Sheet, list[ClockFault]] = {}
    explained: set[Line] = set()
    for fault in suspected:
        fault.lost = [line for line in fault.lost if line not in explained]
        if finder.is_evident(fault):
            faults.setdefault(fault.sheet, []).append(fault)
            explained.update(fault.lost)
    rules = results.edition.rules
    for sheet in sheets:
        offset = sheet.clock_offset or 0
        is_slight = max(1, rules.review.clock_minutes) <= abs(offset) <= rules.crosscheck.tolerance_minutes
        if is_slight and all(fault.lines for fault in faults.get(sheet, ())):
            lost = [line for line in finder.lost_lines(sheet.lines, offset) if line not in explained]
            faults.setdefault(sheet, []).append(ClockFault(sheet, offset, None, lost))
            explained.update(lost)
    return faults


class _Finder:
    """Tries what a shift would mend and break. `ahead` is always the minutes by which lines would be moved back."""

    def __init__(self, results: Results) -> None:
        self._windows = results.edition.windows
        self._tolerance = results.edition.rules.crosscheck.tolerance_minutes
        self._screen = Screen(results.edition)
        self._stations = {(sheet.station, sheet.band) for sheet in results.sheets + results.references}

    def suspected_faults(self, sheet: Sheet) -> Iterator[ClockFault]:
        """Yields the runs that a shift would mend, whoever is at fault."""
        lines = sheet.lines
        for ahead in self._offsets(sheet):
            for start, end in self._runs(lines, ahead):
                run, outside = lines[start:end], lines[:start] + lines[end:]
                if not any(self._breaks(line, ahead) for line in outside):
                    yield ClockFault(sheet, ahead, None, self.lost_lines(lines, ahead))
                elif any(line.partner and self._mends(line, ahead) for line in run) or _keeps_order(
                    lines, start, end, ahead
                ):
                    numbers = [line.qso.line for line in run]
                    yield ClockFault(sheet, ahead, (min(numbers), max(numbers)), self.lost_lines(run, ahead))

    def is_evident(self, fault: ClockFault) -> bool:
        """Tells whether enough speaks for the fault being in this log and not in its partners'."""
        own = [line for line in fault.lost if line.sheet is fault.sheet]
        partners = {line.sheet.station for line in fault.lost}
        partners |= {line.partner.sheet.station for line in own if line.partner}
        partners.discard(fault.sheet.station)
        if fault.ahead % _HOUR:
            return len(partners) >= 3
        outside = sum(line.period == NO_PERIOD for line in own)
        return len(partners) + outside >= 2

    def lost_lines(self, run: list[Line], ahead: int) -> list[Line]:
        """Returns the lines, of the run and of its partners, that are lost to their time and would not be."""
        lost = []
        for line in run:
            if self._mends(line, ahead):
                if line.verdict in ("time_mismatch", "out_of_period"):
                    lost.append(line)
                if line.partner and line.partner.verdict == "time_mismatch":
                    lost.append(line.partner)
        return lost

    def _offsets(self, sheet: Sheet) -> list[int]:
        """Returns the commonest amounts by which lines differ from their partners, or by days from the periods."""
        counts: Counter[int] = Counter()
        for line in sheet.lines:
            if abs(line.ahead) > self._tolerance:
                hours = round(line.ahead / _HOUR) * _HOUR
                counts[hours if hours and 2 * abs(line.ahead - hours) <= self._tolerance else line.ahead] += 1
            elif line.verdict == "out_of_period" and (days := self._days_outside(line)):
                counts[days] += 1
        offsets: list[int] = []
        for offset, _ in counts.most_common(4 * _MOST_OFFSETS_TRIED):
            if offset % _HOUR and abs(offset - (sheet.clock_offset or 0)) <= self._tolerance:
                offset = sheet.clock_offset or offset
            if all(abs(offset - other) > self._tolerance for other in offsets):
                offsets.append(offset)
        return offsets[:_MOST_OFFSETS_TRIED]

    def _days_outside(self, line: Line) -> int:
        """Returns the whole days, in minutes, by which a line misses its period; 0 if no other day would do."""
        offsets = [(line.minute - window.start) // _DAY * _DAY for window in self._windows]
        return min((ahead for ahead in offsets if self._fits(line, ahead)), key=abs, default=0)

    def _runs(self, lines: list[Line], ahead: int) -> list[tuple[int, int]]:
        """Returns slices that begin and end with a line that the shift mends, and have hardly any that it breaks."""
        mended = [at for at, line in enumerate(lines) if self._mends(line, ahead)]
        if not mended:
            return []
        gaps = [
            (before, after, broken)
            for before, after in pairwise(mended)
            if (broken := sum(self._breaks(line, ahead) for line in lines[before + 1 : after]))
        ]
        if _MENDED_FOR_EACH_BROKEN * sum(broken for *_, broken in gaps) <= len(mended) and ahead % _HOUR:
            gaps = []
        starts, ends = [mended[0], *(gap[1] for gap in gaps)], [*(gap[0] for gap in gaps), mended[-1]]
        runs = [(start, end + 1) for start, end in zip(starts, ends, strict=True)]
        return sorted(runs, key=lambda run: run[0] - run[1])[:_MOST_RUNS_OF_AN_OFFSET]

    def _mends(self, line: Line, ahead: int) -> bool:
        if line.partner:
            is_apart = abs(line.ahead) > self._tolerance
            return is_apart and abs(line.ahead - ahead) <= self._tolerance and not self._leaves_period(line, ahead)
        # A log that lacks the QSO will lack it at any time.
        is_lacking = (line.station, line.sheet.band) in self._stations
        return line.verdict == "out_of_period" and not is_lacking and self._fits(line, ahead)

    def _breaks(self, line: Line, ahead: int) -> bool:
        agrees = line.partner is not None and abs(line.ahead) <= self._tolerance and line.period != NO_PERIOD
        return (agrees and abs(line.ahead - ahead) > self._tolerance) or self._leaves_period(line, ahead)

    def _leaves_period(self, line: Line, ahead: int) -> bool:
        """Tells whether a line would be thrown out of the periods. A shift of minutes may rightly do so at the edge."""
        return 2 * abs(ahead) >= _HOUR and line.period != NO_PERIOD and not self._fits(line, ahead)

    def _fits(self, line: Line, ahead: int) -> bool:
        return self._screen.is_in_a_period(line.qso, line.minute - ahead)


def _keeps_order(lines: list[Line], start: int, end: int, ahead: int) -> bool:
    """Tells whether a shifted run would follow the line before it and precede the line after it."""
    follows = start == 0 or lines[start - 1].minute <= lines[start].minute - ahead
    return follows and (end == len(lines) or lines[end - 1].minute - ahead <= lines[end].minute)
