"""How much mail the robot will read. Each limit is far above real use: a large log is under 1 MB."""

from scoring.common.problems import Problem, Value, error

KB = 1024
MB = 1024 * KB

MAX_MAIL_BYTES = 25 * MB
MAX_HEADER_BYTES = 256 * KB
MAX_UNPACKED_BYTES = 50 * MB
"""All that comes out of one mail's archives, together."""
MAX_NESTING = 20
"""Multiparts, forwarded mails and archives inside one another."""
MAX_PARTS = 500
"""MIME parts and archive entries, together."""
MAX_TEXT_BYTES = 4 * MB
"""All the body texts of one mail, together, without the pictures embedded in HTML."""


class LimitError(Exception):
    """Ends the reading of a mail."""

    def __init__(self, code: str, **values: Value) -> None:
        super().__init__(code)
        self.problem = Problem(code, "error", values=values)


def too_large(size: int) -> Problem:
    """The refusal of a mail of `size` bytes. Rounded up, so that it never reads "25 MB, and the limit is 25 MB"."""
    return error("mail.too_large", size_mb=-(-size // MB), limit_mb=MAX_MAIL_BYTES // MB)


class Budget:
    """What one mail has used of the limits."""

    def __init__(self) -> None:
        self._parts = 0
        self._unpacked = 0
        self._text = 0

    def check_room_for(self, parts: int) -> None:
        if self._parts + parts > MAX_PARTS:
            raise LimitError("mail.too_many_parts", limit=MAX_PARTS)

    def enter_part(self, depth: int) -> None:
        if depth > MAX_NESTING:
            raise LimitError("mail.too_deep", limit=MAX_NESTING)
        self.check_room_for(1)
        self._parts += 1

    def unpack(self, size: int, archive: str) -> None:
        self._unpacked += size
        if self._unpacked > MAX_UNPACKED_BYTES:
            raise LimitError("mail.archive_too_large", name=archive, limit_mb=MAX_UNPACKED_BYTES // MB)

    def read_text(self, size: int) -> None:
        self._text += size
        if self._text > MAX_TEXT_BYTES:
            raise LimitError("mail.text_too_large", limit_mb=MAX_TEXT_BYTES // MB)
