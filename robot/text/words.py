"""The words of one language, with a club's own over them. Kept free of Jinja, so that `check` starts quickly."""

import re
from contextlib import suppress
from copy import copy
from datetime import date, datetime
from pathlib import Path
from zoneinfo import ZoneInfo

from scoring.common.messages import LANGUAGES as LANGUAGES
from scoring.common.messages import InputError
from scoring.common.wording import FALLBACK_LANGUAGE as FALLBACK_LANGUAGE
from scoring.common.wording import TEMPLATES, ShippedWords, fill, read_topic

LANGUAGE_SETTINGS = (*LANGUAGES, "both")
_TYPED_TOPICS = ("mistakes.", "inconsistent.", "fault.", "setup.", "doctor.")
"""Their messages were never stored, so a text in them is only a text."""


def languages_of(setting: str) -> tuple[str, ...]:
    return LANGUAGES if setting == "both" else (setting,)


def forget_words() -> None:
    read_topic.cache_clear()


class Words(ShippedWords):
    """One language's wording. `overrides` is a club's own templates folder, which stands over the shipped one."""

    def __init__(self, language: str, overrides: Path | None = None) -> None:
        super().__init__(language)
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
            if (instead := f"instead_of_{topic}_{name}") in read_topic(TEMPLATES, reader):
                return self(f"{reader}.{instead}", **self._extra_values | values)
        own = read_topic(self._overrides, topic).get(name, {}) if self._overrides else {}
        if self.language in own:
            try:
                return fill(own[self.language], self.language, values)
            except (KeyError, ValueError, IndexError, AttributeError) as fault:
                path, choices = f"{self._overrides}/words/{topic}.toml", ", ".join(f"{{{each}}}" for each in values)
                raise InputError(
                    "mistakes.bad_placeholder", path=path, name=name, cause=str(fault), choices=choices or "–"
                ) from None
        return super().__call__(key, **values)

    def _value(self, code: str, name: str, value: object) -> object:
        """Also reads the values that are stored as text: keys under `..._words`, moments and days."""
        if not isinstance(value, str) or code.startswith(_TYPED_TOPICS):
            return super()._value(code, name, value)
        if name.endswith("_words"):
            return ", ".join(map(self, value.split()))
        if name in ("mode", "theirs") and value == "CROSS":
            return self("verdict.mode_cross")
        if name.endswith("_moment"):
            moment, zone = value.split()
            return self.moment(datetime.fromisoformat(moment), ZoneInfo(zone))
        if re.fullmatch(r"\d{4}-\d\d-\d\d", value):
            with suppress(ValueError):
                return self.day(date.fromisoformat(value))
        return value
