"""The QSOs that a station has lost in the published results, each beside what the other log has."""

import re
from collections import defaultdict
from functools import partial
from typing import NamedTuple

from robot.club.context import Context
from robot.editions.published import published_results
from robot.editions.schedule import has_reached
from robot.reports.entrant.quotes import Quoter
from robot.reports.entrant.reports import nearest_lines
from robot.store.tables import EditionRow
from scoring.common.messages import Message
from scoring.crosscheck.channels import lines_on_other_channels
from scoring.entries.results import COUNTING, Line

_SHOWN = 15


class LostQso(NamedTuple):
    receipt: int
    line: int
    quote: str
    reason: Message
    theirs: str
    """The other log's line for it, if it has one."""
    nearest: list[str]
    """Where the other log lacks it, that log's lines at about its time."""
    can_count: bool


def can_count(line: Line) -> bool:
    """Tells whether restoring a lost QSO makes sense. A plain dupe has cost nothing, and its first QSO counts."""
    return line.verdict != "dupe" or line.points < 0


def lost_qsos(context: Context, edition: EditionRow, station: str, text: str) -> tuple[list[LostQso], int]:
    """Returns a station's first lost QSOs and the number of the rest. Those whose call or line a text names lead."""
    run = context.store.editions.latest_run(edition)
    if not station or not run or not has_reached(edition, "unofficial"):
        return [], 0
    logs = context.slow(("lost", run.id), partial(_PublishedLogs, context, edition))
    named = set(re.findall(r"[A-Z0-9]+", text.upper()))
    lost = sorted(
        logs.lost(station), key=lambda line: named.isdisjoint([str(line.qso.line), *line.qso.call.split("/")])
    )
    return [logs.shown(line) for line in lost[:_SHOWN]], len(lost[_SHOWN:])


class _PublishedLogs:
    def __init__(self, context: Context, edition: EditionRow) -> None:
        results = published_results(context, edition)
        rules = results.edition.rules
        self._quote = Quoter(rules, public=False)
        self._lines: dict[str, list[Line]] = defaultdict(list)
        for sheet in results.sheets + results.references:
            self._lines[sheet.station] += sheet.lines
        all_lines = (line for lines in self._lines.values() for line in lines)
        self._other_channel = lines_on_other_channels(rules, all_lines, set(self._lines))

    def lost(self, station: str) -> list[Line]:
        own = (line for line in self._lines[station] if not line.sheet.is_reference)
        return [line for line in own if line.reason and line.verdict not in COUNTING and not line.qso.mark]

    def shown(self, line: Line) -> LostQso:
        assert line.reason
        theirs = line.partner or self._other_channel.get(line)
        nearest = [] if theirs or line.station == line.sheet.station else nearest_lines(self._lines[line.station], line)
        return LostQso(
            line.sheet.submission.receipt,
            line.qso.line,
            self._quote(line),
            line.reason,
            self._quote(theirs) if theirs else "",
            [self._quote(each) for each in nearest],
            can_count(line),
        )
