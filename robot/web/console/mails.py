"""Appeals and letters, each beside its station's lost QSOs, and the outbox."""

from functools import partial

from flask import Blueprint, Response

from robot.actions.choice import Choice
from robot.reports.entrant.sentences import LineWording
from robot.store.tables import EditionRow, MailRow
from robot.tasks.choices import appeal_choices, letter_choices
from robot.web.console.frame import console_page, download, found, paged
from robot.web.console.judged import results_of
from robot.web.visit import visit
from scoring.entries.results import COUNTING

routes = Blueprint("mails", __name__)

_APPEALS_SHOWN = 50
_LOGS_OF_A_SENDER = 10


@routes.get("/mail")
def index() -> Response:
    listings = visit().context.store.listings
    letters = paged(partial(listings.mails, ("letter", "spam", "set_aside")))
    return console_page("mails", appeals=listings.appeals(_APPEALS_SHOWN), **letters)


@routes.get("/mail/<int:number>")
def mail(number: int) -> Response:
    context, row = visit().context, found(MailRow, number)
    store, appeal = context.store, context.store.appeals.of_mail(number)
    logs = store.submissions.of_mail(number) or store.submissions.of_sender(
        row.sender, _LOGS_OF_A_SENDER if row.sender else 0
    )
    edition: EditionRow | None
    if appeal:
        edition, station = appeal.edition, appeal.station
        choices = [Choice("reopen", appeal.id)] if appeal.answered_at else appeal_choices(appeal)
    else:
        edition, station = next(((log.edition, log.station) for log in logs if log.edition), (None, ""))
        choices = [Choice("replay", row.id)] if row.state == "set_aside" else []
        if row.state in ("letter", "spam"):
            choices = [each for each in letter_choices(context, row, logs) if each.action != "dismiss"]
    results = (
        results_of(context, edition) if station and edition and edition.contest in context.config.contests else None
    )
    return console_page(
        "mail",
        mail=row,
        appeal=appeal,
        logs=logs,
        choices=choices,
        edition=edition,
        entries=[entry for entry in results.entries if entry.station == station] if results else [],
        counting=COUNTING,
        say=results and LineWording(results.edition, public=False),
    )


@routes.get("/mail/<int:number>/original")
def original(number: int) -> Response:
    return download(f"mail-{number}.eml", visit().context.store.blobs.get(found(MailRow, number).blob))


@routes.get("/outbox")
def outbox() -> Response:
    """Lists the robot's mails without their text, which holds other people's buttons and log-in links."""
    return console_page("outbox", **paged(visit().context.store.listings.outgoing))
