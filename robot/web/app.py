"""The Flask application: its routes, the headers of every answer, and the pages for what goes wrong."""

import logging
from collections.abc import Iterable
from urllib.parse import urlsplit
from wsgiref.types import StartResponse, WSGIApplication, WSGIEnvironment

from flask import Flask, Response, g, request
from werkzeug.exceptions import HTTPException

from robot.mail.limits import MAX_MAIL_BYTES
from robot.text.refusal import Refusal
from robot.text.words import LANGUAGES
from robot.web import console, paper, site, upload
from robot.web.delivery import MOST_MEGABYTES
from robot.web.turns import REFUSED
from robot.web.visit import LANGUAGE_COOKIE, Robot, Visit, fault_page, page, refuse, set_cookie, visit
from scoring.common.messages import MessageError

logger = logging.getLogger(__name__)

_HEADERS = {
    "X-Content-Type-Options": "nosniff",
    # A log-in link must not travel on in a Referer.
    "Referrer-Policy": "no-referrer",
}
_POLICY = (
    "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; font-src 'self'; "
    "form-action 'self'; base-uri 'none'; frame-ancestors 'none'"
)
_YEAR_SECONDS = 365 * 24 * 3600
_MOST_FORM_PARTS = 500


def create_app(robot: Robot, url: str) -> Flask:
    """Makes the application that visitors reach at `url`."""
    app = Flask(__name__, static_folder=None, template_folder=None)
    app.config.update(
        MAX_CONTENT_LENGTH=MAX_MAIL_BYTES, MAX_FORM_MEMORY_SIZE=MAX_MAIL_BYTES, MAX_FORM_PARTS=_MOST_FORM_PARTS
    )
    app.wsgi_app = _as_reached_at(url, app.wsgi_app)  # type: ignore[method-assign,assignment]

    @app.before_request
    def begin() -> None:
        g.visit = Visit(robot)
        if request.environ.get(f"HTTP_{REFUSED}"):
            refuse(429, "too_many")

    @app.teardown_request
    def end(fault: BaseException | None) -> None:
        if "visit" in g:
            g.visit.resources.close()

    app.after_request(_with_headers)
    app.register_error_handler(Exception, _explain)
    for door in (upload, paper, console, site):
        app.register_blueprint(door.routes)
    return app


def _as_reached_at(url: str, application: WSGIApplication) -> WSGIApplication:
    """Puts the configured address in place of the request's, so that no link or redirect follows a forged Host."""
    parts = urlsplit(url)

    def rewritten(environ: WSGIEnvironment, start_response: StartResponse) -> Iterable[bytes]:
        environ.update({"wsgi.url_scheme": parts.scheme, "HTTP_HOST": parts.netloc, "SCRIPT_NAME": parts.path})
        # One proxy passes the path on whole, and another cuts its own part off.
        if f"{environ['PATH_INFO']}/".startswith(f"{parts.path}/"):
            environ["PATH_INFO"] = environ["PATH_INFO"].removeprefix(parts.path)
        return application(environ, start_response)

    return rewritten


def _with_headers(response: Response) -> Response:
    response.headers.update(_HEADERS)
    # Under the whole policy, some browsers will not start their PDF viewer.
    is_pdf = response.mimetype == "application/pdf"
    response.headers["Content-Security-Policy"] = "frame-ancestors 'none'" if is_pdf else _POLICY
    # A browser can go back to the answer to a form only if it may keep that answer.
    response.headers.setdefault("Cache-Control", "private, no-cache" if request.method == "POST" else "no-store")
    if (language := request.args.get("lang", "")) in LANGUAGES:
        set_cookie(response, LANGUAGE_COOKIE, language, _YEAR_SECONDS)
    return response


def _explain(fault: Exception) -> Response:
    """Words a fault for a visitor, who is told nothing of the machine or of any log."""
    if isinstance(fault, HTTPException):
        name = {404: "not_found", 405: "not_found", 413: "too_large"}.get(fault.code or 0, "bad_request")
        return fault_page(fault.code or 400, name, megabytes=MOST_MEGABYTES)
    if isinstance(fault, MessageError) and visit().member:
        return page("fault", 409 if isinstance(fault, Refusal) else 503, message=visit().words.problem(fault.message))
    if isinstance(fault, MessageError | OSError):
        logger.error("%s", fault)
        return fault_page(503, "unavailable")
    logger.exception("The page %s failed", request.endpoint)
    return fault_page(500, "unavailable")
