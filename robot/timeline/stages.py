"""Moves an edition from stage to stage, by the clock or by the manager's word."""

import logging
from datetime import datetime

from robot.club.context import Context
from robot.digest.closing import closing_letter
from robot.editions.ledger import Ledger
from robot.editions.notices import send_reports, tell_new_statuses
from robot.editions.runs import has_competitors, inputs_of, is_out_of_date, latest_results, latest_run, score
from robot.editions.schedule import due_at, has_reached, next_stage
from robot.outbox.queue import tell_manager
from robot.store.tables import EditionRow
from robot.system.errors import Refused

logger = logging.getLogger(__name__)


def advance_due(context: Context, edition: EditionRow) -> None:
    """A robot that was off catches up in order, one transaction a stage."""
    store = context.store
    while (stage := next_stage(edition)) and not edition.on_hold and due_at(context, edition, stage) <= context.now:
        if stage == "official" and store.appeals.still_open(edition):
            break
        with store.transaction():
            _enter_next_stage(context, edition)
    # Until entrants have their reports, a late or released log joins the results unasked.
    if edition.stage in ("closed", "claimed") and is_out_of_date(context, edition):
        with store.transaction():
            score(context, edition)


def advance_now(context: Context, edition: EditionRow) -> None:
    stage, title = next_stage(edition), context.title(edition)
    if not stage:
        raise Refused(f"The results of {title} are official already.")
    if appeals := context.store.appeals.still_open(edition):
        raise Refused(f"Appeal {appeals[0].id} is open, and holds the official results. `answer` it first.")
    if "mailbox" in context.store.outages.ongoing() or context.store.mails.in_state("new"):
        raise Refused("A log that came in time may be waiting unread. Run `tick` until `status` shows no fault.")
    if stage == "closed":
        edition.deadline = min(context.deadline(edition), context.now)
    _enter_next_stage(context, edition)


def extend_deadline(context: Context, edition: EditionRow, deadline: datetime) -> int:
    """Returns the number of logs that were late and are now in time."""
    if has_reached(edition, "claimed"):
        raise Refused(
            f"The logs of {context.title(edition)} are public, so it cannot be opened again. "
            "To count one late log as in time, use `decide accept RECEIPT --in-time`."
        )
    # An extension that went too far can be taken back, as long as that makes no log late.
    is_correction = deadline > context.now and deadline >= context.edition(edition).deadline
    if deadline <= context.deadline(edition) and not is_correction:
        raise Refused(f"The deadline is {context.deadline(edition).isoformat()} already. `advance` closes early.")
    edition.deadline, edition.stage, edition.site_stale = deadline, "open", True
    changed = Ledger(context, edition).settle()
    tell_new_statuses(context, edition, changed, "extended")
    return sum(log.status == "accepted" for log in changed)


def _enter_next_stage(context: Context, edition: EditionRow) -> None:
    stage, now = next_stage(edition), context.now
    assert stage
    # From here on, a change in the rules file must not turn a log that was in time into a late one.
    edition.deadline = context.deadline(edition)
    tell_new_statuses(context, edition, Ledger(context, edition).settle(), "rules")
    results = score(context, edition) if is_out_of_date(context, edition) else None
    edition.stage, edition.site_stale = stage, True
    if stage == "claimed":
        edition.claimed_at = now
    elif stage == "unofficial":
        edition.unofficial_at = now
    elif stage == "official":
        edition.official_at = now
    run = latest_run(context, edition)
    if stage == "closed" and inputs_of(run).logs:
        tell_manager(context, closing_letter(context, edition))
    if has_reached(edition, "unofficial") and has_competitors(run):
        send_reports(context, edition, results or latest_results(context, edition))
    logger.info("%s %s is now %s", edition.contest, edition.date, stage)
