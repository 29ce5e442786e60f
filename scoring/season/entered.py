"""An edition's results from its published table. What the table gives stands, and the rest is worked out."""

from collections import defaultdict
from decimal import Decimal
from itertools import pairwise

from msgspec import Struct
from msgspec.structs import replace

from scoring.common.messages import InputError, Message, message
from scoring.entries.results import ClubResult, Entry, Presence, Results
from scoring.entries.roster import Member, Roster
from scoring.formats.cell_rows import columns_read, quoted
from scoring.formats.tags import bare
from scoring.radio.calls import home_call
from scoring.rules.edition import Edition
from scoring.rules.schema import Rules
from scoring.score.clubs import club_table
from scoring.score.standings import percent, places, rank
from scoring.season.published_table import ListedEntry, PublishedTable, read_published_table
from scoring.season.summary import Row, Summary
from scoring.season.table_cells import call_in, hundredths


class EnteredTable(Struct):
    summary: Summary
    notes: list[Message]
    """How the table was read, what was worked out, and what no table can give."""
    doubts: list[Message]
    """Where its figures contradict each other, or the roster."""


def enter_table(data: bytes, edition: Edition, roster: Roster) -> EnteredTable:
    """Makes an edition's summary of its table. Raises `InputError` for one that is not understood."""
    rules, table = edition.rules, read_published_table(data, edition.rules)
    entered = EnteredTable(Summary(edition.date), columns_read(table.used, table.ignored), [])
    if table.titles:
        entered.notes.append(message("table.titles", titles=quoted(table.titles)))
    listed = _once_each(rules, table.entries, entered)
    _settle_places(listed, entered)
    _settle_percents(rules, listed, entered)
    spellings = {bare(each.club): each.club for call in roster.calls if (each := roster.member(call, edition.date))}
    entries = {_entry(row, roster.member(row.call, edition.date), spellings): row for row in listed}
    ordered = list(entries)
    rank(rules, ordered)
    for entry, row in entries.items():
        entry.place, entry.percent = row.place, None if row.percent is None else hundredths(row.percent)
    order = list(dict.fromkeys((entry.category, entry.status) for entry in ordered))
    ordered.sort(key=lambda entry: (order.index((entry.category, entry.status)), entry.place or 0))
    clubs = _clubs(rules, table, ordered, spellings, entered)
    if unknown := sorted({row.call for row in listed if roster and not roster.member(row.call, edition.date)}):
        entered.doubts.append(message("table.not_in_roster", count=len(unknown), calls=", ".join(unknown)))
    if rules.season and rules.season.participation_share:
        entered.notes.append(message("table.no_participation"))
    entered.summary = Summary(edition.date, [_row(entry, entries[entry]) for entry in ordered], clubs, from_table=True)
    return entered


def results_from(edition: Edition, summary: Summary) -> Results:
    """Returns the results of an edition that has no logs. Its entries have no sheets."""
    entries = [
        Entry(
            row.call, row.station, row.category, row.status, [], score=row.score, place=row.place, percent=row.percent
        )
        for row in summary.entries
    ]
    periods = edition.rules.periods
    return Results(edition, entries, summary.clubs, Presence([{} for _ in periods], [{} for _ in periods]))


def _once_each(rules: Rules, rows: list[ListedEntry], entered: EnteredTable) -> list[ListedEntry]:
    """Leaves out a row that repeats another, as where a sheet of all follows those of the categories."""
    seen: dict[tuple[str, str | None], ListedEntry] = {}
    ranked: dict[str, ListedEntry] = {}
    for row in rows:
        first = seen.setdefault((home_call(row.call), row.category), row)
        if (first.score, first.status) != (row.score, row.status) and row.status != "checklog":
            cause = message("table.twice", call=row.call, other=first.where)
            raise InputError("table.at", where=row.where, cause=cause)
        if first is row and row.status == "ranked" and not rules.logs.per_band:
            other = ranked.setdefault(home_call(row.call), row)
            if other is not row:
                _doubt(entered, row, "two_categories", call=row.call, category=other.category or "")
    return list(seen.values())


def _doubt(entered: EnteredTable, row: ListedEntry, name: str, **values: str | int) -> None:
    entered.doubts.append(message("table.at", where=row.where, cause=message(f"table.{name}", **values)))


def _by_category(rows: list[ListedEntry]) -> list[list[ListedEntry]]:
    groups = defaultdict(list)
    for row in rows:
        if row.status == "ranked":
            groups[row.category].append(row)
    return list(groups.values())


def _figure(row: ListedEntry) -> float:
    return float(row.percent or 0) if row.score is None else row.score


