"""Builds a small contest QSO by QSO, so that a test shows only what is special about it."""

from collections import defaultdict
from datetime import date
from functools import cache
from pathlib import Path
from string import ascii_uppercase
from tempfile import TemporaryDirectory

from scoring.common.log import Header, Log, Qso
from scoring.entries.decisions import qso_keys
from scoring.entries.files import read_log
from scoring.entries.results import Submission
from scoring.entries.roster import read_roster
from scoring.judgement import judge
from scoring.review.flags import review
from scoring.rules.edition import Edition
from scoring.rules.loader import load_rules

EXAMPLES = Path(__file__).parents[2] / "docs/examples"
MARATON, SUMADIJA, VIDOVDAN = "yu-kt-maraton", "sumadija-kup", "vidovdan"
OCTOBER, MARCH = "oktobarsko-uhf", "martovsko-vhf"
NRAU, NRAU_SSB = (str(EXAMPLES / f"nrau-baltic-{mode}.toml") for mode in ("cw", "ssb"))
CONTESTS = [MARATON, SUMADIJA, VIDOVDAN, OCTOBER, MARCH, NRAU, NRAU_SSB]
NO_THRESHOLDS = ("thresholds.min_share = 0", "thresholds.min_logs = 0", "multipliers.min_share = 0")
A, B, C, D, E, F = "YU1AAA", "YU7BBB", "YT2CCC", "YU5DDD", "YT6EEE", "YU8FFF"
LIKE_B = "YU7BBC"


@cache
def edition_of(contest, *settings, day=date(2027, 6, 28)):
    """The settings go through a rules file, as a manager's would."""
    with TemporaryDirectory() as folder:
        path = Path(folder, "test.toml")
        path.write_text("\n".join((f"extends = '{contest}'", *settings)))
        return Edition(load_rules(path if settings else contest), day)


def calls(count, last=""):
    """Calls that are far from each other and from those above."""
    return [f"YU{3 + n // 26}{ascii_uppercase[n % 26] * 2}{last}" for n in range(count)]


def submissions_of(edition, simulation):
    return [
        Submission(each.file_name, log)
        for each in simulation.logs
        for log in read_log(each.data, edition, each.file_name).logs
    ]


class Contest:
    """A station sends a log unless it is `silent`, and BG or KN04FR unless `sends` says otherwise."""

    def __init__(self, contest, *settings, silent=(), sends=None):
        self.edition = edition_of(contest, *settings)
        self.rules = self.edition.rules
        self.silent, self.sends = set(silent), sends or {}
        self.logs = defaultdict(list)
        self.headers, self.categories, self.late = {}, {}, set()
        self.roster, self.decisions = [], []

    def qso(self, one, other, at=5, period=0, band=None, mode=None):
        """Logs a QSO in both logs, `at` minutes into the period. Returns the two lines, for a test to spoil."""
        window, band = self.edition.windows[period], band or self.rules.bands[0]
        mode = mode or window.period.modes[0]
        logs = [self.logs[call, band if self.rules.logs.per_band else ""] for call in (one, other)]
        sent = [self._exchange(call, len(log) + 1) for call, log in zip((one, other), logs, strict=True)]
        logs[0].append(Qso(len(logs[0]) + 1, window.start + at, band, 0, mode, other, sent[0], sent[1]))
        logs[1].append(Qso(len(logs[1]) + 1, window.start + at, band, 0, mode, one, sent[1], sent[0]))
        return logs[0][-1], logs[1][-1]

    def work(self, call, others, **how):
        return [self.qso(call, other, **how) for other in others]

    def forget(self, qso):
        for log in self.logs.values():
            log[:] = [each for each in log if each is not qso]

    def copy(self, qso, **values):
        """Changes received fields, by their kind."""
        qso.received = self._changed(qso.received, values)

    def claim_sent(self, qso, **values):
        qso.sent = self._changed(qso.sent, values)

    def key(self, qso):
        return qso_keys([qso])[0]

    def log(self, call, band=""):
        header = self.headers.get((call, band)) or self.headers.get(call)
        header = header or Header(category_operator="SINGLE-OP", category_mode="MIXED", category_power="HIGH")
        return Log("edi" if band else "cabrillo", call, self.logs[call, band], header, band)

    def submissions(self):
        return [
            Submission(f"{call}{band}", self.log(call, band), self.categories.get(call), call in self.late)
            for call, band in self.logs
            if call not in self.silent and (call, band) not in self.silent
        ]

    def judge(self, submissions=None):
        rows = "\n".join(("call,club,class,club_station,member", *self.roster))
        roster = read_roster(rows.encode()) if self.roster else None
        return judge(self.edition, submissions or self.submissions(), roster, self.decisions)

    def lines(self, *qsos):
        found = {id(line.qso): line for sheet in self.judge().sheets for line in sheet.lines}
        return [found[id(qso)] for qso in qsos]

    def verdicts(self, *qsos):
        return [line.verdict for line in self.lines(*qsos)]

    def entry(self, call):
        (entry,) = (each for each in self.judge().entries if each.call == call)
        return entry

    def flags(self, code):
        return [flag for flag in review(self.judge()) if flag.problem.code == code]

    def _exchange(self, call, serial):
        fixed = self.sends.get(call, "VD" if call == self.rules.conditions.compulsory_station else None)
        values = {"report": "599", "serial": str(serial), "code": "BG", "locator": "KN04FR"}
        values |= {} if fixed is None else {"code": fixed, "locator": fixed}
        return tuple("" if fixed in field.omitted_with else values[field.kind] for field in self.rules.exchange)

    def _changed(self, exchange, values):
        return tuple(values.get(field.kind, old) for field, old in zip(self.rules.exchange, exchange, strict=True))


def maraton(*settings, **how):
    return Contest(MARATON, *NO_THRESHOLDS, *settings, **how)
