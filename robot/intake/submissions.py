"""Stores checked offers, gives each its status by the policy, and tells whoever must know."""

from collections.abc import Sequence
from datetime import UTC, date, datetime
from typing import Literal, NamedTuple

from msgspec.structs import replace

from robot.club.context import Context
from robot.editions.ledger import Claims, Ledger
from robot.editions.owners import owners, spellings_of
from robot.editions.readings import Readings
from robot.intake.calendar import OpenCalendar
from robot.intake.offers import Offer
from robot.intake.policy import Arrival, rule_against
from robot.intake.receipts import Receipt, ask_owners, tell_replaced
from robot.store.contests import STANDING, TAKEN
from robot.store.tables import EditionRow, MailRow, SubmissionRow
from scoring.entries.categories import merged_category
from scoring.radio.calls import home_call


class Origin(NamedTuple):
    """Who sent some files, when, and how sure that is."""

    sender: str
    received: datetime
    mail: MailRow | None = None
    dmarc: Literal["", "failed", "excused"] = ""
    unproven: bool = False
    """The address was typed into a form."""
    by_committee: bool = False


def first_day(context: Context) -> date:
    """Returns the day from which the robot has worked. Mail from before it is left alone."""
    first_run = context.store.notes.first_run.get() or context.now
    days = (first_run.astimezone(zone).date() for zone in (UTC, context.config.zone))
    return context.config.imap.since or min(days)


def calendar_of(context: Context) -> OpenCalendar:
    """Returns the editions that logs may now be for, as data that can go into the sandbox."""
    contests = context.config.contests
    stored = {(row.contest, row.date): context.deadline(row) for row in context.store.editions.of_contests(contests)}
    return OpenCalendar(contests.values(), stored, first_day(context))


def submit_logs(context: Context, offers: Sequence[Offer], origin: Origin) -> list[Receipt]:
    """Stores each offer with its status, and writes to the call's other addresses. Call it inside a transaction.

    For an upload it asks no owner, since the web charges for those mails.
    """
    receipts: list[Receipt] = []
    for offer in offers:
        receipts.append(_submit(context, offer, origin, [receipt.log for receipt in receipts]))
    if not origin.unproven:
        ask_owners(context, [receipt.log for receipt in receipts])
    for receipt in receipts:
        if not origin.by_committee:
            tell_replaced(context, receipt.log, receipt.replaces)
        # A later file of the same delivery may have joined this one.
        joined = (other.claim for other in reversed(receipts) if other.claim and receipt.log.id in other.claim.receipts)
        receipt.claim = next(joined, receipt.claim)
        if origin.unproven and receipt.claim and not set(receipt.claim.receipts) <= {each.log.id for each in receipts}:
            # Whoever types a station's address learns nothing of its other logs.
            receipt.claim = receipt.offer.claim
    return receipts


def pass_gate(
    context: Context,
    log: SubmissionRow,
    origin: Origin,
    is_confirmed: bool = False,
    sent_with: Sequence[SubmissionRow] = (),
) -> None:
    """Applies the policy's rules on arrival to a stored log. Its status follows when the ledger is settled."""
    edition, has_errors = log.edition, any(problem.severity == "error" for problem in log.problems)
    if not edition:
        log.gate, log.why = "rejected", "errors"
        return
    contest, ledger = context.contest(edition), Ledger(context, edition)
    others = [each for each in context.store.submissions.of_station(log.station, edition) if each is not log]
    known = owners(context, contest, log.station, edition.date)
    rule = rule_against(
        Arrival(
            has_errors=has_errors,
            by_committee=origin.by_committee,
            is_late=ledger.is_late(log),
            after_publication=is_after_publication(context, edition, log.received),
            stage=edition.stage,
            is_confirmed=is_confirmed,
            was_refused=any(each.blob == log.blob and ledger.is_refused(each) for each in others),
            from_stranger=bool(known)
            and origin.sender not in known
            and set(known).isdisjoint(spellings_of(context, origin.sender)),
            dmarc=origin.dmarc,
            unproven=origin.unproven,
            has_rival=any(_is_rival(each, log, origin) for each in others if each not in sent_with),
        )
    )
    log.gate, log.why = (rule.outcome, rule.name) if rule else ("passed", "")


