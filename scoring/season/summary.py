"""What is kept of an edition's results for the year's table and the awards.

Summaries are stored as JSON for ever: never rename a field, and give every new one a default.
"""

import datetime as dt

from msgspec import Struct

from scoring.entries.results import COUNTING, ClubResult, Entry, Results, Status
from scoring.judgement import claim_of
from scoring.score.tallies import scored_lines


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


class Summary(Struct, frozen=True):
    """One edition's entries and clubs, without their lines."""

    date: dt.date
    entries: list[Row] = []
    """By category, then by place."""
    clubs: list[ClubResult] = []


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
    )
