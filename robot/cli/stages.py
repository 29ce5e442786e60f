"""`logrobot hold`, `resume`, `advance` and `extend`."""

from datetime import date

import click

from robot.actions.choice import Choice
from robot.cli.access import changing, edition_options, find_edition
from robot.cli.common import DAY, TIME
from robot.cli.outcomes import action_options, do
from robot.editions.runs import without_empty


@click.command()
@edition_options
@action_options
def hold(contest: str | None, day: date | None) -> None:
    """Keep an edition at its stage. The deadline for logs still holds."""
    with changing() as context:
        do(context, Choice("hold", find_edition(context, contest, day).id))


@click.command()
@edition_options
@action_options
def resume(contest: str | None, day: date | None) -> None:
    """Let an edition that is on hold move again."""
    with changing() as context:
        do(context, Choice("resume", find_edition(context, contest, day).id))


@click.command()
@edition_options
@action_options
def advance(contest: str | None, day: date | None) -> None:
    """Move an edition to its next stage now.

    Its mail and its pages go out with the next tick. An open edition's deadline becomes this moment.
    """
    with changing() as context:
        edition = find_edition(context, contest, day)
        with_logs = without_empty(context, context.store.editions.with_logs(edition.contest))
        running = [each for each in with_logs if each.stage != "official"]
        if not day and len(running) > 1:
            # A stage cannot be taken back, and the latest edition is seldom the one that is stuck.
            dates = ", ".join(str(each.date) for each in running)
            raise click.UsageError(f"More than one edition is under way. Name one with --date: {dates}.")
        do(context, Choice("advance", edition.id))


@click.command()
@edition_options
@click.option("--until", required=True, metavar="DAY|TIME", help="The new deadline. A day ends at 24:00 local time.")
@action_options
def extend(contest: str | None, day: date | None, until: str) -> None:
    """Extend an edition's deadline. Late logs before it become in time."""
    with changing() as context:
        chosen = context.config.find_contest(contest)
        day = day or find_edition(context, contest, None).date
        is_day = len(until) <= len("2027-03-12")
        deadline = chosen.edition(day).end_of_day(DAY(until)) if is_day else TIME(until)
        do(context, Choice("extend", contest=chosen.id, day=day, moment=deadline))


@click.command("go-on")
@edition_options
@action_options
def go_on(contest: str | None, day: date | None) -> None:
    """Publish results that have lost most of their QSOs."""
    with changing() as context:
        do(context, Choice("go-on", find_edition(context, contest, day).id))


@click.command("close-year")
@edition_options
@action_options
def close_year(contest: str | None, day: date | None) -> None:
    """Make a year's table final without the editions that it lacks.

    Any edition of that year names it. Its diplomas go out with the next tick.
    """
    with changing() as context:
        do(context, Choice("close-year", find_edition(context, contest, day).id))
