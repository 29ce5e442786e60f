"""`logrobot references`, `logrobot withdraw`, and what `import --reference` does."""

from collections.abc import Sequence
from datetime import date
from pathlib import Path
from typing import Any

import click

from robot.actions.choice import Choice
from robot.cli.access import changing, edition_options, latest_edition, reading, say
from robot.cli.common import json_option, print_json, print_table, printable
from robot.cli.hints import with_hint
from robot.cli.outcomes import act, action_options, print_outcome
from robot.cli.reference_files import reference_files
from robot.club.context import Context
from robot.editions.references_in_use import reference_states
from robot.text.refusal import Refusal
from scoring.radio.bands import band_label

_STATES = {
    "in_use": "in use",
    "own_log_stands": "its own log stands",
    "waiting": "in use after `rescore`",
    "leaving": "withdrawn, in use until `rescore`",
}


@click.command()
@edition_options
@json_option
def references(contest: str | None, day: date | None, as_json: bool) -> None:
    """List the logs that were imported for reference."""
    with reading() as context:
        name = context.config.find_contest(contest).id
        day = day or _latest_day(context, name)
        rows = _documents(context, name, day) if day else []
    if as_json:
        print_json(rows)
    elif rows:
        table = [
            (
                row["number"],
                row["call"],
                band_label(row["band"] or ""),
                row["qso_count"],
                _STATES[row["state"]],
                row["file"],
            )
            for row in rows
        ]
        print_table(["No.", "Call", "Band", "QSOs", "State", "File"], table, f"{name} {day}")
    else:
        say(f"There is no reference log for {name}{f' on {day}' if day else ''}. `import --reference` takes them in.")


@click.command()
@click.argument("names", nargs=-1, metavar="[NUMBER|CALL]...")
@click.option("--all", "everything", is_flag=True, help="Withdraw all of the edition's reference logs.")
@edition_options
@action_options
def withdraw(names: Sequence[str], everything: bool, contest: str | None, day: date | None) -> None:
    """Withdraw logs that were imported for reference.

    An entrant's log is left out by `decide refuse` instead.
    """
    if bool(names) == everything:
        raise click.UsageError("Give either the numbers or calls that `references` lists, or --all.")
    with changing() as context:
        name = context.config.find_contest(contest).id
        if not (day := day or _latest_day(context, name)):
            raise Refusal("command.no_reference_log", contest=name)
        print_outcome(act(context, Choice("withdraw", value=" ".join(names) or "all", contest=name, day=day)))


def import_for_reference(paths: Sequence[Path], contest: str | None, day: date, as_json: bool) -> None:
    """Imports files, folders and archives for reference, and sums up what became of them."""
    files, unopened = reference_files(paths)
    for problem in unopened:
        click.echo(printable(with_hint(problem)), err=True)
    with changing() as context:
        name = context.config.find_contest(contest).id
        outcome = act(context, Choice("references", contest=name, day=day, files=tuple(files)))
        if as_json:
            click.echo(printable("\n".join(map(with_hint, outcome.done))), err=True)
            print_json(_documents(context, name, day))
        else:
            print_outcome(outcome)


def _latest_day(context: Context, contest: str) -> date | None:
    """Returns the day of the latest edition that has a log of either kind."""
    edition = latest_edition(context, contest, None)
    return max(
        filter(None, (edition.date if edition else None, context.store.references.latest_day(contest))), default=None
    )


def _documents(context: Context, contest: str, day: date) -> list[dict[str, Any]]:
    return [
        {
            "number": row.id,
            "call": row.call,
            "band": row.band or None,
            "file": row.file_name,
            "qso_count": row.qso_count,
            "state": state,
        }
        for row, state in reference_states(context, contest, day).items()
    ]
