"""Writes a choice as a command that the manager can paste into a shell."""

from robot.club.context import Context
from robot.store.tables import AppealRow, EditionRow, MailRow, OutgoingRow, SubmissionRow
from robot.tasks.choices import Choice


def command_for(context: Context, choice: Choice) -> str:
    """Writes the command. Its reason is in the club's language, since entrants read it."""
    action, command = choice.action, context.command
    reason = ("--reason", context.style.words()(choice.reason)) if choice.reason else ()
    match choice.target:
        case SubmissionRow(id=receipt) if action in ("accept", "refuse"):
            options = ["--in-time"] * choice.in_time + [f"--minutes={choice.minutes}"] * bool(choice.minutes)
            return command("decide", action, receipt, *options, *reason)
        case SubmissionRow() as log:
            return command("decide", action, log.station, *_particulars(choice, log), *reason, edition=log.edition)
        case AppealRow(id=number):
            return command("answer", number, f"--{action}", *(() if action == "no-appeal" else ("--text", "...")))
        case MailRow(id=number) if action == "show":
            return command("export", "--mail", number)
        case MailRow(id=number):
            call = ("--call", choice.log.station) if choice.log else ()
            return command(action, number, *call, edition=choice.edition)
        case OutgoingRow(id=number, recipient=recipient):
            return command(action, number, "--to", recipient)
        case EditionRow() as edition if reason:
            return command("decide", action, choice.value, *reason, edition=edition)
        case EditionRow() as edition:
            return command(action, edition=edition)
    return command(action, choice.value)


def _particulars(choice: Choice, log: SubmissionRow) -> list[object]:
    if choice.action == "shift":
        lines = ["--lines", "-".join(map(str, choice.lines))] if choice.lines else []
        return [f"--minutes={choice.minutes}", *lines, "--log", log.id]
    if choice.action in ("restore", "void"):
        return [choice.value, "--log", log.id]
    if choice.action in ("unrank", "disqualify"):
        return []
    value = [] if choice.action == "checklog" else [choice.value or choice.action.upper()]
    return [*value, *(["--band", log.band] if log.band else [])]
