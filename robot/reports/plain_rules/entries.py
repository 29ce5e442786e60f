"""What an entrant sends: the exchange, the category and the log."""

from collections.abc import Iterator

from robot.reports.plain_rules.voice import Telling, Voice, listed, pairs
from scoring.common.exchange import Field
from scoring.rules.schema import Category, Rules


def exchange(rules: Rules, say: Voice) -> Telling:
    """Describes what stations send."""
    yield say("exchange", fields=listed(_name(field, say) for field in rules.exchange))
    for field in rules.exchange:
        yield from _field(field, say)


def categories(rules: Rules, say: Voice) -> Telling:
    """Describes who enters each category."""
    for category in rules.categories:
        name = say.in_language(category.name)
        label = f"{category.id} ({name})" if name else category.id
        yield f"{label}: {'; '.join(_entrants(category, say)) or say('anyone')}."
    yield say("checklog_category")


def logs(rules: Rules, say: Voice) -> Telling:
    """Describes the logs that are taken, and how they are sent."""
    rule = rules.logs
    yield say("formats", formats=say.each("format", rule.formats))
    for key in ("per_band", "subject", "paper", "after_publication"):
        yield say.choice(f"logs.{key}")
    if rule.one_category_per_mail:
        yield say("one_category_per_mail")
    if rule.call_in_file_name:
        yield say("call_in_file_name")
    if rule.expects:
        yield say("expects", items=say.each("item", rule.expects))


def _name(field: Field, say: Voice) -> str:
    return say("field_square" if field.length == 4 else f"field_{field.kind}")


def _field(field: Field, say: Voice) -> Iterator[str]:
    name = _name(field, say)
    if field.kind == "code":
        yield say("codes", count=len(field.codes), codes=listed(field.codes)) if field.codes else say("any_code")
    if field.aliases:
        yield say("code_aliases", aliases=pairs(field.aliases.items()))
    if field.omitted_with:
        yield say("omitted_with", field=name, codes=listed(field.omitted_with))
    if field.sent_by != "all":
        yield say("optional_abroad" if field.sent_by == "home" else f"sent_by_{field.sent_by}", field=name)
    if field.abroad_codes:
        yield say("abroad_codes", codes=listed(field.abroad_codes))


def _entrants(category: Category, say: Voice) -> Iterator[str]:
    if category.operators:
        yield say(f"operators_{category.operators}")
    if category.modes:
        yield say("category_modes", modes=listed(category.modes))
    if category.bands:
        yield say("category_bands", bands=say.bands(category.bands))
    if category.power:
        yield say("category_power", power=say.each("power", category.power))
    switches = ("abroad", "club_stations", "by_name_only", "takes_unclear")
    yield from (say(f"category_{key}") for key in switches if getattr(category, key))
    if category.licence_class:
        yield say("category_licence_class", licence_class=category.licence_class)
    if category.otherwise:
        yield say("category_otherwise", category=category.otherwise)
    if category.merges:
        yield say("category_merges", categories=listed(category.merges))
    if category.aliases:
        yield say("category_aliases", aliases=listed(category.aliases))
