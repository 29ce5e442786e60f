"""Logs that come through a form, with an address that was only typed."""

from collections.abc import Callable, Mapping, Sequence
from datetime import datetime, timedelta
from typing import NamedTuple

from robot.club.context import Context
from robot.editions.ledger import Ledger
from robot.editions.owners import owners
from robot.intake.checks import MOST_LOGS, check_files
from robot.intake.files import ByDates, File
from robot.intake.offers import Offer
from robot.intake.policy import Arrival, Rule, rule_against
from robot.intake.receipts import Receipt, ask_owners, send_receipts
from robot.intake.submissions import Origin, calendar_of, is_after_publication, submit_logs
from robot.store.housekeeping import blob_key
from robot.system.sandbox import Crash, run_in_sandbox
from scoring.common.messages import error
from scoring.radio.calls import home_call

_READING_SECONDS = 20
_QUICK_SECONDS = 1
_QUICK_BYTES = 1_000_000
_REPEATED_WITHIN = timedelta(minutes=10)


class Lateness(NamedTuple):
    deadline: datetime
    rule: Rule | None
    """The rule that would keep the log out. With none, it would be a check log."""


def check_upload(context: Context, files: Sequence[File], form: Mapping[str, str]) -> list[Offer]:
    """Reads and checks the files in the sandbox. It stores nothing, and looks at nobody's log."""
    offers = run_in_sandbox(_check, (files, ByDates(calendar_of(context), context.now), form), _READING_SECONDS)
    if isinstance(offers, Crash):
        return [Offer(file_name=name, data=data, problems=[error("web.reader_failed")]) for name, data in files]
    return _without_past_editions(context, offers)


def check_quickly(context: Context, files: Sequence[File], form: Mapping[str, str]) -> list[Offer] | None:
    """Does as `check_upload` with files that cost little, as nearly all do. Returns None for any others."""
    if sum(len(data) for _, data in files) > _QUICK_BYTES:
        return None
    offers = run_in_sandbox(_check_small, (files, ByDates(calendar_of(context), context.now), form), _QUICK_SECONDS)
    return _without_past_editions(context, offers) if isinstance(offers, list) else None


def _without_past_editions(context: Context, offers: list[Offer]) -> list[Offer]:
    """Only mail, or the committee, opens an edition whose deadline has passed."""
    for offer in offers:
        if offer.day and not context.store.editions.find(offer.contest, offer.day):
            edition = context.config.contests[offer.contest].edition(offer.day)
            if context.now >= edition.deadline:
                over = [error("web.edition_over", contest=edition.rules.name, day=offer.day)] * (offer.part is not None)
                offer.day, offer.problems = None, over + offer.problems
    return offers


def foretell_lateness(context: Context, offer: Offer) -> Lateness | None:
    """Asks the policy what the hour alone would do to a log that is sent now. Returns None for one in time."""
    if not offer.day or offer.part is None:
        return None
    row = context.store.editions.find(offer.contest, offer.day)
    deadline = context.deadline(row) if row else context.config.contests[offer.contest].edition(offer.day).deadline
    if context.now < deadline:
        return None
    arrival = Arrival(
        has_errors=False,
        by_committee=False,
        is_late=True,
        after_publication=bool(row and is_after_publication(context, row, context.now)),
        stage=row.stage if row else "open",
        is_confirmed=False,
        was_refused=False,
        from_stranger=False,
        dmarc="",
        unproven=True,
        has_rival=False,
    )
    return Lateness(deadline, rule_against(arrival))


def submit_upload(context: Context, offers: Sequence[Offer], address: str) -> list[Receipt]:
    """Stores the offers as from a typed address. Call it inside a transaction."""
    return submit_logs(context, offers, Origin(address, context.now, unproven=True))


def mail_upload(context: Context, receipts: Sequence[Receipt], may_send: Callable[[int], bool]) -> bool:
    """Mails the receipt and asks the calls' owners, or does neither. `may_send` is told how many mails that takes."""
    logs = [receipt.log for receipt in receipts]
    asked = {
        (log.station, address)
        for log in logs
        if log.edition and log.why == "stranger"
        for address in owners(context, context.contest(log.edition), log.station, log.edition.date)
    }
    is_mailed = may_send(1 + len(asked)) and send_receipts(context, receipts)
    if is_mailed:
        ask_owners(context, logs)
    return is_mailed


def repeated_upload(context: Context, offers: Sequence[Offer], address: str) -> list[Receipt]:
    """Returns the receipts of an upload that has just been taken and has come again, as by a second click."""
    receipts = []
    for offer, log in zip(reversed(offers), context.store.submissions.of_sender(address, len(offers)), strict=False):
        is_same = (log.blob, log.part, log.declared) == (blob_key(offer.data), offer.part, offer.declared)
        is_recent = log.unproven and abs(context.now - log.received) < _REPEATED_WITHIN
        if is_same and is_recent and log.station == home_call(offer.call) and log.why != "disowned":
            is_late = bool(log.edition and Ledger(context, log.edition).is_late(log))
            receipts.append(Receipt(log, offer, offer.claim, is_late))
    return receipts[::-1] if len(receipts) == len(offers) else []


def _check(work: tuple[Sequence[File], ByDates, Mapping[str, str]]) -> list[Offer]:
    return check_files(*work, most_logs=MOST_LOGS)


def _check_small(work: tuple[Sequence[File], ByDates, Mapping[str, str]]) -> list[Offer] | None:
    offers = _check(work)
    return offers if sum(len(offer.data) for offer in offers) <= _QUICK_BYTES else None
