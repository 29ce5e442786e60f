"""The mails that follow a log: its receipt, and the questions to its call's other addresses.

None shows anything from another's log, and none gives one claimant the other's address.
"""

from collections.abc import Iterable, Sequence
from datetime import date, datetime
from typing import Any

from msgspec import Struct

from robot.actions.buttons import Button, Buttons
from robot.actions.choice import Choice
from robot.club.context import Context
from robot.editions.claims import Claim
from robot.editions.owners import owners
from robot.editions.schedule import has_reached
from robot.intake.offers import Offer
from robot.intake.policy import is_about_subject
from robot.outbox.allowance import FIRST_ANSWER, may_answer
from robot.outbox.queue import Priority, enqueue
from robot.reports.letters import Letter, render_letter, subject_line
from robot.reports.replies import KINDS, about_log, fitting_categories, headline
from robot.store.contests import STANDING
from robot.store.tables import SubmissionRow
from scoring.rules.schema import CHECKLOG

OWNER_QUESTION = "release"
"""What a mail has told that asks whether a log is its recipient's."""
_OWNERS_ASKED = 3
_ASKED_OF_SENDER = ("dmarc", "unproven")
# A sender who overlooks one of these loses QSOs or a place, so they come first.
_LEADING = (
    "intake.other_band",
    "reading.bad_own_locator",
    "checks.no_own_locator",
    "intake.header_differs",
    "intake.header_stands",
    "intake.other_edition_open",
    "intake.file_unused",
    "web.grid_own_locator",
    "intake.category_unclear",
    "reading.doubtful_layout",
    "reading.sheets_differ",
)
_OF_A_PART = ("checks.first_serial", "judging.no_compulsory_station")
"""What one file of several may lack, while the entry has it."""


class Receipt(Struct):
    """What became of an offer."""

    log: SubmissionRow
    offer: Offer
    claim: Claim | None
    """Of the entry that the log is part of."""
    late: bool = False
    is_first: bool = False
    """No earlier log of its call and band was let in."""
    replaces: list[SubmissionRow] = []
    beside: list[SubmissionRow] = []
    """The station's other standing logs for the same band."""

    @property
    def headline(self) -> str:
        """Names the receipt's first line, `reply.title_<headline>`."""
        is_too_late_to_replace = self.late and self.log.status in ("checklog", "ignored") and self.beside
        return "late_beside" if is_too_late_to_replace else headline(self.log, self.claim)


def lacks_only_subject(log: SubmissionRow) -> bool:
    """Tells whether a log was refused for its mail's subject alone."""
    errors = [problem for problem in log.problems if problem.severity == "error"]
    return log.status == "rejected" and log.part is not None and bool(errors) and all(map(is_about_subject, errors))


def may_choose_category(context: Context, log: SubmissionRow, asked_at: datetime) -> bool:
    """Tells whether a sender may still choose: until the deadline or, to mend a subject, until logs are public."""
    if not log.edition or has_reached(log.edition, "claimed"):
        return False
    return lacks_only_subject(log) or (log.status in STANDING and asked_at < context.deadline(log.edition))


def sender_buttons(context: Context, log: SubmissionRow) -> dict[str, list[Button]]:
    """Makes the buttons that a log's sender can use now: `categories`, and `ownership`."""
    buttons = Buttons(context, log.sender, context.style_for(log.call).languages[0])
    ownership = []
    is_in_doubt = log.status == "held" and log.why in _ASKED_OF_SENDER
    if is_in_doubt or (log.unproven and log.status in STANDING):
        ownership.append(buttons.make(Choice("mine", log.id)))
    if is_in_doubt or (log.unproven and log.status in (*STANDING, "held")):
        ownership.append(buttons.make(Choice("not-mine", log.id)))
    names, present = [], None if log.status == "rejected" else log.category
    if log.edition and may_choose_category(context, log, context.now):
        names = [*(each.id for each in fitting_categories(context.edition(log.edition).rules, log)), CHECKLOG]
    categories = [buttons.make(Choice("choose", log.id, name)) for name in names if name != present]
    return {"categories": categories, "ownership": ownership}


def send_receipts(
    context: Context, receipts: Sequence[Receipt], subject: str = "", references: Sequence[str] = ()
) -> bool:
    """Queues one mail that answers all the logs of a delivery. Returns False if their sender has had too many."""
    first = receipts[0].log
    is_first = any(receipt.is_first for receipt in receipts)
    if not may_answer(context, first.sender, is_first_answer=is_first):
        return False
    asked = [each.log for each in receipts if each.log.status == "held" and each.log.why in _ASKED_OF_SENDER]
    enqueue(
        context,
        _receipt_letter(context, subject, receipts),
        first.sender,
        Priority.REPLY,
        answers=first.mail,
        references=references,
        edition=first.edition,
        told_what=OWNER_QUESTION if asked else FIRST_ANSWER if is_first else "",
        submission=asked[0] if asked else first,
    )
    return True


