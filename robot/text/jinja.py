"""Jinja, set up for the shipped templates and a club's own."""

import textwrap
import traceback
from collections.abc import Callable, Mapping, MutableMapping
from functools import lru_cache
from pathlib import Path
from typing import Any, NoReturn

from jinja2 import Environment, FileSystemLoader, StrictUndefined
from jinja2.runtime import Context, Macro

from robot.system.resources import TEMPLATES
from robot.text.style import pass_over
from robot.text.tables import cell_text, figure_columns, fitting_columns, table_cells, text_table
from robot.text.template_parts import lacking_parts
from robot.text.words import Words, forget_words
from scoring.common.messages import InputError, Message, message

_MAIL_WIDTH = 76


class _Loader(FileSystemLoader):
    def __init__(self, overrides: Path | None) -> None:
        super().__init__([*([overrides] if overrides else []), TEMPLATES], encoding="utf-8-sig")
        self._overrides = overrides

    def get_source(self, environment: Environment, template: str) -> tuple[str, str, Callable[[], bool]]:
        """Gives the shipped template in place of a club's copy that is outdated or cannot be read."""
        is_copy = all(each and (each / template).is_file() for each in (self._overrides, TEMPLATES))
        if self._overrides and is_copy and (fault := _fault_of_copy(environment, self._overrides, template)):
            pass_over(self._overrides, fault)
            return _Loader(None).get_source(environment, template)
        return super().get_source(environment, template)


def _fault_of_copy(jinja: Environment, overrides: Path, name: str) -> Message | None:
    try:
        lacking = lacking_parts(jinja, overrides, name)
    except UnicodeDecodeError:
        return message("mistakes.template_not_text", path=overrides / name)
    except InputError as fault:
        return fault.message
    return message("install.template_outdated", path=overrides / name, parts=", ".join(lacking)) if lacking else None


class _Context(Context):
    def call(self, function: Any, /, *args: Any, **kwargs: Any) -> Any:
        """Takes a short cut to words and macros, of which a receipt calls over a hundred."""
        if type(function) not in (Words, Macro) and type(getattr(function, "__self__", None)) is not Words:
            return super().call(function, *args, **kwargs)
        kwargs.pop("_block_vars", None)
        kwargs.pop("_loop_vars", None)
        return function(self.eval_ctx, *args, **kwargs) if type(function) is Macro else function(*args, **kwargs)


class _Environment(Environment):
    context_class = _Context
    overrides: Path | None = None

    def make_globals(self, d: MutableMapping[str, Any] | None) -> dict[str, Any]:
        """Returns a plain dict. Each rendering copies it, which is slow with Jinja's own ChainMap."""
        return {**self.globals, **(d or {})}

    def handle_exception(self, source: str | None = None) -> NoReturn:
        """A mistake in a club's own template is the manager's to mend, and is told with its file and line."""
        try:
            super().handle_exception(source)
        except InputError:
            raise
        except Exception as fault:
            frames = traceback.extract_tb(fault.__traceback__)
            own = [frame for frame in frames if self.overrides and Path(frame.filename).is_relative_to(self.overrides)]
            if not own:
                raise
            raise InputError(
                "mistakes.bad_template", path=own[-1].filename, line=own[-1].lineno or 0, cause=str(fault)
            ) from None


@lru_cache(8)
def environment(overrides: Path | None, escape: bool) -> Environment:
    jinja = _Environment(
        loader=_Loader(overrides),
        autoescape=escape,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        auto_reload=False,
    )
    jinja.overrides = overrides
    jinja.filters |= {"cell": cell_text, "fill": _fill}
    jinja.globals |= {each.__name__: each for each in (text_table, table_cells, figure_columns, fitting_columns)}
    return jinja


def render(overrides: Path | None, name: str, values: Mapping[str, Any], escape: bool, ui: str = "") -> str:
    """Renders a template. Where a club's own files fail, the shipped ones do it."""
    try:
        jinja = environment(overrides, escape)
        macros = {"ui": jinja.get_template(ui).module} if ui else {}
        return jinja.get_template(name).render(values, **macros)
    except Exception as fault:
        if not overrides:
            raise
        # A fault that does not lie in the club's layout is raised again here.
        text = render(None, name, values, escape, ui)
        unplaced = message("install.template_fails", path=overrides, name=name, cause=str(fault))
        pass_over(overrides, fault.message if isinstance(fault, InputError) else unplaced)
        return text


def forget_templates() -> None:
    """Drops the loaded templates, so that a running service sees a club's changes."""
    environment.cache_clear()
    forget_words()


def _fill(text: object, first: str = "") -> str:
    """Wraps a paragraph, with `first` before its first line and as much space before the others."""
    line = first + cell_text(text)
    return line if len(line) <= _MAIL_WIDTH else _wrap(line, len(first))


@lru_cache(64)  # Most paragraphs are the same in every receipt.
def _wrap(line: str, indent: int) -> str:
    return textwrap.fill(
        line, _MAIL_WIDTH, subsequent_indent=" " * indent, break_long_words=False, break_on_hyphens=False
    )
