"""Where a contest's rules were taken from, and what of them is not known."""

from collections.abc import Iterator

from robot.reports.plain_rules.voice import Voice
from scoring.rules.schema import Rules, Source


def source(rules: Rules, say: Voice) -> Iterator[str]:
    """Names the edition and the pages, says what was not seen, and asks for a comparison with this year's rules."""
    rule = rules.source
    if rule.edition:
        yield say("source_edition", edition=rule.edition.rstrip("."))
    if rule.pages:
        yield say("source_pages", pages="; ".join(rule.pages))
    for key, texts in (("not_seen", rule.not_seen), ("left_out", rule.left_out)):
        if texts:
            yield say(f"source_{key}", text=say.in_language(texts))
    if rule != Source():
        yield say("source_compare")
