"""The whole judging, step by step. Results are a pure function of these arguments."""

import gc
import threading
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager

from scoring.crosscheck.steps import cross_check, decided_lines
from scoring.crosscheck.thresholds import find_presence, void_own_club, void_rare_stations, void_stations_without_log
from scoring.entries.admission import make_entries
from scoring.entries.decisions import Decision
from scoring.entries.results import Entry, Results, Sheet, Submission
from scoring.entries.roster import Roster
from scoring.entries.sheets import new_sheet, reference_sheets, standing_sheets
from scoring.rules.edition import Edition
from scoring.score.clubs import club_table
from scoring.score.scorer import Scorer
from scoring.score.standings import apply_conditions, rank


def judge(
    edition: Edition,
    submissions: Iterable[Submission],
    roster: Roster | None = None,
    decisions: Sequence[Decision] = (),
    *,
    references: Iterable[Submission] = (),
) -> Results:
    """Cross-checks, scores and ranks an edition's logs. The `references` only confirm and refute their QSOs."""
    rules, roster = edition.rules, roster or Roster()
    with collector_paused():
        sheets = standing_sheets(edition, submissions, decisions)
        entries = make_entries(edition, sheets, roster, decisions)
        borrowed = reference_sheets(edition, references, sheets)
        cross_check(edition, sheets + borrowed, decisions)
        presence = find_presence(rules, sheets)
        void_stations_without_log(rules, sheets)
        void_rare_stations(rules, sheets, presence)
        void_own_club(edition, sheets, presence, roster)
        scorer = Scorer(edition, sheets, presence)
        for entry in entries:
            scorer.score(entry)
        apply_conditions(rules, entries, scorer.calls.of)
        rank(rules, entries)
    clubs, lapsed = club_table(rules, entries), _lapsed(sheets, decisions)
    return Results(edition, entries, clubs, presence, lapsed, borrowed, roster, decisions)


def claim_entries(
    edition: Edition,
    submissions: Iterable[Submission],
    roster: Roster | None = None,
    decisions: Sequence[Decision] = (),
) -> list[Entry]:
    """Enters and scores one station's logs as `judge` would if every QSO were confirmed. No entry gets a place.

    A submission that is in no entry's sheets is superseded.
    """
    sheets = standing_sheets(edition, submissions, decisions)
    entries = make_entries(edition, sheets, roster or Roster(), decisions)
    scorer = _score_as_confirmed(edition, entries, decisions)
    apply_conditions(edition.rules, entries, scorer.calls.of, more_may_come=True)
    return entries


def claim(edition: Edition, submissions: Sequence[Submission], category: str | None) -> Entry:
    """Scores logs in a given category, as if every QSO in them were confirmed."""
    sheets = [new_sheet(edition.rules, submission) for submission in submissions]
    entry = Entry(sheets[0].log.call, sheets[0].station, category, "ranked", sheets)
    _score_as_confirmed(edition, [entry], ())
    return entry


def claim_of(edition: Edition, entry: Entry) -> Entry:
    """Scores a judged entry's logs as they were sent, as if every QSO in them were confirmed."""
    return claim(edition, [sheet.submission for sheet in entry.sheets], entry.category)


def _score_as_confirmed(edition: Edition, entries: list[Entry], decisions: Sequence[Decision]) -> Scorer:
    sheets = [sheet for entry in entries for sheet in entry.sheets]
    cross_check(edition, sheets, decisions)
    scorer = Scorer(edition, sheets, None)
    for entry in entries:
        for line in entry.lines:
            if line.verdict == "unverified":
                line.verdict = "ok"
        scorer.score(entry)
    return scorer


def _lapsed(sheets: list[Sheet], decisions: Sequence[Decision]) -> list[Decision]:
    """Returns the decisions that fit no standing log or line."""
    applied = {(each.station, each.value) for each in decided_lines(sheets, decisions).values()}

    def fits(decision: Decision) -> bool:
        if decision.action in ("restore", "void"):
            return (decision.station, decision.value) in applied
        return any(sheet.is_under(decision) for sheet in sheets)

    return [decision for decision in decisions if not fits(decision)]


@contextmanager
def collector_paused(*, among_threads: bool = False) -> Iterator[None]:
    """Turns the garbage collector off meanwhile. Unless told so, it does not where another thread could be affected.

    Judging makes millions of objects that all stay alive, and looking for garbage among them doubles its time.
    """
    pause = gc.isenabled() and (among_threads or threading.active_count() == 1)
    if pause:
        gc.disable()
    try:
        yield
    finally:
        if pause:
            gc.enable()
