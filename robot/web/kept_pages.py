"""The pages that have answered a form which stored something. They are kept in memory, each for one browser."""

import secrets
import threading
import time

from robot.mail.limits import MB

_SECONDS_KEPT = 12 * 3600
_MOST_BYTES = 16 * MB
_MOST_BYTES_A_PAGE = MB


class KeptPages:
    """Keeps each page for some hours, and drops the oldest when they are too many."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._pages: dict[tuple[str, str], tuple[float, bytes]] = {}
        self._size = 0

    def keep(self, owner: str, page: bytes) -> str:
        """Returns the page's key, or "" if it has no owner or is too large to keep."""
        if not owner or len(page) > _MOST_BYTES_A_PAGE:
            return ""
        key = secrets.token_urlsafe(12)
        with self._lock:
            self._pages[owner, key] = time.monotonic() + _SECONDS_KEPT, page
            self._size += len(page)
            while self._size > _MOST_BYTES:
                self._size -= len(self._pages.pop(next(iter(self._pages)))[1])
        return key

    def get(self, owner: str, key: str) -> bytes | None:
        with self._lock:
            end, page = self._pages.get((owner, key), (0, b""))
        return page if page and time.monotonic() < end else None
