"""`logrobot decide`: one subcommand for each kind of decision."""

from collections.abc import Callable
from datetime import date
from pathlib import Path
from typing import Any

import click

from robot.actions.decisions import LONGEST_SHIFT, rule_on_entry, rule_on_log, rule_on_qso
from robot.cli.access import (
    NUMBER,
    Command,
    address_option,
    changing,
    contest_option,
    edition_options,
    existing,
    find_edition,
    now_option,
)
from robot.cli.common import DAY
from robot.cli.decisions import conclude
from robot.cli.logs import LOG_FILE, print_receipts
from robot.intake.importing import import_files, postmarked
from robot.system.errors import Refused
from scoring.entries.decisions import Action


@click.group("decide")
def command() -> None:
    """Record a decision of the committee, and score again.

    Each needs a reason, which the entrant reads. `decisions` lists them, and `undo` takes one back.
    """


def _decision(function: Command) -> Command:
    return click.option("--reason", required=True, help="Why. The entrant reads it.")(now_option(function))


def _on_station(function: Command) -> Command:
    band = click.option("--band", default="", help="Only this band's log, as in 70cm or 432.")
    return click.argument("call")(edition_options(band(_decision(function))))


@command.command()
@click.argument("receipt", type=NUMBER)
@click.option("--in-time", is_flag=True, help="Count it as in time, though it came late.")
@_decision
def accept(receipt: int, in_time: bool, reason: str) -> None:
    """Accept a refused, held or ignored log, with its own arrival time."""
    with changing() as context:
        log = existing(context.store.submissions.get(receipt), "log", receipt, "logs")
        conclude(context, rule_on_log(context, log, True, reason, in_time))


@command.command()
@click.argument("receipt", type=NUMBER)
@_decision
def refuse(receipt: int, reason: str) -> None:
    """Refuse a log, such as one sent under another's call."""
    with changing() as context:
        log = existing(context.store.submissions.get(receipt), "log", receipt, "logs")
        conclude(context, rule_on_log(context, log, False, reason))


def _entry_decision(action: Action, summary: str, value: Callable[[Any], Any] = lambda each: each) -> None:
    @command.command(action, help=summary)
    @_on_station
    @value
    def decide(call: str, contest: str | None, day: date | None, band: str, reason: str, value: object = "") -> None:
        with changing() as context:
            edition = find_edition(context, contest, day)
            conclude(context, rule_on_entry(context, edition, action, call, reason, str(value), band))


def _qso_decision(action: Action, summary: str) -> None:
    @command.command(action, help=summary)
    @_on_station
    @click.argument("line", type=NUMBER)
    @click.option("--log", type=NUMBER, metavar="RECEIPT", help="Which log, where the call has several.")
    def decide(
        call: str, line: int, contest: str | None, day: date | None, band: str, reason: str, log: int | None
    ) -> None:
        with changing() as context:
            edition = find_edition(context, contest, day)
            conclude(context, rule_on_qso(context, edition, action, call, line, reason, band, log or 0))


_entry_decision("category", "Set an entry's category.", click.argument("value", metavar="CATEGORY"))
_entry_decision("checklog", "Make a log a check log.")
_entry_decision("unrank", "Score an entry, but give it no place.")
_entry_decision("disqualify", "Disqualify an entry. Its log still confirms others.")
_entry_decision("locator", "Correct a log's own locator.", click.argument("value", metavar="LOCATOR"))
_entry_decision("code", "Correct a log's own code.", click.argument("value", metavar="CODE"))
_entry_decision(
    "shift",
    "Shift a log's clock.",
    click.option(
        "--minutes",
        "value",
        required=True,
        type=click.IntRange(-LONGEST_SHIFT, LONGEST_SHIFT),
        help="Added to every logged time: negative for a clock that was fast.",
    ),
)
_qso_decision("restore", "Count the QSO on one line of a log, whatever its verdict.")
_qso_decision("void", "Do not count the QSO on one line of a log.")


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
        if not edition.rules.logs.paper:
            raise Refused(f"The rules of {edition.rules.name} take no paper logs. `import` takes a file all the same.")
        # It stands only by the decision, so that undoing the decision takes it out again.
        received = postmarked(edition, postmark)
        receipts = import_files(context, edition, [file], received, sender, "rejected")
        if any(receipt.offer.errors for receipt in receipts):
            print_receipts(receipts)
            raise Refused("Nothing is entered. Mend the file, and try again.")
        decisions = [rule_on_log(context, receipt.log, True, reason) for receipt in receipts]
        print_receipts(receipts)
        for decision in decisions:
            conclude(context, decision)
