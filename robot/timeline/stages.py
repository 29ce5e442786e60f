"""Moves an edition from stage to stage, and sends the mail that each stage owes."""

import logging
from functools import partial

from robot.club.context import Context
from robot.editions.ledger import Ledger
from robot.editions.notices import tell_new_statuses
from robot.editions.report_delivery import lengthen_appeals
from robot.editions.reports import send_owed_reports
from robot.editions.runs import has_competitors, is_out_of_date, latest_run, score
from robot.editions.schedule import has_reached, next_stage
from robot.store.tables import EditionRow
from robot.tasks.doubts import lost_qsos_key
from robot.tasks.gate import has_date_come, is_next_stage_due, waits_before
from robot.tasks.ranking import unsettled_conduct
from robot.tasks.stage_mails import send_bulletin, send_closing_mail, send_proof
from robot.timeline.reminders import send_reminders

logger = logging.getLogger(__name__)


def advance_due(context: Context, edition: EditionRow) -> None:
    """Does what is due for an edition. A robot that was off catches up in order, one transaction a stage."""
    context.store.refresh()
    lengthen_appeals(context, edition)
    _send_owed_mail(context, edition)
    while has_date_come(context, edition):
        if edition.stage != "open":
            _prepare(context, edition)
        if not is_next_stage_due(context, edition) or not context.atomically(
            partial(_advance_if_due, context, edition)
        ):
            break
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
    bring_up_to_date(context, edition)
    if stage == "official" and unsettled_conduct(context, edition):
        context.store.notes.conduct_unsettled[edition.id].set(now)
    edition.stage, edition.site_stale = stage, True
    if stage == "claimed":
        edition.claimed_at = now
    elif stage == "unofficial":
        edition.unofficial_at = now
    elif stage == "official":
        edition.official_at = now
    run = latest_run(context, edition)
    if stage == "closed" and has_competitors(run):
        context.store.notes.closing_mail_owed[edition.id].set(now)
    if has_reached(edition, "unofficial") and has_competitors(run):
        edition.reports_due = now
        notes = context.store.notes
        (notes.proof_owed if stage == "unofficial" else notes.bulletin_owed)[edition.id].set(now)


def bring_up_to_date(context: Context, edition: EditionRow) -> None:
    """Scores an edition if an input has changed, though never by other rules. Call it within `context.atomically`."""
    if edition.stage == "open" or is_out_of_date(context, edition):
        ledger = Ledger(context, edition)
        tell_new_statuses(context, ledger, ledger.settle(), "rules")
    if is_out_of_date(context, edition):
        score(context, edition)
        if edition.stage == "unofficial":
            edition.reports_due = context.now


def _prepare(context: Context, edition: EditionRow) -> None:
    """Makes the results that the next stage would publish, so that the gate is asked about those very results."""
    # While the committee has work to do, the published results stay, and a slip that is undone costs no mail.
    waits = waits_before(context, edition, "official") if edition.stage == "unofficial" else []
    if any(wait.kind not in ("moved", "reports") for wait in waits):
        return
    if is_out_of_date(context, edition):
        context.atomically(partial(bring_up_to_date, context, edition))
    if edition.reports_due and not lost_qsos_key(context, edition):
        send_owed_reports(context, edition)


def _advance_if_due(context: Context, edition: EditionRow) -> bool:
    # A person may have held the edition, or a log may have come, while it was being scored.
    if is_due := is_next_stage_due(context, edition) and (
        edition.stage == "open" or not is_out_of_date(context, edition)
    ):
        enter_next_stage(context, edition)
    return is_due


def _send_owed_mail(context: Context, edition: EditionRow) -> None:
    """Queues the mail of the last stage. That takes long, so it is not part of the stage's own transaction."""
    store = context.store
    if store.notes.closing_mail_owed[edition.id].get():
        send_closing_mail(context, edition)
    if store.notes.proof_owed[edition.id].get():
        send_proof(context, edition)
    if store.notes.bulletin_owed[edition.id].get():
        send_bulletin(context, edition)
    due = edition.reports_due
    if due and (edition.stage == "official" or (due <= context.now and not lost_qsos_key(context, edition))):
        send_owed_reports(context, edition)
