"""Reminds entrants, once, a day before the deadline: of a subject that is still to mend, and of a missing log."""

from collections.abc import Iterator
from datetime import timedelta

from msgspec.structs import replace

from robot.actions.buttons import Button
from robot.club.context import Context
from robot.editions.owners import owners
from robot.intake.receipts import lacks_only_subject, sender_buttons
from robot.outbox.queue import Priority, enqueue
from robot.reports.letters import subject_line
from robot.reports.replies import notice_letter
from robot.store.tables import EditionRow, SubmissionRow
from robot.tasks.survey import survey
from robot.tasks.uncorrected import refused_logs

_NOTICE = timedelta(days=1)

_Reminder = tuple[str, str, SubmissionRow | None]
"""The address, the station, and its refused log if it has sent one."""


def send_reminders(context: Context, edition: EditionRow) -> None:
    deadline, reminded = context.deadline(edition), context.store.notes.reminded[edition.id]
    if not deadline - _NOTICE <= context.now < deadline or reminded.get():
        return
    reminders = [*_unmended_subjects(context, edition), *_missing_logs(context, edition)]
    with context.store.transaction():
        reminded.set(context.now)
        for address, station, log in reminders:
            _remind(context, edition, address, station, log)


def _unmended_subjects(context: Context, edition: EditionRow) -> Iterator[_Reminder]:
    for log in refused_logs(context):
        # Whoever was refused within the last day has only just been told.
        is_old = log.received < context.deadline(edition) - _NOTICE
        if log.edition is edition and lacks_only_subject(log) and is_old and context.store.outbox.has_answered(log):
            yield log.sender, log.station, log


def _missing_logs(context: Context, edition: EditionRow) -> Iterator[_Reminder]:
    contest = context.contest(edition)
    if not contest.reminds:
        return
    for station, _ in survey(context, edition).missing:
        known = owners(context, contest, station, edition.date)
        if known and not context.store.submissions.of_station(station, edition):
            yield known[0], station, None


def _remind(context: Context, edition: EditionRow, address: str, station: str, log: SubmissionRow | None) -> None:
    style, name = context.style_for(log.call if log else station), "remind_subject" if log else "remind_log"
    buttons: list[Button] = sender_buttons(context, log)["categories"] if log else []
    letter = notice_letter(
        style,
        f"{station}: {subject_line(style, f'reply.{name}_title')}",
        name,
        buttons=buttons,
        call=station,
        receipt=log.id if log else 0,
        edition=context.name_of(edition),
        deadline_moment=context.local(context.deadline(edition)),
    )
    letter = replace(letter, kind="reminder")
    enqueue(context, letter, address, Priority.REPLY, edition=edition, station=station, submission=log)