def is_after_publication(context: Context, edition: EditionRow, received: datetime) -> bool:
    """Tells whether a log comes after the claimed results, in a contest that then takes no more."""
    is_published = edition.claimed_at is not None and received >= edition.claimed_at
    return is_published and context.contest(edition).rules.logs.after_publication == "ignored"


def _is_rival(other: SubmissionRow, log: SubmissionRow, origin: Origin) -> bool:
    # Typing a station's address is no way to add a band to its entry.
    is_anothers = origin.unproven and (not other.unproven or other.sender != origin.sender)
    return other.status in STANDING and (other.band == log.band or is_anothers)


def _as_correction(context: Context, offer: Offer, origin: Origin, edition: EditionRow) -> Offer | None:
    """Gives a correction whose subject has only the call the category of its sender's standing log."""
    lacks = [each for each in offer.problems if each.code in ("intake.subject_no_category", "intake.category_unclear")]
    # Where the subject is only advice, the header may have been corrected on purpose.
    if not lacks or (offer.in_header and lacks[0].severity != "error"):
        return None
    standing = [
        log
        for log in context.store.submissions.of_station(home_call(offer.call), edition)
        if log.status in STANDING and (log.band, log.sender, log.unproven) == (offer.band, origin.sender, False)
    ]
    if not standing or offer.part is None:
        return None
    category = standing[0].category if len(standing) > 1 else standing[0].chosen or standing[0].declared
    # The SSB part of a log is no correction of its CW part.
    if merged_category(context.edition(edition).rules, category, offer.in_header):
        category = offer.in_header
    problems = [each for each in offer.problems if each not in lacks]
    return replace(offer, declared=category, problems=problems) if category else None


def _submit(context: Context, offer: Offer, origin: Origin, sent_with: Sequence[SubmissionRow]) -> Receipt:
    store, claim = context.store, offer.claim
    edition = store.editions.find_or_add(offer.contest, offer.day) if offer.day else None
    corrected = _as_correction(context, offer, origin, edition) if edition else None
    offer = corrected or offer
    log = SubmissionRow(
        edition=edition,
        mail=origin.mail,
        received=origin.received,
        sender=origin.sender,
        unproven=origin.unproven,
        file_name=offer.file_name,
        blob=store.blobs.put(offer.data),
        part=offer.part,
        call=offer.call,
        station=home_call(offer.call),
        band=offer.band,
        declared=offer.declared,
        category=claim.category if claim else offer.declared,
        check_only=bool(claim and claim.status == "checklog"),
        qso_count=offer.qso_count,
        claimed_score=claim.score if claim else 0,
        problems=offer.problems,
    )
    pass_gate(context, log, origin, sent_with=sent_with)
    log.status = "accepted" if log.gate == "passed" else log.gate
    receipt = Receipt(store.submissions.add(log), offer, claim)
    if not edition:
        return receipt
    if offer.packed:
        Readings(context, context.contest(edition).edition(edition.date)).keep(log, offer.packed)
    ledger = Ledger(context, edition)
    known: Claims = {log.id: claim} if claim and not corrected else {}
    # A log that is not let in changes no other, so it costs no scoring of the station's.
    changed = ledger.settle(log.station, known) if log.gate == "passed" else {}
    receipt.claim = ledger.claims.get(log.id) or claim
    if corrected and receipt.claim:
        log.claimed_score = receipt.claim.score
    receipt.late = ledger.is_late(log)
    own = ledger.logs or store.submissions.of_station(log.station, edition)
    others = [each for each in own if each is not log and each.band == log.band]
    receipt.replaces = [each for each in others if each in changed and each.status == "superseded"]
    receipt.beside = [each for each in others if each.status in STANDING]
    receipt.is_first = log.status in TAKEN and all(each.status not in TAKEN for each in others)
    if log.status not in TAKEN:
        # A sender whose log is not let in learns nothing of another's.
        earlier = (each for each in receipt.beside if not origin.mail or each.mail is not origin.mail)
        receipt.beside = [each for each in earlier if each.sender == log.sender and not origin.unproven]
    elif edition.stage == "open":
        edition.site_stale = True
    return receipt
