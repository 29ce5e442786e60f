"""The tables of an edition's results and of a year's, in words and figures. Pages and bulletins both show these."""

import datetime as dt
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial
from graphlib import TopologicalSorter
from itertools import groupby, pairwise
from operator import attrgetter
from typing import Any, Literal, NamedTuple

from msgspec import Struct

from robot.reports.entrant.phrases import category_name, edition_labels, figure
from robot.reports.entrant.publication import Correction
from robot.reports.plain_rules.standings import club_rule
from robot.reports.plain_rules.voice import Voice
from robot.text.tables import cell_text
from robot.text.words import Words
from scoring.rules.schema import Rules
from scoring.season.awards import CLUBS, PARTICIPATION
from scoring.season.summary import Row, Summary
from scoring.season.table import SeasonClub, SeasonEntry, SeasonTable

_MOST_PARTS_IN_FULL = 3
"""Of a score with more periods or bands, each has one column for all its figures."""


class PastEdition(Struct, frozen=True):
    """An edition with published results."""

    rules: Rules
    summary: Summary
    official: bool
    corrections: Sequence[Correction] = ()


class PastYear(Struct, frozen=True):
    """A year's table of published editions."""

    rules: Rules
    year: int
    table: SeasonTable
    final: bool
    corrections: Sequence[Correction] = ()


class Heading(NamedTuple):
    """A column, after those of the place and the call."""

    text: str
    kind: Literal["figure", "score", "text", "list"] = "figure"
    """The items of a list are on lines of their own."""
    room: Literal["", "spare", "minor", "detail"] = ""
    """A tablet leaves out the details, a phone also what is minor, and the narrowest phone what is spare."""
    over: str = ""
    """The period or band that it is about."""
    day: dt.date | None = None
    """The edition that it is about."""


class Placing(Struct):
    """A row."""

    place: int | None
    call: str
    holder: str
    """The home call, or the club, whose name is on its files."""
    cells: list[str]
    remark: str = ""
    struck: frozenset[int] = frozenset()
    """The cells that do not count."""


class ResultTable(Struct):
    """One category, or a table of clubs."""

    category: str | None
    title: str
    headings: list[Heading]
    rows: list[Placing]
    rule: str = ""
    notes: Sequence[str] = ()

    @property
    def of_clubs(self) -> bool:
        return self.category in (CLUBS, PARTICIPATION)

    @property
    def spans(self) -> list[tuple[Heading, int]]:
        """The first heading of each run that is about one period, with the run's length. Empty without periods."""
        runs = [list(run) for _, run in groupby(self.headings, lambda each: each.over or object())]
        return [(run[0], len(run)) for run in runs] if any(each.over for each in self.headings) else []


class RowFigure(NamedTuple):
    """One thing that is told of every entry, in a table and in a CSV file."""

    name: str
    """Its heading is the wording `site.column_<name>`."""
    of: Callable[[Row], Any]
    part: str = ""


def detail_figures(rules: Rules, rows: Sequence[Row]) -> list[RowFigure]:
    """Lists what shows how these entries' scores are made: each part's figures, the best distance, the faulty QSOs."""
    others = [RowFigure(name, _detail(name)) for name in ("locator", "best_km", "faulty")]
    return _part_figures(rules, rows) + [each for each in others if any(each.of(row) is not None for row in rows)]


def _detail(name: str) -> Callable[[Row], Any]:
    return lambda row: getattr(row.details, name) if row.details else None


def _part_figures(rules: Rules, rows: Sequence[Row]) -> list[RowFigure]:
    scores = [row.details.parts for row in rows if row.details]
    # Each entry has its parts in the contest's order, but maybe none has them all.
    labels: TopologicalSorter[str] = TopologicalSorter({part.label: () for parts in scores for part in parts})
    for earlier, later in (pair for parts in scores for pair in pairwise(parts)):
        labels.add(later.label, earlier.label)
    factors = ["penalties"] * any(part.penalties for parts in scores for part in parts)
    factors += ["multipliers"] * rules.has_multipliers

    def of_part(label: str, name: str) -> RowFigure:
        def value(row: Row) -> int | None:
            parts = row.details.parts if row.details else ()
            return next((getattr(part, name) for part in parts if part.label == label), None)

        return RowFigure(f"part_{name}", value, label)

    order = list(labels.static_order())
    # A score in one part has the columns of its QSOs and its score already.
    names = ["qsos", "points", *factors, "score"] if len(order) > 1 else ["points", *factors] * bool(factors)
    return [of_part(label, name) for label in order for name in names]


