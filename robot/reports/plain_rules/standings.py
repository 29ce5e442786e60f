"""Who gets a place and an award, and what the committee is shown."""

from robot.reports.plain_rules.voice import Telling, Voice, listed, pairs
from scoring.rules.schema import Clubs, Rules


def standings(rules: Rules, say: Voice) -> Telling:
    """Describes the conditions for a place, the club table and the year's table."""
    rule = rules.conditions
    if tie_breaks := rules.score.tie_breaks:
        yield say("tie_breaks", order=say("and_then").join(say(f"tie_break_{each}") for each in tie_breaks))
    else:
        yield say("places")
    yield say("faulty", faults=say.verdicts(rules.review.faulty) or "-")
    yield say.choice("conditions.abroad")
    if rule.compulsory_station:
        yield say("compulsory_station", call=rule.compulsory_station)
    if rule.min_qsos:
        yield say("min_qsos", counts=pairs(rule.min_qsos.items()))
    if rule.min_home_qsos:
        yield say("min_home_qsos", count=rule.min_home_qsos)
    if rule.club_stations_are_multi:
        yield say("club_stations_are_multi")
    if rules.clubs:
        yield from club_rule(rules, rules.clubs, say)
    if rules.season:
        yield say("season", best=rules.season.best)
        if rules.clubs:
            yield say("season_clubs")
        if rules.season.participation_share:
            yield say("participation_award", share=rules.season.participation_share)


def review(rules: Rules, say: Voice) -> Telling:
    """Lists what the committee is shown."""
    rule = rules.review
    yield say("clock_minutes", minutes=rule.clock_minutes)
    if rule.max_faulty_share:
        yield say("max_faulty_share", share=rule.max_faulty_share)
    if rule.max_watts:
        yield say("max_watts", watts=rule.max_watts)
    if rule.max_km:
        yield say("max_km", limits=pairs((say.band(band), f"{km} km") for band, km in rule.max_km.items()))
    yield from (say(key) for key in ("iaru_region_1", "one_call_per_operator") if getattr(rule, key))


def awards(rules: Rules, say: Voice) -> Telling:
    """Describes the diplomas and the prizes."""
    rule = rules.awards
    yield say.choice("awards.basis")
    if rule.diploma_places:
        yield say("diploma_places", place=rule.diploma_places)
    yield say.choice("awards.participation")
    if rule.edition_places:
        yield say("edition_places", place=rule.edition_places)
    prize = say.choice("awards.prize")
    if rule.prize_places:
        yield say("prize_winner" if rule.prize_places == 1 else "prize_places", prize=prize, place=rule.prize_places)
    if rule.more_prize_places:
        yield say("more_prize_places", prize=prize, place=rule.more_prize_places, count=rule.more_prizes_min_ranked)
    if rule.min_logs:
        yield say("awards_min_logs", logs=rule.min_logs)
        yield say.setting("awards.winner_needs_min_logs")
    if rule.members_only:
        yield say("members_only")


def club_rule(rules: Rules, rule: Clubs, say: Voice) -> Telling:
    """Describes how the club table is made."""
    yield say("clubs", best=rule.best, entries=rule.min_entries)
    if rule.needs_club_station:
        yield say("needs_club_station")
        if rule.without_club_station:
            yield say("without_club_station", clubs=listed(rule.without_club_station))
    if rules.score.percent:
        yield say.setting("clubs.single_mode", say.choice("clubs.single_mode", category=rule.reference_category))
    else:
        yield say("club_scores")
