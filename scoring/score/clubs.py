"""The club table of one edition."""

from collections import defaultdict
from collections.abc import Iterable

from scoring.entries.results import ClubResult, Entry
from scoring.rules.schema import Clubs, Rules
from scoring.score.standings import percent, places


def exact_sum(values: Iterable[float]) -> float:
    """Adds two-decimal figures in hundredths, so that equal sums are equal."""
    return sum(round(100 * value) for value in values) / 100


def ranked_clubs(clubs: list[ClubResult]) -> list[ClubResult]:
    """Sorts clubs by score, and gives them their places."""
    clubs = sorted(clubs, key=lambda club: (-club.score, club.club))
    for club, place in zip(clubs, places([club.score for club in clubs]), strict=True):
        club.place = place
    return clubs


def club_table(rules: Rules, entries: list[Entry]) -> list[ClubResult]:
    """Ranks the clubs that meet the contest's conditions."""
    rule = rules.clubs
    if not rule:
        return []
    reference = next((entry for entry in entries if entry.category == rule.reference_category and entry.place), None)
    members: dict[str, list[Entry]] = defaultdict(list)
    for entry in entries:
        if entry.member and entry.member.club:
            members[entry.member.club].append(entry)
    table = []
    for club, own in members.items():
        brought = [(entry.call, _contribution(rules, rule, entry, reference)) for entry in own if entry.place]
        exempt = not rule.needs_club_station or club.upper() in map(str.upper, rule.without_club_station)
        has_club_station = any(_is_club_station(rules, entry) for entry in own)
        if brought and len(brought) >= rule.min_entries and (exempt or has_club_station):
            best = sorted(brought, key=lambda each: (-each[1], each[0]))[: rule.best]
            table.append(ClubResult(club, 0, exact_sum(value for _, value in best), best))
    return ranked_clubs(table)


def _is_club_station(rules: Rules, entry: Entry) -> bool:
    """Goes by the roster, or by the entry's category where the roster does not say."""
    if entry.member and entry.member.club_station is not None:
        return entry.member.club_station
    category = rules.category(entry.category)
    return bool(category and (category.club_stations or category.operators == "multi"))


def _contribution(rules: Rules, rule: Clubs, entry: Entry, reference: Entry | None) -> float:
    if entry.percent is None:
        return entry.score
    category = rules.category(entry.category)
    if rule.single_mode == "percent" or not (category and category.modes and reference):
        return entry.percent
    all_periods = min(100.0, percent(entry.all_periods_score, reference.score))
    return max(all_periods, entry.percent) if rule.single_mode == "better" else all_periods