def edition_tables(w: Words, edition: PastEdition) -> list[ResultTable]:
    """Makes a table for each category, and the club table. Check logs are in none."""
    rules, summary = edition.rules, edition.summary
    categories: dict[str | None, list[Row]] = {}
    for row in summary.entries:
        if row.status != "checklog":
            categories.setdefault(row.category, []).append(row)
    tables = [_category_table(w, rules, category, rows) for category, rows in categories.items()]
    return [*tables, clubs] if (clubs := _club_table(w, rules, summary)) else tables


def edition_notices(w: Words, edition: PastEdition) -> list[str]:
    """Says what a reader must know first: that the results came from a table, and when they were corrected."""
    notices = [w("site.from_table")] * edition.summary.from_table
    return notices + [_correction(w, "site.corrected", each) for each in edition.corrections]


def edition_legend(w: Words, edition: PastEdition) -> str:
    """Explains the columns that do not explain themselves."""
    rules, rows = edition.rules, edition.summary.entries
    legend = [w("report.claimed_means")] * any(row.claimed for row in rows)
    if any(row.details for row in rows):
        legend.append(w("rules.faulty", faults=Voice(rules, w).verdicts(rules.review.faulty) or "-"))
    if rules.score.tie_breaks:
        order = w("rules.and_then").join(w(f"rules.tie_break_{each}") for each in rules.score.tie_breaks)
        legend.append(w("rules.tie_breaks", order=order))
    return " ".join(legend + [w("site.percent_means")] * rules.score.percent)


def check_logs(summary: Summary) -> list[Row]:
    """Lists a row for each station that has a check log, by call."""
    return sorted(
        {row.station: row for row in summary.entries if row.status == "checklog"}.values(), key=attrgetter("call")
    )


def _category_table(w: Words, rules: Rules, category: str | None, rows: list[Row]) -> ResultTable:
    columns: list[tuple[Heading, list[str]]] = []

    def add(heading: Heading, of: Callable[[Row], Any]) -> None:
        """Adds a column, unless it is empty. A table that was entered has zeros for what it did not give."""
        values = list(map(of, rows))
        if heading.kind == "score" or any(values) or any(isinstance(each, float) for each in values):
            columns.append(
                (heading, [cell_text(each) if heading.kind == "text" else figure(w, each) for each in values])
            )

    if rules.clubs:
        add(Heading(w("site.column_club"), "text", "minor"), attrgetter("club"))
    add(Heading(w("site.column_locator"), "text", "minor"), _detail("locator"))
    add(Heading(w("site.column_qsos"), room="minor"), attrgetter("qsos"))
    add(Heading(w("site.column_counted"), room="spare"), attrgetter("counted"))
    add(Heading(w("site.heading_faulty"), room="minor"), _detail("faulty"))
    figures = (each for each in _part_figures(rules, rows) if each.name != "part_score")
    parts, notes = {part: list(own) for part, own in groupby(figures, attrgetter("part"))}, []
    for part, own in parts.items():
        if len(parts) > _MOST_PARTS_IN_FULL:
            add(Heading(part, room="detail"), partial(_in_one_cell, own))
            notes = [w("site.in_one_cell", names=" / ".join(w(f"site.column_{each.name}") for each in own))]
        else:
            for each in own:
                add(Heading(w(f"site.heading_{each.name}"), room="detail", over=part), each.of)
    add(Heading(w("site.heading_best_km")), _detail("best_km"))
    add(Heading(w("site.column_claimed"), room="minor"), attrgetter("claimed"))
    add(Heading(w("site.column_score"), "score"), attrgetter("score"))
    add(Heading("%"), attrgetter("percent"))
    placings = [
        Placing(
            row.place, cell_text(row.call), row.station, cells, "" if row.place else w(f"judging.status_{row.status}")
        )
        for row, *cells in zip(rows, *(cells for _, cells in columns), strict=True)
    ]
    return ResultTable(
        category, category_name(w, rules, category), [heading for heading, _ in columns], placings, "", notes
    )


def _in_one_cell(figures: list[RowFigure], row: Row) -> str:
    return "/".join(str(value) for each in figures if (value := each.of(row)) is not None)


