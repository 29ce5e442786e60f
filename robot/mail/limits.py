"""How much mail the robot will read. Each limit is far above real use: a large log is under 1 MB."""

from scoring.common.messages import Message, error
from scoring.formats.budget import MB, Budget, LimitError

__all__ = ["KB", "MAX_HEADER_BYTES", "MAX_MAIL_BYTES", "MAX_TEXT_BYTES", "MB", "LimitError", "MailBudget", "too_large"]

KB = 1024

MAX_MAIL_BYTES = 25 * MB
MAX_HEADER_BYTES = 256 * KB
MAX_TEXT_BYTES = 4 * MB
"""All the body texts of one mail, together, without the pictures embedded in HTML."""


def too_large(size: int) -> Message:
    """Returns the refusal of a mail of `size` bytes, rounded up so that it never reads "25 MB, the limit is 25 MB"."""
    return error("mail.too_large", size_mb=-(-size // MB), limit_mb=MAX_MAIL_BYTES // MB)


class MailBudget(Budget):
    """Counts a mail's body texts as well as its parts and archives."""

    def __init__(self) -> None:
        super().__init__()
        self._text = 0

    def read_text(self, size: int) -> None:
        self._text += size
        if self._text > MAX_TEXT_BYTES:
            raise LimitError("mail.text_too_large", limit_mb=MAX_TEXT_BYTES // MB)
