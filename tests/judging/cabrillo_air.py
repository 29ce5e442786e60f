"""Writes QSOs into Cabrillo files and judges those, so that a test covers the reading of each exchange too."""

from collections import defaultdict
from datetime import date

from robot.reports.entrant import Publication, Reports
from robot.text.style import Style
from scoring.common.log import from_minute
from scoring.entries.files import read_log
from scoring.entries.results import Submission
from scoring.judgement import judge
from tests.judging.builder import edition_of


class Air:
    """`sends` is what each station sends after the report, with # for its serial. The default is a serial alone."""

    def __init__(self, contest, *settings, day=date(2027, 5, 29), sends=None, silent=(), headers=None):
        self.edition = edition_of(str(contest), *settings, day=day)
        self.sends, self.silent, self.headers = sends or {}, set(silent), headers or {}
        self.lines = defaultdict(list)

    def work(self, call, *others, period=0, at=5, khz=None, mode=None, copies=None, end=""):
        """Logs each QSO on both sides. `copies` is what `call` logs in place of the right exchange."""
        window = self.edition.windows[period]
        mode = mode or window.period.modes[0]
        khz = khz or (window.period.segments[0][0] if window.period.segments else 3550)
        report, written = ("59", "PH") if mode == "SSB" else ("599", mode)
        start = f"QSO: {khz} {written} {from_minute(window.start + at):%Y-%m-%d %H%M}"
        for other in others:
            ours, theirs = (
                f"{report} {self.sends.get(each, '#').replace('#', str(len(self.lines[each]) + 1))}"
                for each in (call, other)
            )
            self.lines[call].append(f"{start} {call} {ours} {other} {copies or theirs} {end}")
            self.lines[other].append(f"{start} {other} {theirs} {call} {ours}")

    def file(self, call):
        header = self.headers.get(call, "CATEGORY-OPERATOR: SINGLE-OP\nCATEGORY-MODE: MIXED\nCATEGORY-POWER: HIGH")
        return "\n".join(["START-OF-LOG: 3.0", f"CALLSIGN: {call}", header, *self.lines[call], "END-OF-LOG:"]).encode()

    def judge(self):
        calls = (call for call in self.lines if call not in self.silent)
        logs = (log for call in calls for log in read_log(self.file(call), self.edition).logs)
        return judge(self.edition, [Submission(log.call, log) for log in logs])

    def entry(self, call):
        return next(entry for entry in self.judge().entries if entry.call == call)

    def points(self, call):
        return [line.points for line in self.entry(call).lines]

    def verdicts(self, call):
        return [line.verdict for line in self.entry(call).lines]

    def report(self, call, language="en"):
        letter = Reports(self.judge(), Style((language,))).letter(call, Publication("official"))
        return " ".join(letter.text.split())
