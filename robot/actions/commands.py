"""Writes a choice as a command that the manager can paste into a shell."""

from robot.actions.choice import Choice
from robot.club.context import Context
from robot.store.tables import OutgoingRow, SubmissionRow


def command_for(context: Context, choice: Choice) -> str:
    """Fills in the action's `command`. Its reason is in the club's language, since entrants read it."""
    kind, row = choice.kind, choice.row(context)
    log = row if isinstance(row, SubmissionRow) else None
    is_of_one_band = "--log" not in kind.command and choice.action not in ("unrank", "disqualify")
    pieces: dict[str, list[object]] = {
        **{name: [choice.target] for name in ("RECEIPT", "NUMBER")},
        **{name: [choice.value or name] for name in ("CATEGORY", "LOCATOR", "CODE", "KEY")},
        "CALL": [log and log.station],
        "LINE": [choice.line],
        "--in-time": ["--in-time"] if choice.in_time else [],
        "--minutes": [f"--minutes={choice.minutes}"] if choice.minutes or choice.action == "shift" else [],
        "--lines": ["--lines", "{}-{}".format(*choice.lines)] if choice.lines else [],
        "--band": ["--band", log.band] if log and log.band and is_of_one_band else [],
        "--log": ["--log", choice.target],
        "--call": ["--call", choice.station] if choice.station else [],
        "--to": ["--to", row.recipient] if isinstance(row, OutgoingRow) else ["--to", choice.address],
    }
    words = [piece for word in kind.command.split() for piece in pieces.get(word, [word])]
    words += {"reason": ["--reason", choice.usual_reason(context)], "answer": ["--text", "..."]}.get(kind.words, [])
    is_numbered = "RECEIPT" in kind.command or "NUMBER" in kind.command
    return context.command(*words, edition=None if is_numbered and not choice.edition else choice.edition_row(context))
