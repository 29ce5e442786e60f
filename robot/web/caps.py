"""How much one client, one address and the web as a whole may ask of the robot. The counts are kept in memory."""

import threading
import time
from collections import deque
from ipaddress import IPv6Address, ip_address, ip_network
from typing import NamedTuple

from flask import request

from robot.club.config import Config

HOUR = 3600
DAY = 24 * HOUR
_KEYS_BEFORE_SWEEP = 10_000


class Cap(NamedTuple):
    key: tuple[str, ...]
    most: int
    seconds: int


class Caps:
    """Counts uses in a sliding window."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._ends: dict[tuple[str, ...], deque[float]] = {}
        self._sweep_at = _KEYS_BEFORE_SWEEP

    def take(self, *caps: Cap, uses: int = 1) -> bool:
        """Counts the uses against every cap, or against none if one of them is full. Returns whether it did."""
        now = time.monotonic()
        with self._lock:
            self._sweep(now)
            for cap in caps:
                ends = self._ends.get(cap.key, deque())
                while ends and ends[0] <= now:
                    ends.popleft()
                if len(ends) + uses > cap.most:
                    return False
            for cap in caps:
                self._ends.setdefault(cap.key, deque()).extend([now + cap.seconds] * uses)
        return True

    def _sweep(self, now: float) -> None:
        if len(self._ends) >= self._sweep_at:
            self._ends = {key: ends for key, ends in self._ends.items() if ends and ends[-1] > now}
            self._sweep_at = max(_KEYS_BEFORE_SWEEP, 2 * len(self._ends))


def on_checks() -> list[Cap]:
    return [Cap(("checks", _client()), 1000, HOUR)]


def on_uploads(config: Config) -> list[Cap]:
    return [Cap(("uploads", _client()), max(60, config.smtp.hourly_limit // 4), HOUR)]


def on_uploads_as(config: Config, address: str) -> list[Cap]:
    return [Cap(("uploads as", _mailbox(address)), 10 * config.replies_per_sender, DAY)]


def on_receipts(config: Config, address: str) -> list[Cap]:
    """A client may use a quarter of the sending budget, and all clients together a half."""
    caps = [Cap(("receipts to", _mailbox(address)), config.replies_per_sender, DAY)]
    for limit, seconds in ((config.smtp.hourly_limit, HOUR), (config.smtp.most_in_a_day, DAY)):
        if limit:
            caps.append(Cap(("receipts", str(seconds), _client()), max(1, limit // 4), seconds))
            caps.append(Cap(("receipts", str(seconds)), max(1, limit // 2), seconds))
    return caps


def on_login_requests() -> list[Cap]:
    return [Cap(("logins", _client()), 10, HOUR)]


def on_login_mails(address: str) -> list[Cap]:
    return [Cap(("links this hour", address), 3, HOUR), Cap(("links today", address), 10, DAY)]


def _client() -> str:
    """Names the visitor's network. With IPv6, one household has a whole /64."""
    try:
        address = ip_address(request.remote_addr or "")
    except ValueError:
        return ""
    if isinstance(address, IPv6Address):
        return str(address.ipv4_mapped or ip_network((int(address), 64), strict=False))
    return str(address)


def _mailbox(address: str) -> str:
    """Leaves out the dots and the +tag by which many addresses lead to one mailbox."""
    name, _, domain = address.rpartition("@")
    return f"{name.partition('+')[0].replace('.', '')}@{domain}"
