"""What the robot raises when it will not or cannot act. A mistake in a file or an argument is `InputError` instead."""

import tomllib
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any

from robot.system.resources import TEMPLATES


class Refused(Exception):
    """The action cannot be done as things stand. The message says why, and what can be done."""


class Fault(Exception):
    """A fault as data: a key in `templates/words/fault.toml`, and the values for that sentence. `str` gives English."""

    def __init__(self, code: str, /, **values: object) -> None:
        super().__init__(code)
        self.code = code
        self.values = values

    def worded(self, words: Callable[..., str]) -> str:
        """Returns the cause and the cure in the language of `words`. A value may be a fault itself."""
        values = {name: each.worded(words) if isinstance(each, Fault) else each for name, each in self.values.items()}
        return words(self.code, **values)

    def __str__(self) -> str:
        return self.worded(_in_english)

    def __reduce__(self) -> tuple[Any, ...]:
        # Pickle would call the constructor, whose arguments differ from one subclass to the next.
        return Exception.__new__, (type(self), self.code), vars(self)


class WorkFault(Fault, Refused):
    """A part of the robot's work cannot be done until a person mends something."""


class StorageError(WorkFault):
    """The database cannot be read or written. What was committed before is safe."""

    def __init__(self, path: Path, cause: Exception) -> None:
        is_damaged = "malformed" in str(cause) or "not a database" in str(cause)
        super().__init__("fault.database_damaged" if is_damaged else "fault.cannot_store", path=path, cause=str(cause))


def _in_english(code: str, /, **values: object) -> str:
    return _sentences()[code.removeprefix("fault.")]["en"].format_map(values)


@cache
def _sentences() -> dict[str, dict[str, str]]:
    return tomllib.loads((TEMPLATES / "words" / "fault.toml").read_text("utf-8"))
