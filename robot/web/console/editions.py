"""An edition in the console: its stage, its results before they are public, its stations and its diplomas."""

from flask import Blueprint, Response, abort

from robot.actions.choice import Choice
from robot.editions.prize_giving import PrizeGiving
from robot.editions.runs import is_out_of_date, present_inputs
from robot.editions.schedule import has_reached
from robot.reports.entrant.sentences import LineWording
from robot.store.housekeeping import blob_key
from robot.store.tables import EditionRow
from robot.tasks.choices import publishing
from robot.tasks.overview import coming_editions, overview
from robot.text.refusal import Refusal
from robot.web.console.frame import console_page, found
from robot.web.console.judged import results_of
from robot.web.grid import grid_format
from robot.web.visit import visit
from scoring.entries.results import COUNTING, Entry

routes = Blueprint("editions", __name__, url_prefix="/editions")


@routes.get("")
def index() -> Response:
    context = visit().context
    editions = context.store.editions.of_contests(context.config.contests)
    return console_page("editions", editions=editions[::-1], coming=coming_editions(context))


@routes.get("/<int:number>")
def edition(number: int) -> Response:
    context, row = visit().context, _served(number)
    rules, standing = context.contest(row).rules, overview(context, row)
    groups: dict[str | None, list[Entry]] = {}
    try:
        results, fault = results_of(context, row), ""
        for entry in results.entries:
            groups.setdefault("CHECKLOG" if entry.status == "checklog" else entry.category, []).append(entry)
    except Refusal as refusal:
        results, fault = None, visit().words.problem(refusal.message)
    choices = list(standing.choices)
    if standing.next_stage:
        choices.append(publishing(context, "advance", row))
    if row.stage != "open":
        choices.append(publishing(context, "rescore", row))
        if present_inputs(context, row).roster != blob_key(context.contest(row).roster_file):
            choices.append(publishing(context, "new-roster", row))
    if row.results_table:
        choices.append(Choice("undo-results", contest=row.contest, day=row.date))
    return console_page(
        "edition",
        edition=row,
        rules=rules,
        overview=standing,
        deadline=context.deadline(row),
        may_extend=not has_reached(row, "claimed"),
        takes_paper=rules.logs.paper and grid_format(rules),
        is_outdated=row.stage != "open" and is_out_of_date(context, row),
        choices=choices,
        fault=fault,
        groups=groups,
        clubs=results.clubs if results else [],
        counting=COUNTING,
        decisions=context.store.decisions.of_edition(row),
    )


@routes.get("/<int:number>/stations/<path:call>")
def station(number: int, call: str) -> Response:
    context, row = visit().context, _served(number)
    results, rules = results_of(context, row), context.contest(row).rules
    entries = [entry for entry in results.entries if entry.station == call and entry.sheets] or abort(404)
    logs = {log.id: log for log in context.store.submissions.of_station(call, row)}
    actions = ["category", "shift", *(kind for kind in ("locator", "code") if rules.field_index(kind) is not None)]
    return console_page(
        "station",
        edition=row,
        rules=rules,
        entries=entries,
        logs=logs,
        actions=[*actions, "checklog", "unrank", "disqualify"],
        decisions=[each for each in context.store.decisions.of_edition(row) if each.station == call],
        counting=COUNTING,
        say=LineWording(results.edition, public=False),
    )


@routes.get("/<int:number>/diplomas")
def diplomas(number: int) -> Response:
    row = _served(number)
    giving = PrizeGiving(visit().context, row)
    return console_page("diplomas", edition=row, occasion=giving, awards=giving.awards())


@routes.get("/<int:number>/diplomas/<int:position>.pdf")
def diploma(number: int, position: int) -> Response:
    giving = PrizeGiving(visit().context, _served(number))
    awards = giving.awards()
    if position >= len(awards) or not awards[position].diploma:
        abort(404)
    return Response(giving.diploma_pdf(awards[position]), mimetype="application/pdf")


def _served(number: int) -> EditionRow:
    row = found(EditionRow, number)
    return row if row.contest in visit().config.contests else abort(404)
