"""A problem is data. `templates/words/` puts it into a language."""

from typing import Literal

from msgspec import Struct

Value = str | int | float


class Problem(Struct, frozen=True):
    """Something that a sender or the committee should hear. An error refuses the log; a warning does not."""

    code: str
    """The key of its wording, as `topic.name`: the table `name` in `templates/words/topic.toml`."""
    severity: Literal["error", "warning"] = "warning"
    line: int | None = None
    values: dict[str, Value] = {}
    quote: str = ""
    """The text of that line."""


def warning(code: str, line: int | None = None, quote: str = "", **values: Value) -> Problem:
    """Makes a problem that leaves the log standing."""
    return Problem(code, "warning", line, values, quote)


def error(code: str, line: int | None = None, quote: str = "", **values: Value) -> Problem:
    """Makes a problem that refuses the log."""
    return Problem(code, "error", line, values, quote)


class InputError(Exception):
    """A mistake in a file or an argument that a manager wrote. The message names the cause and the cure."""
