"""How a club's mails, pages and diplomas look and sound."""

import logging
from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any

from msgspec import Struct
from msgspec.structs import replace

from robot.text.words import FALLBACK_LANGUAGE, Words
from scoring.common.messages import Message, message

if TYPE_CHECKING:
    from jinja2 import Environment

logger = logging.getLogger(__name__)

_PASSED_OVER: dict[Path, dict[str, Message]] = {}
"""By a club's folder and the file in it, why a shipped template stood in. Each waits here until it is told."""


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

    def render(self, template: str, values: Mapping[str, Any], *, escape: bool, ui: str = "") -> str:
        """Renders a template, which gets the macros of the file `ui` under that name."""
        from robot.text.jinja import render

        return render(self.overrides, template, values, escape, ui)


def pass_over(overrides: Path, cause: Message) -> None:
    """Notes that a shipped template has stood in for the club's, which `cause` names as its `path`."""
    waiting, path = _PASSED_OVER.setdefault(overrides, {}), str(cause.values.get("path", overrides))
    if path not in waiting:
        waiting[path] = message("install.template_passed_over", cause=cause)
        logger.warning("%s", Words(FALLBACK_LANGUAGE).problem(waiting[path]))


def take_passed_over(overrides: Path | None) -> dict[str, Message]:
    """Returns, by file, what this process has noted since it was last asked."""
    return dict(_PASSED_OVER.pop(overrides, {})) if overrides else {}
