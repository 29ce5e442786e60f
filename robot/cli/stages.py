"""`logrobot hold`, `resume`, `advance` and `extend`."""

from datetime import date

import click

from robot.cli.access import changing, edition_options, find_edition, label, local, now_option, say
from robot.cli.common import DAY, TIME
from robot.club.context import Context
from robot.editions.schedule import due_at, next_stage
from robot.store.tables import EditionRow
from robot.timeline.stages import advance_now, extend_deadline
from scoring.rules.calendar import edition_dates


@click.command()
@edition_options
def hold(contest: str | None, day: date | None) -> None:
    """Keep an edition at its stage. The deadline for logs still holds."""
    _set_hold(contest, day, on_hold=True)


@click.command()
@edition_options
def resume(contest: str | None, day: date | None) -> None:
    """Let an edition that is on hold move again."""
    _set_hold(contest, day, on_hold=False)


@click.command()
@edition_options
@now_option
def advance(contest: str | None, day: date | None) -> None:
    """Move an edition to its next stage now.

    Its mail and its pages go out with the next tick. An open edition's deadline becomes this moment.
    """
    with changing() as context:
        edition = find_edition(context, contest, day)
        running = [each for each in context.store.editions.of_contests([edition.contest]) if each.stage != "official"]
        if not day and len(running) > 1:
            # A stage cannot be taken back, and the latest edition is seldom the one that is stuck.
            dates = ", ".join(str(each.date) for each in running)
            raise click.UsageError(f"More than one edition is under way. Name one with --date: {dates}.")
        advance_now(context, edition)
    _say_stage(context, edition)


@click.command()
@edition_options
@click.option("--until", required=True, metavar="DAY|TIME", help="The new deadline. A day ends at 24:00 local time.")
@now_option
def extend(contest: str | None, day: date | None, until: str) -> None:
    """Extend an edition's deadline. Late logs before it become in time."""
    with changing() as context:
        chosen = context.config.find_contest(contest)
        if day and day in edition_dates(chosen.rules, day.year):
            # Its first log may be still to come.
            context.store.editions.find_or_add(chosen.id, day)
        edition = find_edition(context, contest, day)
        is_day = len(until) <= len("2027-03-12")
        deadline = context.edition(edition).end_of_day(DAY(until)) if is_day else TIME(until)
        saved = extend_deadline(context, edition, deadline)
    say(f"The deadline of {label(edition)} is {local(context, deadline)}. Late logs that are now in time: {saved}.")


def _set_hold(contest: str | None, day: date | None, on_hold: bool) -> None:
    with changing() as context:
        edition = find_edition(context, contest, day)
        edition.on_hold = on_hold
    _say_stage(context, edition)


def _say_stage(context: Context, edition: EditionRow) -> None:
    stage = next_stage(edition)
    if edition.on_hold:
        say(f"{label(edition)} is {edition.stage}, and on hold until you `resume` it.")
    elif stage:
        say(f"{label(edition)} is {edition.stage}. Next: {stage}, {local(context, due_at(context, edition, stage))}.")
    else:
        say(f"{label(edition)} is official.")
