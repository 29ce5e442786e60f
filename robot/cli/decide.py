"""`logrobot decide`: a subcommand for each kind of decision, made from its row in the table of actions."""

import re
from collections.abc import Callable
from datetime import date
from pathlib import Path
from typing import Any

import click

from robot.actions.choice import Choice
from robot.actions.table import ACTIONS, Action
from robot.cli.access import NUMBER, address_option, changing, contest_option, edition_options, find_edition
from robot.cli.common import DAY, FILE
from robot.cli.outcomes import action_options, do
from robot.club.context import Context
from robot.editions.ledger import LONGEST_SHIFT
from robot.effects.rulings import named_band, qso_on_line, standing_logs
from robot.store.tables import EditionRow
from scoring.entries.files import file_bytes

_reason_option = click.option("--reason", "words", required=True, metavar="TEXT", help="Why. The entrant reads it.")


@click.group("decide")
def command() -> None:
    """Record a decision of the committee, and score again.

    Each needs a reason, which the entrant reads. `decisions` lists them, and `undo` takes one back.
    """


def _line_range(context: click.Context, parameter: click.Parameter, text: str | None) -> tuple[int, int] | None:
    if text is None:
        return None
    if not (found := re.fullmatch(r"([1-9]\d{0,8})-([1-9]\d{0,8})", text, re.ASCII)):
        raise click.BadParameter(f"{text!r} is no run of lines. Write the first and the last, as 12-40.")
    return int(found[1]), int(found[2])


def _parameter(word: str, action: str) -> Callable[[Any], Any]:
    """Returns the argument or option for a word of an action's `command`. Most are named as the fields of `Choice`."""
    minutes = click.IntRange(-LONGEST_SHIFT, LONGEST_SHIFT)
    parameters = {
        "RECEIPT": click.argument("target", type=NUMBER, metavar="RECEIPT"),
        "CALL": click.argument("call"),
        "LINE": click.argument("line", type=NUMBER),
        "--in-time": click.option("--in-time", is_flag=True, help="Count it as in time, though it came late."),
        "--minutes": click.option(
            "--minutes",
            type=minutes,
            required=action == "shift",
            help="Added to every logged time: negative for a clock that was fast.",
        ),
        "--lines": click.option("--lines", metavar="FIRST-LAST", callback=_line_range, help="Only this run of lines."),
        "--band": click.option("--band", default="", help="Only this band's log, as in 70cm or 432."),
        "--log": click.option("--log", type=NUMBER, metavar="RECEIPT", help="Which log, where the call has several."),
    }
    return parameters.get(word) or click.argument("value", metavar=word)


def _add_decision(action: str, kind: Action) -> None:
    def decide(contest: str | None = None, day: date | None = None, **fields: Any) -> None:
        with changing() as context:
            if "target" not in fields:
                edition = find_edition(context, contest, day)
                fields |= _on_station(context, edition, fields) if "call" in fields else {"target": edition.id}
            do(context, Choice(action, **{name: value for name, value in fields.items() if value is not None}))

    words, made = kind.command.split()[2:], _reason_option(action_options(decide))
    for word in reversed(words):
        made = _parameter(word, action)(made)
    command.command(action, help=kind.summary)(made if "RECEIPT" in words else edition_options(made))


def _on_station(context: Context, edition: EditionRow, fields: dict[str, Any]) -> dict[str, Any]:
    """Finds the log that a call stands for. Without --log, the decision is about all its logs on the band."""
    band, receipt = named_band(context.edition(edition).rules, fields["band"]), fields.pop("log", None)
    logs = standing_logs(context, edition, fields.pop("call"), band, receipt or 0)
    log = qso_on_line(context, logs, fields["line"])[0] if "line" in fields else logs[0]
    return {"target": log.id, "band": None if receipt else band}


for _action, _kind in ACTIONS.items():
    if _kind.summary:
        _add_decision(_action, _kind)


@command.command()
@click.argument("file", type=FILE)
@contest_option
@click.option("--date", "day", required=True, type=DAY, help="The day on which the edition starts.")
@click.option("--postmark", required=True, type=DAY, help="The day on which it was posted.")
@address_option("--sender", "Where the report goes, if the entrant has mail.")
@_reason_option
@action_options
def paper(file: Path, contest: str | None, day: date, postmark: date, sender: str, words: str) -> None:
    """Enter a paper log that you have typed into FILE."""
    with changing() as context:
        name, files = context.config.find_contest(contest).id, ((file.name, file_bytes(file)),)
        do(context, Choice("paper", words=words, contest=name, day=day, files=files, postmark=postmark, address=sender))
