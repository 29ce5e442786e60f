"""`logrobot export`, `replay`, `outbox`, `resend` and `dismiss`."""

import sys
from collections.abc import Sequence
from datetime import date
from pathlib import Path

import click

from robot.actions.choice import Choice
from robot.cli.access import (
    NUMBER,
    address_option,
    changing,
    edition_options,
    existing,
    find_edition,
    local,
    reading,
    say,
)
from robot.cli.common import json_option, print_json, print_table
from robot.cli.outcomes import action_options, do
from robot.editions.edi_bundle import edi_bundle, iaru_bundle, logs_without_edi
from robot.system.filenames import safe_name
from robot.text.refusal import Refusal

_SENT_SHOWN = 20


@click.command()
@click.option("--mail", type=NUMBER, metavar="NUMBER", help="A mail that came in, as it came.")
@click.option("--log", type=NUMBER, metavar="RECEIPT", help="A log's file, as it came.")
@click.option("--sent", type=NUMBER, metavar="NUMBER", help="A mail of the robot's, from `outbox`.")
@click.option("--edi", is_flag=True, help="An edition's standing EDI logs as one zip, for the IARU's robot.")
@click.option("--iaru", is_flag=True, help="With --edi: home stations only, with the committee's dates and times.")
@edition_options
@click.option("--out", type=click.Path(allow_dash=True, path_type=Path), help="A file or folder; - prints it.")
def export(
    mail: int | None,
    log: int | None,
    sent: int | None,
    edi: bool,
    iaru: bool,
    contest: str | None,
    day: date | None,
    out: Path | None,
) -> None:
    """Save an original mail or log, or an edition's EDI logs."""
    if sum(map(bool, (mail, log, sent, edi))) != 1:
        raise click.UsageError("Give one of --mail, --log, --sent and --edi.")
    with reading() as context:
        store = context.store
        if mail:
            row = existing(store.mails.get(mail), "mail", mail)
            name, data = f"mail-{mail}.eml", store.blobs.get(row.blob)
        elif log:
            stored = existing(store.submissions.get(log), "log", log)
            name, data = f"{log}-{safe_name(stored.file_name or 'pasted.txt')}", store.blobs.get(stored.blob)
        elif sent:
            outgoing = existing(store.outbox.get(sent), "outgoing mail", sent)
            name, data = f"sent-{sent}.eml", store.outbox.message(outgoing)
        else:
            edition = find_edition(context, contest, day)
            name, data = f"{edition.contest}-{edition.date}-edi.zip", edi_bundle(context, edition)
            data = iaru_bundle(context, edition) if iaru else data
            for other in logs_without_edi(context, edition):
                click.echo(f"Log {other.id} of {other.station} is left out, because it is not an EDI file.", err=True)
    if str(out) == "-":
        sys.stdout.buffer.write(data)
        return
    path = (out or Path()) / name if not out or out.is_dir() else out
    if path.exists() and path.read_bytes() != data:
        raise Refusal("command.file_exists", path=path)
    path.write_bytes(data)
    say(path)


@click.command()
@click.argument("numbers", nargs=-1, type=NUMBER)
@click.option("--refused", is_flag=True, help="Every refused log that was not corrected, as after a wrong date.")
@action_options
def replay(numbers: Sequence[int], refused: bool) -> None:
    """Read stored mails again, at the next tick.

    Without NUMBERS, all that were set aside. A mail keeps its arrival time, and its sender gets a new answer.
    """
    with changing() as context:
        do(context, Choice("replay-many", value=" ".join(map(str, numbers)), everything=refused))


@click.command()
@json_option
def outbox(as_json: bool) -> None:
    """List the mail that waits or failed, and the latest that was sent."""
    with reading() as context:
        rows = {
            *context.store.outbox.in_state("waiting", "failed", "bounced"),
            *context.store.outbox.latest(_SENT_SHOWN),
        }
        table = [
            {
                "number": row.id,
                "state": row.state,
                "kind": row.kind,
                "to": row.recipient,
                "created": row.created.isoformat() if as_json else local(context, row.created),
                "subject": row.subject,
                "error": row.error or None,
            }
            for row in sorted(rows, key=lambda row: row.id)
        ]
    if as_json:
        print_json(table)
    else:
        print_table(["No.", "State", "Kind", "To", "Written", "Subject", "Error"], [[*row.values()] for row in table])


@click.command()
@click.argument("number", type=NUMBER)
@address_option("--to", "Another address than it had.")
@action_options
def resend(number: int, to: str) -> None:
    """Send a mail of the robot's again, with the next tick."""
    with changing() as context:
        do(context, Choice("resend", number, address=to))


@click.command()
@click.argument("keys", nargs=-1, required=True)
@click.option("--undo", is_flag=True, help="Put them back on the list.")
@action_options
def dismiss(keys: Sequence[str], undo: bool) -> None:
    """Take tasks off the list, leaving things as they are.

    KEYS are in square brackets in `status`. The key `remarks` stands for all the remarks on logs.
    """
    with changing() as context:
        do(context, Choice("recall" if undo else "dismiss", value=" ".join(keys)))


@click.command("report-to")
@click.argument("receipt", type=NUMBER)
@address_option("--to", "Default: the address in the roster, or in the forwarded mail.")
@action_options
def report_to(receipt: int, to: str) -> None:
    """Send a forwarded or imported log's reports to its entrant."""
    with changing() as context:
        do(context, Choice("report-to", receipt, address=to))
