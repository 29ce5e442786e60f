"""`logrobot decisions` and `logrobot undo`."""

from datetime import date

import click

from robot.actions import decisions as deciding
from robot.cli.access import NUMBER, changing, edition_options, existing, find_edition, label, now_option, reading, say
from robot.cli.common import json_option, print_json, print_table
from robot.cli.results import print_moves
from robot.club.context import Context
from robot.editions.moves import changed_inputs, moves
from robot.editions.runs import judge_inputs, latest_run, present_inputs, score
from robot.store.tables import DecisionRow


@click.command()
@edition_options
@json_option
def decisions(contest: str | None, day: date | None, as_json: bool) -> None:
    """List an edition's decisions.

    A decision is lapsed when the log or the QSO that it was about has been replaced by another.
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
                "what": _what(each),
                "state": "undone" if each.undone_at else "lapsed" if each.id in lapsed else "in force",
                "made": each.made_at.isoformat(),
                "reason": each.reason,
            }
            for each in context.store.decisions.of_edition(edition)
        ]
    if as_json:
        print_json(rows)
    else:
        headings = ["No.", "Action", "Call", "Band", "What", "State", "Made", "Reason"]
        print_table(headings, [list(row.values()) for row in rows], label(edition))


@click.command()
@click.argument("number", type=NUMBER)
@now_option
def undo(number: int) -> None:
    """Take back a decision, and score again."""
    with changing() as context:
        decision = existing(context.store.decisions.get(number), "decision", number, "decisions")
        deciding.undo(context, decision)
        conclude(context, decision)


def conclude(context: Context, decision: DecisionRow) -> None:
    """Says what was decided and, where the edition has results, what it did to them."""
    edition, verb = decision.edition, "is undone" if decision.undone_at else "is recorded"
    what = " ".join(filter(None, (decision.action, decision.station, decision.band, _what(decision))))
    before = context.store.editions.latest_run(edition)
    if before and edition.stage != "official":
        score(context, edition)
    say(f"Decision {decision.id} {verb}, for {label(edition)}: {what}")
    if log := context.store.submissions.get(decision.submission_id) if decision.submission_id else None:
        say(f"The status of log {log.id} is now: {log.status}.")
    if edition.stage == "official":
        say("The results are official, and stay as they are until you run `rescore`.")
    elif before:
        after = latest_run(context, edition)
        print_moves(edition, changed_inputs(before, after), moves(before, after))
        if edition.stage == "unofficial":
            say("Whoever moved gets a new report with the official results, or now by `rescore --notify`.")


def _what(decision: DecisionRow) -> str:
    if decision.submission_id:
        return f"log {decision.submission_id} {decision.value}".strip()
    return decision.quote or decision.value
