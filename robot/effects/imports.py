"""The committee brings in a log that did not come by mail."""

from collections.abc import Sequence
from datetime import datetime, time, timedelta
from functools import partial

from msgspec.structs import replace

from robot.actions.choice import Choice
from robot.club.context import Context
from robot.effects.acting import Acting, effect_of
from robot.effects.decisions import record, settle
from robot.effects.outcome import facts_of
from robot.effects.rulings import ruling_on, rulings_of
from robot.intake.checks import check_files
from robot.intake.files import File, NamedEdition
from robot.intake.offers import Offer
from robot.intake.receipts import send_receipts
from robot.intake.submissions import Origin, submit_logs
from robot.store.contests import STANDING
from robot.store.housekeeping import blob_key
from robot.store.tables import SubmissionRow
from robot.tasks.uncorrected import misdated_logs
from robot.text.refusal import Refusal
from scoring.common.messages import error
from scoring.radio.calls import home_call
from scoring.rules.edition import Edition


@effect_of("import")
def import_logs(acting: Acting) -> None:
    """Takes in files, as in time unless a moment is given. A sender who is named is told of each that is not let in."""
    context, choice, edition = acting.context, acting.choice, acting.named_edition()
    _require_no_table(acting)
    deadline = context.deadline(acting.edition) if acting.edition else edition.deadline
    received = choice.moment or min(context.now, deadline - timedelta(seconds=1))
    origin = Origin(choice.address, received, by_committee=True)
    offers = _checked(context, edition, choice.files)
    receipts = submit_logs(context, offers, origin)
    if acting.edition and acting.edition.stage == "unofficial":
        # More files may follow, so the results are scored again only by `rescore`, or before they are official.
        acting.note_trial()
    if choice.address and (refused := [each for each in receipts if each.log.status in ("rejected", "ignored")]):
        send_receipts(context, refused)
    acting.edition = next(filter(None, (each.log.edition for each in receipts)), None)
    acting.outcome.logs = [(facts_of(each.log), each.offer.problems) for each in receipts]
    acting.say("imported", count=len(receipts))
    if acting.edition:
        acting.name_unreachable(each.log.call for each in receipts)


@effect_of("redate")
def redate(acting: Acting) -> None:
    """Enters a log that has an earlier edition's dates in the one that was taking logs, with those corrected."""
    context, log = acting.context, acting.row(SubmissionRow)
    if not log.edition or not (day := misdated_logs(context).get(log)):
        raise Refusal("action.not_misdated", receipt=log.id)
    acting.edition, logged = context.store.editions.find_or_add(log.edition.contest, day), log.edition.date
    _require_no_table(acting)
    # It is stored as refused for its dates and stands by decisions, so undoing those takes it out again.
    fault = error(
        "checks.other_dates", contest=context.contest(log.edition).rules.name, date=str(day), logged=str(logged)
    )
    same = (
        "mail",
        "received",
        "sender",
        "file_name",
        "blob",
        "part",
        "call",
        "station",
        "band",
        "declared",
        "qso_count",
    )
    copy = SubmissionRow(
        edition=acting.edition,
        problems=[fault],
        gate="rejected",
        why="errors",
        status="rejected",
        **{name: getattr(log, name) for name in same},
    )
    with acting.rescoring():
        context.store.submissions.add(copy)
        minutes = (day - logged) // timedelta(minutes=1)
        decisions = rulings_of(context, Choice("accept", copy.id, minutes=minutes), copy)
        record(acting, decisions)
        settle(acting, decisions, "decision")


@effect_of("paper")
def enter_paper_log(acting: Acting) -> None:
    """Enters a log that was typed in from paper. It stands by a decision, so undoing that takes it out again."""
    context, choice, edition = acting.context, acting.choice, acting.named_edition()
    _require_no_table(acting)
    if not edition.rules.logs.paper:
        raise Refusal("action.no_paper_logs", contest=edition.rules.name)
    offers = _checked(context, edition, choice.files)
    if any(offer.errors for offer in offers):
        raise Refusal("action.paper_has_errors", *[problem for offer in offers for problem in offer.errors])
    assert choice.postmark
    if not edition.date <= choice.postmark <= context.now.astimezone(edition.zone).date():
        raise Refusal("intake.impossible_postmark", postmark=choice.postmark, day=edition.date)
    # A postmark has no hour, so a letter posted on the deadline's day is in time.
    received = max(edition.end, datetime.combine(choice.postmark, time(), edition.zone))
    acting.edition = context.store.editions.find_or_add(edition.rules.id, edition.date)
    for offer in offers:
        for log in context.store.submissions.of_station(home_call(offer.call), acting.edition):
            if log.blob == blob_key(offer.data) and log.status in STANDING:
                raise Refusal("intake.entered_already", receipt=log.id)
    with acting.rescoring():
        receipts = submit_logs(context, offers, Origin(choice.address, received, by_committee=True))
        for receipt in receipts:
            receipt.log.gate, receipt.log.why = "rejected", "paper"
        decisions = [ruling_on(receipt.log, "accept") for receipt in receipts]
        record(acting, decisions)
        settle(acting, decisions, "decision")
    acting.outcome.logs = [(facts_of(each.log), each.offer.problems) for each in receipts]


def _require_no_table(acting: Acting) -> None:
    if acting.edition and acting.edition.results_table:
        raise Refusal("table.takes_no_logs", edition=acting.context.name_of(acting.edition))


def _checked(context: Context, edition: Edition, files: Sequence[File]) -> list[Offer]:
    """Checks each file as a delivery of its own, so that a later one supersedes an earlier."""
    contest = context.config.contests[edition.rules.id]
    destination = NamedEdition(contest.on(edition.date), edition)
    offers = context.slow(("files", edition.rules.id, edition.date, tuple(files)), partial(_check, files, destination))
    was_held = edition.date in contest.dates(edition.date.year) and edition.start <= context.now
    if was_held or context.store.editions.find(edition.rules.id, edition.date) or any(map(_has_the_date, offers)):
        return offers
    # A mistyped date must not leave an edition behind, which would become the latest and draw others' logs.
    return [replace(offer, day=None) for offer in offers]


def _check(files: Sequence[File], destination: NamedEdition) -> list[Offer]:
    return [offer for file in files for offer in check_files([file], destination)]


def _has_the_date(offer: Offer) -> bool:
    return offer.part is not None and all(problem.code != "checks.other_dates" for problem in offer.errors)
