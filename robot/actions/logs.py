"""The committee lets a log in, leaves it out, or brings one in itself."""

from collections.abc import Sequence
from datetime import date, datetime, time, timedelta
from functools import partial

from msgspec.structs import replace

from robot.actions.action import Action, Outcome, edition_of, rescoring
from robot.actions.decisions import record, settle, shift_of
from robot.club.context import Context
from robot.editions.inputs import read_stored
from robot.editions.ledger import IN_TIME, Ledger
from robot.editions.runs import present_inputs, trial_run
from robot.editions.waits import unsettled_groups
from robot.intake.checks import check_files
from robot.intake.files import File, NamedEdition
from robot.intake.offers import Offer
from robot.intake.receipts import send_receipts
from robot.intake.submissions import Origin, submit_logs
from robot.reports.buttons import topic_of
from robot.store.contests import TAKEN
from robot.store.tables import DecisionRow, EditionRow, SubmissionRow
from robot.text.refusal import Refusal
from scoring.rules.calendar import edition_dates
from scoring.rules.edition import Edition


@Action
def accept_log(
    context: Context, author: str, receipt: int, reason: str, in_time: bool = False, minutes: int = 0
) -> Outcome:
    """Lets a log in, whatever the robot made of it. `in_time` forgives lateness, and `minutes` shifts its times."""
    log, edition = _log_and_edition(context, receipt)
    read_stored(context, context.edition(edition), log)
    is_late = Ledger(context, edition).is_late(log)
    if log.status in TAKEN and not (in_time and is_late):
        name = "late" if is_late else log.status
        raise Refusal(f"action.nothing_to_accept_{name}", receipt=receipt)
    outcome = Outcome(edition, topic_of("accept", log))
    with rescoring(context, outcome):
        record(context, author, outcome, _ruling("accept", log, IN_TIME if in_time else ""), log, reason)
        if minutes:
            record(context, author, outcome, shift_of(log, minutes), log, reason)
        settle(context, outcome, "decision", reason)
    return outcome


@Action
def refuse_log(context: Context, author: str, receipt: int, reason: str) -> Outcome:
    """Leaves a log out, such as one sent under another's call."""
    log, edition = _log_and_edition(context, receipt)
    if Ledger(context, edition).is_refused(log):
        raise Refusal("action.refused_already", receipt=receipt)
    outcome = Outcome(edition, topic_of("refuse", log))
    with rescoring(context, outcome):
        record(context, author, outcome, _ruling("refuse", log), log, reason)
        settle(context, outcome, "decision", reason)
    return outcome


@Action
def rule_on_group(context: Context, author: str, edition: EditionRow, key: str, accept: bool, reason: str) -> Outcome:
    """Keeps or refuses all the logs of a doubtful group."""
    run = context.store.editions.latest_run(edition) if edition.stage != "open" else None
    groups = unsettled_groups(context, edition, run or trial_run(context, edition, present_inputs(context, edition)))
    if key not in groups:
        raise Refusal("action.no_group")
    outcome = Outcome(edition, topic_of("accept-group", edition, key))
    with rescoring(context, outcome):
        for log in context.store.submissions.with_receipts(groups[key]).values():
            record(context, author, outcome, _ruling("accept" if accept else "refuse", log), log, reason)
        settle(context, outcome, "decision", reason)
    outcome.done.clear()
    calls = ", ".join(decision.station for decision in outcome.decisions)
    name = "group_accepted" if accept else "group_refused"
    return outcome.say(name, number=outcome.decisions[0].id, count=len(outcome.decisions), calls=calls)


@Action
def import_logs(
    context: Context,
    author: str,
    edition: Edition,
    files: Sequence[File],
    received: datetime | None = None,
    sender: str = "",
) -> Outcome:
    """Takes in files that did not come by mail, as in time unless `received` says otherwise.

    Their sender, if one is named, is told of each that is not let in.
    """
    offers, row = _checked(context, edition, files), context.store.editions.find(edition.rules.id, edition.date)
    deadline = context.deadline(row) if row else edition.deadline
    origin = Origin(sender, received or min(context.now, deadline - timedelta(seconds=1)), by_committee=True)
    receipts = submit_logs(context, offers, origin)
    if sender and (refused := [each for each in receipts if each.log.status in ("rejected", "ignored")]):
        send_receipts(context, refused)
    outcome = Outcome(next(filter(None, (each.log.edition for each in receipts)), None), receipts=receipts)
    return outcome.say("imported", count=len(receipts))


@Action
def enter_paper_log(
    context: Context, author: str, edition: Edition, file: File, postmark: date, reason: str, sender: str = ""
) -> Outcome:
    """Enters a log that was typed in from paper. It stands by a decision, so undoing that takes it out again."""
    if not edition.rules.logs.paper:
        raise Refusal("action.no_paper_logs", contest=edition.rules.name)
    offers = _checked(context, edition, [file])
    if any(offer.errors for offer in offers):
        raise Refusal("action.paper_has_errors", *[problem for offer in offers for problem in offer.errors])
    # A postmark has no hour, so a letter posted on the deadline's day is in time.
    received = max(edition.end, datetime.combine(postmark, time(), edition.zone))
    outcome = Outcome(context.store.editions.find_or_add(edition.rules.id, edition.date))
    with rescoring(context, outcome):
        outcome.receipts = submit_logs(context, offers, Origin(sender, received, by_committee=True))
        for log in (receipt.log for receipt in outcome.receipts):
            log.gate, log.why = "rejected", "paper"
            record(context, author, outcome, _ruling("accept", log), log, reason)
        settle(context, outcome, "decision", reason)
    return outcome


def _log_and_edition(context: Context, receipt: int) -> tuple[SubmissionRow, EditionRow]:
    log = context.store.submissions.get(receipt)
    if not log:
        raise Refusal("action.no_log", number=receipt)
    return log, edition_of(log)


def _ruling(action: str, log: SubmissionRow, value: str = "") -> DecisionRow:
    return DecisionRow(action=action, submission_id=log.id, band=log.band, value=value)


def _checked(context: Context, edition: Edition, files: Sequence[File]) -> list[Offer]:
    """Checks each file as a delivery of its own, so that a later one supersedes an earlier."""
    destination = NamedEdition(context.config.contests[edition.rules.id], edition)
    offers = context.slow(("files", edition.rules.id, edition.date, tuple(files)), partial(_check, files, destination))
    was_held = edition.date in edition_dates(edition.rules, edition.date.year) and edition.start <= context.now
    if was_held or context.store.editions.find(edition.rules.id, edition.date) or any(map(_has_the_date, offers)):
        return offers
    # A mistyped date must not leave an edition behind, which would become the latest and draw others' logs.
    return [replace(offer, day=None) for offer in offers]


def _check(files: Sequence[File], destination: NamedEdition) -> list[Offer]:
    return [offer for file in files for offer in check_files([file], destination)]


def _has_the_date(offer: Offer) -> bool:
    return offer.part is not None and all(problem.code != "checks.other_dates" for problem in offer.errors)
