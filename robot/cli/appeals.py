"""`logrobot appeals` and `logrobot answer`."""

import textwrap
from datetime import date

import click

from robot.actions import appeals as committee
from robot.cli.access import (
    NUMBER,
    changing,
    edition_options,
    existing,
    find_edition,
    label,
    local,
    now_option,
    reading,
    say,
)
from robot.cli.common import json_option, print_json
from robot.store.tables import AppealRow


@click.command()
@edition_options
@json_option
def appeals(contest: str | None, day: date | None, as_json: bool) -> None:
    """List an edition's appeals, with their texts and answers."""
    with reading() as context:
        edition = find_edition(context, contest, day)
        rows = context.store.appeals.of_edition(edition)
        if as_json:
            print_json([_document(appeal) for appeal in rows])
            return
        say(f"{label(edition)}. Appeals: {len(rows)}")
        for appeal in rows:
            mail = appeal.mail
            say(f"\nAppeal {appeal.id}, {_state(appeal)}: {appeal.station} <{mail.sender}>")
            say(f"Mail {mail.id}, {local(context, mail.arrived)}: {mail.subject}")
            say(textwrap.indent(mail.note, "  > "))
            if appeal.answer:
                say(textwrap.indent(appeal.answer, "  "))


@click.command()
@click.argument("number", type=NUMBER)
@click.option("--upheld/--rejected", default=None, help="The committee's ruling. Give one of the two.")
@click.option("--text", required=True, help="The answer, which is mailed to the entrant.")
@now_option
def answer(number: int, upheld: bool | None, text: str) -> None:
    """Answer an appeal by mail, and close it.

    The answer changes no score. Make the decisions that follow from it first, with `decide`: once the last appeal is
    answered, the results can become official at the next tick.
    """
    if upheld is None:
        raise click.UsageError("Give --upheld or --rejected.")
    with changing() as context:
        appeal = existing(context.store.appeals.get(number), "appeal", number, "appeals")
        committee.answer(context, appeal, upheld, text)
    say(f"Appeal {number} is {_state(appeal)}. The answer goes to {appeal.mail.sender} with the next tick.")


def _state(appeal: AppealRow) -> str:
    return "open" if appeal.upheld is None else "upheld" if appeal.upheld else "rejected"


def _document(appeal: AppealRow) -> dict[str, object]:
    return {
        "number": appeal.id,
        "call": appeal.station or None,
        "sender": appeal.mail.sender,
        "mail": appeal.mail.id,
        "received": appeal.mail.arrived.isoformat(),
        "state": _state(appeal),
        "text": appeal.mail.note,
        "answer": appeal.answer or None,
    }
