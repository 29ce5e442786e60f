"""Words a message from the sentences that are shipped. `robot.text.words` lays a club's own over them."""

import tomllib
from collections.abc import Callable
from datetime import date, datetime, timedelta, tzinfo
from functools import lru_cache
from pathlib import Path
from string import Formatter
from typing import Any
from zoneinfo import ZoneInfo

from scoring.common.messages import DayValue, InputError, Message, MomentValue, NestedMessages

_TOP = Path(__file__).resolve().parents[2]
SHIPPED = _TOP / "logrobot_data" if (_TOP / "logrobot_data").is_dir() else _TOP
"""Where the data files are: beside the code in a checkout, under one folder in a wheel."""
TEMPLATES = SHIPPED / "templates"
FALLBACK_LANGUAGE = "en"


class ShippedWords:
    """One language's sentences in `templates/words/`."""

    def __init__(self, language: str = FALLBACK_LANGUAGE) -> None:
        self.language = language

    def __call__(self, key: str, /, **values: object) -> str:
        """Returns the sentence `topic.name`, with its `{placeholders}` filled."""
        topic, _, name = key.partition(".")
        shipped = read_topic(TEMPLATES, topic)[name]
        language = self.language if self.language in shipped else FALLBACK_LANGUAGE
        return fill(shipped[language], language, values)

    def problem(self, problem: Message) -> str:
        """Words a message, with its dates, moments and nested messages."""
        code = problem.code
        return self(code, **{name: self._value(code, name, value) for name, value in problem.values.items()})

    def _value(self, code: str, name: str, value: object) -> object:
        match value:
            case DayValue(day):
                return self.day(day)
            case MomentValue(at, zone):
                return self.moment(at, ZoneInfo(zone))
            case NestedMessages(parts, separator):
                return separator.join(map(self.problem, parts))
        return value

    def day(self, day: date) -> str:
        return _written_day(day, self("dates.day"))

    def moment(self, moment: datetime, zone: tzinfo) -> str:
        """Writes a moment in local time. Midnight is 24:00 of the day that it ends, as deadlines are written."""
        local = moment.astimezone(zone)
        day, time = local.date(), f"{local.hour:02}:{local.minute:02}"
        if time == "00:00" and not local.second:
            day, time = day - timedelta(days=1), "24:00"
        return self("dates.moment", day=self.day(day), time=time, zone=local.tzname())


@lru_cache(64)
def read_topic(folder: Path, topic: str) -> dict[str, dict[str, str]]:
    """Returns the sentences of one file of words, by name and language."""
    path = folder / "words" / f"{topic}.toml"
    try:
        return tomllib.loads(path.read_text("utf-8-sig")) if path.is_file() else {}
    except ValueError as fault:
        raise InputError("mistakes.bad_words", path=path, cause=str(fault)) from None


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


def fill(sentence: str, language: str, values: dict[str, object]) -> str:
    return _Formatter(language).vformat(sentence, (), values) if "|" in sentence else sentence.format_map(values)


@lru_cache(64)  # Every receipt has the same few days.
def _written_day(day: date, pattern: str) -> str:
    return day.strftime(pattern)
