"""The page on which an entrant types in a paper log."""

import re
from functools import partial
from typing import Any

from flask import Blueprint, Response, request
from msgspec.structs import replace

from robot.intake.submissions import calendar_of
from robot.web.grid import MOST_ROWS, Grid, grid_format
from robot.web.upload import checked_offers, describe_check, send_files, with_cookie
from robot.web.visit import page, refuse, visit
from scoring.common.messages import Message
from scoring.rules.edition import Edition

routes = Blueprint("paper", __name__)
routes.after_request(with_cookie)

_SPARE_ROWS = 10


@routes.route("/paper", methods=["GET", "POST"])
def grid() -> Response:
    editions = _editions()
    wanted = request.args.get("edition")
    edition = next((each for each in editions if edition_key(each) == wanted), None)
    if not edition:
        editions = [each for each in editions if _is_open(each)]
        if not editions:
            refuse(404, "no_open_edition")
        if len(editions) > 1 or wanted:
            return page("editions", editions=editions, edition_key=edition_key)
        edition = editions[0]
    typed = Grid(edition, request.form.getlist)
    show, step = partial(_show, typed), request.form.get("step")
    if step not in ("check", "send"):
        return show(200)
    if not typed.is_whole():
        return show(400, fault=visit().words("web.grid_not_whole"))
    files = [typed.file(request.form.get("category", ""))]
    if step == "send":
        return send_files(files, show)
    offers, header = checked_offers(files, show), typed.lines_before_rows(request.form.get("category", ""))
    for offer in offers:
        offer.problems = [_by_rows(problem, header) for problem in offer.problems]
        offer.first_lines = [(str(int(number) - header), *cells) for number, *cells in offer.first_lines]
    return show(200, check=describe_check(offers))


def _by_rows(problem: Message, header: int) -> Message:
    """Numbers a problem's lines as the grid's rows, since the entrant does not see the file."""
    values = dict(problem.values)
    if "lines" in values:
        values["lines"] = re.sub(r"\d+", lambda number: str(int(number[0]) - header), str(values["lines"]))
    return replace(
        problem, line=problem.line - header if problem.line and problem.line > header else None, values=values
    )


def _show(typed: Grid, status: int, **values: Any) -> Response:
    return page("paper", status, **grid_values(typed) | values)


def grid_values(typed: Grid) -> dict[str, Any]:
    """Gathers what `web/grid.html` needs."""
    return {
        "grid": typed,
        "key": edition_key(typed.edition),
        "spare_rows": min(_SPARE_ROWS, MOST_ROWS - len(typed.rows)),
        "most_rows": MOST_ROWS,
        "is_posted": request.method == "POST",
        "form": request.form,
        "fault": "",
        "check": None,
        "sent": None,
    }


def edition_key(edition: Edition) -> str:
    return f"{edition.rules.id}/{edition.date}"


def _editions() -> list[Edition]:
    """Lists the editions that have a grid. One that has closed keeps it, for whoever was typing at the deadline."""
    context = visit().context
    return [each for each in calendar_of(context).begun_by(context.now) if grid_format(each.rules)]


def _is_open(edition: Edition) -> bool:
    context = visit().context
    return calendar_of(context).is_open(edition, context.now)
