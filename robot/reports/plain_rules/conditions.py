"""Conditions, cases of points and kinds of multiplier, as both the rules and the reports word them."""

from collections.abc import Iterator

from robot.reports.plain_rules.voice import Voice, listed
from scoring.rules.schema import CONDITION_WORDS, Condition, Multiplier, PointsCase, Scope


def condition_text(condition: Condition, say: Voice) -> str:
    """Writes a condition as a clause, such as "the station worked is in the entrant's own country"."""
    return say("and_where").join(_clauses(condition, say))


def eligible_text(conditions: tuple[Condition, ...], say: Voice) -> str:
    """Writes the conditions of which a QSO must fit one."""
    return say("or_where").join(condition_text(each, say) for each in conditions)


def case_text(case: PointsCase, say: Voice) -> str:
    """Writes what a QSO earns, and where."""
    points = say("case_points_per_km" if case.per_km else "case_points", points=case.points)
    where = condition_text(case.when, say)
    return say("case", points=points, condition=where) if where else say("case_otherwise", points=points)


def multiplier_text(kind: Multiplier, score_scope: Scope, say: Voice) -> str:
    """Describes one kind of multiplier in a few sentences."""
    # Each part of the score counts its multipliers afresh.
    values = {"what": say(f"counted_{kind.kind}"), "scope": say.scope(score_scope + kind.per)}
    where = condition_text(kind.when, say)
    sentences = [say("multiplier_where", condition=where, **values) if where else say("multiplier", **values)]
    if kind.worth != 1:
        sentences.append(say("multiplier_worth", worth=kind.worth))
    if kind.own != "worked" or kind.kind != "call":
        sentences.append(say({"never": "own_false", "worked": "own_true", "given": "own_given"}[kind.own]))
    if kind.min_share:
        sentences.append(say(f"share_of_{kind.share_of}", share=kind.min_share))
    if kind.despite_miscopied:
        sentences.append(despite_text(kind.despite_miscopied, say))
    return " ".join(sentences)


def despite_text(fields: tuple[str, ...], say: Voice) -> str:
    """Says which miscopied fields do not cost a QSO its multiplier."""
    return say("despite_miscopied", fields=say("or").join(say(f"field_{field}") for field in fields))


def _clauses(condition: Condition, say: Voice) -> Iterator[str]:
    for key in condition.__struct_fields__:
        if key.startswith(("my_", "their_")) and (items := getattr(condition, key)):
            yield _station_clause(key, items, say)
    if condition.modes:
        yield say("when_modes", modes=say("or").join(condition.modes))
    if condition.bands:
        yield say("when_bands", bands=_one_of([say.band(band) for band in condition.bands], say))
    if condition.max_km:
        yield say("when_max_km", km=condition.max_km)


def _station_clause(key: str, items: tuple[str, ...], say: Voice) -> str:
    side, what = key.split("_")
    named = [each for each in items if each not in CONDITION_WORDS]
    choices = [say(f"{what}_{each}") for each in items if each in CONDITION_WORDS and each != "not"]
    choices += [say(f"{what}_named", names=_one_of(named, say))] if named else []
    verb = ("sends" if what == "code" else "is") + ("_not" if items[0] == "not" else "")
    return say(f"when_{verb}", who=say(f"who_{side}"), what=say("or").join(choices))


def _one_of(names: list[str], say: Voice) -> str:
    return say("or").join(filter(None, (listed(names[:-1]), names[-1])))
