"""What is kept of an edition's results for the year's table and the awards.

Summaries are stored as JSON for ever: never rename a field, and give every new one a default.
"""

import datetime as dt

from msgspec import Struct

from scoring.entries.results import COUNTING, ClubResult, Entry, Results, Status
from scoring.judgement import claim_of
from scoring.radio.locators import is_locator
from scoring.rules.schema import Rules
from scoring.score.standings import faulty_share
from scoring.score.tallies import scored_lines


class PartScore(Struct, frozen=True):
    """The figures of one period or band of a score."""

    label: str
    qsos: int
    points: int
    penalties: int
    multipliers: int | None
    score: int


class ScoreDetails(Struct, frozen=True):
    """How an entry's score is made."""

    parts: tuple[PartScore, ...] = ()
    faulty: float = 0.0
    """The percentage of its QSOs that are faulty."""
    all_periods_score: int = 0
    locator: str | None = None
    best_km: int | None = None


class Row(Struct, frozen=True):
    """One entry."""

    call: str
    station: str
    category: str | None = None
    status: Status = "ranked"
    place: int | None = None
    score: int = 0
    percent: float | None = None
    claimed: int = 0
    """The score by the entry's own logs alone."""
    qsos: int = 0
    """The lines in the category's modes and bands."""
    counted: int = 0
    """Those of them that count."""
    name: str = ""
    club: str = ""
    """As the roster had it on the day."""
    member: bool = False
    heard_in: int = 0
    """The number of logs in which the station appears, in its best period."""
    details: ScoreDetails | None = None
    """None in a table that was entered, and in a summary that release 1.1 or an earlier one stored."""


class Summary(Struct, frozen=True):
    """One edition's entries and clubs, without their lines."""

    date: dt.date
    entries: list[Row] = []
    """By category, then by place."""
    clubs: list[ClubResult] = []
    from_table: bool = False
    """Whether it was entered from a published table, and so has no logs."""


def summarise(results: Results) -> Summary:
    """Returns what is kept of an edition's results."""
    return Summary(results.edition.date, [_row(results, entry) for entry in results.entries], results.clubs)


def _row(results: Results, entry: Entry) -> Row:
    member, lines = entry.member, scored_lines(results.edition.rules, entry)
    names = (member.name if member else "", *(sheet.log.header.name for sheet in entry.sheets))
    return Row(
        call=entry.call,
        station=entry.station,
        category=entry.category,
        status=entry.status,
        place=entry.place,
        score=entry.score,
        percent=entry.percent,
        claimed=claim_of(results.edition, entry).score,
        qsos=len(lines),
        counted=sum(line.verdict in COUNTING for line in lines),
        name=next(filter(None, names), ""),
        club=member.club if member else "",
        member=bool(member and member.member),
        heard_in=max(counts.get(entry.station, 0) for counts in results.presence.log_count),
        details=details_of(results.edition.rules, entry),
    )


def details_of(rules: Rules, entry: Entry) -> ScoreDetails:
    """Returns what the standings show of a judged entry beside its score."""
    locator = entry.sheets[0].own_locator(rules) if rules.field_index("locator") is not None else ""
    distances = (line.km for line in scored_lines(rules, entry) if line.verdict in COUNTING)
    return ScoreDetails(
        parts=tuple(
            PartScore(each.label, each.qsos, each.points, each.penalties, each.multipliers, each.score)
            for each in entry.tallies
        ),
        faulty=faulty_share(rules, entry).percent,
        all_periods_score=entry.all_periods_score,
        locator=locator if is_locator(locator, rules.locator_length) else None,
        best_km=(max(distances, default=0) or None) if locator else None,
    )
