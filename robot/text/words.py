"""Looks up the sentences in `templates/words/`. Kept free of Jinja, so that `check` starts quickly."""

import re
import tomllib
from collections.abc import Callable
from contextlib import suppress
from copy import copy
from datetime import date, datetime, timedelta, tzinfo
from functools import lru_cache
from pathlib import Path
from string import Formatter
from time import strptime
from typing import Any
from zoneinfo import ZoneInfo

from robot.system.resources import TEMPLATES
from scoring.common.messages import DayValue, InputError, Message, MomentValue, NestedMessages

LANGUAGES = ("sr", "en")
FALLBACK_LANGUAGE = "en"
LANGUAGE_SETTINGS = (*LANGUAGES, "both")


def languages_of(setting: str) -> tuple[str, ...]:
    return ("sr", "en") if setting == "both" else (setting,)


def moment_value(moment: datetime, zone: ZoneInfo) -> str:
    """Writes a moment as the value of a problem, for a name that ends in `_moment`."""
    return f"{moment.isoformat()} {zone.key}"


@lru_cache(64)
def _topic(folder: Path, topic: str) -> dict[str, dict[str, str]]:
    path = folder / "words" / f"{topic}.toml"
    try:
        return tomllib.loads(path.read_text("utf-8-sig")) if path.is_file() else {}
    except ValueError as fault:
        raise InputError(f"{path}: {fault}. Mend the file and save it as UTF-8.") from None


def forget_words() -> None:
    _topic.cache_clear()


class _Formatter(Formatter):
    """Knows plural forms: `{count:# veza|# veze|# veza}`, in the order zero, one, two, few, many, other.

    A first form that begins with `=` is for exactly 1, which in Serbian shares its form with 21: `{n:=Red|Redovi}`.
    """

    def __init__(self, language: str) -> None:
        self._language = language

    def format_field(self, value: Any, format_spec: str) -> str:
        if "|" not in format_spec:
            return format(value, format_spec)
        forms = format_spec.split("|")
        if forms[0].startswith("="):
            alone = forms.pop(0)[1:]
            if float(value) == 1:
                return alone
        rule, kinds = _plural_rule(self._language)
        return forms[min(kinds.index(rule(float(value))), len(forms) - 1)].replace("#", str(value))


@lru_cache(8)
def _plural_rule(language: str) -> tuple[Callable[[float], str], list[str]]:
    """A language's rule, and the kinds of number that it tells apart."""
    from babel import Locale

    rule = Locale.parse(language).plural_form
    return rule, [kind for kind in ("zero", "one", "two", "few", "many") if kind in rule.tags] + ["other"]


def _fill(sentence: str, language: str, values: dict[str, object]) -> str:
    return _Formatter(language).vformat(sentence, (), values) if "|" in sentence else sentence.format_map(values)


@lru_cache(64)  # Every receipt has the same few days.
def _written_day(day: date, pattern: str) -> str:
    return day.strftime(pattern)


class Words:
    """One language's wording. `overrides` is a club's own templates folder, which stands over the shipped one."""

    def __init__(self, language: str, overrides: Path | None = None) -> None:
        self.language = language
        self._overrides = overrides
        self._readers: tuple[str, ...] = ()
        self._extra_values: dict[str, object] = {}

    def reworded(self, reader: str, **values: object) -> "Words":
        """Returns these words for another reader than that of an entrant's mail.

        Where `<reader>.instead_of_<topic>_<name>` exists, it stands for `<topic>.<name>`, and may use `values` too.
        """
        words = copy(self)
        words._readers, words._extra_values = (reader, *self._readers), self._extra_values | values
        return words

    def __call__(self, key: str, /, **values: object) -> str:
        """Returns the sentence `topic.name`, with its `{placeholders}` filled."""
        topic, _, name = key.partition(".")
        for reader in self._readers:
            if (instead := f"instead_of_{topic}_{name}") in _topic(TEMPLATES, reader):
                return self(f"{reader}.{instead}", **self._extra_values | values)
        own = _topic(self._overrides, topic).get(name, {}) if self._overrides else {}
        if self.language in own:
            try:
                return _fill(own[self.language], self.language, values)
            except (KeyError, ValueError, IndexError, AttributeError) as fault:
                choices = ", ".join(f"{{{value}}}" for value in values) or "none"
                raise InputError(
                    f"{self._overrides}/words/{topic}.toml, [{name}]: bad placeholder {fault}. The choices: {choices}."
                ) from None
        shipped = _topic(TEMPLATES, topic)[name]
        language = self.language if self.language in shipped else FALLBACK_LANGUAGE
        return _fill(shipped[language], language, values)

    def problem(self, problem: Message) -> str:
        """Words a problem. A value named `..._words` holds keys, and dates and moments are written as here."""
        return self(problem.code, **{name: self._value(name, value) for name, value in problem.values.items()})

    def _value(self, name: str, value: object) -> object:
        match value:
            case DayValue(day):
                return self.day(day)
            case MomentValue(at, zone):
                return self.moment(at, ZoneInfo(zone))
            case NestedMessages(parts):
                return ", ".join(map(self.problem, parts))
        if not isinstance(value, str):
            return value
        if name.endswith("_words"):
            return ", ".join(map(self, value.split()))
        if name in ("mode", "theirs") and value == "CROSS":
            return self("verdict.mode_cross")
        if name.endswith("_moment"):
            moment, zone = value.split()
            return self.moment(datetime.fromisoformat(moment), ZoneInfo(zone))
        if name == "edition":
            return self._title(value)
        if re.fullmatch(r"\d{4}-\d\d-\d\d", value):
            with suppress(ValueError):
                return self.day(date.fromisoformat(value))
        return value

    def _title(self, title: str) -> str:
        """Rewrites the date that ends an edition's title, which is stored as the club's language writes it."""
        name, _, written = title.rpartition(", ")
        for language in LANGUAGES:
            with suppress(ValueError):
                pattern = Words(language, self._overrides)("dates.day").replace("%-", "%")
                return f"{name}, {self.day(date(*strptime(written, pattern)[:3]))}"
        return title

    def day(self, day: date) -> str:
        return _written_day(day, self("dates.day"))

    def moment(self, moment: datetime, zone: tzinfo) -> str:
        """Writes a moment in local time. Midnight is 24:00 of the day that it ends, as deadlines are written."""
        local = moment.astimezone(zone)
        day, time = local.date(), f"{local.hour:02}:{local.minute:02}"
        if time == "00:00" and not local.second:
            day, time = day - timedelta(days=1), "24:00"
        return self("dates.moment", day=self.day(day), time=time, zone=local.tzname())
