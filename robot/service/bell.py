"""The bell by which any thread asks the service for a tick."""

from contextlib import suppress
from queue import Empty, SimpleQueue


class Bell:
    """Stays rung until someone answers it. Unlike `threading.Event`, it is safe to ring from a signal handler."""

    def __init__(self) -> None:
        self._rings: SimpleQueue[None] = SimpleQueue()

    def ring(self) -> None:
        if self._rings.empty():
            self._rings.put(None)

    def is_rung(self) -> bool:
        return not self._rings.empty()

    def answer(self, seconds: float = 0) -> bool:
        """Waits up to `seconds` for the bell and silences it. Returns whether it was rung."""
        with suppress(Empty):
            self._rings.get(timeout=seconds)
            return True
        return False


BELL = Bell()
