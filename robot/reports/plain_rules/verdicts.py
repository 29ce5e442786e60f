"""Which QSOs count, what they earn, and how the score is added up."""

from robot.reports.plain_rules.voice import Telling, Voice, listed, pairs
from scoring.rules.schema import Rules, Scope


def crosscheck(rules: Rules, say: Voice) -> Telling:
    """Describes which QSOs count."""
    yield say("tolerance", minutes=rules.crosscheck.tolerance_minutes)
    yield say.choice("crosscheck.modes_must_agree")
    for key in ("miscopy_costs", "compare_reports", "partners_outvote_log", "outside_segment", "local_time"):
        yield say.setting(f"crosscheck.{key}")
    yield say("dupes", scope=_scope(rules.dupes.per, say))
    if rules.dupes.again_after_minutes:
        yield say("again_after", minutes=rules.dupes.again_after_minutes)
    yield say.setting("dupes.after")
    yield from _thresholds(rules, say)


def points(rules: Rules, say: Voice) -> Telling:
    """Describes the points and the penalties."""
    rule = rules.points
    unit = say.choice("points.per_km")
    if rule.by_mode:
        modes = dict.fromkeys([*rule.by_mode, *(mode for period in rules.periods for mode in period.modes)])
        yield say("points", unit=unit, points=pairs((mode, rule.by_mode.get(mode, rule.per_qso)) for mode in modes))
    else:
        yield say("points", unit=unit, points=rule.per_qso)
    if rule.per_km:
        yield say("distance")
    if rule.by_band:
        yield say("by_band", factors=pairs((say.band(band), factor) for band, factor in rule.by_band.items()))
    yield say("unverified_full") if rule.unverified is None else say("unverified", points=rule.unverified)
    if rule.busted_exchange:
        yield say("busted_exchange", points=rule.busted_exchange)
    faults = [fault for fault in rule.penalised if fault != "busted_exchange" or not rule.busted_exchange]
    if rule.penalty and faults:
        labels = listed(say.words(f"verdict.label_{fault}") for fault in faults)
        yield say.setting("points.penalised", say("penalty", points=rule.penalty, faults=labels))
    else:
        yield say("no_penalty")
    factor = rules.dupes.penalty_factor
    yield say.setting("dupes.penalty_factor", say("dupe_penalty", factor=factor) if factor else say("no_dupe_penalty"))


def score(rules: Rules, say: Voice) -> Telling:
    """Describes the multipliers, and how the score is added up."""
    multiplied = rules.multipliers.are_used
    yield say("only_stations") if multiplied and rules.multipliers.kind == "none" else say.choice("multipliers.kind")
    if multiplied:
        yield from _multipliers(rules, say)
    formula = say("points_times_multipliers" if multiplied else "points_alone")
    yield say("score_in_parts" if rules.score.per else "score", formula=formula, scope=_scope(rules.score.per, say))
    if rules.points.penalty or rules.dupes.penalty_factor:
        yield say.choice("score.floor_at_zero")
    if rules.score.percent:
        yield say("percent")


def _scope(scope: Scope, say: Voice) -> str:
    return say("and").join(say(f"per_{part}") for part in scope) or say("per_contest")


def _thresholds(rules: Rules, say: Voice) -> Telling:
    rule = rules.thresholds
    if rule.min_logs:
        yield say("min_logs", logs=rule.min_logs)
    if rule.min_share:
        yield say("min_share", share=rule.min_share)
    if rule.min_logs or rule.min_share:
        yield say.choice("thresholds.applies_to")
    if rule.own_club_share:
        yield say("own_club", share=rule.own_club_share)
        yield say.setting("thresholds.own_club_voids")


def _multipliers(rules: Rules, say: Voice) -> Telling:
    rule = rules.multipliers
    # Each part of the score counts its multipliers afresh.
    yield say("multipliers_per", scope=_scope(tuple(dict.fromkeys(rules.score.per + rule.per)), say))
    yield say.choice("multipliers.own")
    if rule.stations:
        yield say("multiplier_stations", stations=pairs(rule.stations.items()))
    if rule.min_share:
        yield say.setting("multipliers.share_of", say.choice("multipliers.share_of", share=rule.min_share))
