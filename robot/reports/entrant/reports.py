"""Each station's report, and two logs side by side."""

from collections import Counter, defaultdict
from typing import Any
from urllib.parse import quote

from robot.reports.entrant.findings import examine
from robot.reports.entrant.phrases import category_name, figure
from robot.reports.entrant.publication import Publication
from robot.reports.entrant.sentences import Wording
from robot.reports.letters import Letter, render_body, render_letter, subject_line
from robot.system.errors import Refused
from robot.text.style import Style
from scoring.entries.results import MISCOPIES, Entry, Line, Results
from scoring.radio.calls import home_call
from scoring.review.uniques import uniques

_NEAREST_LINES = 3


class Reports:
    """With `public`, lines are rebuilt from what was read, and no text of a file is quoted."""

    def __init__(self, results: Results, style: Style, *, public: bool = False) -> None:
        self._results = results
        self._style = style
        self._wording = Wording(results.edition, public)
        self._ranked = Counter(entry.category for entry in results.entries if entry.place)
        self._uniques = uniques(results)
        self._entries: dict[str, list[Entry]] = defaultdict(list)
        self._not_in_log: dict[str, list[Line]] = defaultdict(list)
        for entry in results.entries:
            self._entries[entry.station].append(entry)
            for line in entry.lines:
                if line.verdict == "not_in_log":
                    self._not_in_log[line.station].append(line)

    def letter(self, station: str, publication: Publication) -> Letter:
        """One mail for all of a station's entries. Raises `Refused` where it has none."""
        edition, values = self._results.edition, self.values(_typed(station))
        stage = publication.stage if publication.has_results else "preview"
        what = subject_line(self._style, "report.subject_changed" if publication.changed else f"report.subject_{stage}")
        subject = f"{edition.rules.name} {edition.date}, {values['call']}: {what}"
        site = publication.site_url.rstrip("/")
        link = f"{site}/{quote(edition.rules.id)}/{edition.date}/" if site and publication.has_results else ""
        return render_letter(
            self._style, "report", "report", subject, publication=publication, stage=stage, link=link, **values
        )

    def values(self, station: str) -> dict[str, Any]:
        """What `mail/report_body.jinja` needs, for a mail or a page."""
        edition = self._results.edition
        if station not in self._entries:
            raise Refused(f"No log of {station} stands in {edition.rules.name} {edition.date}. Check the call.")
        entries, lines = self._entries[station], self._lines(station)
        decisions = dict.fromkeys(decision for entry in entries for decision in entry.decisions)
        return {
            "edition": edition,
            "call": entries[0].call,
            "findings": [examine(edition, entry) for entry in entries],
            "ranked": self._ranked,
            "decisions": [decision for decision in decisions if decision not in self._results.lapsed],
            "uniques": [(line, self._uniques[line]) for line in lines if line in self._uniques],
            "miscopied": [line for line in lines if line.partner and line.partner.verdict in MISCOPIES],
            "not_logged": sorted(self._not_in_log.get(station, ()), key=lambda line: line.minute),
            "say": self._wording,
            "figure": figure,
            "category_name": category_name,
        }

    def side_by_side(self, station: str, other: str) -> str:
        """Both logs' lines for the QSOs of two stations, with the rule that decided each, as plain text."""
        station, other = _typed(station), _typed(other)
        ours, theirs = self._lines(station), self._lines(other)
        qsos = [(line, line.partner, theirs) for line in _naming(ours, other)]
        shown = {line for qso in qsos for line in qso[:2]}
        qsos += [(line, line.partner, ours) for line in _naming(theirs, station) if line not in shown]
        qsos.sort(key=lambda qso: qso[0].minute)
        return render_body(
            self._style,
            "pair",
            self._style.languages[0],
            "txt",
            edition=self._results.edition,
            station=station,
            other=other,
            without_log=[call for call in dict.fromkeys((station, other)) if call not in self._entries],
            qsos=[(line, partner, _nearest(log, line)) for line, partner, log in qsos],
            say=self._wording,
        )

    def _lines(self, station: str) -> list[Line]:
        return [line for entry in self._entries.get(station, ()) for line in entry.lines]


def _typed(call: str) -> str:
    """The station that a call means, however it is typed."""
    return home_call(call.strip().upper())


def _naming(lines: list[Line], station: str) -> list[Line]:
    """The lines that log a station, or that meant to."""
    return [
        line for line in lines if line.station == station or (line.partner and line.partner.sheet.station == station)
    ]


def _nearest(log: list[Line], line: Line) -> list[Line]:
    """Where a QSO is not in the other log, what that log has at about the time."""
    if line.verdict != "not_in_log":
        return []
    on_band = [each for each in log if each.band == line.band]
    closest = sorted(on_band, key=lambda each: abs(each.minute - line.minute))[:_NEAREST_LINES]
    return sorted(closest, key=lambda each: (each.minute, each.qso.line))
