"""Looks up the sentences of `templates/words/rules.toml`."""

from collections.abc import Iterable, Iterator
from operator import attrgetter

import msgspec
from msgspec import Struct

from robot.text.words import Words
from scoring.radio.bands import band_label
from scoring.rules.schema import Rules, Scope


class RuleSentence(Struct, omit_defaults=True):
    """One sentence of the description."""

    text: str
    setting: str = ""
    """Where a committee could read the rules another way: the key and its value, as in a rules file."""


Telling = Iterator[str | RuleSentence]


class Voice:
    """Words one contest's rules in one language."""

    def __init__(self, rules: Rules, words: Words) -> None:
        self._rules = rules
        self.words = words

    def __call__(self, name: str, /, **values: object) -> str:
        return self.words(f"rules.{name}", **values)

    def each(self, stem: str, choices: Iterable[object]) -> str:
        """Lists the words for several choices."""
        return listed(self(f"{stem}_{choice}") for choice in choices)

    def verdicts(self, verdicts: Iterable[str]) -> str:
        """Lists verdicts by their labels."""
        return listed(self.words(f"verdict.label_{verdict}") for verdict in verdicts)

    def choice(self, key: str, **values: object) -> str:
        """Returns the sentence for a key's value. That of `dupes.after = "any"` is named `after_any`."""
        return self(f"{key.rpartition('.')[2]}_{attrgetter(key)(self._rules)}".lower(), **values)

    def setting(self, key: str, text: str = "") -> RuleSentence:
        """Returns a sentence together with the key and the value that a committee could change."""
        value = msgspec.json.encode(attrgetter(key)(self._rules)).decode().replace(",", ", ")
        return RuleSentence(text or self.choice(key), f"{key} = {value}")

    def in_language(self, texts: dict[str, str]) -> str:
        """Picks a text that a rules file gives by language, or else the first that it has."""
        return texts.get(self.words.language) or next(iter(texts.values()), "")

    def scope(self, scope: Scope) -> str:
        """Writes a scope, as in "on each band and in each mode"."""
        return self("and").join(self(f"per_{part}") for part in dict.fromkeys(scope)) or self("per_contest")

    def day_of_year(self, month_and_day: str) -> str:
        """Writes a day such as "07-28" out."""
        month, day = map(int, month_and_day.split("-"))
        if (month, day) == (2, 29):
            return self("end_of_february")
        return self("day_of_year", day=day, month=self.month(month))

    def month(self, number: int) -> str:
        """Names a month; in Serbian, in the genitive."""
        return self("months").split()[number - 1]

    def band(self, name: str) -> str:
        """Names a band by its frequency."""
        return band_label(name).replace(".", self("decimal_mark"))

    def bands(self, names: Iterable[str]) -> str:
        """Lists bands by their frequencies."""
        return listed(map(self.band, names))


def listed(items: Iterable[object]) -> str:
    """Joins items with commas."""
    return ", ".join(map(str, items))


def pairs(items: Iterable[tuple[object, object]]) -> str:
    """Writes pairs as "CW = 3; SSB = 2"."""
    return "; ".join(f"{name} = {value}" for name, value in items)
