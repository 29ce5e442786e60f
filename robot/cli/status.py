"""`logrobot status`: where each edition stands, and what waits for a person."""

from collections.abc import Sequence
from datetime import timedelta

import click

from robot.cli.access import ENGLISH, label, local, now_option, reading, say
from robot.cli.common import json_option, print_json, print_table
from robot.club.context import Context
from robot.digest.matter import Matter
from robot.digest.matters import Matters
from robot.digest.overview import Overview, coming_editions, overview

_SILENCE = timedelta(hours=2)
_EDITIONS_SHOWN = 3


@click.command("status")
@now_option
@json_option
def command(as_json: bool) -> None:
    """Show where each edition stands, and what waits for you.

    Exits with 1 when the robot is in trouble: a part of its work is failing, or it has not run for two hours.
    """
    with reading() as context:
        everything = context.store.editions.of_contests(context.config.contests)
        shown = [each for each in everything if each.stage != "official" or each in everything[-_EDITIONS_SHOWN:]]
        editions = [overview(context, edition) for edition in shown]
        matters, faults = Matters(context, ENGLISH).all(), _faults(context)
        (_print_json if as_json else _print)(context, editions, matters, faults)
    if faults:
        raise SystemExit(1)


def _faults(context: Context) -> dict[str, str]:
    outages = context.store.outages.ongoing().values()
    faults = {each.part: f"since {local(context, each.began)}: {each.message}" for each in outages}
    last = context.store.marks.get("last tick")
    if not last or context.now - last > _SILENCE:
        since = f"since {local(context, last)}" if last else "yet"
        faults["tick"] = f"The robot has not run {since}. Start the service, or run `tick`."
    return faults


def _print(context: Context, editions: Sequence[Overview], matters: Sequence[Matter], faults: dict[str, str]) -> None:
    for part, message in faults.items():
        say(f"FAULT, {part}: {message}")
    if (last := context.store.marks.get("last tick")) and not faults:
        say(f"The robot is well. Its last tick: {local(context, last)}.")
    say(f"Mails waiting to be sent: {len(context.store.outbox.in_state('waiting'))}.")
    rows: list[Sequence[object]] = [
        (
            label(each.edition),
            each.edition.stage,
            sum(each.by_category.values()),
            f"{each.next_stage}, {local(context, each.due)}" if each.due else "",
            {"hold": "on hold", "appeals": "open appeals"}.get(each.waits_for),
        )
        for each in editions
    ]
    rows += [
        (f"{each.rules.id} {each.date}", "to come", 0, f"starts {local(context, each.start)}", None)
        for each in coming_editions(context)
    ]
    print_table(["Edition", "Stage", "Logs", "Next", "Waits for"], rows, "Editions")
    _print_matters(matters)


def _print_matters(matters: Sequence[Matter]) -> None:
    pressing, remarks = ([each for each in matters if each.is_remark == which] for which in (False, True))
    click.secho("\nNeeds a person" if pressing else "\nNothing needs a person.", bold=True)
    for matter in pressing:
        say(f"[{matter.key}] {matter.text}")
        for line in [*(f"> {detail}" for detail in matter.details if detail), *matter.command.split("\n")]:
            say(f"    {line}")
    if remarks:
        click.secho("\nRemarks on logs", bold=True)
        say("\n".join([*(remark.text for remark in remarks), f"    {remarks[0].command}"]))


def _print_json(
    context: Context, editions: Sequence[Overview], matters: Sequence[Matter], faults: dict[str, str]
) -> None:
    last = context.store.marks.get("last tick")
    print_json(
        {
            "healthy": not faults,
            "faults": [{"part": part, "message": message} for part, message in faults.items()],
            "last_tick": last and last.isoformat(),
            "waiting_mails": len(context.store.outbox.in_state("waiting")),
            "editions": [
                {
                    "contest": each.edition.contest,
                    "date": each.edition.date,
                    "stage": each.edition.stage,
                    "deadline": context.deadline(each.edition).isoformat(),
                    "logs": each.by_category,
                    "next_stage": each.next_stage,
                    "due": each.due and each.due.isoformat(),
                    "waits_for": each.waits_for or None,
                }
                for each in editions
            ],
            "matters": [{"key": each.key, "text": each.text, "commands": each.command.split("\n")} for each in matters],
        }
    )
