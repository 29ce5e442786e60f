"""A refusal as data, so that each door can word it for its own reader."""

from scoring.common.messages import Given, Message, MessageError


class Refusal(MessageError):
    """The action cannot be done as things stand. `code` is the key of its wording."""

    def __init__(self, code: str | Message, /, *details: Message, **values: Given) -> None:
        super().__init__(code, **values)
        self.details = list(details)


class Mistake(Refusal):
    """The request itself is wrong, such as an empty reason or a category that the rules lack."""
