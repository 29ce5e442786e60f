"""Who gets a diploma or a prize, by a contest's `[awards]`."""

import datetime as dt
from collections import Counter
from collections.abc import Iterable

from msgspec import Struct
from msgspec.structs import replace

from scoring.entries.roster import Roster
from scoring.rules.schema import Awards, Rules
from scoring.season.summary import Summary
from scoring.season.table import Figure, SeasonTable

CLUBS = "CLUBS"
"""The category of an award in the club table."""
PARTICIPATION = "PARTICIPATION"
"""The category of the award for the club with the most participants."""


class Award(Struct, frozen=True):
    """A diploma, a prize, or both, for a station or a club."""

    call: str
    """For a club's award, the club."""
    station: str
    """The home call; "" for a club's award."""
    stations: tuple[str, ...] = ()
    """Every home call that it used."""
    name: str = ""
    category: str = ""
    place: int | None = None
    """None on a diploma for taking part."""
    diploma: bool = True
    prize: str = ""
    score: float = 0
    edition_places: tuple[tuple[dt.date, int], ...] = ()
    """On a year's award, the places in single editions that the diploma names."""


def edition_awards(rules: Rules, summary: Summary, roster: Roster) -> list[Award]:
    """Returns an edition's awards, if the contest gives any. Check logs and the disqualified get none."""
    if rules.awards.basis != "edition":
        return []
    field = [
        Award(row.call, row.station, (row.station,), row.name, row.category or "", row.place, score=row.score)
        for row in summary.entries
        if row.status in ("ranked", "unranked")
    ]
    field += [Award(club.club, "", category=CLUBS, place=club.place, score=club.score) for club in summary.clubs]
    return _for_members(rules.awards, _earned(rules.awards, field), roster, summary.date)


def season_awards(rules: Rules, table: SeasonTable, roster: Roster) -> list[Award]:
    """Returns the year's awards, if the contest gives them on the year."""
    rule = rules.awards
    if rule.basis != "season" or not table.dates:
        return []

    def named(figures: list[Figure]) -> tuple[tuple[dt.date, int], ...]:
        return tuple((each.date, each.place) for each in figures if each.place and each.place <= rule.edition_places)

    field = [
        Award(
            call=entry.call,
            station=entry.call,
            stations=entry.stations,
            name=entry.name,
            category=entry.category,
            place=entry.place,
            score=entry.score,
            edition_places=named(entry.figures),
        )
        for entry in table.entries
    ]
    field += [
        Award(club.club, "", category=CLUBS, place=club.place, score=club.score, edition_places=named(club.figures))
        for club in table.clubs
    ]
    turnout = [
        Award(club.club, "", category=PARTICIPATION, place=1, prize="award", score=club.score)
        for club in table.participation
        if club.place == 1
    ]
    return _for_members(rule, _earned(rule, field) + turnout, roster, table.dates[-1])


def _earned(rule: Awards, field: list[Award]) -> list[Award]:
    """Returns the awards earned by a field: everyone who competed, each with their place."""
    logs = Counter(each.category for each in field)
    ranked = Counter(each.category for each in field if each.place)
    awards = []
    for each in field:
        is_exempt = each.place == 1 and not rule.winner_needs_min_logs
        place = each.place if is_exempt or logs[each.category] >= rule.min_logs else None
        more = rule.more_prize_places if ranked[each.category] >= rule.more_prizes_min_ranked else 0
        prize = rule.prize if place and place <= max(rule.prize_places, more) else ""
        placed = bool(place and place <= rule.diploma_places)
        if placed or prize or rule.participation:
            diploma = placed or rule.participation
            awards.append(replace(each, place=place if placed or prize else None, diploma=diploma, prize=prize))
    return awards


def _for_members(rule: Awards, awards: Iterable[Award], roster: Roster, day: dt.date) -> list[Award]:
    """Keeps the awards of those who may get one.

    A place that a non-member holds is not handed down. The roster's name stands over the log's.
    """
    kept = []
    for award in awards:
        member = roster.member(award.station or award.call, day)
        # A club comes from the roster, so it is left out only where its own call is listed as no member.
        qualifies = member.member if member else not (roster and award.station)
        if qualifies or not rule.members_only:
            kept.append(replace(award, name=member.name) if member and member.name else award)
    return kept
