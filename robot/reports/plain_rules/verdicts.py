"""Which QSOs count, what they earn, and how the score is added up."""

from robot.reports.plain_rules.conditions import case_text, despite_text, eligible_text, multiplier_text
from robot.reports.plain_rules.voice import Telling, Voice, pairs
from scoring.rules.long_forms import multiplier_kinds, scores_distance
from scoring.rules.schema import Rules


def crosscheck(rules: Rules, say: Voice) -> Telling:
    """Describes which QSOs count."""
    yield say("tolerance", minutes=rules.crosscheck.tolerance_minutes)
    yield say.choice("crosscheck.modes_must_agree")
    for key in ("miscopy_costs", "compare_reports", "partners_outvote_log", "outside_segment", "local_time"):
        yield say.setting(f"crosscheck.{key}")
    if rules.eligible:
        yield say("eligible", conditions=eligible_text(rules.eligible, say))
    yield say("dupes", scope=say.scope(rules.dupes.per))
    if rules.dupes.min_gap_minutes:
        yield say("min_gap", minutes=rules.dupes.min_gap_minutes)
    if rules.dupes.again_after_minutes:
        yield say("again_after", minutes=rules.dupes.again_after_minutes)
    yield say.setting("dupes.after")
    yield from _thresholds(rules, say)


def points(rules: Rules, say: Voice) -> Telling:
    """Describes the points and the penalties."""
    rule = rules.points
    unit = say.choice("points.per_km")
    if rule.cases:
        yield say("cases")
        yield from (case_text(case, say) for case in rule.cases)
    name = "points_otherwise" if rule.cases else "points"
    if rule.by_mode:
        modes = dict.fromkeys([*rule.by_mode, *(mode for period in rules.periods for mode in period.modes)])
        yield say(name, unit=unit, points=pairs((mode, rule.by_mode.get(mode, rule.per_qso)) for mode in modes))
    else:
        yield say(name, unit=unit, points=rule.per_qso)
    if rule.by_band:
        factors = pairs((say.band(band), factor) for band, factor in rule.by_band.items())
        yield say("by_band_otherwise" if rule.cases else "by_band", factors=factors)
    if scores_distance(rules):
        yield say("distance")
    if rule.second_mode_bonus:
        yield say("second_mode_bonus", points=rule.second_mode_bonus)
    if not rules.thresholds.needs_log:
        yield say("unverified_full") if rule.unverified is None else say("unverified", points=rule.unverified)
    if rule.busted_exchange:
        may_multiply = any(kind.despite_miscopied for kind in multiplier_kinds(rules))
        yield say("busted_exchange_alone" if may_multiply else "busted_exchange", points=rule.busted_exchange)
    faults = [fault for fault in rule.penalised if fault != "busted_exchange" or not rule.busted_exchange]
    if rule.penalty and faults:
        yield say.setting("points.penalised", say("penalty", points=rule.penalty, faults=say.verdicts(faults)))
    else:
        yield say("no_penalty")
    factor = rules.dupes.penalty_factor
    yield say.setting("dupes.penalty_factor", say("dupe_penalty", factor=factor) if factor else say("no_dupe_penalty"))


def score(rules: Rules, say: Voice) -> Telling:
    """Describes the multipliers, and how the score is added up."""
    multiplied = rules.has_multipliers
    if rules.multiplier_list:
        kinds = multiplier_kinds(rules)
        if len(kinds) > 1:
            yield say("multipliers_added")
        yield from (multiplier_text(kind, rules.score.per, say) for kind in kinds)
    elif multiplied:
        yield from _short_form(rules, say)
    else:
        yield say("kind_none")
    formula = say("points_times_multipliers" if multiplied else "points_alone")
    yield say("score_in_parts" if rules.score.per else "score", formula=formula, scope=say.scope(rules.score.per))
    if rules.points.penalty or rules.dupes.penalty_factor:
        yield say.choice("score.floor_at_zero")
    if rules.score.percent:
        yield say("percent")


def _thresholds(rules: Rules, say: Voice) -> Telling:
    rule = rules.thresholds
    in_all = "_in_all" if rule.logs_of == "contest" else ""
    if rule.needs_log:
        yield say("needs_log")
    if rule.min_logs:
        yield say(f"min_logs{in_all}", logs=rule.min_logs)
    if rule.min_share:
        yield say(f"min_share{in_all}", share=rule.min_share)
    if rule.min_logs or rule.min_share:
        yield say.choice("thresholds.applies_to")
    if rule.own_club_share:
        yield say("own_club", share=rule.own_club_share)
        yield say.setting("thresholds.own_club_voids")


def _short_form(rules: Rules, say: Voice) -> Telling:
    rule = rules.multipliers
    yield say("only_stations") if rule.kind == "none" else say.choice("multipliers.kind")
    # Each part of the score counts its multipliers afresh.
    yield say("multipliers_per", scope=say.scope(rules.score.per + rule.per))
    yield say.choice("multipliers.own")
    if rule.stations:
        yield say("multiplier_stations", stations=pairs(rule.stations.items()))
    if rule.min_share:
        yield say.setting("multipliers.share_of", say.choice("multipliers.share_of", share=rule.min_share))
    if rule.despite_miscopied:
        yield despite_text(rule.despite_miscopied, say)
