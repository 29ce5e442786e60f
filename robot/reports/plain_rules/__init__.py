"""A contest's rules in plain words, so that a manager can compare them with the organiser's text."""

from msgspec import Struct

from robot.reports.plain_rules import entries, schedule, standings, verdicts
from robot.reports.plain_rules.voice import RuleSentence, Voice
from robot.text.words import Words
from scoring.rules.edition import Edition
from scoring.rules.schema import Rules

_SECTIONS = {
    "contest": schedule.contest,
    "when": schedule.when,
    "exchange": entries.exchange,
    "categories": entries.categories,
    "logs": entries.logs,
    "crosscheck": verdicts.crosscheck,
    "points": verdicts.points,
    "score": verdicts.score,
    "standings": standings.standings,
    "review": standings.review,
    "timeline": schedule.timeline,
    "awards": standings.awards,
}


class Section(Struct):
    """A title and the sentences under it."""

    title: str
    sentences: list[RuleSentence]


def describe(rules: Rules, words: Words, edition: Edition | None = None) -> list[Section]:
    """Puts a contest's rules into sentences. With an edition, its exact times come last."""
    say = Voice(rules, words)
    parts = {name: list(tell(rules, say)) for name, tell in _SECTIONS.items()}
    if edition:
        parts["edition"] = list(schedule.edition_times(edition, say))
    return [
        Section(say(f"title_{name}"), [RuleSentence(each) if isinstance(each, str) else each for each in sentences])
        for name, sentences in parts.items()
    ]


def source_text(rules: Rules, words: Words) -> str:
    """Says in one paragraph where the rules are from; "" for a file that does not tell."""
    return " ".join(schedule.source(rules, Voice(rules, words)))
