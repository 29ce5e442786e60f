"""`logrobot import-results` and `logrobot roster`."""

from datetime import date
from pathlib import Path

import click

from robot.actions.choice import Choice
from robot.cli.access import NUMBER, changing, contest_option, local
from robot.cli.common import DAY, FILE, print_table
from robot.cli.outcomes import action_options, do
from robot.store.housekeeping import blob_key
from scoring.entries.files import file_bytes


@click.command("import-results")
@click.argument("table", required=False, type=FILE)
@contest_option
@click.option("--date", "day", type=DAY, required=True, help="The day on which the edition started.")
@click.option("--undo", is_flag=True, help="Take back the edition's last table, in place of entering one.")
@action_options
def import_results(table: Path | None, contest: str | None, day: date, undo: bool) -> None:
    """Enter an edition from its published table.

    TABLE is a spreadsheet, a CSV file, a web page or a Word document. The edition is official at once, and nobody is
    mailed. Look at --preview first. A second table replaces the first.
    """
    if bool(table) == undo:
        raise click.UsageError("Give the table's file, or --undo.")
    with changing() as context:
        name, files = context.config.find_contest(contest).id, ((table.name, file_bytes(table)),) if table else ()
        do(context, Choice("undo-results" if undo else "import-results", contest=name, day=day, files=files))


@click.command()
@click.argument("file", required=False, type=FILE)
@contest_option
@click.option("--keep-clubs", is_flag=True, help="A station that has another club in FILE keeps the old until today.")
@click.option("--back", type=NUMBER, metavar="VERSION", help="Put an earlier version back.")
@action_options
def roster(file: Path | None, contest: str | None, keep_clubs: bool, back: int | None) -> None:
    """Replace the roster, or list its versions.

    Past editions keep the roster that they were scored with, until `rescore --new-roster`.
    """
    if (file and back) or (keep_clubs and not file):
        raise click.UsageError("Give a FILE, with or without --keep-clubs, or else --back.")
    with changing() as context:
        found = context.config.find_contest(contest)
        if file:
            do(
                context,
                Choice("roster", contest=found.id, files=((file.name, file_bytes(file)),), keep_clubs=keep_clubs),
            )
        elif back:
            do(context, Choice("roster-back", value=str(back), contest=found.id))
        else:
            rows = [
                (row.id, local(context, row.at), row.author, "in use" * (row.blob == blob_key(found.roster_file)))
                for row in context.store.listings.rosters(found.id)
            ]
            print_table(["Version", "Since", "By", ""], rows)
