"""Serves the application with waitress, in threads beside whatever else the process does."""

import ctypes
import logging
import socket
import threading
from contextlib import suppress
from typing import Any

from waitress import wasyncore
from waitress.channel import HTTPChannel
from waitress.parser import HTTPRequestParser
from waitress.server import create_server
from waitress.utilities import RequestEntityTooLarge

from robot.club.config import WebTable
from robot.mail.limits import MAX_MAIL_BYTES
from robot.web.app import create_app
from robot.web.turns import Turns
from robot.web.visit import Robot
from scoring.common.messages import InputError

_MOST_CONNECTIONS = 300
_MOST_HEADER_BYTES = 32 * 1024
_SECONDS_TO_FINISH = 3
_M_MMAP_THRESHOLD = -3


def _give_large_buffers_back() -> None:
    """Has glibc return each freed buffer of a megabyte or more. Left alone, it keeps an upload's for each thread."""
    with suppress(AttributeError):  # Another C library may have no such setting.
        ctypes.CDLL(None).mallopt(_M_MMAP_THRESHOLD, 1 << 20)


class _Parser(HTTPRequestParser):
    """Hands a request that is too large to the application without its body, so that the refusal is a worded page."""

    def received(self, data: bytes) -> int:
        consumed = super().received(data)
        if not isinstance(self.error, RequestEntityTooLarge):
            return consumed
        self.close()
        self.error, self.body_rcv, self.expect_continue = None, None, False
        self.headers = {**self.headers, "CONTENT_LENGTH": str(MAX_MAIL_BYTES + 1), "CONNECTION": "close"}
        return len(data)


class _Channel(HTTPChannel):
    parser_class = _Parser


class WebServer:
    """Listens from when it is made until `stop`. Raises `InputError` if it cannot."""

    def __init__(self, web: WebTable, robot: Robot) -> None:
        _give_large_buffers_back()
        self.web = web
        self._channels: dict[int, Any] = {}
        proxy: dict[str, Any] = {"trusted_proxy": web.proxy, "trusted_proxy_headers": "x-forwarded-for"}
        server: Any = create_server(
            create_app(robot, web.url),
            map=self._channels,
            sockets=[listening_socket(web)],
            _dispatcher=Turns(robot.caps, web.proxy),  # type: ignore[arg-type]
            connection_limit=_MOST_CONNECTIONS,
            max_request_body_size=MAX_MAIL_BYTES + 1,
            max_request_header_size=_MOST_HEADER_BYTES,
            asyncore_use_poll=True,
            ident="logrobot",
            **(proxy if web.proxy else {}),
        )
        server.channel_class = _Channel
        # It would log each request that has to wait its turn.
        logging.getLogger("waitress.queue").setLevel(logging.ERROR)
        self._server = server
        self._thread = threading.Thread(target=server.run, name="web", daemon=True)
        self._thread.start()

    def stop(self) -> None:
        """Lets the requests at work finish, and closes every connection."""
        self._server.task_dispatcher.shutdown(timeout=_SECONDS_TO_FINISH)
        with suppress(OSError):  # The loop may have woken by itself, and closed its trigger already.
            self._server.trigger.pull_trigger(lambda: wasyncore.close_all(self._channels))
        self._thread.join(_SECONDS_TO_FINISH)


def listening_socket(web: WebTable) -> socket.socket:
    try:
        return socket.create_server((web.host, web.port), family=socket.AF_INET6 if ":" in web.host else socket.AF_INET)
    except OSError as fault:
        raise InputError("mistakes.cannot_listen", listen=web.listen, cause=fault) from None
