"""Mails each entrant the report on their result."""

from collections import defaultdict
from collections.abc import Iterable
from functools import cached_property
from typing import NamedTuple

from msgspec.structs import replace

from robot.actions.buttons import Buttons
from robot.actions.choice import Choice
from robot.club.context import Context
from robot.editions.moves import Move, moves
from robot.editions.owners import correspondent
from robot.editions.published import published_results
from robot.editions.runs import latest_run, summary_of
from robot.editions.schedule import appeals_end, publication
from robot.outbox.queue import Priority, enqueue
from robot.reports.entrant import Reports
from robot.reports.letters import Letter
from robot.store.tables import EditionRow, SubmissionRow
from robot.text.style import Style
from scoring.common.messages import Message, warning
from scoring.entries.results import Entry
from scoring.radio.calls import home_call
from scoring.season.summary import Row

WHILE_HELD = " (held)"
"""Marks a report that could not go to the log's sender, who is owed one when the log is released."""
_STATIONS_A_TRANSACTION = 50
_REASONS_TOLD = 10


class _Report(NamedTuple):
    station: str
    told_what: str
    letters: dict[str, Letter]
    """By address."""


def send_owed_reports(context: Context, edition: EditionRow) -> list[str]:
    """Queues a report for each station that has had none, or whose result differs from its last. Returns them."""
    run, writer, mailed = latest_run(context, edition), _Writer(context, edition), []
    stations = list(writer.entries)
    for start in range(0, len(stations), _STATIONS_A_TRANSACTION):
        reports = list(filter(None, map(writer.report, stations[start : start + _STATIONS_A_TRANSACTION])))
        with context.store.transaction():
            # Another process may have sent some while these were written.
            told = context.store.outbox.last_told("report", edition.id)
            for station, told_what, letters in reports:
                if told.get(station) != told_what:
                    for address, letter in letters.items():
                        enqueue(
                            context,
                            letter,
                            address,
                            Priority.BULK,
                            edition=edition,
                            station=station,
                            told_what=told_what,
                        )
                    mailed.append(station)
    with context.store.transaction():
        if latest_run(context, edition) is run:
            edition.reports_due = None
    return mailed


class _Writer:
    def __init__(self, context: Context, edition: EditionRow) -> None:
        self._context = context
        self._edition = edition
        self._results = published_results(context, edition)
        self._told = context.store.outbox.last_told("report", edition.id)
        self._logs = {log.id: log for log in context.store.submissions.of_edition(edition)}
        self._reports: dict[Style, Reports] = {}
        self._moves: dict[int, list[Move]] = {}
        self.entries: dict[str, list[Entry]] = defaultdict(list)
        for entry in self._results.entries:
            self.entries[entry.station].append(entry)

    def report(self, station: str) -> _Report | None:
        """Writes a station's report, unless it has had this one or has no address."""
        context, entries = self._context, self.entries[station]
        logs = [self._logs[sheet.submission.receipt] for entry in entries for sheet in entry.sheets]
        result = result_in_brief(entries)
        told_what = result + WHILE_HELD if any(log.status == "held" for log in logs) else result
        by_address = {correspondent(context, self._edition, log): log for log in logs}
        by_address.pop("", None)
        if not by_address or self._told.get(station) == told_what:
            return None
        former = self._told.get(station, result).removesuffix(WHILE_HELD)
        why = self._why(station, former) if former != result else None
        return _Report(station, told_what, {to: self._letter(log, to, why) for to, log in sorted(by_address.items())})

    def _letter(self, log: SubmissionRow, address: str, why: list[Message] | None) -> Letter:
        context, style = self._context, self._context.style_for(log.call)
        if style not in self._reports:
            self._reports[style] = Reports(self._results, style)
        stage = replace(publication(context, self._edition, why is not None), why=tuple(why or ()))
        # With the window's last day in it, a press shows after a restore which window entrants were given.
        appeal = Choice("appeal", log.id, day=appeals_end(context, self._edition).date())
        button = Buttons(context, address, style.languages[0]).make(appeal)
        return self._reports[style].letter(log.station, stage, appeal_button=button)

    def _why(self, station: str, former: str) -> list[Message]:
        """Says what has changed for a station since the run that it was last told of."""
        runs = self._context.store.editions.runs(self._edition)
        index = next((index for index, told in enumerate(self._results_by_run) if told.get(station) == former), None)
        if index is None:
            return []
        if index not in self._moves:
            self._moves[index] = moves(runs[index], runs[0])
        reasons = []
        for move in self._moves[index]:
            if home_call(move.call) == station:
                is_indirect = move.why[0].code == "move.others_moved"
                reasons += [_rivals_who_moved(move, self._moves[index])] if is_indirect else move.why
        return reasons[:_REASONS_TOLD]

    @cached_property
    def _results_by_run(self) -> list[dict[str, str]]:
        """Each station's result in each run, the newest first."""
        told = []
        for run in self._context.store.editions.runs(self._edition):
            rows = defaultdict(list)
            for row in summary_of(run).entries:
                rows[row.station].append(row)
            told.append({station: result_in_brief(own) for station, own in rows.items()})
        return told


def _rivals_who_moved(move: Move, all_moves: list[Move]) -> Message:
    category = move.after and move.after.category
    calls = [
        other.call
        for other in all_moves
        if other.why[0].code != "move.others_moved"
        and any(standing and standing.category == category for standing in (other.before, other.after))
    ]
    return warning("move.these_moved", calls=", ".join(calls[:_REASONS_TOLD])) if calls else move.why[0]


def result_in_brief(entries: Iterable[Entry | Row]) -> str:
    """Writes a station's result so that two can be compared. The outbox stores these: keep the form."""
    return "; ".join(f"{each.category} {each.status} {each.place} {each.score} {each.percent}" for each in entries)
