"""Gives each paired line its verdict: the first that applies."""

from collections.abc import Callable
from operator import attrgetter
from typing import Any

from scoring.common.problems import Problem, warning
from scoring.crosscheck.exchanges import ExchangeCheck
from scoring.entries.decisions import Decision
from scoring.entries.results import COUNTING, MISCOPIES, NO_PERIOD, Line, Sheet
from scoring.radio.bands import band_label
from scoring.radio.locators import is_locator
from scoring.rules.edition import Edition


class Verdicts:
    """`logs` holds the (station, band) of every standing log, with "" for a log of all bands."""

    def __init__(
        self, edition: Edition, sheets: list[Sheet], logs: set[tuple[str, str]], exchanges: ExchangeCheck
    ) -> None:
        self._edition = edition
        self._rules = edition.rules
        self._logs = logs
        self._as_sent = not any(sheet.corrected for sheet in sheets)
        self._exchanges = exchanges
        self._dupe_key: Callable[[Line], Any] = attrgetter("station", *edition.rules.dupes.per)

    def judge_station(self, lines: list[Line], decided: dict[Line, Decision]) -> None:
        """Takes all of one station's lines, since its merged logs can hold each other's dupes."""
        dupes, tolerance = self._rules.dupes, self._rules.crosscheck.tolerance_minutes
        any_earlier, dupe_key, locator = dupes.after == "any", self._dupe_key, self._exchanges.locator_index
        as_sent = self._as_sent
        earlier: dict[Any, Line] = {}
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
                line.verdict, line.reason = "dupe", warning("verdict.dupe", first=first.qso.line)
            elif (  # Nearly every line is plainly right.
                line.agrees
                and as_sent
                and -tolerance <= line.ahead <= tolerance
                and (locator is None or is_locator(line.qso.received[locator]))
            ):
                line.verdict = "ok"
                earlier[key] = line
            else:
                line.verdict, line.reason = self._cross_check(line)
                if any_earlier or line.verdict in COUNTING:
                    earlier[key] = line

    def charge_partners(self, lines: list[Line]) -> None:
        """For contests in which a miscopy costs both stations."""
        for line in lines:
            if line.verdict == "ok" and line.partner and line.partner.verdict in MISCOPIES:
                line.verdict, line.reason = "partner_error", warning("verdict.partner_error")

    def _cross_check(self, line: Line) -> tuple[str, Problem | None]:
        partner, tolerance = line.partner, self._rules.crosscheck.tolerance_minutes
        if reason := self._exchanges.missing(line):
            return "incomplete", reason
        if partner and partner.sheet.station != line.station:
            return "busted_call", warning("verdict.busted_call", copied=line.qso.call, call=partner.sheet.log.call)
        if not partner and has_log(self._logs, line):
            return "not_in_log", warning("verdict.not_in_log", call=line.qso.call)
        if partner and (apart := abs(line.ahead)) > tolerance:
            return "time_mismatch", warning("verdict.time_mismatch", minutes=apart, tolerance=tolerance)
        if reason := self._exchanges.miscopied(line):
            return "busted_exchange", reason
        return "ok" if partner else "unverified", None

    def _screening_reason(self, line: Line) -> Problem:
        if line.verdict == "dupe":
            return warning("verdict.marked_dupe")
        if line.verdict == "out_of_band" and line.band in self._rules.bands:
            return warning("verdict.outside_segment", khz=line.qso.khz)
        return warning(f"verdict.{line.verdict}", mode=line.mode, band=band_label(line.band))

    def _obey(self, line: Line, decision: Decision) -> None:
        line.verdict = "restored" if decision.action == "restore" else "voided"
        line.reason = warning(f"verdict.{line.verdict}", reason=decision.reason)
        if line.verdict == "restored" and line.period == NO_PERIOD:
            distances = [
                (line.mode not in period.modes, max(start - line.minute, line.minute - end))
                for period, start, end in self._edition.windows
            ]
            line.period = distances.index(min(distances))


def has_log(logs: set[tuple[str, str]], line: Line) -> bool:
    return (line.station, "") in logs or (line.station, line.band) in logs
