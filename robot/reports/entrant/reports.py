"""Each station's report, and two logs side by side."""

from collections import Counter, defaultdict
from typing import Any
from urllib.parse import quote

from robot.reports.entrant.findings import findings_of
from robot.reports.entrant.phrases import category_name, figure
from robot.reports.entrant.publication import Publication
from robot.reports.entrant.sentences import LineWording
from robot.reports.letters import Letter, render_body, render_letter, subject_line
from robot.text.refusal import Refusal
from robot.text.style import Style
from scoring.crosscheck.channels import lines_on_other_channels
from scoring.entries.results import MISCOPIES, Entry, Line, Results
from scoring.radio.calls import home_call
from scoring.review.clocks import clock_faults
from scoring.review.uniques import uniques

_NEAREST_LINES = 3
_MOST_LISTED = 100
"""Any list of a report ends here, with the number left out: another station's log can make it endless."""
_SURELY_SHOWN_BYTES = 60_000
"""Gmail hides what follows about 102 KB of encoded HTML. A longer report than this begins with how to appeal."""


class Reports:
    """Writes reports. With `public`, lines are rebuilt from what was read, and no text of a file is quoted."""

    def __init__(self, results: Results, style: Style, *, public: bool = False) -> None:
        self._results = results
        self._style = style
        self._wording = LineWording(results.edition, public)
        self._ranked = Counter(entry.category for entry in results.entries if entry.place)
        self._uniques = uniques(results)
        self._clock_faults = clock_faults(results)
        self._entries: dict[str, list[Entry]] = defaultdict(list)
        self._not_in_log: dict[str, list[Line]] = defaultdict(list)
        for entry in results.entries:
            self._entries[entry.station].append(entry)
            for line in entry.lines:
                if line.verdict == "not_in_log" and line.station != entry.station:
                    self._not_in_log[line.station].append(line)
        sheets = results.sheets + results.references
        self._with_log = {sheet.station for sheet in sheets}
        lines = (line for sheet in sheets for line in sheet.lines)
        self._other_channel = lines_on_other_channels(results.edition.rules, lines, self._with_log)
        self._blame = {line: fault.sheet for own in self._clock_faults.values() for fault in own for line in fault.lost}

    def letter(self, station: str, publication: Publication, appeal_button: object = None) -> Letter:
        """Writes one mail for all of a station's entries. Raises `Refusal` where it has none.

        The `appeal_button` is shown while the results are unofficial.
        """
        edition, values = self._results.edition, self.values(_typed(station))
        stage = publication.stage if publication.has_results else "preview"
        what = subject_line(self._style, "report.subject_changed" if publication.changed else f"report.subject_{stage}")
        subject = f"{edition.rules.name} {self._style.words().day(edition.date)}, {values['call']}: {what}"
        site = publication.site_url.rstrip("/")
        link = f"{site}/{quote(edition.rules.id)}/{edition.date}/" if site and publication.has_results else ""
        values |= {"publication": publication, "stage": stage, "link": link, "appeal_button": appeal_button}
        letter = render_letter(self._style, "report", "report", subject, appeal_first=False, **values)
        if stage == "unofficial" and len(letter.html.encode()) > _SURELY_SHOWN_BYTES:
            return render_letter(self._style, "report", "report", subject, appeal_first=True, **values)
        return letter

    def values(self, station: str) -> dict[str, Any]:
        """Returns what `mail/report_body.jinja` needs, for a mail or a page."""
        edition = self._results.edition
        if station not in self._entries:
            raise Refusal("command.no_standing_log", call=station, contest=edition.rules.name, day=edition.date)
        entries, lines = self._entries[station], self._lines(station)
        decisions = dict.fromkeys(decision for entry in entries for decision in entry.decisions)
        lacking = [line for line in self._not_in_log.get(station, ()) if line not in self._other_channel]
        return {
            "edition": edition,
            "call": entries[0].call,
            "findings": [findings_of(edition, entry) for entry in entries],
            "ranked": self._ranked,
            "decisions": [decision for decision in decisions if decision not in self._results.lapsed],
            "uniques": [(line, self._uniques[line]) for line in lines if line in self._uniques],
            "miscopied": [line for line in lines if line.partner and line.partner.verdict in MISCOPIES],
            "not_logged": _fair_share(lacking),
            "not_logged_count": len(lacking),
            "other_channel": self._other_channel,
            "clock_faults": self._clock_faults,
            "blame": self._blame,
            "most_listed": _MOST_LISTED,
            "say": self._wording,
            "figure": figure,
            "category_name": category_name,
        }

    def side_by_side(self, station: str, other: str) -> str:
        """Shows both logs' lines for the QSOs of two stations, with the rule that decided each, as plain text."""
        station, other = _typed(station), _typed(other)
        ours, theirs = (self._lines(call) + self._reference_lines(call) for call in (station, other))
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
            without_log=[call for call in dict.fromkeys((station, other)) if call not in self._with_log],
            qsos=[(line, partner, nearest_lines(log, line)) for line, partner, log in qsos[:_MOST_LISTED]],
            left_out=max(0, len(qsos) - _MOST_LISTED),
            say=self._wording,
        )

    def _reference_lines(self, station: str) -> list[Line]:
        return [line for sheet in self._results.references if sheet.station == station for line in sheet.lines]

    def _lines(self, station: str) -> list[Line]:
        return [line for entry in self._entries.get(station, ()) for line in entry.lines]


def _typed(call: str) -> str:
    """Returns the station that a call means, however it is typed."""
    return home_call(call.strip().upper())


def _fair_share(lines: list[Line]) -> list[Line]:
    """Picks as many of the other logs' lines as are listed, taking from each log in turn, and sorts them by time."""
    seen: Counter[str] = Counter()
    turn = {}
    for line in lines:
        seen[line.sheet.station] += 1
        turn[line] = seen[line.sheet.station]
    return sorted(sorted(lines, key=turn.__getitem__)[:_MOST_LISTED], key=lambda line: line.minute)


def _naming(lines: list[Line], station: str) -> list[Line]:
    """Returns the lines that log a station, or that meant to."""
    return [
        line for line in lines if line.station == station or (line.partner and line.partner.sheet.station == station)
    ]


def nearest_lines(log: list[Line], line: Line) -> list[Line]:
    """Returns what the other log has at about the time of a QSO that is not in it."""
    if line.verdict != "not_in_log":
        return []
    on_band = [each for each in log if each.band == line.band]
    closest = sorted(on_band, key=lambda each: abs(each.minute - line.minute))[:_NEAREST_LINES]
    return sorted(closest, key=lambda each: (each.minute, each.qso.line))
