"""Gives each paired line its verdict: the first that applies."""

from collections.abc import Callable
from operator import attrgetter
from typing import Any

from scoring.common.messages import Message, warning
from scoring.crosscheck.exchanges import ExchangeCheck
from scoring.crosscheck.thresholds import earning_verdicts
from scoring.entries.decisions import Decision
from scoring.entries.results import COUNTING, NO_PERIOD, Line, Sheet, Verdict
from scoring.radio.bands import band_label
from scoring.radio.locators import is_locator
from scoring.rules.edition import Edition


class Verdicts:
    """Gives verdicts. `logs` holds the (station, band) of every standing log, with "" for a log of all bands."""

    def __init__(
        self,
        edition: Edition,
        sheets: list[Sheet],
        logs: set[tuple[str, str]],
        exchanges: ExchangeCheck,
        decided: dict[Line, Decision],
        excused: set[Line],
    ) -> None:
        self._edition = edition
        self._rules = edition.rules
        self._logs = logs
        self._decided = decided
        self._excused = excused
        """The lines that a reference log lacks, perhaps by its own fault."""
        self._costs_both = edition.rules.crosscheck.miscopy_costs == "both"
        self._agreement_suffices = not self._costs_both and not any(sheet.corrected for sheet in sheets)
        self._exchanges = exchanges
        self._earning = earning_verdicts(edition.rules)
        self._dupe_key: Callable[[Line], Any] = attrgetter("station", *edition.rules.dupes.per)

    def judge_station(self, lines: list[Line], ineligible: set[Line]) -> None:
        """Gives a verdict to all of one station's lines at once, since its joined files can hold each other's dupes."""
        dupes, tolerance = self._rules.dupes, self._rules.crosscheck.tolerance_minutes
        any_earlier, dupe_key, locator = dupes.after == "any", self._dupe_key, self._exchanges.locator_index
        agreement_suffices = self._agreement_suffices and (not ineligible or ineligible.isdisjoint(lines))
        decided, gap, length = self._decided, dupes.min_gap_minutes, self._rules.locator_length
        earlier: dict[Any, Line] = {}
        latest: dict[str, Line] = {}
        for line in sorted(lines, key=attrgetter("minute")):
            if decided and line in decided:
                self._obey(line, decided[line])
                if any_earlier or line.verdict in COUNTING:
                    earlier[dupe_key(line)] = line
            elif line.verdict:
                line.reason = self._screening_reason(line)
            elif (first := earlier.get(key := dupe_key(line))) is not None and not (
                0 < dupes.again_after_minutes <= line.minute - first.minute
            ):
                line.verdict, line.reason = "dupe", self._dupe_reason(line, first)
            elif gap and (last := latest.get(line.station)) and line.minute - last.minute < gap:
                line.verdict, line.reason = "dupe", _too_soon(line, last, gap)
            elif (  # Nearly every line is plainly right.
                line.agrees
                and agreement_suffices
                and -tolerance <= line.ahead <= tolerance
                and (locator is None or is_locator(line.qso.received[locator], length))
            ):
                line.verdict = "ok"
                earlier[key] = line
            else:
                line.verdict, line.reason = self._cross_check(line)
                if line in ineligible and line.verdict in self._earning:
                    line.verdict, line.reason = "ineligible", warning("verdict.ineligible")
                if any_earlier or line.verdict in COUNTING:
                    earlier[key] = line
            if gap and line.verdict in COUNTING:
                latest[line.station] = line

    def _dupe_reason(self, line: Line, first: Line) -> Message:
        if limit := self._rules.dupes.again_after_minutes:
            return _too_soon(line, first, limit)
        if first.sheet is not line.sheet:
            return warning("verdict.dupe_in_file", first=first.qso.line)
        return warning("verdict.dupe", first=first.qso.line)

    def _cross_check(self, line: Line) -> tuple[Verdict, Message | None]:
        partner, tolerance = line.partner, self._rules.crosscheck.tolerance_minutes
        if reason := self._exchanges.missing(line):
            return "incomplete", reason
        if partner and partner.sheet.station != line.station:
            return "busted_call", warning("verdict.busted_call", copied=line.qso.call, call=partner.sheet.log.call)
        if line.station == line.sheet.station and has_log(self._logs, line):
            return "not_in_log", warning("verdict.own_call")
        if not partner and has_log(self._logs, line) and line not in self._excused:
            return "not_in_log", warning("verdict.not_in_log", call=line.qso.call)
        if partner and (apart := abs(line.ahead)) > tolerance:
            return "time_mismatch", warning("verdict.time_mismatch", minutes=apart, tolerance=tolerance)
        if reason := self._exchanges.miscopied(line):
            return "busted_exchange", reason
        if partner and self._costs_both and self._is_miscopy(partner, line):
            return "partner_error", warning("verdict.partner_error")
        return "ok" if partner else "unverified", None

    def _is_miscopy(self, line: Line, partner: Line) -> bool:
        """Tells whether a line has its partner's call or exchange wrong, whatever its own verdict is."""
        if line in self._decided or line.sheet.is_reference:
            return False
        exchanges = self._exchanges
        return line.station != partner.sheet.station or bool(exchanges.missing(line) or exchanges.miscopied(line))

    def _screening_reason(self, line: Line) -> Message:
        if line.verdict == "dupe":
            return warning("verdict.marked_dupe")
        if line.verdict == "wrong_mode" and line.mode == "CROSS":
            return warning("verdict.cross_mode")
        if line.verdict == "out_of_band" and line.band in self._rules.bands:
            return warning("verdict.outside_segment", khz=line.qso.khz)
        return warning(f"verdict.{line.verdict}", mode=line.mode, band=band_label(line.band))

    def _obey(self, line: Line, decision: Decision) -> None:
        """Restores or voids a line. One restored from outside the periods goes to the nearest for its mode."""
        line.verdict = "restored" if decision.action == "restore" else "voided"
        line.reason = warning(f"verdict.{line.verdict}", reason=decision.reason)
        if line.verdict == "restored" and line.period == NO_PERIOD:
            line.period = self._edition.nearest_period(line.mode, line.minute)


def _too_soon(line: Line, first: Line, limit: int) -> Message:
    return warning("verdict.too_soon", first=first.qso.line, minutes=line.minute - first.minute, limit=limit)


def has_log(logs: set[tuple[str, str]], line: Line) -> bool:
    """Tells whether the station logged sent a log for the line's band."""
    return (line.station, "") in logs or (line.station, line.band) in logs
