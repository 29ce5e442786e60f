"""A refusal as data, so that each door can word it for its own reader."""

from msgspec.structs import replace

from robot.system.errors import Refused
from robot.text.words import FALLBACK_LANGUAGE, Words
from scoring.common.messages import Given, Message, message


class Refusal(Refused):
    """The action cannot be done as things stand. `code` is the key of its wording."""

    def __init__(self, code: str, /, *details: Message, **values: Given) -> None:
        self.details = list(details)
        self.message = replace(message(code, **values), severity="error")
        super().__init__(Words(FALLBACK_LANGUAGE).problem(self.message))


class Mistake(Refusal):
    """The request itself is wrong, such as an empty reason or a category that the rules lack."""
