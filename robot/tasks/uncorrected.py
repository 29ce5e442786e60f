"""The logs that missed the contest by their sender's mistake, and that nothing has followed."""

from datetime import date, timedelta

from robot.club.context import Context
from robot.editions.ledger import Ledger
from robot.editions.runs import is_empty
from robot.store.contests import TAKEN
from robot.store.tables import SubmissionRow

KEPT_IN_SIGHT = timedelta(days=30)
_IN_SIGHT_WHEN_EMPTY = timedelta(days=7)
"""An empty edition never becomes official, which is what ends the task of a refused log."""


def refused_logs(context: Context) -> list[SubmissionRow]:
    """Each entrant's last refused log, where no good one has followed it."""
    recent = context.store.submissions.with_status("rejected", context.now - 3 * KEPT_IN_SIGHT)
    latest = {(log.edition_id, log.station or log.sender, log.band): log for log in recent}
    return [log for log in latest.values() if _is_uncorrected(context, log)]


def meant_day(log: SubmissionRow) -> date | None:
    """Returns the day of the edition that was taking logs when a log of an earlier one came."""
    noted = next((problem for problem in log.problems if problem.code == "intake.other_edition_open"), None)
    return date.fromisoformat(str(noted.values["date"])) if noted else None


def misdated_logs(context: Context) -> dict[SubmissionRow, date]:
    """Logs of an earlier edition from stations that have none for the one that was open, with that one's day."""
    store, since, found = context.store, context.now - KEPT_IN_SIGHT, {}
    for log in (*store.submissions.with_status("ignored", since), *store.submissions.with_status("checklog", since)):
        if (day := meant_day(log)) and log.edition and log.edition.contest in context.config.contests:
            meant = store.editions.find(log.edition.contest, day)
            if not meant or not (meant.stage == "official" or store.submissions.of_station(log.station, meant)):
                found[log] = day
    return found


def _is_uncorrected(context: Context, log: SubmissionRow) -> bool:
    submissions, edition = context.store.submissions, log.edition
    if not log.mail or (edition and edition.contest not in context.config.contests):
        return False
    same_mail = submissions.of_mail(log.mail.id)
    # After `replay`, the same log has a newer receipt, perhaps in another edition.
    if any(each.id > log.id and (each.blob, each.part) == (log.blob, log.part) for each in same_mail):
        return False
    if not edition:
        return context.now - log.received < KEPT_IN_SIGHT and all(each.status == "rejected" for each in same_mail)
    ledger = Ledger(context, edition)
    if context.now - log.received > _IN_SIGHT_WHEN_EMPTY and ledger.is_late(log) and is_empty(context, edition):
        return False
    corrections = [
        other
        for other in submissions.of_edition(edition)
        if other.status in (*TAKEN, "held")
        and other.id > log.id
        and ledger.is_late(other) <= ledger.is_late(log)
        and (other.station == log.station or (log.part is None and other.sender == log.sender))
        and (other.band == log.band or log.part is None)
    ]
    return not (corrections or edition.stage == "official" or ledger.is_ruled_on(log))
