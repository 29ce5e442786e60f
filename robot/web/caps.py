"""How much one client, one address and the web as a whole may ask of the robot. The counts are kept in memory."""

import re
import threading
import time
from collections import deque
from ipaddress import IPv6Address, ip_address, ip_network
from typing import NamedTuple

from flask import request

from robot.club.config import Config
from robot.mail.limits import MB

HOUR = 3600
DAY = 24 * HOUR
_KEYS_BEFORE_SWEEP = 10_000


class Cap(NamedTuple):
    key: tuple[str, ...]
    most: int
    seconds: int
    cost: float = 1
    """What is asked for now."""


class Caps:
    """Adds up costs in a sliding window."""

    def __init__(self) -> None:
        self._lock = threading.RLock()
        self._costs: dict[tuple[str, ...], deque[tuple[float, float]]] = {}
        """Each with the moment at which it is forgotten."""
        self._sweep_at = _KEYS_BEFORE_SWEEP

    def take(self, *caps: Cap) -> bool:
        """Charges every cap, or none if one of them has no room. Returns whether it did."""
        with self._lock:
            has_room = all(self.spent(cap) + cap.cost <= cap.most for cap in caps)
            for cap in caps if has_room else ():
                self.charge(cap)
        return has_room

    def charge(self, cap: Cap) -> None:
        with self._lock:
            now = time.monotonic()
            self._sweep(now)
            self._costs.setdefault(cap.key, deque()).append((now + cap.seconds, cap.cost))

    def spent(self, cap: Cap) -> float:
        with self._lock:
            costs, now = self._costs.get(cap.key, deque()), time.monotonic()
            while costs and costs[0][0] <= now:
                costs.popleft()
            return sum(cost for _, cost in costs)

    def _sweep(self, now: float) -> None:
        if len(self._costs) >= self._sweep_at:
            self._costs = {key: costs for key, costs in self._costs.items() if costs and costs[-1][0] > now}
            self._sweep_at = max(_KEYS_BEFORE_SWEEP, 2 * len(self._costs))


def on_seconds(client: str, seconds: float = 0) -> Cap:
    return Cap(("seconds", client), 300, HOUR, seconds)


def on_checks(megabytes: int) -> list[Cap]:
    return [Cap(("checks", _client()), 1000, HOUR, max(1, megabytes))]


def on_uploads(config: Config, address: str, logs: int, stored_bytes: int) -> list[Cap]:
    """Only large uploads share a cap, so that nobody can spend it against an ordinary log."""
    caps = [
        Cap(("uploads", _client()), max(60, config.smtp.hourly_limit // 4), HOUR, logs),
        Cap(("uploads as", _mailbox(address)), 10 * config.replies_per_sender, DAY),
        Cap(("stored", _client()), 40 * MB, DAY, stored_bytes),
    ]
    return [*caps, Cap(("stored",), 200 * MB, DAY, stored_bytes)] if stored_bytes > MB // 2 else caps


def on_mails(config: Config, address: str, mails: int) -> list[Cap]:
    """A client may use a quarter of the sending budget, and all clients together a half."""
    caps = [Cap(("receipts to", _mailbox(address)), config.replies_per_sender, DAY)]
    for limit, seconds in ((config.smtp.hourly_limit, HOUR), (config.smtp.most_in_a_day, DAY)):
        if limit:
            caps.append(Cap(("mails", str(seconds), _client()), max(1, limit // 4), seconds, mails))
            caps.append(Cap(("mails", str(seconds)), max(1, limit // 2), seconds, mails))
    return caps


def on_login_requests() -> list[Cap]:
    return [Cap(("logins", _client()), 10, HOUR)]


def on_login_mails(address: str) -> list[Cap]:
    return [Cap(("links this hour", address), 3, HOUR), Cap(("links today", address), 10, DAY)]


def _client() -> str:
    return client_at(request.remote_addr or "")


def client_at(place: str) -> str:
    """Names the network of an address, to which a proxy may have added a port. With IPv6, a household has a /64."""
    try:
        address = ip_address(re.sub(r"^\[(.*)\].*|^([\d.]+):\d+$", r"\1\2", place))
    except ValueError:
        return ""
    if isinstance(address, IPv6Address):
        return str(address.ipv4_mapped or ip_network((int(address), 64), strict=False))
    return str(address)


def _mailbox(address: str) -> str:
    """Leaves out the dots and the +tag by which many addresses lead to one mailbox."""
    name, _, domain = address.rpartition("@")
    return f"{name.partition('+')[0].replace('.', '')}@{domain}"
