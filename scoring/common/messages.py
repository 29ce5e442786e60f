"""Whatever is said to a person is a message: a code with typed values. `templates/words/` puts it into a language."""

from collections.abc import Sequence
from datetime import date, datetime
from pathlib import PurePath
from typing import Literal, TypeAlias

from msgspec import Struct


class DayValue(Struct, frozen=True, tag="day"):
    day: date


class MomentValue(Struct, frozen=True, tag="moment"):
    at: datetime
    zone: str
    """The time zone in which it is shown."""


class NestedMessages(Struct, frozen=True, tag="messages"):
    """Messages that are a value of another. They are worded in its language, with commas between them."""

    parts: "tuple[Message, ...]"


Value = str | int | float | DayValue | MomentValue | NestedMessages
Given: TypeAlias = "Value | date | PurePath | Message | Sequence[Message]"
"""What a value may be made of. A datetime is shown in its own zone."""


class Message(Struct, frozen=True):
    """Something that a person should hear. About a log, an error refuses it, and a warning does not."""

    code: str
    """The key of its wording, as `topic.name`: the table `name` in `templates/words/topic.toml`."""
    severity: Literal["error", "warning"] = "warning"
    line: int | None = None
    values: dict[str, Value] = {}
    quote: str = ""
    """The text of that line."""

    def number(self, name: str) -> int:
        """Returns a value that is a whole number."""
        return int(str(self.values[name]))


def message(code: str, /, **values: Given) -> Message:
    """Makes a message that is about no line of a file."""
    return Message(code, values=_typed(values))


def warning(code: str, line: int | None = None, quote: str = "", **values: Given) -> Message:
    """Makes a message that leaves the log standing."""
    return Message(code, "warning", line, _typed(values), quote)


def error(code: str, line: int | None = None, quote: str = "", **values: Given) -> Message:
    """Makes a message that refuses the log."""
    return Message(code, "error", line, _typed(values), quote)


def _typed(values: dict[str, Given]) -> dict[str, Value]:
    return {name: value if isinstance(value, (str, int, float)) else _value(value) for name, value in values.items()}


def _value(given: Given) -> Value:
    match given:
        case str() | int() | float() | DayValue() | MomentValue() | NestedMessages():
            return given
        case datetime():
            return MomentValue(given, getattr(given.tzinfo, "key", "UTC"))
        case date():
            return DayValue(given)
        case PurePath():
            return str(given)
        case Message():
            return NestedMessages((given,))
    return NestedMessages(tuple(given))


class InputError(Exception):
    """A mistake in a file or an argument that a manager wrote. The message names the cause and the cure."""
