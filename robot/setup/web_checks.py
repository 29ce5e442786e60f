"""Checks the web's set-up: where it listens, its proxy, and whether visitors reach it."""

import socket
from collections.abc import Iterator
from http.client import HTTPConnection, HTTPException, HTTPSConnection
from urllib.parse import urlsplit

from robot.club.config import Config, WebTable
from robot.mail.settings import is_loopback
from robot.setup import systemd
from robot.setup.findings import CheckResult, failed, ok, warning

_SECONDS = 10
_FIRST_FREE_PORT = 1024
_ANSWERS = (b"ok\n", b"failing\n")


def check_web(config: Config) -> Iterator[CheckResult]:
    """Tells what would keep visitors out or let strangers in. Only a robot that is running can be tried at `url`."""
    if not (web := config.web):
        return
    from robot.web.server import listening_socket

    if not is_loopback(web.host):
        yield warning("web_exposed", listen=web.listen)
    if web.url.startswith("https://") and not web.proxy:
        yield warning("web_no_proxy")
    if web.port < _FIRST_FREE_PORT and systemd.instance_of(config.path):
        yield failed("web_low_port", port=web.port)
    if _is_listened_on(web):
        yield _reached(web)
    else:
        listening_socket(web).close()
        yield ok("web_not_running", listen=web.listen, url=web.url)


def _reached(web: WebTable) -> CheckResult:
    if _fault_at(f"http://{web.listen}"):
        return failed("web_port_taken", listen=web.listen)
    if fault := _fault_at(web.url):
        return failed("web_unreached", url=web.url, listen=web.listen, answer=fault)
    return ok("web_reached", url=web.url)


def _is_listened_on(web: WebTable) -> bool:
    try:
        socket.create_connection((web.host, web.port), _SECONDS).close()
    except OSError:
        return False
    return True


def _fault_at(url: str) -> str:
    """Returns why the robot's health check does not answer there, or ""."""
    parts = urlsplit(url)
    connection = (HTTPSConnection if parts.scheme == "https" else HTTPConnection)(parts.netloc, timeout=_SECONDS)
    try:
        connection.request("GET", f"{parts.path}/healthz")
        answer = connection.getresponse()
        return "" if answer.read(100) in _ANSWERS else f"HTTP {answer.status}"
    except (OSError, HTTPException, ValueError) as fault:
        return str(fault) or type(fault).__name__
    finally:
        connection.close()
