"""Looks up the sentences of `templates/words/rules.toml`."""

from collections.abc import Iterable, Iterator
from operator import attrgetter

import msgspec
from msgspec import Struct

from robot.text.words import Words
from scoring.radio.bands import band_label
from scoring.rules.schema import Rules


class Sentence(Struct, omit_defaults=True):
    text: str
    setting: str = ""
    """Where a committee could read the rules another way: the key and its value, as in a rules file."""


Telling = Iterator[str | Sentence]


class Voice:
    def __init__(self, rules: Rules, words: Words) -> None:
        self._rules = rules
        self.words = words

    def __call__(self, name: str, /, **values: object) -> str:
        return self.words(f"rules.{name}", **values)

    def each(self, stem: str, choices: Iterable[object]) -> str:
        return listed(self(f"{stem}_{choice}") for choice in choices)

    def choice(self, key: str, **values: object) -> str:
        """The sentence for a key's value. That of `dupes.after = "any"` is named `after_any`."""
        return self(f"{key.rpartition('.')[2]}_{attrgetter(key)(self._rules)}".lower(), **values)

    def setting(self, key: str, text: str = "") -> Sentence:
        value = msgspec.json.encode(attrgetter(key)(self._rules)).decode().replace(",", ", ")
        return Sentence(text or self.choice(key), f"{key} = {value}")

    def day_of_year(self, month_and_day: str) -> str:
        month, day = map(int, month_and_day.split("-"))
        if (month, day) == (2, 29):
            return self("end_of_february")
        return self("day_of_year", day=day, month=self.month(month))

    def month(self, number: int) -> str:
        """In Serbian, in the genitive."""
        return self("months").split()[number - 1]

    def band(self, name: str) -> str:
        return band_label(name).replace(".", self("decimal_mark"))

    def bands(self, names: Iterable[str]) -> str:
        return listed(map(self.band, names))


def listed(items: Iterable[object]) -> str:
    return ", ".join(map(str, items))


def pairs(items: Iterable[tuple[object, object]]) -> str:
    return "; ".join(f"{name} = {value}" for name, value in items)
