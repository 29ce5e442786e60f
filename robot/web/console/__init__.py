"""The committee's console. Every route under it passes the guard in `door`."""

from flask import Blueprint

from robot.web.console import club_files, decisions, door, editions, logs, mails, today

routes = Blueprint("console", __name__, url_prefix="/committee")
routes.before_request(door.guard)
routes.after_request(door.with_cookie)
for _part in (door, today, logs, editions, mails, decisions, club_files):
    routes.register_blueprint(_part.routes)
