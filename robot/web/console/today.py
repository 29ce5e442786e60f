"""The console's first page: what waits, where each edition stands, and the robot's health."""

from flask import Blueprint, Response

from robot.club.health import forgotten_contests, is_silent
from robot.editions.runs import under_way
from robot.effects.decisions import decision_made_by
from robot.tasks.overview import coming_editions, overview
from robot.tasks.ranking import ranked_tasks
from robot.tasks.task import groups_of_tasks
from robot.web.console.frame import console_page, paged
from robot.web.visit import visit

routes = Blueprint("today", __name__)


@routes.get("/")
def show() -> Response:
    context = visit().context
    store, tasks = context.store, ranked_tasks(context)
    return console_page(
        "today",
        groups=groups_of_tasks(tasks),
        remarks=[task for task in tasks if task.is_remark],
        overviews=[overview(context, edition) for edition in under_way(context)],
        coming=coming_editions(context),
        outages=list(store.outages.ongoing().values()),
        forgotten=forgotten_contests(context.config),
        is_silent=is_silent(context),
        last_tick=store.notes.last_tick.get(),
        waiting_mails=len(store.outbox.in_state("waiting")),
    )


@routes.get("/history")
def history() -> Response:
    context = visit().context
    listed = paged(context.store.listings.journal)
    return console_page("history", made={row.id: decision_made_by(context, row) for row in listed["rows"]}, **listed)
