"""`logrobot status`: where each edition stands, and what waits for a person."""

from collections.abc import Sequence

import click

from robot.actions.commands import command_for
from robot.cli.access import ENGLISH, changing, label, local, now_option, say
from robot.cli.common import json_option, print_json, print_table
from robot.club.context import Context
from robot.club.health import forgotten_contests, is_silent
from robot.editions.runs import is_empty, under_way
from robot.setup.systemd import unit_of
from robot.tasks.overview import Overview, coming_editions, overview
from robot.tasks.ranking import ranked_tasks
from robot.tasks.task import REMARKS, Task, groups_of_tasks

_EDITIONS_SHOWN = 3
_WAITS = {
    "hold": "on hold",
    "appeals": "open appeals",
    "held_logs": "held logs",
    "doubtful_logs": "doubtful logs",
    "letters": "a day to read letters",
    "lost_qsos": "most QSOs are lost",
    "thin_logs": "thin logs",
    "disputed_calls": "disputed calls",
    "reports": "unsent reports",
    "moved": "a day for those who moved",
}


@click.command("status")
@now_option
@json_option
@click.option("--remarks", is_flag=True, help="Also list the remarks on logs, which change no place and cost no QSO.")
def command(as_json: bool, remarks: bool) -> None:
    """Show where each edition stands, and what waits for you.

    Exits with 1 when the robot is in trouble: its service is stopped, a part of its work is failing, or it has not
    run for two hours.
    """
    # It changes nothing, but a reader would hold a transaction open for as long as a cross-check takes.
    with changing() as context:
        everything = context.store.editions.of_contests(context.config.contests)
        wanted = {*under_way(context), *everything[-_EDITIONS_SHOWN:]}
        shown = [each for each in everything if each in wanted]
        editions = [overview(context, edition) for edition in shown]
        tasks, faults = ranked_tasks(context), _faults(context)
        if as_json:
            _print_json(context, editions, tasks, faults)
        else:
            _print_editions(context, editions, faults)
            if earlier := sum(each.stage == "official" for each in everything if each not in wanted):
                say(f"Earlier editions that are official, and not listed: {earlier}.")
            _print_tasks(context, tasks, remarks)
    if faults:
        raise SystemExit(1)


def _faults(context: Context) -> dict[str, str]:
    outages = context.store.outages.ongoing().values()
    faults = {each.part: f"since {local(context, each.began)}: {each.message}" for each in outages}
    last = context.store.notes.last_tick.get()
    if (unit := unit_of(context.config.path)) and (reason := unit.why_not_running()):
        faults["service"] = ENGLISH.problem(reason)
    elif is_silent(context):
        since = f"since {local(context, last)}" if last else "yet"
        faults["tick"] = f"The robot has not run {since}. Start the service, or run `tick`."
    return faults


def _print_editions(context: Context, editions: Sequence[Overview], faults: dict[str, str]) -> None:
    for part, message in faults.items():
        say(f"FAULT, {part}: {message}")
    if (last := context.store.notes.last_tick.get()) and not faults:
        say(f"The robot is well. Its last tick: {local(context, last)}.")
    for note in forgotten_contests(context.config):
        say(ENGLISH.problem(note))
    say(f"Mails waiting to be sent: {len(context.store.outbox.in_state('waiting'))}.")
    rows: list[Sequence[object]] = [
        (
            label(each.edition),
            each.edition.stage,
            "from a table" if each.edition.results_table else sum(each.by_category.values()),
            f"{each.next_stage}, {local(context, each.due)}" if each.due else "",
            "a log in time (nothing to publish)" if is_empty(context, each.edition) else _WAITS.get(each.waits_for),
        )
        for each in editions
    ]
    rows += [
        (f"{each.rules.id} {each.date}", "to come", 0, f"starts {local(context, each.start)}", None)
        for each in coming_editions(context)
    ]
    print_table(["Edition", "Stage", "Logs", "Next", "Waits for"], rows, "Editions")


def _print_tasks(context: Context, tasks: Sequence[Task], with_remarks: bool) -> None:
    groups, remarks = groups_of_tasks(tasks), [task for task in tasks if task.is_remark]
    click.secho("\nNeeds a person" if groups else "\nNothing needs a person.", bold=True)
    for group in groups:
        title = ENGLISH(f"digest.item_{group.kind}", count=len(group.tasks))
        click.secho(f"\n{title}, {label(group.edition)}" if group.edition else f"\n{title}", bold=True)
        for task in group.tasks:
            _print_task(context, task)
        for choice in group.for_all:
            say(f"For all {choice.count} alike:\n    {command_for(context, choice)}")
    if remarks and with_remarks:
        click.secho("\nRemarks", bold=True)
        for task in remarks:
            _print_task(context, task)
    elif remarks:
        say(f"\n{ENGLISH('digest.remarks_counted', count=len(remarks))} To list them, or to dismiss them all:")
        say(f"    {context.command('status', '--remarks')}\n    {context.command('dismiss', REMARKS)}")


def _print_task(context: Context, task: Task) -> None:
    text, places, details = task.worded(ENGLISH)
    say(f"[{task.key}] {text} {places}".strip())
    quoted = [task.mail.subject, *task.mail.note.splitlines()] if task.mail else []
    for line in filter(str.strip, [*"\n".join(details).splitlines(), *quoted]):
        say(f"    > {line}")
    for choice in task.choices:
        say(f"    {command_for(context, choice)}")


def _print_json(context: Context, editions: Sequence[Overview], tasks: Sequence[Task], faults: dict[str, str]) -> None:
    last = context.store.notes.last_tick.get()
    print_json(
        {
            "healthy": not faults,
            "faults": [{"part": part, "message": message} for part, message in faults.items()],
            "forgotten_contests": [ENGLISH.problem(each) for each in forgotten_contests(context.config)],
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
            "matters": [_task_document(context, each) for each in tasks],
            "for_all": [command_for(context, each) for group in groups_of_tasks(tasks) for each in group.for_all],
        }
    )


def _task_document(context: Context, task: Task) -> dict[str, object]:
    text = " ".join(task.worded(ENGLISH)[:2]).strip()
    return {
        "key": task.key,
        "text": f"{ENGLISH.problem(context.name_of(task.edition))}: {text}" if task.edition else text,
        "commands": [command_for(context, choice) for choice in task.choices],
        "kind": task.kind,
        "weight": task.weight.name.lower(),
        "qsos": task.qsos,
    }
