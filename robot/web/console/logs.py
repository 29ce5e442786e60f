"""Every submission: the list, one log with its versions and mail, and one of its QSOs from both sides."""

from functools import partial
from typing import get_args

from flask import Blueprint, Response, abort, request

from robot.actions.choice import Choice
from robot.editions.ledger import Ledger
from robot.editions.published import read_today
from robot.reports.entrant.reports import nearest_lines
from robot.reports.entrant.sentences import LineWording
from robot.store.contests import STANDING, TAKEN
from robot.store.tables import Status, SubmissionRow
from robot.tasks.choices import ruling_choices
from robot.tasks.lost_qsos import can_count
from robot.web.console.frame import console_page, download, found, number_in, paged
from robot.web.console.judged import compared_fields, results_of
from robot.web.delivery import editable_text
from robot.web.visit import visit
from scoring.common.messages import Message
from scoring.entries.decisions import qso_keys
from scoring.entries.results import COUNTING

routes = Blueprint("logs", __name__, url_prefix="/logs")

_MOST_LINES_SHOWN = 3000
_LONGEST_SEARCH = 100
_MAILS_FOUND = 20
_ABOUT_TIMES = ("checks.other_dates", "checks.local_time", "checks.lines_wrong_date", "checks.lines_out_of_period")


@routes.get("")
def index() -> Response:
    context = visit().context
    text, status = request.args.get("q", "")[:_LONGEST_SEARCH], request.args.get("status", "")
    return console_page(
        "logs",
        **paged(partial(context.store.listings.logs, text, status, number_in("edition"))),
        search={"text": text, "status": status, "edition": number_in("edition")},
        mails=context.store.listings.mails_without_log(text, _MAILS_FOUND) if text.strip() else [],
        statuses=get_args(Status),
        editions=context.store.editions.of_contests(context.config.contests)[::-1],
    )


@routes.get("/<int:receipt>")
def log(receipt: int) -> Response:
    context, row = visit().context, found(SubmissionRow, receipt)
    store = context.store
    edition = row.edition if row.edition and row.edition.contest in context.config.contests else None
    content = read_today(context, context.edition(edition), row) if edition and row.part is not None else None
    text = content.text if content else editable_text([(row.file_name, store.blobs.get(row.blob))])
    choices = ruling_choices(context, row) if edition else []
    if edition and row.status in TAKEN:
        choices.append(Choice("refuse", row.id))
    problems, claimed = _as_it_stands(row) if edition else (row.problems, row.claimed_score)
    return console_page(
        "log",
        problems=problems,
        claimed_score=claimed,
        log=row,
        edition=edition,
        is_late=bool(edition and Ledger(context, edition).is_late(row)),
        choices=choices,
        versions=store.submissions.of_station(row.station, row.edition) if row.station else [row],
        outgoing=store.listings.outgoing_about(row),
        lines=text.rstrip().split("\n")[:_MOST_LINES_SHOWN] if text else [],
    )


def _as_it_stands(log: SubmissionRow) -> tuple[list[Message], int]:
    """Returns a log's problems and its claimed score, without what the committee's decisions have mended since."""
    assert log.edition
    context = visit().context
    own = [each for each in context.store.decisions.in_force(log.edition) if each.station == log.station]
    claim = Ledger(context, log.edition).claim_of(log) if own and log.status in STANDING else None
    if not claim:
        return log.problems, log.claimed_score
    mended = ("judging.", *(_ABOUT_TIMES if any(each.action == "shift" for each in own) else ()))
    problems = [each for each in log.problems if not each.code.startswith(mended)]
    return [*filter(None, [claim.reason]), *problems], claim.score


@routes.get("/<int:receipt>/original")
def original(receipt: int) -> Response:
    row = found(SubmissionRow, receipt)
    return download(f"{receipt}-{row.file_name or 'pasted.txt'}", visit().context.store.blobs.get(row.blob))


@routes.get("/<int:receipt>/lines/<int:number>")
def qso(receipt: int, number: int) -> Response:
    context, row = visit().context, found(SubmissionRow, receipt)
    edition = row.edition or abort(404)
    results = results_of(context, edition)
    own = [line for sheet in results.sheets if sheet.submission.receipt == receipt for line in sheet.lines]
    line = next((each for each in own if each.qso.line == number), None) or abort(404)
    theirs = [sheet for sheet in (*results.sheets, *results.references) if sheet.station == line.station]
    key = qso_keys(line.sheet.log.qsos)[line.sheet.log.qsos.index(line.qso)]
    decided = [each for each in context.store.decisions.of_edition(edition) if each.station == row.station]
    return console_page(
        "qso",
        log=row,
        edition=edition,
        line=line,
        fields=compared_fields(results, line),
        has_log=bool(theirs),
        nearest=nearest_lines([each for sheet in theirs for each in sheet.lines], line),
        choices=[Choice("void" if line.verdict in COUNTING else "restore", row.id, line=number)] * can_count(line),
        decisions=[each for each in decided if each.value == key],
        say=LineWording(results.edition, public=False),
    )
