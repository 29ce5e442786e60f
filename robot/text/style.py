"""How a club's mails, pages and diplomas look and sound."""

from pathlib import Path
from typing import TYPE_CHECKING

from msgspec import Struct
from msgspec.structs import replace

from robot.text.words import FALLBACK_LANGUAGE, Words

if TYPE_CHECKING:
    from jinja2 import Environment


class Style(Struct, frozen=True):
    languages: tuple[str, ...] = ("sr",)
    overrides: Path | None = None
    """The club's own templates. A file there stands over the shipped one of the same path."""
    logo: Path | None = None

    def words(self, language: str = "") -> Words:
        return Words(language or self.languages[0], self.overrides)

    def with_english(self, first: bool = False) -> "Style":
        languages = (FALLBACK_LANGUAGE, *self.languages) if first else (*self.languages, FALLBACK_LANGUAGE)
        return replace(self, languages=tuple(dict.fromkeys(languages)))

    def environment(self, escape: bool) -> "Environment":
        # Most ticks write nothing, and need not wait for Jinja to load.
        from robot.text.jinja import environment

        return environment(self.overrides, escape)
