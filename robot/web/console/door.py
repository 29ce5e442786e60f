"""Who may enter the console: the log-in pages, the session's cookie and the CSRF token."""

import hmac

from flask import Blueprint, Response, g, redirect, request, url_for
from werkzeug.wrappers import Response as AnyResponse

from robot.web import caps, logins
from robot.web.visit import page, refuse, set_cookie, visit

routes = Blueprint("door", __name__)

_COOKIE = "logrobot_session"
_OPEN_TO_ALL = ("console.door.ask", "console.door.enter")


def guard() -> AnyResponse | None:
    """Lets only a member past the log-in pages, and only a form of the console's own post to it."""
    current = visit()
    g.token = request.cookies.get(_COOKIE) or logins.new_token()
    # It follows from the cookie, which no other site can read.
    current.csrf_token = hmac.new(g.token.encode(errors="replace"), b"csrf", "sha256").hexdigest()
    current.member = logins.member_of(current.context, g.token, is_session=True)
    current.words = current.words.reworded("console")
    if not current.member and request.endpoint not in _OPEN_TO_ALL:
        return _login_page(403, "session_over") if request.method == "POST" else _to("console.door.ask")
    given = request.form.get("csrf_token", "").encode(errors="replace")
    if request.method == "POST" and not hmac.compare_digest(given, current.csrf_token.encode()):
        refuse(403, "stale_form")
    return None


def with_cookie(response: Response) -> Response:
    # So that the browser's Back shows no preview after the log-out.
    response.vary.add("Cookie")
    if "token" in g and g.token != request.cookies.get(_COOKIE):
        set_cookie(response, _COOKIE, g.token, int(logins.SESSION_TIME.total_seconds()), "/committee")
    return response


@routes.route("/login", methods=["GET", "POST"])
def ask() -> AnyResponse:
    """Mails a link to a member. Anyone else gets the same answer, so the page does not tell who the members are."""
    if request.method != "POST":
        return _login_page(200)
    current, address = visit(), request.form.get("email", "").strip().lower()
    if not current.robot.caps.take(*caps.on_login_requests()):
        return _login_page(429, "too_many_logins")
    if address in current.config.committee and current.robot.caps.take(*caps.on_login_mails(address)):
        logins.mail_link(current.context, request.url_root.rstrip("/"), address)
        current.robot.wake()
    return page("console/login", fault="", asked=address, holder="", minutes=logins.LINK_MINUTES)


@routes.route("/login/<token>", methods=["GET", "POST"])
def enter(token: str) -> AnyResponse:
    """Shows a button, since a mail scanner opens every link. Only that button spends the link."""
    current = visit()
    if request.method != "POST":
        if holder := logins.member_of(current.context, token, is_session=False):
            return page("console/login", fault="", asked="", holder=holder)
    elif session := logins.spend_link(current.context, token):
        g.token = session
        return _to("console.today.show")
    return _to("console.today.show") if current.member else _login_page(403, "link_spent")


@routes.post("/logout")
def leave() -> AnyResponse:
    logins.end_session(visit().context, g.token)
    g.token = logins.new_token()
    return _to("console.door.ask")


def _login_page(status: int, fault: str = "") -> Response:
    message = fault and visit().words(f"console.{fault}", minutes=logins.LINK_MINUTES)
    return page("console/login", status, fault=message, asked="", holder="")


def _to(endpoint: str) -> AnyResponse:
    return redirect(url_for(endpoint, _external=True), 303)
