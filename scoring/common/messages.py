"""Whatever is said to a person is a message: a code with typed values. `templates/words/` puts it into a language."""

import errno
from collections.abc import Sequence
from datetime import date, datetime
from pathlib import PurePath
from typing import Any, Literal, TypeAlias

from msgspec import Struct
from msgspec.structs import replace

LANGUAGES = ("sr", "en")


class DayValue(Struct, frozen=True, tag="day"):
    day: date


class MomentValue(Struct, frozen=True, tag="moment"):
    at: datetime
    zone: str
    """The time zone in which it is shown."""


class NestedMessages(Struct, frozen=True, tag="messages"):
    """Messages that are a value of another. They are worded in its language."""

    parts: "tuple[Message, ...]"
    separator: str = ", "


Value = str | int | float | DayValue | MomentValue | NestedMessages
Given: TypeAlias = "Value | date | PurePath | Message | Sequence[Message] | MessageError | OSError"
"""What a value may be made of. A datetime is shown in its own zone, and an `OSError` as its bare cause."""

_SYSTEM_CAUSES: dict[int | None, str] = {
    errno.EACCES: "mistakes.permission_denied",
    errno.ENOENT: "mistakes.no_such_file",
    errno.EISDIR: "mistakes.is_a_directory",
    errno.ENAMETOOLONG: "mistakes.name_too_long",
    errno.ENOSPC: "mistakes.no_space",
    errno.EADDRINUSE: "mistakes.port_taken",
    errno.EROFS: "mistakes.read_only",
}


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


def sentences(*parts: Message | None) -> Message:
    """Makes one message of several that follow each other."""
    return message("mistakes.sentences", parts=NestedMessages(tuple(filter(None, parts)), " "))


def located(place: Given, cause: Given) -> Message:
    """Puts a file or a key before what is wrong there."""
    return message("mistakes.located", place=place, cause=cause)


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
        case MessageError():
            return NestedMessages((given.message,))
        case OSError():
            code = _SYSTEM_CAUSES.get(given.errno)
            return NestedMessages((Message(code),)) if code else given.strerror or str(given)
    return NestedMessages(tuple(given))


class MessageError(Exception):
    """The base of every exception that a person can meet. A door words its `message`, and `str` gives English."""

    def __init__(self, code: str | Message, /, **values: Given) -> None:
        if isinstance(code, str) and (" " in code or "." not in code):  # A user of the API may pass a sentence.
            code = message("mistakes.sentences", parts=code)
        self.message = replace(message(code, **values) if isinstance(code, str) else code, severity="error")
        super().__init__(self.message.code)

    def __str__(self) -> str:
        from scoring.common.wording import ShippedWords  # Work that goes well should not wait for it.

        return ShippedWords().problem(self.message)

    def __reduce__(self) -> tuple[Any, ...]:
        # Pickle would call the constructor, whose arguments differ from one subclass to the next.
        return Exception.__new__, (type(self), *self.args), vars(self)


class InputError(MessageError):
    """A mistake in a file or an argument that a manager wrote. The message names the cause and the cure."""
