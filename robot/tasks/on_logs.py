"""The tasks of logs that are not let in, or not where their senders meant them to be."""

from collections.abc import Iterator
from datetime import date

from robot.actions.choice import Choice
from robot.club.context import Context
from robot.editions.inputs import read_stored
from robot.editions.ledger import LONGEST_SHIFT, Ledger
from robot.editions.owners import owners
from robot.intake.receipts import lacks_only_subject
from robot.store.contests import STANDING
from robot.store.tables import EditionRow, SubmissionRow
from robot.tasks.choices import address_choices, dismissal, ruling_choices, show_choices
from robot.tasks.doubts import rivals_of
from robot.tasks.survey import Survey
from robot.tasks.task import Task, Weight, name_in
from robot.tasks.uncorrected import misdated_logs, refused_logs
from robot.text.refusal import Refusal
from scoring.common.messages import Given, Message, message
from scoring.entries.screen import Screen
from scoring.radio.bands import band_label

_ERRORS_SHOWN = 2
_UPLOADS_LISTED_APART = 10
_DAY = 24 * 60
_OWN_WORDING = ("after_results", "refused_before", "dmarc", "unproven")


def log_name(log: SubmissionRow) -> str:
    return f"{log.call or '?'} {band_label(log.band)}".strip()


def held_tasks(context: Context, edition: EditionRow) -> Iterator[Task]:
    ledger = Ledger(context, edition)
    held = [log for log in context.store.submissions.of_edition(edition) if log.status == "held"]
    uploads = [log for log in held if log.unproven and log.why in ("stranger", "unproven")]
    if len(uploads) > _UPLOADS_LISTED_APART:
        held = [log for log in held if log not in uploads]
        yield _flood_task(edition, uploads)
    scored = set(ledger.to_score()) if held else set()
    for log in held:
        why = message(f"digest.held_{log.why if log.why in _OWN_WORDING else 'stranger'}", **about_log(log))
        other = _standing_beside(context, log)
        if other:
            meanwhile = message(
                "digest.other_log_from", receipt=other.id, sender=other.sender or "?", qsos=other.qso_count
            )
        else:
            meanwhile = message("digest.scored_meanwhile" if log in scored else "digest.left_out_meanwhile")
        weight = Weight.QSOS if ledger.is_late(log) else Weight.BLOCKS
        choices = [*ruling_choices(context, log), *show_choices(log)]
        yield Task(f"log-{log.id}", "held", weight, log.received, [why, meanwhile], choices, edition, log.qso_count)


def _flood_task(edition: EditionRow, uploads: list[SubmissionRow]) -> Task:
    """Makes one task of many held uploads, since anyone can send them."""
    names = ", ".join(f"{log_name(log)} ({log.id})" for log in uploads)
    text = message("intake.held_uploads", count=len(uploads), logs=names)
    refusals = [Choice("refuse", log.id) for log in uploads]
    key, since = f"uploads-{name_in(edition)}", uploads[-1].received
    return Task(key, "held", Weight.BLOCKS, since, [text], [], edition, remedy=refusals, cause="uploads")


def refused_tasks(context: Context) -> Iterator[Task]:
    for log in refused_logs(context):
        key, errors = f"log-{log.id}", [each for each in log.problems if each.severity == "error"]
        # Accepted as it is, a log of other dates would have no QSO that counts.
        other_dates = next((each for each in errors if each.code == "checks.other_dates"), None)
        accepting = _redating(context, log, other_dates) if other_dates else ruling_choices(context, log)
        details = errors[:_ERRORS_SHOWN]
        other, is_late, is_strangers = _standing_beside(context, log), False, False
        if log.edition and log.station:
            is_late = Ledger(context, log.edition).is_late(log)
            known = owners(context, context.contest(log.edition), log.station, log.edition.date)
            if is_strangers := bool(known and log.sender not in known):
                details.append(message("digest.other_address", address=known[0]))
        if other:
            details.append(message("digest.other_log", receipt=other.id))
        # Only a log whose one fault is its subject can be let in without a look at it.
        is_plain = lacks_only_subject(log) and not (other or is_late or is_strangers)
        yield Task(
            key,
            "refused",
            Weight.QSOS if other or is_late else Weight.PLACE,
            log.received,
            [message("digest.refused_file" if log.part is None else "digest.refused_log", **about_log(log))],
            [*accepting, *show_choices(log), dismissal(key)],
            log.edition,
            qsos=max(log.qso_count - (other.qso_count if other else 0), 0),
            details=details,
            brief=[message("digest.brief_subject", **about_log(log))] if is_plain else (),
            remedy=accepting if is_plain else (),
            cause="subject",
        )


def forwarded_tasks(context: Context, edition: EditionRow) -> Iterator[Task]:
    """Yields the standing logs whose reports would go to whoever forwarded them, and not to their entrants."""
    for log in context.store.submissions.of_edition(edition):
        if log.status in STANDING and (choices := address_choices(context, log)):
            key, text = f"forwarded-{log.id}", [message("gate.forwarded", **about_log(log))]
            yield Task(key, "forwarded", Weight.WORK, log.received, text, [*choices, dismissal(key)], edition)


def misdated_tasks(context: Context) -> Iterator[Task]:
    for log, day in misdated_logs(context).items():
        assert log.edition
        key, meant = f"log-{log.id}", context.store.editions.find(log.edition.contest, day)
        text = [message("digest.misdated", day=day, edition=context.name_of(log.edition), **about_log(log))]
        choices = [*ruling_choices(context, log), *show_choices(log), dismissal(key)]
        yield Task(key, "misdated", Weight.PLACE, log.received, text, choices, meant, log.qso_count)


def unreadable_tasks(context: Context, edition: EditionRow, surveyed: Survey) -> Iterator[Task]:
    """Yields the log that was let in and can no longer be read, which keeps the whole edition from being scored."""
    if surveyed.refusal and (log := context.store.submissions.get(surveyed.refusal.number("receipt"))):
        choices = [Choice("refuse", log.id, own_reason="refuse_unreadable"), *show_choices(log)]
        text = [surveyed.refusal]
        yield Task(f"unreadable-{log.id}", "unreadable", Weight.BLOCKS, log.received, text, choices, edition)


def _redating(context: Context, log: SubmissionRow, other_dates: Message) -> list[Choice]:
    """Lists the choice for a logger whose calendar was wrong, unless that log would replace a good one."""
    if not log.edition or _standing_beside(context, log):
        return []
    edition, logged = context.edition(log.edition), date.fromisoformat(str(other_dates.values["logged"]))
    shifts = [days * _DAY for days in range((edition.date - logged).days, (edition.last_day - logged).days + 1)]
    try:
        qsos = read_stored(context, edition, log).qsos if len(shifts) > 1 else []
    except Refusal:
        return []
    screen = Screen(edition)
    minutes = max(shifts, key=lambda shift: sum(screen.is_in_a_period(qso, qso.minute + shift) for qso in qsos))
    return (
        [Choice("accept", log.id, minutes=minutes, variant="accept_shifted")] if abs(minutes) <= LONGEST_SHIFT else []
    )


def _standing_beside(context: Context, log: SubmissionRow) -> SubmissionRow | None:
    return next(iter(rivals_of(context, log)), None)


def about_log(log: SubmissionRow) -> dict[str, Given]:
    return {"call": log_name(log), "receipt": log.id, "sender": log.sender or "?", "qsos": log.qso_count}
