"""The page on which an entrant types in a paper log."""

import re
from datetime import timedelta
from functools import partial
from io import BytesIO
from typing import Any

from flask import Blueprint, Response, request, send_file
from msgspec.structs import replace

from robot.intake.submissions import calendar_of
from robot.web.grid import MOST_ROWS, PaperLog, grid_format
from robot.web.upload import Show, checked_offers, describe_check, lacks_category, send_offers, with_cookie
from robot.web.visit import page, refuse, visit
from scoring.common.messages import Message
from scoring.rules.edition import Edition

routes = Blueprint("paper", __name__)
routes.after_request(with_cookie)

_SPARE_ROWS = 10
_JUST_CLOSED = timedelta(days=7)
_NOT_IN_THE_GRID = ("checks.no_distances", "checks.file_name")
_WITHOUT_TAGS = {
    "checks.missing_tags": "checks.missing",
    "checks.no_own_locator": "web.grid_own_locator",
    "reading.bad_own_locator": "web.grid_own_locator",
}


@routes.route("/paper", methods=["GET", "POST"])
def grid() -> Response:
    context = visit().context
    calendar, wanted = calendar_of(context), request.args.get("edition")
    # An edition that has closed keeps its grid, for whoever was typing at the deadline.
    editions = [each for each in calendar.begun_by(context.now) if grid_format(each.rules)]
    edition = next((each for each in editions if edition_key(each) == wanted), None)
    if not edition:
        just_closed = [each for each in editions if calendar.is_open(each, context.now - _JUST_CLOSED)]
        editions = [each for each in editions if calendar.is_open(each, context.now)] or just_closed
        if not editions:
            refuse(404, "no_open_edition")
        if len(editions) > 1 or wanted:
            return page("editions", editions=editions, edition_key=edition_key)
        edition = editions[0]
    typed = PaperLog(edition, request.form.getlist)
    closed_at = None if calendar.is_open(edition, context.now) else calendar.deadline(edition)
    return _take_step(typed, partial(_show, typed, closed_at=closed_at))


def _take_step(typed: PaperLog, show: Show) -> Response:
    step, category = request.form.get("step"), request.form.get("category", "")
    if step not in ("check", "send", "download"):
        return show(200)
    if not typed.is_whole():
        return show(400, fault=visit().words("web.grid_not_whole"))
    name, data = typed.file(category)
    if step == "download":
        return send_file(BytesIO(data), "text/plain", as_attachment=True, download_name=name)
    offers, header = checked_offers([(name, data)], show), typed.lines_before_rows(category)
    for offer in offers:
        offer.problems = _in_terms_of_the_grid(offer.problems)
    if step == "send" and any(map(lacks_category, offers)):
        return show(400, fault=visit().words("web.grid_no_category"))
    if step == "send":
        again = [*typed.fields(), ("category", category), ("email", request.form.get("email", ""))]
        return send_offers(offers, show, typed=again, key=edition_key(typed.edition))
    for offer in offers:
        offer.problems = [_by_rows(problem, header) for problem in offer.problems]
        offer.first_lines = [(str(int(number) - header), *cells) for number, *cells in offer.first_lines]
    return show(200, check=describe_check(offers))


def _in_terms_of_the_grid(problems: list[Message]) -> list[Message]:
    """Leaves out the file's tags, which the entrant does not see, and what the grid has no field for."""
    return [
        replace(each, code=_WITHOUT_TAGS[each.code], line=None, quote="") if each.code in _WITHOUT_TAGS else each
        for each in problems
        if each.code not in _NOT_IN_THE_GRID
    ]


def _by_rows(problem: Message, header: int) -> Message:
    """Numbers a problem's lines as the grid's rows, since the entrant does not see the file."""
    values = dict(problem.values)
    if "lines" in values:
        values["lines"] = re.sub(r"\d+", lambda number: str(int(number[0]) - header), str(values["lines"]))
    return replace(
        problem, line=problem.line - header if problem.line and problem.line > header else None, values=values
    )


def _show(typed: PaperLog, status: int, **values: Any) -> Response:
    return page("paper", status, **grid_values(typed) | values)


def grid_values(typed: PaperLog) -> dict[str, Any]:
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
