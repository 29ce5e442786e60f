"""`logrobot decisions`, `undo` and `history`."""

from datetime import date

import click

from robot.actions.choice import Choice
from robot.cli.access import ENGLISH, NUMBER, changing, edition_options, find_edition, label, local, reading
from robot.cli.common import json_option, print_json, print_table
from robot.cli.outcomes import action_options, do
from robot.editions.runs import judge_inputs, present_inputs
from robot.effects.decisions import describe
from robot.store.tables import DecisionRow

_ACTIONS_SHOWN = 100


@click.command()
@edition_options
@json_option
def decisions(contest: str | None, day: date | None, as_json: bool) -> None:
    """List an edition's decisions.

    A decision is lapsed when the log or the QSO that it was about has been replaced by another. It is
    replaced when a later decision on the same matter has overruled it.
    """
    with reading() as context:
        edition = find_edition(context, contest, day)
        lapsed = {each.number for each in judge_inputs(context, edition, present_inputs(context, edition)).lapsed}
        rows = [
            {
                "number": each.id,
                "action": each.action,
                "call": each.station,
                "band": each.band or None,
                "what": describe(each),
                "state": _state(each, lapsed),
                "made": each.made_at.isoformat() if as_json else local(context, each.made_at),
                # Release 1.0 had no other door, and noted no name.
                "author": each.author or "command line",
                "reason": each.reason,
            }
            for each in context.store.decisions.of_edition(edition)
        ]
    if as_json:
        print_json(rows)
    else:
        headings = ["No.", "Action", "Call", "Band", "What", "State", "Made", "Author", "Reason"]
        print_table(headings, [list(row.values()) for row in rows], label(edition))


@click.command()
@click.argument("number", type=NUMBER)
@action_options
def undo(number: int) -> None:
    """Take back a decision, and score again."""
    with changing() as context:
        do(context, Choice("undo", number))


@click.command()
def history() -> None:
    """List the latest actions, and who took each."""
    with reading() as context:
        rows = [
            (local(context, row.at), row.author, " ".join(map(ENGLISH.problem, row.done)))
            for row in reversed(context.store.listings.journal(0, _ACTIONS_SHOWN))
        ]
    print_table(["When", "Who", "What"], rows)


def _state(decision: DecisionRow, lapsed: set[int]) -> str:
    if decision.undone_at:
        return "replaced" if decision.replaced_by else "undone"
    return "lapsed" if decision.id in lapsed else "in force"
