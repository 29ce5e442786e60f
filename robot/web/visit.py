"""What one request is given: the configuration, the database, the visitor's language, and a way to answer."""

import threading
import time
from collections.abc import Callable
from contextlib import ExitStack
from dataclasses import dataclass, field
from datetime import UTC, datetime
from functools import cached_property
from typing import Any, NoReturn
from urllib.parse import urlencode

from flask import Response, abort, g, jsonify, request, url_for

from robot.club.config import Config
from robot.club.context import Context, open_context
from robot.reports.site.pages import languages, render_page
from robot.text.style import Style
from robot.text.words import LANGUAGES, Words
from robot.web.caps import Caps
from robot.web.kept_pages import KeptPages
from robot.web.turns import ARRIVED
from scoring.radio.bands import band_label

LANGUAGE_COOKIE = "logrobot_language"
_LONGEST_COOKIE = 100


@dataclass
class Robot:
    """What the process that serves the pages lends to them."""

    config: Callable[[], Config]
    wake: Callable[[], None] = lambda: None
    """Asks for a tick, so that a queued mail leaves at once."""
    now: datetime | None = None
    """Stands in for the clock, in a rehearsal."""
    caps: Caps = field(default_factory=Caps)
    pages: KeptPages = field(default_factory=KeptPages)
    quick_readers: threading.Semaphore = field(default_factory=lambda: threading.Semaphore(3))
    slow_reader: threading.Semaphore = field(default_factory=threading.Semaphore)
    """For the files that a quick reader gives up on."""


class Visit:
    """One request."""

    def __init__(self, robot: Robot) -> None:
        self.robot = robot
        self.config = robot.config()
        arrived = float(request.environ.get(f"HTTP_{ARRIVED}") or time.time())
        self.now = robot.now or datetime.fromtimestamp(int(arrived), UTC)
        """When the request had come whole, however long it then waited."""
        self.style = Style(self.config.languages, self.config.templates, self.config.logo)
        wishes = (request.args.get("lang"), request.cookies.get(LANGUAGE_COOKIE))
        words = self.style.words(next((each for each in wishes if each in LANGUAGES), ""))
        # A script gets the same sentences as from the commands.
        self.words: Words = words if wants_json() else words.reworded("web", mailbox=self.config.smtp.address)
        self.member = ""
        """The address of the committee's member who is logged in."""
        self.csrf_token = ""
        self.resources = ExitStack()

    @cached_property
    def context(self) -> Context:
        return self.resources.enter_context(open_context(self.config, self.now))


def visit() -> Visit:
    current: Visit = g.visit
    return current


def wants_json() -> bool:
    return request.accept_mimetypes.best_match(("text/html", "application/json")) == "application/json"


def page(template: str, status: int = 200, /, **values: Any) -> Response:
    """Renders `templates/web/<template>.html` in the visitor's language."""
    current = visit()
    language = current.words.language
    frame = {
        "w": current.words,
        "url_for": url_for,
        "band_label": band_label,
        "config": current.config,
        "member": current.member,
        "csrf_token": current.csrf_token,
        "in_language": lambda other: "?" + urlencode([*_kept_arguments(), ("lang", other)]),
        # A link away from the answer to a form would lose what was typed.
        "languages": languages(current.style) if request.method != "POST" else [],
    }
    content = render_page(current.style, f"web/{template}.html", language, f"{request.script_root}/", **frame | values)
    return Response(content, status, mimetype="text/html")


def redirect_to_kept(answer: Response, owner: str, endpoint: str) -> Response:
    """Sends the browser with the cookie `owner` on to a copy of the answer, so that a reload repeats nothing."""
    if key := visit().robot.pages.keep(owner[:_LONGEST_COOKIE], answer.get_data()):
        return Response(status=303, headers={"Location": url_for(endpoint, key=key, _external=True)})
    return answer


def kept_answer(owner: str, key: str) -> Response | None:
    content = visit().robot.pages.get(owner[:_LONGEST_COOKIE], key)
    return Response(content, mimetype="text/html") if content else None


def fault_page(status: int, name: str, /, **values: object) -> Response:
    """Answers with the sentence `web.<name>`, which names a cause and its cure."""
    current = visit()
    message = current.words(f"web.{name}", address=current.config.smtp.address, **values)
    return json_fault(status, message) if wants_json() else page("fault", status, message=message)


def json_fault(status: int, message: str) -> Response:
    response = jsonify(error=message)
    response.status_code = status
    return response


def refuse(status: int, name: str, /, **values: object) -> NoReturn:
    abort(fault_page(status, name, **values))


def set_cookie(response: Response, name: str, value: str, seconds: int | None, path: str = "/") -> None:
    response.set_cookie(
        name, value, seconds, path=request.script_root + path, secure=request.is_secure, httponly=True, samesite="Lax"
    )


def _kept_arguments() -> list[tuple[str, str]]:
    return [(name, value) for name, value in request.args.items(multi=True) if name != "lang"]