def _club_table(w: Words, rules: Rules, summary: Summary) -> ResultTable | None:
    notes = [*_other_figures(w, rules, summary), *_clubs_without_place(w, rules, summary)]
    if not summary.clubs and not notes:
        return None
    has_stations = any(club.stations for club in summary.clubs)
    headings = [Heading(w("site.club_stations"), "list")] * has_stations + [Heading(w("site.column_score"), "score")]
    rows = []
    for club in summary.clubs:
        stations = "\n".join(f"{cell_text(call)} {figure(w, brought)}" for call, brought in club.stations)
        rows.append(
            Placing(club.place, cell_text(club.club), club.club, [stations] * has_stations + [figure(w, club.score)])
        )
    sentences = club_rule(rules, rules.clubs, Voice(rules, w)) if rules.clubs else ()
    rule = " ".join(each if isinstance(each, str) else each.text for each in sentences)
    return ResultTable(CLUBS, w("site.clubs"), headings, rows, rule, notes)


def _other_figures(w: Words, rules: Rules, summary: Summary) -> Iterator[str]:
    """Says why a single-mode entry brings its club another figure than its own."""
    ranked = [row for row in summary.entries if row.place]
    category = rules.clubs.reference_category if rules.clubs else ""
    winner = next((row for row in ranked if row.category == category), None)
    for call, brought in (station for club in summary.clubs for station in club.stations):
        own = [row for row in ranked if row.call == call]
        if winner and own and own[0].details and all(row.percent not in (None, brought) for row in own):
            yield w(
                "site.club_other_figure",
                call=cell_text(call),
                brought=figure(w, brought),
                percent=figure(w, own[0].percent),
                score=own[0].details.all_periods_score,
                best=winner.score,
                category=category,
            )


def _clubs_without_place(w: Words, rules: Rules, summary: Summary) -> Iterator[str]:
    """Says which condition each club misses that has a log and no place. A table that was entered does not tell."""
    if not rules.clubs or summary.from_table:
        return
    ranked = Counter(row.club for row in summary.entries if row.place)
    needed = max(rules.clubs.min_entries, 1)
    left_out = sorted({row.club for row in summary.entries if row.club} - {club.club for club in summary.clubs})
    if few := [f"{cell_text(club)} ({ranked[club]})" for club in left_out if ranked[club] < needed]:
        yield w("site.clubs_too_few", needed=needed, clubs=", ".join(few))
    if others := [cell_text(club) for club in left_out if ranked[club] >= needed]:
        yield w("site.clubs_without_station", clubs=", ".join(others))


def year_tables(w: Words, year: PastYear) -> list[ResultTable]:
    """Makes a table for each category, and those of the clubs, with a column for each edition."""
    rules, table = year.rules, year.table
    labels = zip(edition_labels(w, table.dates), table.dates, strict=True)
    headings = [Heading(w("report.total"), "score"), *(Heading(label, day=day) for label, day in labels)]

    def placings(entries: Iterable[SeasonEntry | SeasonClub]) -> list[Placing]:
        return [_year_placing(w, table.dates, entry) for entry in entries]

    tables = [
        ResultTable(category, category_name(w, rules, category), headings, placings(entries))
        for category, entries in groupby(table.entries, attrgetter("category"))
    ]
    if table.clubs:
        tables.append(ResultTable(CLUBS, w("site.clubs"), headings, placings(table.clubs), w("site.season_clubs")))
    if table.participation and rules.season:
        rule = w("site.participation_rule", share=rules.season.participation_share)
        left_out = ", ".join(map(w.day, table.from_tables))
        notes = [w("site.participation_without", days=left_out)] * bool(left_out)
        tables.append(
            ResultTable(PARTICIPATION, w("site.participation"), headings, placings(table.participation), rule, notes)
        )
    return tables


def year_notices(w: Words, year: PastYear) -> list[str]:
    """Says how the year is summed, and which of its editions were corrected."""
    notices = [w("site.season_best", best=year.rules.season.best)] if year.rules.season else []
    return notices + [_correction(w, "site.corrected_edition", each) for each in year.corrections]


def _year_placing(w: Words, dates: list[dt.date], entry: SeasonEntry | SeasonClub) -> Placing:
    figures = {each.date: each for each in entry.figures}
    cells = [figure(w, entry.score), *(figure(w, figures[day].value) if day in figures else "" for day in dates)]
    struck = frozenset(at for at, day in enumerate(dates, 1) if day in figures and not figures[day].counts)
    if isinstance(entry, SeasonClub):
        return Placing(entry.place, cell_text(entry.club), entry.club, cells)
    earlier = ", ".join(call for call in entry.stations if call != entry.call)
    remark = cell_text(w("site.earlier_call", calls=earlier)) if earlier else ""
    return Placing(entry.place, cell_text(entry.call), entry.call, cells, remark, struck)


def _correction(w: Words, key: str, correction: Correction) -> str:
    calls = cell_text(", ".join(correction.calls))
    return w(key, edition=w.day(correction.edition), day=w.day(correction.made), calls=calls)
