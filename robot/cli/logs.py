"""`logrobot logs` and `logrobot import`."""

from collections.abc import Sequence
from datetime import date, datetime
from pathlib import Path

import click

from robot.actions.choice import Choice
from robot.cli.access import (
    address_option,
    changing,
    contest_option,
    edition_options,
    label,
    latest_edition,
    reading,
    say,
)
from robot.cli.common import DAY, TIME, InputPath, json_option, print_json, print_table
from robot.cli.hints import with_hint
from robot.cli.outcomes import act, action_options, print_logs, print_outcome
from robot.cli.reference_logs import import_for_reference
from robot.effects.outcome import facts_of
from scoring.entries.files import file_bytes
from scoring.radio.bands import band_label


@click.command()
@edition_options
@json_option
def logs(contest: str | None, day: date | None, as_json: bool) -> None:
    """List an edition's logs, each with its receipt number and status."""
    with reading() as context:
        name = context.config.find_contest(contest).id
        edition = latest_edition(context, name, day)
        rows = context.store.submissions.of_edition(edition) if edition else []
        if as_json:
            print_json([facts_of(log) for log in rows])
        elif edition:
            zone = context.config.zone
            headings = ["No.", "Call", "Category", "Band", "Status", "QSOs", "Claimed", f"Received ({zone})", "From"]
            table = [
                (
                    *(log.id, log.call, log.category, band_label(log.band), log.status, log.qso_count),
                    *(log.claimed_score, f"{log.received.astimezone(zone):%Y-%m-%d %H:%M}", log.sender),
                )
                for log in rows
            ]
            print_table(headings, table, label(edition))
        else:
            say(f"There is no log for {name}{f' on {day}' if day else ''}.")


@click.command("import")
@click.argument("files", nargs=-1, required=True, type=InputPath())
@contest_option
@click.option("--date", "day", required=True, type=DAY, help="The day on which the edition starts.")
@click.option("--received", type=TIME, help="When the logs arrived. Default: in time.")
@address_option("--sender", "Where the report or a refusal goes. Without it, nothing is mailed.")
@click.option("--reference", is_flag=True, help="They are other organisers' logs, and only confirm and refute QSOs.")
@action_options
@json_option
def import_(
    files: Sequence[Path],
    contest: str | None,
    day: date,
    received: datetime | None,
    sender: str,
    reference: bool,
    as_json: bool,
) -> None:
    """Take in log files that did not come by mail.

    Exits with 1 if any is refused; the others are still taken. With --reference, folders are taken too, and it exits
    with 1 only if no file is usable.
    """
    if reference and (received or sender):
        raise click.UsageError(
            "A reference log has no sender and no time of arrival. Leave out --sender and --received."
        )
    if reference:
        import_for_reference(files, contest, day, as_json)
        return
    if folder := next((path for path in files if path.is_dir()), None):
        raise click.UsageError(f"{folder} is a folder. Name its files, or add --reference if they are not entries.")
    with changing() as context:
        name, contents = context.config.find_contest(contest).id, tuple((path.name, file_bytes(path)) for path in files)
        outcome = act(context, Choice("import", contest=name, day=day, files=contents, moment=received, address=sender))
    if as_json:
        print_json([log for log, _ in outcome.logs])
    elif outcome.moves:
        print_outcome(outcome)
    else:
        print_logs(outcome)
        for sentence in outcome.follows:
            say(with_hint(sentence))
    if any(log.status in ("rejected", "ignored") for log, _ in outcome.logs):
        raise SystemExit(1)
