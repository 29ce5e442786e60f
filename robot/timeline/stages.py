"""Moves an edition from stage to stage, and sends the mail that each stage owes."""

import logging
from functools import partial

from robot.club.context import Context
from robot.editions.inputs import inputs_of
from robot.editions.ledger import Ledger
from robot.editions.notices import tell_new_statuses
from robot.editions.reports import send_owed_reports
from robot.editions.runs import has_competitors, is_out_of_date, latest_run, score
from robot.editions.schedule import has_reached, next_stage
from robot.editions.waits import is_next_stage_due
from robot.store.tables import EditionRow
from robot.tasks.closing import send_closing_mail
from robot.timeline.reminders import send_reminders

logger = logging.getLogger(__name__)


def advance_due(context: Context, edition: EditionRow) -> None:
    """Does what is due for an edition. A robot that was off catches up in order, one transaction a stage."""
    context.store.refresh()
    _send_owed_mail(context, edition)
    while is_next_stage_due(context, edition):
        context.atomically(partial(_advance_if_due, context, edition))
        logger.info("%s %s is now %s", edition.contest, edition.date, edition.stage)
        _send_owed_mail(context, edition)
    if edition.stage == "open":
        send_reminders(context, edition)
    # Until entrants have their reports, a late or released log joins the results unasked.
    if edition.stage in ("closed", "claimed") and is_out_of_date(context, edition):
        context.atomically(partial(score, context, edition))


def enter_next_stage(context: Context, edition: EditionRow) -> None:
    """Scores an edition if need be, and moves it on. Call it within `context.atomically`."""
    stage, now = next_stage(edition), context.now
    assert stage
    # From here on, a change in the rules file must not turn a log that was in time into a late one.
    edition.deadline = context.deadline(edition)
    if stage == "closed" or is_out_of_date(context, edition):
        ledger = Ledger(context, edition)
        tell_new_statuses(context, ledger, ledger.settle(), "rules")
    if is_out_of_date(context, edition):
        score(context, edition)
    edition.stage, edition.site_stale = stage, True
    if stage == "claimed":
        edition.claimed_at = now
    elif stage == "unofficial":
        edition.unofficial_at = now
    elif stage == "official":
        edition.official_at = now
    run = latest_run(context, edition)
    if stage == "closed" and inputs_of(run).logs:
        context.store.notes.closing_mail_owed[edition.id].set(now)
    if has_reached(edition, "unofficial") and has_competitors(run):
        edition.reports_due = now


def _advance_if_due(context: Context, edition: EditionRow) -> None:
    # A person may have held the edition while it was being scored.
    if is_next_stage_due(context, edition):
        enter_next_stage(context, edition)


def _send_owed_mail(context: Context, edition: EditionRow) -> None:
    """Queues the mail of the last stage. That takes long, so it is not part of the stage's own transaction."""
    store = context.store
    if store.notes.closing_mail_owed[edition.id].get():
        send_closing_mail(context, edition)
    if edition.reports_due and (edition.reports_due <= context.now or edition.stage == "official"):
        send_owed_reports(context, edition)
