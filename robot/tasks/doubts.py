"""The doubts that keep results from being published, less those that a decision or a known sender settles."""

from collections.abc import Sequence
from hashlib import sha256

import msgspec

from robot.actions.choice import Choice
from robot.club.context import Context
from robot.editions.inputs import inputs_of
from robot.editions.ledger import Ledger
from robot.editions.owners import is_known_before
from robot.editions.runs import groups_of, has_competitors
from robot.store.contests import STANDING
from robot.store.tables import EditionRow, SubmissionRow
from robot.tasks.survey import Dispute, survey
from robot.tasks.task import name_in
from scoring.review.soundness import ThinLog


def lost_qsos_key(context: Context, edition: EditionRow) -> str:
    """Returns the key of the task for results that have lost more than half of their QSOs, or "" if there is none."""
    run = context.store.editions.latest_run(edition)
    if not run or not has_competitors(run) or not survey(context, edition).lost.exceeds(50):
        return ""
    # A member's word to go on holds for the rules that they saw.
    key = f"lost-{name_in(edition, msgspec.json.encode(inputs_of(run).rules))}"
    return "" if context.store.notes.gone_on[key].get() else key


def thin_logs_standing(context: Context, edition: EditionRow) -> list[tuple[SubmissionRow, ThinLog]]:
    """Lists the thin logs that cost someone a place, and whose senders may be anyone."""
    found, ledger = [], Ledger(context, edition)
    for thin in survey(context, edition).thin:
        logs = list(context.store.submissions.with_receipts(thin.receipts).values())
        if thin.gains and not any(map(ledger.is_ruled_on, logs)):
            # A held log is a task already.
            doubted = (log for log in logs if log.status in STANDING and not _is_vouched_for(context, log))
            found += [(log, thin) for log in doubted]
    return found


def disputes(context: Context, edition: EditionRow) -> list[Dispute]:
    """Lists the logs that an address known only from this edition has kept out, though they are better confirmed."""
    found, store, ledger = [], context.store, Ledger(context, edition)
    for dispute in survey(context, edition).disputes:
        log, disowning = (
            store.submissions.get(dispute.receipt),
            store.journal.last_on(Choice("not-mine", dispute.receipt).topic),
        )
        if log and disowning and disowning.author != log.sender and dispute.kept_out.part > dispute.standing.part:
            is_settled = any(map(ledger.is_ruled_on, rivals_of(context, log)))
            if not is_settled and not is_known_before(context, edition, log.station, disowning.author):
                found.append(dispute)
    return found


def rivals_of(context: Context, log: SubmissionRow) -> list[SubmissionRow]:
    """Lists the standing logs of the same call and band."""
    own = context.store.submissions.of_station(log.station, log.edition) if log.station and log.edition else []
    return [each for each in own if each.status in STANDING and each.band == log.band]


def is_in_doubt(context: Context, log: SubmissionRow) -> bool:
    """Tells whether the results wait for the committee to accept or refuse a log that stands."""
    edition = log.edition
    if not edition or edition.stage in ("open", "official"):
        return False
    kept_out = context.store.submissions.with_receipts(each.receipt for each in disputes(context, edition)).values()
    doubted = [each for each, _ in thin_logs_standing(context, edition)]
    return log in doubted or any(log in rivals_of(context, each) for each in kept_out)


def unsettled_groups(context: Context, edition: EditionRow) -> dict[str, list[int]]:
    """Returns, by its key, the receipts of each doubtful group's logs on which the committee has not ruled."""
    run = None if edition.stage == "open" else context.store.editions.latest_run(edition)
    found = groups_of(run) if run else [doubt.group.receipts for doubt in survey(context, edition).doubts]
    ruled = {each.submission_id for each in context.store.decisions.in_force(edition) if each.action == "accept"}
    groups = ([receipt for receipt in group if receipt not in ruled] for group in found)
    return {_group_key(context, group): group for group in groups if group}


def _is_vouched_for(context: Context, log: SubmissionRow) -> bool:
    assert log.edition
    if log.unproven:
        return False
    is_from_committee = log.sender in context.config.committee or not (log.sender or log.mail_id)
    return is_from_committee or is_known_before(context, log.edition, log.station, log.sender)


def _group_key(context: Context, receipts: Sequence[int]) -> str:
    """Names a group by its files, since a restore may give their numbers to others."""
    files = sorted((log.blob, log.part) for log in context.store.submissions.with_receipts(receipts).values())
    return f"group-{sha256(repr(files).encode()).hexdigest()[:8]}"
