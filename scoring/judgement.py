"""The whole judging, step by step. Results are a pure function of these arguments."""

import gc
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager

from scoring.crosscheck import cross_check, decided_lines
from scoring.crosscheck.thresholds import find_presence, void_own_club, void_rare_stations
from scoring.entries.admission import make_entries, standing_sheets
from scoring.entries.decisions import Decision
from scoring.entries.results import Entry, Results, Sheet, Submission
from scoring.entries.roster import Roster
from scoring.rules.edition import Edition
from scoring.score.clubs import club_table
from scoring.score.multipliers import Multipliers
from scoring.score.points import give_points
from scoring.score.standings import apply_conditions, rank
from scoring.score.tallies import score_entry


def judge(
    edition: Edition,
    submissions: Iterable[Submission],
    roster: Roster | None = None,
    decisions: Sequence[Decision] = (),
) -> Results:
    """Cross-checks, scores and ranks an edition's logs."""
    rules, roster = edition.rules, roster or Roster()
    with _collector_paused():
        sheets = standing_sheets(rules, submissions)
        entries = make_entries(edition, sheets, roster, decisions)
        cross_check(edition, sheets, decisions)
        presence = find_presence(rules, sheets)
        void_rare_stations(rules, sheets, presence)
        void_own_club(edition, sheets, presence, roster)
        multipliers = Multipliers(rules, sheets, presence)
        for entry in entries:
            _score(edition, entry, multipliers)
        apply_conditions(rules, entries, multipliers.call_of)
        rank(rules, entries)
    return Results(edition, entries, club_table(rules, entries), presence, _lapsed(sheets, decisions))


def claim(edition: Edition, submissions: Sequence[Submission], category: str | None) -> Entry:
    """One entry as its own logs alone would score it, if every QSO in them were confirmed."""
    rules = edition.rules
    sheets = [sheet for submission in submissions for sheet in standing_sheets(rules, [submission])]
    entry = Entry(sheets[0].log.call, sheets[0].station, category, "ranked", sheets)
    cross_check(edition, sheets, ())
    for line in entry.lines:
        if line.verdict == "unverified":
            line.verdict = "ok"
    _score(edition, entry, Multipliers(rules, sheets, None))
    return entry


def claim_of(edition: Edition, entry: Entry) -> Entry:
    return claim(edition, [sheet.submission for sheet in entry.sheets], entry.category)


def _score(edition: Edition, entry: Entry, multipliers: Multipliers) -> None:
    for sheet in entry.sheets:
        give_points(edition.rules, sheet)
    score_entry(edition.rules, entry, multipliers)


def _lapsed(sheets: list[Sheet], decisions: Sequence[Decision]) -> list[Decision]:
    applied = {(each.station, each.value) for each in decided_lines(sheets, decisions).values()}

    def fits(decision: Decision) -> bool:
        if decision.action in ("restore", "void"):
            return (decision.station, decision.value) in applied
        return any(decision.covers(sheet.station, sheet.band) for sheet in sheets)

    return [decision for decision in decisions if not fits(decision)]


@contextmanager
def _collector_paused() -> Iterator[None]:
    """Judging makes millions of objects that all stay alive; looking for garbage among them doubles its time."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()
