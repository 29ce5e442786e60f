"""Which request is worked on when. A request that waits for its turn holds no thread.

Pages and the console have threads of their own. A form that may bring a file goes to others, one at a time for
each client. Large forms, and those of a client who has cost much lately, all share one thread.
"""

import threading
import time
from collections import deque
from typing import Any, NamedTuple

from waitress.task import ThreadedTaskDispatcher

from robot.mail.limits import MB
from robot.web import caps

ARRIVED, REFUSED = "LOGROBOT_ARRIVED", "LOGROBOT_REFUSED"
"""The headers by which the application learns when a request came, and that its client has had enough."""

_PAGE_THREADS = 4
_FORM_THREADS = 24
"""Most of them only wait for a reader: see `Robot`."""
_LARGE_FORM_BYTES = MB
_SECONDS_OF_A_QUICK_CLIENT = 3
_MOST_WAITING = 25
"""For each client, so that one cannot take all the connections."""


class Turns:
    """Stands in for waitress's dispatcher, which is given a channel for each request that has come whole."""

    def __init__(self, counts: caps.Caps, proxy: str) -> None:
        self._counts = counts
        self._proxy = proxy
        self._lock = threading.Lock()
        self._waiting: dict[str, deque[_Turn]] = {}
        """Each client's forms. The first has been handed to the threads."""
        self._pages, self._quick, self._slow = map(_threads, (_PAGE_THREADS, _FORM_THREADS, 1))

    def add_task(self, channel: Any) -> None:
        request = channel.requests[0]
        request.headers[ARRIVED], request.headers[REFUSED] = str(time.time()), ""
        if request.error or not _may_bring_a_file(request):
            return self._pages.add_task(channel)
        client = self._client(channel.addr[0], request.headers)
        with self._lock:
            waiting = self._waiting.setdefault(client, deque())
            if len(waiting) >= _MOST_WAITING:
                request.headers[REFUSED] = "yes"
                return self._pages.add_task(channel)
            waiting.append(_Turn(self, client, channel))
            if len(waiting) == 1:
                self._begin(waiting[0])
        return None

    def shutdown(self, timeout: float = 5) -> None:
        lanes = (self._pages, self._quick, self._slow)
        for lane in lanes:
            lane.set_thread_count(0)
        end = time.monotonic() + timeout
        for lane in lanes:
            lane.shutdown(timeout=end - time.monotonic())  # type: ignore[arg-type]

    def end(self, client: str, seconds: float) -> None:
        """Charges a client for a form, and lets their next one in."""
        self._counts.charge(caps.on_seconds(client, seconds))
        with self._lock:
            waiting = self._waiting[client]
            waiting.popleft()
            if waiting:
                self._begin(waiting[0])
            else:
                del self._waiting[client]

    def _begin(self, turn: "_Turn") -> None:
        request, cap = turn.channel.requests[0], caps.on_seconds(turn.client)
        spent = self._counts.spent(cap)
        if spent >= cap.most:
            request.headers[REFUSED], lane = "yes", self._pages
        else:
            lane = self._slow if spent > _SECONDS_OF_A_QUICK_CLIENT or _is_large(request) else self._quick
        lane.add_task(turn)  # type: ignore[arg-type]

    def _client(self, peer: str, headers: dict[str, str]) -> str:
        forwarded = headers.get("X_FORWARDED_FOR", "") if peer == self._proxy else ""
        return caps.client_at(forwarded.rpartition(",")[2].strip() or peer)


class _Turn(NamedTuple):
    """One form, as a task of waitress's."""

    turns: Turns
    client: str
    channel: Any

    def service(self) -> None:
        began = time.monotonic()
        try:
            self.channel.service()
        finally:
            self.turns.end(self.client, time.monotonic() - began)

    def cancel(self) -> None:
        self.channel.cancel()


def _threads(count: int) -> ThreadedTaskDispatcher:
    threads = ThreadedTaskDispatcher()
    threads.set_thread_count(count)
    return threads


def _may_bring_a_file(request: Any) -> bool:
    """The console reads no form but a member's, apart from that of its log-in page."""
    if request.command != "POST":
        return False
    return "/committee/" not in request.path or ("/login" in request.path and _is_large(request))


def _is_large(request: Any) -> bool:
    return len(request.body_rcv or "") > _LARGE_FORM_BYTES
