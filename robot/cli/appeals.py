"""`logrobot appeals`, `answer` and `make-appeal`."""

import textwrap
from datetime import date

import click

from robot.actions.choice import Choice
from robot.cli.access import (
    NUMBER,
    changing,
    edition_options,
    find_edition,
    label,
    local,
    reading,
    say,
)
from robot.cli.common import json_option, print_json
from robot.cli.outcomes import action_options, do
from robot.store.tables import AppealRow
from scoring.radio.calls import home_call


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
@click.option("--upheld/--rejected", default=None, help="The committee's ruling.")
@click.option("--text", help="The answer, which is mailed to the entrant.")
@click.option("--no-appeal", is_flag=True, help="Close a message that is no appeal, with no ruling and no mail.")
@click.option("--reopen", is_flag=True, help="Open it again, to answer it otherwise.")
@action_options
def answer(number: int, upheld: bool | None, text: str | None, no_appeal: bool, reopen: bool) -> None:
    """Answer an appeal by mail, and close it.

    The answer changes no score. Make the decisions that follow from it first, with `decide`: once the last appeal is
    answered, the results can become official at the next tick.
    """
    if (upheld is not None) + no_appeal + reopen != 1:
        raise click.UsageError("Give --upheld or --rejected, with --text; or else --no-appeal or --reopen.")
    action = "reopen" if reopen else "no-appeal" if no_appeal else "upheld" if upheld else "rejected"
    with changing() as context:
        do(context, Choice(action, number, words=text or ""))


@click.command("make-appeal")
@click.argument("mail", type=NUMBER)
@edition_options
@click.option("--call", default="", help="The station that it is about.")
@action_options
def make_appeal(mail: int, contest: str | None, day: date | None, call: str) -> None:
    """Make an appeal of a letter, by its mail's number."""
    with changing() as context:
        edition = find_edition(context, contest, day)
        do(context, Choice("make-appeal", mail, edition=edition.id, station=home_call(call.upper())))


def _state(appeal: AppealRow) -> str:
    if appeal.upheld is None:
        return "no appeal" if appeal.answered_at else "open"
    return "upheld" if appeal.upheld else "rejected"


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
