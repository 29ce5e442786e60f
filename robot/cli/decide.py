"""`logrobot decide`: one subcommand for each kind of decision."""

import re
from collections.abc import Callable
from datetime import date
from pathlib import Path
from typing import Any

import click

from robot.actions.decisions import decide_on_entry, decide_on_qso, shift_clock
from robot.actions.logs import accept_log, enter_paper_log, refuse_log, rule_on_group
from robot.cli.access import NUMBER, Command, address_option, changing, contest_option, edition_options, find_edition
from robot.cli.common import DAY
from robot.cli.logs import LOG_FILE, print_receipts
from robot.cli.outcomes import act, action_options, print_outcome
from robot.editions.ledger import LONGEST_SHIFT
from scoring.entries.files import file_bytes

_MINUTES = click.IntRange(-LONGEST_SHIFT, LONGEST_SHIFT)
_log_option = click.option("--log", type=NUMBER, metavar="RECEIPT", help="Which log, where the call has several.")


@click.group("decide")
def command() -> None:
    """Record a decision of the committee, and score again.

    Each needs a reason, which the entrant reads. `decisions` lists them, and `undo` takes one back.
    """


def _decision(function: Command) -> Command:
    return click.option("--reason", required=True, help="Why. The entrant reads it.")(action_options(function))


def _on_station(function: Command) -> Command:
    band = click.option("--band", default="", help="Only this band's log, as in 70cm or 432.")
    return click.argument("call")(edition_options(band(_decision(function))))


@command.command()
@click.argument("receipt", type=NUMBER)
@click.option("--in-time", is_flag=True, help="Count it as in time, though it came late.")
@click.option("--minutes", type=_MINUTES, default=0, help="Also shift its times, as for a log with the wrong date.")
@_decision
def accept(receipt: int, in_time: bool, minutes: int, reason: str) -> None:
    """Accept a refused, held or ignored log.

    It keeps its own arrival time.
    """
    with changing() as context:
        print_outcome(act(accept_log, context, receipt, reason, in_time, minutes))


@command.command()
@click.argument("receipt", type=NUMBER)
@_decision
def refuse(receipt: int, reason: str) -> None:
    """Refuse a log, such as one sent under another's call."""
    with changing() as context:
        print_outcome(act(refuse_log, context, receipt, reason))


def _group_decision(name: str, summary: str) -> None:
    @command.command(name, help=summary)
    @click.argument("key")
    @edition_options
    @_decision
    def decide(key: str, contest: str | None, day: date | None, reason: str) -> None:
        with changing() as context:
            edition = find_edition(context, contest, day)
            print_outcome(act(rule_on_group, context, edition, key, name == "accept-group", reason))


def _entry_decision(action: str, summary: str, value: Callable[[Any], Any] = lambda each: each) -> None:
    @command.command(action, help=summary)
    @_on_station
    @value
    def decide(call: str, contest: str | None, day: date | None, band: str, reason: str, value: str = "") -> None:
        with changing() as context:
            edition = find_edition(context, contest, day)
            print_outcome(act(decide_on_entry, context, edition, action, call, reason, value, band))


def _qso_decision(action: str, summary: str) -> None:
    @command.command(action, help=summary)
    @_on_station
    @click.argument("line", type=NUMBER)
    @_log_option
    def decide(
        call: str, line: int, contest: str | None, day: date | None, band: str, reason: str, log: int | None
    ) -> None:
        with changing() as context:
            edition = find_edition(context, contest, day)
            print_outcome(act(decide_on_qso, context, edition, action, call, line, reason, band, log or 0))


_group_decision("accept-group", "Keep all the logs of a doubtful group.")
_group_decision("refuse-group", "Refuse all the logs of a doubtful group.")
_entry_decision("category", "Set an entry's category.", click.argument("value", metavar="CATEGORY"))
_entry_decision("checklog", "Make a log a check log.")
_entry_decision("unrank", "Score an entry, but give it no place.")
_entry_decision("disqualify", "Disqualify an entry. Its log still confirms others.")
_entry_decision("locator", "Correct a log's own locator.", click.argument("value", metavar="LOCATOR"))
_entry_decision("code", "Correct a log's own code.", click.argument("value", metavar="CODE"))
_qso_decision("restore", "Count the QSO on one line of a log, whatever its verdict.")
_qso_decision("void", "Do not count the QSO on one line of a log.")


def _line_range(context: click.Context, parameter: click.Parameter, text: str | None) -> tuple[int, int] | None:
    if text is None:
        return None
    if not (found := re.fullmatch(r"([1-9]\d{0,8})-([1-9]\d{0,8})", text, re.ASCII)):
        raise click.BadParameter(f"{text!r} is no run of lines. Write the first and the last, as 12-40.")
    return int(found[1]), int(found[2])


@command.command()
@_on_station
@click.option(
    "--minutes", required=True, type=_MINUTES, help="Added to every logged time: negative for a clock that was fast."
)
@click.option("--lines", metavar="FIRST-LAST", callback=_line_range, help="Only this run of lines.")
@_log_option
def shift(
    call: str,
    contest: str | None,
    day: date | None,
    band: str,
    reason: str,
    minutes: int,
    lines: tuple[int, int] | None,
    log: int | None,
) -> None:
    """Shift a log's clock. The shift ends if its sender replaces the log."""
    with changing() as context:
        edition = find_edition(context, contest, day)
        print_outcome(act(shift_clock, context, edition, call, minutes, reason, band, log or 0, lines))


@command.command()
@click.argument("file", type=LOG_FILE)
@contest_option
@click.option("--date", "day", required=True, type=DAY, help="The day on which the edition starts.")
@click.option("--postmark", required=True, type=DAY, help="The day on which it was posted.")
@address_option("--sender", "Where the report goes, if the entrant has mail.")
@_decision
def paper(file: Path, contest: str | None, day: date, postmark: date, sender: str, reason: str) -> None:
    """Enter a paper log that you have typed into FILE."""
    with changing() as context:
        edition = context.config.find_contest(contest).edition(day)
        outcome = act(enter_paper_log, context, edition, (file.name, file_bytes(file)), postmark, reason, sender)
        print_receipts(outcome.receipts)
        print_outcome(outcome)
