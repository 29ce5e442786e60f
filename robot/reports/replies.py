"""The robot's answers to entrants. Before publication, none of them shows anything from another's log."""

import re
from collections.abc import Sequence
from typing import Any

from robot.club.context import Context
from robot.intake.offers import Receipt
from robot.reports.letters import Kind, Letter, render_letter, subject_line
from robot.store.tables import AppealRow, Status, SubmissionRow
from robot.text.style import Style
from scoring.common.problems import Problem
from scoring.radio.bands import band_label

# Where one mail's logs fare differently, it is filed under the first of these.
_KINDS: dict[Status, Kind] = {
    "rejected": "rejected",
    "held": "held",
    "accepted": "accepted",
    "superseded": "accepted",
    "checklog": "checklog",
    "ignored": "ignored",
}
# A sender who overlooks one of these loses QSOs or a place, so they come first.
_LEADING = ("intake.other_edition_open", "intake.file_unused", "intake.category_unclear")


def bare_subject(subject: str) -> str:
    return re.sub(r"^(?:(?:re|odg|aw|одг)\s*(?:\[\d+\])?\s*:\s*)+", "", subject.strip(), flags=re.IGNORECASE)


def reply_subject(subject: str) -> str:
    """Unchanged but for "Re:", or Gmail would start a new thread."""
    return f"Re: {bare_subject(subject)}" if bare_subject(subject) else ""


def receipt_letter(context: Context, subject: str, receipts: Sequence[Receipt], by_dmarc: bool) -> Letter:
    statuses = {receipt.log.status for receipt in receipts}
    status = next(status for status in _KINDS if status in statuses)
    return render_letter(
        context.style,
        _KINDS[status],
        "receipt",
        subject or subject_line(context.style, f"reply.title_{status}"),
        receipts=[_about(context, receipt.log) | _about_receipt(receipt) for receipt in receipts],
        statuses=statuses,
        by_dmarc=by_dmarc,
    )


def status_letter(context: Context, log: SubmissionRow, late: bool, cause: str, reason: str) -> Letter:
    """Tells that a log's status has changed since its receipt."""
    subject = f"{log.call}: {subject_line(context.style, f'reply.title_{log.status}')}"
    values = _about(context, log) | {"late": late, "cause": cause, "reason": reason}
    return render_letter(context.style, _KINDS[log.status], "status", subject, **values)


def owner_letter(context: Context, log: SubmissionRow) -> Letter:
    subject = subject_line(context.style, "reply.owner_subject", call=log.call, receipt=log.id)
    return render_letter(context.style, "notice", "owner", subject, **_about(context, log))


def notice_letter(
    style: Style, subject: str, name: str, remarks: Sequence[tuple[str, Problem]] = (), **values: object
) -> Letter:
    """`reply.<name>_title` and `reply.<name>` are its words."""
    subject = subject or subject_line(style, f"reply.{name}_title")
    return render_letter(style, "notice", "notice", subject, name=name, remarks=remarks, values=values)


def appeal_letter(context: Context, subject: str, appeal: AppealRow, has_log: bool = False) -> Letter:
    """The acknowledgement, or the answer once there is one."""
    edition = context.edition(appeal.edition)
    subject = subject or subject_line(context.style, "reply.appeal_subject", number=appeal.id)
    return render_letter(context.style, "appeal", "appeal", subject, appeal=appeal, edition=edition, has_log=has_log)


def _about(context: Context, log: SubmissionRow) -> dict[str, Any]:
    edition = context.edition(log.edition) if log.edition else None
    return {
        "log": log,
        "edition": edition,
        "deadline": context.deadline(log.edition) if log.edition else None,
        "zone": edition.zone if edition else context.config.zone,
        "band": band_label(log.band),
        "category": edition.rules.category(log.category) if edition else None,
    }


def _about_receipt(receipt: Receipt) -> dict[str, Any]:
    offer = receipt.offer
    return {
        "receipt": receipt,
        "leading": [problem for problem in offer.warnings if problem.code in _LEADING],
        "warnings": [problem for problem in offer.warnings if problem.code not in _LEADING],
        "only_subject": all(problem.code.startswith("intake.subject_") for problem in offer.errors),
        "tallies": [
            (each.label, each.qsos, each.points - each.penalties, each.multipliers, each.score)
            for each in offer.tallies
        ],
    }