def ask_owners(context: Context, logs: Iterable[SubmissionRow]) -> None:
    """Asks each call's owners whether the logs that were held as a stranger's are theirs."""
    by_station: dict[str, list[SubmissionRow]] = {}
    for log in logs:
        if log.status == "held" and log.why == "stranger":
            by_station.setdefault(log.station, []).append(log)
    for station, held in by_station.items():
        if edition := held[0].edition:
            for address in owners(context, context.contest(edition), station, edition.date)[:_OWNERS_ASKED]:
                _write_to_owner(context, address, held[0], "owner", ("mine", "not-mine"), OWNER_QUESTION)


def tell_replaced(context: Context, log: SubmissionRow, replaced: Iterable[SubmissionRow]) -> None:
    """Tells each other address whose log has been replaced. One that only typed its address cannot object."""
    addresses = {old.sender: old.unproven for old in replaced if old.sender not in ("", log.sender)}
    for address, is_unproven in addresses.items():
        _write_to_owner(context, address, log, "replaced", () if is_unproven else ("not-mine",), "")


def _write_to_owner(
    context: Context, address: str, log: SubmissionRow, name: str, actions: Sequence[str], told_what: str
) -> None:
    # Anyone can upload, so an upload has only the narrow allowance to write to a call's owner.
    if address == context.config.smtp.address.lower() or not may_answer(
        context, address, is_first_answer=not log.unproven
    ):
        return
    style = context.style_for(log.call)
    buttons = Buttons(context, address, style.languages[0])
    # A reply that has only this subject to go by must not be one that a stranger could write.
    subject = (
        f"{subject_line(style, f'reply.{name}_subject', call=log.call, receipt=log.id)} [{buttons.reference(log)}]"
    )
    made = [buttons.make(Choice(action, log.id)) for action in actions]
    letter = render_letter(style, "notice", "owner", subject, name=name, buttons=made, **about_log(context, log))
    enqueue(
        context,
        letter,
        address,
        Priority.REPLY,
        about=log.mail,
        edition=log.edition,
        station=log.station,
        told_what=told_what,
        submission=log,
    )


def _receipt_letter(context: Context, subject: str, receipts: Sequence[Receipt]) -> Letter:
    statuses = {receipt.log.status for receipt in receipts}
    status = next(status for status in KINDS if status in statuses)
    style = max((context.style_for(receipt.log.call) for receipt in receipts), key=lambda each: len(each.languages))
    return render_letter(
        style,
        KINDS[status],
        "receipt",
        subject or f"{receipts[0].log.call}: {subject_line(style, f'reply.title_{status}')}".removeprefix(": "),
        receipts=[describe_receipt(context, receipt) | sender_buttons(context, receipt.log) for receipt in receipts],
        statuses=statuses,
    )


def _open_deadline(context: Context, receipt: Receipt) -> datetime | None:
    """For a log that is dated for an earlier edition, returns the deadline of the one that takes logs."""
    noted = next((each for each in receipt.offer.problems if each.code == "intake.other_edition_open"), None)
    if not noted:
        return None
    contest, day = receipt.offer.contest, date.fromisoformat(str(noted.values["date"]))
    row = context.store.editions.find(contest, day)
    return context.deadline(row) if row else context.config.contests[contest].edition(day).deadline


def _grid_url(context: Context, receipt: Receipt) -> str:
    """Returns where the sender of a photo or a scan can type the log in, if anywhere."""
    web, edition = context.config.web, receipt.log.edition
    if not web or not edition or receipt.offer.format not in ("image", "pdf") or edition.stage != "open":
        return ""
    return f"{web.url}/paper" if {"cabrillo", "edi"} & set(context.edition(edition).rules.logs.formats) else ""


def describe_receipt(context: Context, receipt: Receipt) -> dict[str, Any]:
    """Gathers what `mail/receipt_body.jinja` says of one log."""
    log, claim = receipt.log, receipt.claim
    reason = claim.reason if claim and log.status in STANDING and not receipt.late else None
    # What a part of an entry lacks, the whole may have.
    of_the_part = receipt.offer.claim.reason if receipt.offer.claim and log.status in STANDING else None
    warnings = [problem for problem in receipt.offer.warnings if problem not in (reason, of_the_part)]
    if claim and len(claim.receipts) > 1:
        warnings = [problem for problem in warnings if problem.code not in _OF_A_PART]
    leading = sorted((each for each in warnings if each.code in _LEADING), key=lambda each: _LEADING.index(each.code))
    edition, tallies = log.edition, claim.tallies if claim else []
    ignores = edition and edition.claimed_at and context.contest(edition).rules.logs.after_publication == "ignored"
    return about_log(context, log) | {
        "receipt": receipt,
        "reason": reason if log.category or log.status == "checklog" else None,
        "leading": [*(claim.dropped_periods if claim else []), *leading],
        "warnings": [problem for problem in warnings if problem.code not in _LEADING],
        "open_deadline": _open_deadline(context, receipt),
        "grid_url": _grid_url(context, receipt),
        "only_subject": lacks_only_subject(log),
        "too_late": bool(receipt.late and edition and (ignores or edition.stage == "official")),
        "tallies": [
            (each.label, each.qsos, each.points - each.penalties, each.multipliers, each.score) for each in tallies
        ],
    }
