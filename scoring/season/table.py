"""The year's table, from the summaries of its editions."""

import datetime as dt
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence

from msgspec import Struct

from scoring.entries.roster import Roster
from scoring.rules.schema import Rules, Season
from scoring.score.clubs import exact_sum
from scoring.score.standings import places
from scoring.season.summary import Row, Summary


class Figure(Struct, frozen=True):
    """What one edition brings."""

    date: dt.date
    value: float
    place: int | None = None
    counts: bool = True
    """False where it is not among the best that are summed."""


class SeasonEntry(Struct):
    """A station's year in one category."""

    call: str
    """The home call on the day of the last edition."""
    category: str
    place: int
    score: float
    figures: list[Figure]
    stations: tuple[str, ...] = ()
    """Every home call that it used."""
    name: str = ""


class SeasonClub(Struct):
    """A club's year."""

    club: str
    place: int
    score: float
    figures: list[Figure]


class SeasonTable(Struct):
    """The year's standings of stations, of clubs, and of clubs by their participants."""

    dates: list[dt.date]
    entries: list[SeasonEntry]
    """By category, then by place."""
    clubs: list[SeasonClub]
    participation: list[SeasonClub]
    from_tables: list[dt.date] = []
    """The editions that were entered from a table, and so are left out of `participation`."""


def season_table(rules: Rules, summaries: Iterable[Summary], roster: Roster) -> SeasonTable:
    """Makes the year's table from one summary of each edition. A figure is a percentage where the contest has them."""
    season = rules.season or Season()
    editions = sorted(summaries, key=lambda summary: summary.date)
    clubs = [(club.club, Figure(each.date, club.score, club.place)) for each in editions for club in each.clubs]
    share = season.participation_share
    turnout = [figure for each in editions if share and not each.from_table for figure in _turnout(each, share)]
    entries = _entries(rules, season.best, editions, roster)
    dates, from_tables = [each.date for each in editions], [each.date for each in editions if each.from_table]
    return SeasonTable(dates, entries, _club_table(clubs), _club_table(turnout), from_tables)


def _entries(rules: Rules, best: int, editions: Sequence[Summary], roster: Roster) -> list[SeasonEntry]:
    rows: dict[str, dict[str, dict[dt.date, Row]]] = {category.id: {} for category in rules.categories}
    for index, summary in enumerate(editions):
        for row in sorted(summary.entries, key=lambda row: -row.score):
            if row.status == "ranked" and row.category:
                # Step by step, so that a call given up and issued again stays with each holder for their own months.
                call = row.station
                for later in editions[index:]:
                    call = roster.current_call(call, later.date)
                rows.setdefault(row.category, {}).setdefault(call, {}).setdefault(summary.date, row)
    table = []
    for category, stations in rows.items():
        rivals = [_entry(call, category, months, best) for call, months in stations.items()]
        rivals.sort(key=lambda entry: (-entry.score, entry.call))
        for entry, place in zip(rivals, places([entry.score for entry in rivals]), strict=True):
            entry.place = place
        table += rivals
    return table


def _entry(call: str, category: str, months: dict[dt.date, Row], best: int) -> SeasonEntry:
    values = {day: row.score if row.percent is None else row.percent for day, row in months.items()}
    summed = sorted(values, key=lambda day: -values[day])[:best]
    figures = [Figure(day, values[day], row.place, day in summed) for day, row in months.items()]
    stations = tuple(dict.fromkeys(row.station for row in months.values()))
    name = next((row.name for row in reversed(months.values()) if row.name), "")
    return SeasonEntry(call, category, 0, _total(figures), figures, stations, name)


def _turnout(summary: Summary, share: int) -> list[tuple[str, Figure]]:
    """Gives a point for each station of a club that sent a log and is in enough of all the logs received."""
    stations = {row.station: row for row in summary.entries}
    clubs = Counter(row.club for row in stations.values() if row.club and 100 * row.heard_in >= share * len(stations))
    return [(club, Figure(summary.date, points)) for club, points in clubs.items()]


def _club_table(brought: Iterable[tuple[str, Figure]]) -> list[SeasonClub]:
    figures: dict[str, list[Figure]] = defaultdict(list)
    for club, figure in brought:
        figures[club].append(figure)
    totals = {club: _total(own) for club, own in figures.items()}
    order = sorted(totals, key=lambda club: (-totals[club], club))
    ranks = places([totals[club] for club in order])
    return [SeasonClub(club, place, totals[club], figures[club]) for club, place in zip(order, ranks, strict=True)]


def _total(figures: list[Figure]) -> float:
    """Points stay whole numbers, and percentages add up exactly."""
    values = [figure.value for figure in figures if figure.counts]
    return sum(values) if all(isinstance(value, int) for value in values) else exact_sum(values)