def _settle_places(rows: list[ListedEntry], entered: EnteredTable) -> None:
    """Gives every ranked row a place. A row without one, among rows that have theirs, shares one or is unranked."""
    groups = _by_category(rows)
    firsts = sum(any(row.place == 1 for row in rivals) for rivals in groups)
    # Places that run on through several categories are those of an overall list.
    is_overall = firsts == 1 and sum(any(row.place for row in rivals) for rivals in groups) > 1
    worked_out = []
    for rivals in groups:
        has_places = not is_overall and any(row.place for row in rivals)
        for above, row in pairwise([rivals[0], *rivals] if has_places else []):
            row.place = row.place or (above.place if _figure(row) == _figure(above) else None)
            if not row.place:
                row.status, row.percent = "unranked", None
                _doubt(entered, row, "taken_as_unranked", call=row.call)
        rivals = sorted((row for row in rivals if row.status == "ranked"), key=lambda row: -_figure(row))
        for row, place in zip(rivals, places(list(map(_figure, rivals))), strict=True):
            if has_places and row.place != place:
                _doubt(entered, row, "other_place", call=row.call, given=row.place or 0, place=place)
            row.place = row.place if has_places else place
        if not has_places:
            worked_out.append(rivals[0].category or "")
    if any(worked_out):
        entered.notes.append(message("table.places_worked_out", categories=", ".join(worked_out)))


def _settle_percents(rules: Rules, rows: list[ListedEntry], entered: EnteredTable) -> None:
    given = [row.percent for row in rows if row.percent is not None]
    # A spreadsheet keeps a cell that shows 99.33% as 0.9933.
    scale, worked_out = 100 if given and max(given) == 1 else 1, 0
    for row in rows:
        row.percent = row.percent * scale if row.percent is not None and row.status == "ranked" else None
    for rivals in _by_category(rows) if rules.score.percent else ():
        best = max(int(row.score or 0) for row in rivals)
        for row in rivals:
            expected = Decimal(f"{percent(int(row.score or 0), best):.2f}")
            if row.percent is None:
                row.percent, worked_out = expected, worked_out + 1
            elif row.score is not None and abs(row.percent - expected) > Decimal("0.005"):
                _doubt(entered, row, "other_percent", call=row.call, given=f"{row.percent:.2f}", percent=str(expected))
    if worked_out:
        entered.notes.append(message("table.percents_worked_out", count=worked_out))
    if any(row.score is None and row.status == "ranked" for row in rows):
        entered.notes.append(message("table.no_scores"))


def _club_name(written: str, spellings: dict[str, str]) -> str:
    """Spells a club as the roster does, so that the year's table has it once. "RK Avala YU1AAA" is YU1AAA."""
    calls = [call for word in written.replace("(", " ").replace(")", " ").split() if (call := call_in(word))]
    known = (spellings.get(bare(each)) for each in (written, *calls[: len(calls) == 1]))
    return next(filter(None, known), call_in(written) or written)


def _entry(row: ListedEntry, member: Member | None, spellings: dict[str, str]) -> Entry:
    station, score = home_call(row.call), int(row.score or 0)
    if row.club is not None:
        member = replace(member or Member(station, club_station=None), club=_club_name(row.club, spellings))
    return Entry(row.call, station, row.category, row.status, [], member, score=score, all_periods_score=score)


def _clubs(
    rules: Rules, table: PublishedTable, entries: list[Entry], spellings: dict[str, str], entered: EnteredTable
) -> list[ClubResult]:
    if not rules.clubs:
        entered.notes += [message("table.contest_has_no_clubs")] if table.clubs else []
        return []
    by_percent = club_table(replace(rules, clubs=replace(rules.clubs, single_mode="percent")), entries)
    if not table.clubs:
        has_clubs = any(entry.member and entry.member.club for entry in entries)
        entered.notes.append(message("table.clubs_worked_out" if has_clubs else "table.no_clubs"))
        single_mode = (entry for entry in entries if (each := rules.category(entry.category)) and each.modes)
        if has_clubs and rules.score.percent and rules.clubs.single_mode != "percent" and any(single_mode):
            entered.notes.append(message("table.single_mode_by_percent"))
        return by_percent
    for row in table.clubs:
        row.call = _club_name(row.call, spellings)
    listed = _once_each(rules, table.clubs, entered)
    _settle_places(listed, entered)
    if unknown := [row.call for row in listed if any(spellings) and bare(row.call) not in spellings]:
        entered.doubts.append(message("table.clubs_not_in_roster", clubs=", ".join(unknown)))
    stations = {(club.club, club.score): club.stations for club in by_percent}
    clubs = [
        ClubResult(row.call, row.place, _figure(row), stations.get((row.call, _figure(row)), []))
        for row in listed
        if row.place
    ]
    return sorted(clubs, key=lambda club: (club.place, club.club))


def _row(entry: Entry, listed: ListedEntry) -> Row:
    member = entry.member or Member(entry.station)
    return Row(
        call=entry.call,
        station=entry.station,
        category=entry.category,
        status=entry.status,
        place=entry.place,
        score=entry.score,
        percent=entry.percent,
        claimed=listed.claimed,
        counted=listed.counted,
        name=member.name or listed.name,
        club=member.club,
        member=member.member,
    )
