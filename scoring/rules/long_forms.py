"""Writes out the short forms of a rules file, so that one mechanism scores every contest."""

from msgspec.structs import replace

from scoring.rules.schema import Condition, Mode, Multiplier, PointsCase, Rules


def points_cases(rules: Rules) -> list[PointsCase]:
    """Lists the cases of `[[points.case]]`, then those that the other keys of `[points]` stand for.

    The last one fits any QSO.
    """
    rule = rules.points
    by_mode: list[tuple[tuple[Mode, ...], int]] = [((mode,), points) for mode, points in rule.by_mode.items()]
    by_band: list[tuple[tuple[str, ...], int]] = [((band,), factor) for band, factor in rule.by_band.items()]
    return [
        *rule.cases,
        *(
            PointsCase(points * factor, Condition(modes=modes, bands=bands), rule.per_km)
            for modes, points in (*by_mode, ((), rule.per_qso))
            for bands, factor in (*by_band, ((), 1))
        ),
    ]


def multiplier_kinds(rules: Rules) -> list[Multiplier]:
    """Lists the kinds that `[multipliers]` stands for, then those of `[[multiplier]]`."""
    rule = rules.multipliers
    shared = Multiplier(
        "call", per=rule.per, min_share=rule.min_share, share_of=rule.share_of, despite_miscopied=rule.despite_miscopied
    )
    kinds = [replace(shared, when=Condition(their_call=(call,)), worth=worth) for call, worth in rule.stations.items()]
    if rule.kind != "none":
        others = Condition(their_call=("not", *rule.stations) if rule.stations else ())
        kinds.insert(0, replace(shared, kind=rule.kind, when=others, own="worked" if rule.own else "never"))
    return [*kinds, *rules.multiplier_list]


def conditions_by_key(rules: Rules) -> dict[str, Condition]:
    """Returns each condition that the file itself holds, by its key."""
    lists = {
        "eligible[{}]": rules.eligible,
        "points.case[{}].when": [case.when for case in rules.points.cases],
        "multiplier[{}].when": [kind.when for kind in rules.multiplier_list],
    }
    return {key.format(number): each for key, listed in lists.items() for number, each in enumerate(listed, 1)}


def needs_countries(rules: Rules) -> bool:
    """Tells whether the contest cannot be scored without the country file."""
    return any(each.kind == "country" for each in multiplier_kinds(rules)) or any(
        each.my_continent or each.their_continent or {*each.my_country, *each.their_country} - {"not", "home"}
        for each in conditions_by_key(rules).values()
    )


def scores_distance(rules: Rules) -> bool:
    """Tells whether a QSO's points depend on its distance."""
    return rules.points.per_km or any(case.per_km or case.when.max_km for case in rules.points.cases)
