"""Tells systemd how the service is doing (sd_notify)."""

import os
import socket
from contextlib import suppress


def notify(state: str) -> None:
    """Sends `READY=1`, `WATCHDOG=1` or `STOPPING=1`. Outside systemd it does nothing."""
    address = os.environ.get("NOTIFY_SOCKET")
    if not address:
        return
    # A notice that cannot be delivered must not stop the robot: systemd acts on the silence.
    with suppress(OSError), socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM) as channel:
        channel.settimeout(5)
        channel.sendto(state.encode(), "\0" + address[1:] if address.startswith("@") else address)
