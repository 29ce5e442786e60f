"""A refusal as data, so that each door can word it for its own reader."""

from robot.system.errors import Refused
from robot.text.words import FALLBACK_LANGUAGE, Words
from scoring.common.problems import Problem, Value


class Refusal(Refused):
    """The action cannot be done as things stand. `code` is the key of its wording."""

    def __init__(self, code: str, /, *details: Problem, **values: Value) -> None:
        self.details = list(details)
        self.problem = Problem(code, "error", values=values)
        super().__init__(Words(FALLBACK_LANGUAGE).problem(self.problem))


class Mistake(Refusal):
    """The request itself is wrong, such as an empty reason or a category that the rules lack."""
