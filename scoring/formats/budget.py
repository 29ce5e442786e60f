"""How much may come out of one mail or one upload. Each limit is far above real use."""

from scoring.common.messages import MessageError

MB = 1024 * 1024

MAX_UNPACKED_BYTES = 50 * MB
"""All that comes out of the archives and the documents, together."""
MAX_NESTING = 20
"""Archives, and in a mail also multiparts and forwarded mails, inside one another."""
MAX_PARTS = 500
"""Archive entries and MIME parts, together."""


class LimitError(MessageError):
    """Ends the unpacking of a mail or a file."""


class Budget:
    """Counts what has been used of the limits, and raises `LimitError` past one."""

    def __init__(self) -> None:
        self._parts = 0
        self._unpacked = 0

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
