"""An entry's whole log, each line with its verdict, its points and the multipliers that it is the first to win."""

from typing import NamedTuple

from robot.reports.entrant.findings import Findings
from robot.reports.entrant.quotes import exchange_text, word
from robot.reports.entrant.sentences import LineWording
from scoring.entries.results import COUNTING, NO_PERIOD, Sheet
from scoring.rules.schema import Rules
from scoring.score.scorer import Scorer
from scoring.score.tallies import lines_by_part


class CheckedLine(NamedTuple):
    number: str
    """As the report gives it: the line of the file that was sent."""
    time: str
    part: str
    """The period or band in whose score it is, or else its mode."""
    call: str
    sent: str
    received: str
    verdict: str
    points: int | None
    """None outside the entry's category."""
    multipliers: str

    @property
    def counts(self) -> bool:
        return self.verdict in COUNTING


class CheckedLog(NamedTuple):
    sheets: dict[Sheet, list[CheckedLine]]
    given: int
    """The multipliers that the rules give a station without a QSO."""


def checked_log(rules: Rules, scorer: Scorer, say: LineWording, found: Findings) -> CheckedLog:
    """Lists an entry's lines in the order of its files. A score without its arithmetic comes without multipliers."""
    entry, scored = found.entry, set(found.lines)
    firsts = scorer.new_multipliers(entry) if found.parts else {}
    parts = {line: label for label, lines in lines_by_part(rules, entry.lines) for line in lines}
    sheets = {
        sheet: [
            CheckedLine(
                say.line_number(line, entry),
                say.time(line.minute, with_year=line.period == NO_PERIOD),
                parts.get(line) or say.where(line),
                word(line.qso.call),
                exchange_text(rules, line.qso.sent),
                exchange_text(rules, line.qso.received),
                line.verdict,
                line.points if line in scored else None,
                " ".join(word(name) + f"×{worth}" * (worth != 1) for name, worth in firsts.get(line, ())),
            )
            for line in sheet.lines
        ]
        for sheet in entry.sheets
    }
    won = sum(worth for names in firsts.values() for _, worth in names)
    return CheckedLog(sheets, sum(part.tally.multipliers or 0 for part in found.parts) - won)
