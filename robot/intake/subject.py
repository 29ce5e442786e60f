"""Finds the calls and the categories in a subject, in any spelling, order or company."""

import re

from scoring.common.log import Log
from scoring.entries.categories import (
    described_category,
    for_band,
    header_category,
    named_categories,
    spellings,
    traits,
)
from scoring.formats.callsigns import calls_in
from scoring.radio.calls import home_call
from scoring.radio.locators import is_locator
from scoring.rules.schema import CHECKLOG, Rules

_LONGEST = 500
_RESPELLINGS = (
    (re.compile("[Øø∅]"), "0"),
    (re.compile("ЦВ", re.IGNORECASE), "CW"),
    (re.compile(r"(?<![^\W_])([SM])0(?=(CW|SSBA?|[ABC])?(?![^\W_]))", re.IGNORECASE), r"\1O"),
    (re.compile(r"\b([SM]O)(?=(\d{3,}([MG]HZ)?|\d+C?M)\b)|\b([KC]AT)(?=\w\b)", re.IGNORECASE), r"\g<0> "),
)
# What spells a category, but is more likely a word of the sentence. After "kat." it never is.
_PLAIN_WORDS = re.compile(
    r"""(?P<announced> (?i: \b[kc]at\w*\W+\w\b | \b\w\W+[kc]at\w*\W*$ ) )
    | (?<![\w/-]) [aiаи] (?=\s+\w) | ^[AI] (?=\s+[a-z]{2})             # 432 i 1296; here is a log; I send
    | \b[eE]-(?=[a-zA-Z]{3}) | (?<=\d)\s+[GgHh]\b                     # e-mail; 10 G; 24 h
    | (?<![\w/.,]) \d (?=\.\s+[a-z]{3})                                # 2. put; 1. jula
    | (?i: \b(verzija|version|ispravka|correction|deo|part)\W+\d\b | \b(please|pls)\W+check\b | \b[kc]lub\b )""",
    re.VERBOSE,
)


class Subject:
    """`texts` are a mail's subject and then those of the mails that it forwards."""

    def __init__(self, *texts: str) -> None:
        self._texts = [_respelt(text[:_LONGEST]) for text in texts]

    def calls(self) -> list[str]:
        """A locator has the shape of a call, so such words come last."""
        plain = (spelling.replace("_", " ") for text in self._texts for spelling in spellings(text))
        return sorted(dict.fromkeys(call for spelling in plain for call in calls_in(spelling)), key=is_locator)

    def names_call(self, rules: Rules, call: str) -> bool:
        pattern = f"([A-Z0-9]*?){_as_written(home_call(call))}([A-Z0-9]*)"
        return any(
            all(_may_be_glued(rules, each) for each in glued)
            for text in self._texts
            for spelling in spellings(text)
            for glued in re.findall(f"(?<![A-Z0-9]){pattern}", spelling)
        )

    def names_contest(self, rules: Rules) -> bool:
        words = (word for word in rules.id.upper().split("-") if len(word) > 3)
        said = spellings(" ".join(self._texts))
        return any(word in spelling for word in words for spelling in said)

    def categories(self, rules: Rules, log: Log | None) -> list[str]:
        """With a log, those that suit its band."""
        for text in self._texts:
            if found := _for_log(rules, text, log) if log else named_categories(rules, text):
                return found
        return []


def _for_log(rules: Rules, text: str, log: Log) -> list[str]:
    in_header = header_category(rules, log)
    sure = _without_call(_PLAIN_WORDS.sub(lambda found: found["announced"] or " ", text), log.call)
    if named := named_categories(rules, sure):
        suiting = for_band(rules, named, log)
        # A subject that names only another band's category has said nothing against this band's check log.
        return [CHECKLOG] if in_header == CHECKLOG and not set(suiting) & set(named) else suiting
    if traits(sure).operators and (described := described_category(rules, traits(sure), log)):
        return [described]
    # What may or may not be meant as a category must not overrule the header.
    doubtful = _doubtful(rules, _without_call(text, log.call), log)
    return [in_header] if doubtful and in_header else doubtful


def _doubtful(rules: Rules, text: str, log: Log) -> list[str]:
    if named := named_categories(rules, text):
        return [name for name in for_band(rules, named, log) if name in named]
    said = traits(text)
    described = described_category(rules, said, log) if said.operators or said.mode else None
    return [described] if described else []


def _respelt(text: str) -> str:
    for pattern, replacement in _RESPELLINGS:
        text = pattern.sub(replacement, text)
    return text


def _as_written(call: str) -> str:
    """A pattern that also takes YU 1 AB, YU1-AB, and the JU1AB that ЈУ1АБ sounds like."""
    parts = re.findall(r"\d+|\D+", call)
    return "[ .-]?".join(re.escape(part).replace("Y", "[YJ]") for part in parts)


def _may_be_glued(rules: Rules, word: str) -> bool:
    """YU1ABSOCW and 144YU1AB have the call; YU1ABC is another station, even where C is a category."""
    return not word or (len(word) > 1 and (word.isdecimal() or bool(named_categories(rules, word))))


def _without_call(text: str, call: str) -> str:
    """The A of YU1AB/A and the 3 of YU1AB/3 are no categories, if the log has them too."""
    for form in (re.escape(call), _as_written(home_call(call))):
        text = re.sub(f"{form}(?![A-Z0-9](?![A-Z0-9]))", " ", text, flags=re.IGNORECASE)
    return text
