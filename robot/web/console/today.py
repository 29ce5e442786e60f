"""The console's first page: what waits, where each edition stands, and the robot's health."""

from flask import Blueprint, Response

from robot.club.health import is_silent
from robot.digest.matter import items_of
from robot.digest.matters import ranked_matters
from robot.digest.overview import coming_editions, overview
from robot.store.tables import DecisionRow, JournalRow
from robot.web.console.frame import console_page, paged
from robot.web.visit import visit

routes = Blueprint("today", __name__)

_DECIDED = ("action.recorded", "action.group_accepted", "action.group_refused")


@routes.get("/")
def show() -> Response:
    context = visit().context
    store, matters = context.store, ranked_matters(context, visit().words)
    running = [each for each in store.editions.unfinished(context.config.contests) if each.stage != "official"]
    return console_page(
        "today",
        items=items_of(matters),
        remarks=[matter for matter in matters if matter.is_remark],
        overviews=[overview(context, edition) for edition in running],
        coming=coming_editions(context),
        outages=list(store.outages.ongoing().values()),
        is_silent=is_silent(context),
        last_tick=store.marks.get("last tick"),
        waiting_mails=len(store.outbox.in_state("waiting")),
    )


@routes.get("/history")
def history() -> Response:
    listed = paged(visit().context.store.listings.journal)
    return console_page("history", made={row.id: _decision_of(row) for row in listed["rows"]}, **listed)


def _decision_of(row: JournalRow) -> DecisionRow | None:
    """Returns the first decision that an action made. An undo of that one takes back all the others too."""
    numbers = (sentence.values["number"] for sentence in row.done if sentence.code in _DECIDED)
    return next((visit().context.store.decisions.get(int(number)) for number in numbers), None)
