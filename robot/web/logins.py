"""Log-in links and sessions. The database holds only the hash of each token."""

import secrets
from datetime import timedelta
from hashlib import sha256

from robot.club.context import Context
from robot.outbox.allowance import FIRST_ANSWER
from robot.outbox.queue import Priority, enqueue
from robot.reports.letters import manager_subject, render_letter
from robot.store.tables import LoginRow

LINK_MINUTES = 15
SESSION_TIME = timedelta(hours=12)


def new_token() -> str:
    return secrets.token_urlsafe(32)


def make_link(context: Context, url: str, address: str) -> str:
    """Makes a link that logs a member in once. Call it inside a transaction."""
    return f"{url}/committee/login/{_add(context, address, timedelta(minutes=LINK_MINUTES), is_session=False)}"


def mail_link(context: Context, url: str, address: str) -> None:
    style = context.manager_style
    with context.store.transaction():
        values = {"link": make_link(context, url, address), "minutes": LINK_MINUTES}
        letter = render_letter(style, "notice", "login", manager_subject(style, "console.mail_subject"), **values)
        enqueue(context, letter, address, Priority.REPLY, told_what=FIRST_ANSWER)


def member_of(context: Context, token: str, *, is_session: bool) -> str:
    """Returns the address for which a token is good, or "". It ends when that address leaves the committee."""
    row = context.store.logins.get(_key(token))
    is_good = row and row.is_session == is_session and context.now < row.expires
    return row.address if row and is_good and row.address in context.config.committee else ""


def spend_link(context: Context, token: str) -> str:
    """Exchanges a link's token for a session's, or returns "" if the link is no longer good."""
    with context.store.transaction():
        if not (address := member_of(context, token, is_session=False)):
            return ""
        context.store.logins.remove(_key(token))
        return _add(context, address, SESSION_TIME, is_session=True)


def end_session(context: Context, token: str) -> None:
    with context.store.transaction():
        context.store.logins.remove(_key(token))


def _add(context: Context, address: str, life: timedelta, is_session: bool) -> str:
    token = new_token()
    context.store.logins.remove_expired(context.now)
    context.store.add(LoginRow(key=_key(token), address=address, is_session=is_session, expires=context.now + life))
    return token


def _key(token: str) -> str:
    return sha256(token.encode(errors="replace")).hexdigest()
