"""Stores the logs that were offered, holds those from a strange address, and answers."""

from datetime import datetime

from robot.club.context import Context
from robot.editions.ledger import Ledger
from robot.editions.owners import owners
from robot.inbox.correspondent import FIRST_LOG, Answering, is_within_cap
from robot.intake.offers import Offer, Receipt
from robot.outbox.queue import Priority, enqueue
from robot.reports.replies import owner_letter, receipt_letter
from robot.store.contests import STANDING, TAKEN
from robot.store.tables import Gate, MailRow, SubmissionRow
from scoring.radio.calls import home_call

RELEASE = "release"
"""The gist of a mail to which a reply releases the held log."""
_OWNERS_TOLD = 3


def store_offer(
    context: Context, offer: Offer, received: datetime, sender: str, gate: Gate, mail: MailRow | None = None
) -> Receipt:
    store = context.store
    edition = store.editions.find_or_add(offer.contest, offer.day) if offer.day else None
    log = SubmissionRow(
        edition=edition,
        mail=mail,
        received=received,
        sender=sender,
        file_name=offer.file_name,
        blob=store.blobs.put(offer.data),
        part=offer.part,
        call=offer.call,
        station=home_call(offer.call),
        band=offer.band,
        declared=offer.declared,
        category=offer.category,
        check_only=offer.check_only,
        qso_count=offer.qso_count,
        claimed_score=offer.claimed_score,
        problems=offer.problems,
        gate=gate,
        status="accepted" if gate == "passed" else gate,
    )
    receipt = Receipt(offer, store.add(log))
    if edition:
        ledger = Ledger(context, edition)
        own = [each for each in ledger.settle(log.station) if each is not log]
        receipt.replaces = [each for each in own if each.status == "superseded"]
        receipt.late, receipt.too_late = ledger.is_late(log), ledger.is_too_late(log)
    return receipt


def take_logs(context: Context, mail: MailRow, answering: Answering, offers: list[Offer]) -> None:
    envelope, receipts = answering.envelope, []
    to_ask: dict[tuple[str, str], SubmissionRow] = {}
    is_first = False
    for offer in offers:
        known = _owners(context, offer)
        is_stranger = bool(known) and envelope.sender not in known
        gate: Gate = "rejected" if offer.errors else "held" if is_stranger or envelope.dmarc_failed else "passed"
        receipt = store_offer(context, offer, mail.arrived, envelope.sender, gate, mail)
        log = receipt.log
        if log.status == "held" and is_stranger:
            to_ask |= {(address, log.station): log for address in known[:_OWNERS_TOLD]}
        elif log.status in TAKEN:
            earlier = context.store.submissions.of_station(log.station, log.edition)
            earlier = [each for each in earlier if each is not log and each.band == log.band and each.status in TAKEN]
            receipt.beside = [each for each in earlier if each.status != "superseded"]
            is_first |= not earlier
        elif log.status == "rejected":
            own = context.store.submissions.of_station(log.station, log.edition)
            standing = (each for each in own if each.status in STANDING and each.band == log.band)
            receipt.beside = [each for each in standing if each.sender == log.sender and each.mail is not mail]
        receipts.append(receipt)
    # Where only DMARC is in doubt, the reply goes to the very address whose owner can confirm the log.
    may_release = not to_ask and any(receipt.log.status == "held" for receipt in receipts)
    answering.reply(
        lambda subject: receipt_letter(context, subject, receipts, by_dmarc=may_release),
        edition=receipts[0].log.edition,
        gist=RELEASE if may_release else FIRST_LOG if is_first else "",
    )
    for (address, station), log in to_ask.items():
        if is_within_cap(context, address):
            letter = owner_letter(context, log)
            enqueue(
                context, letter, address, Priority.REPLY, about=mail, edition=log.edition, station=station, gist=RELEASE
            )


def _owners(context: Context, offer: Offer) -> list[str]:
    if not offer.day or offer.errors:
        return []
    return owners(context, context.config.contests[offer.contest], home_call(offer.call), offer.day)
