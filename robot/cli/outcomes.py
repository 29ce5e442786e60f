"""Performs a choice for a command, and words its outcome for a terminal."""

import os
from collections.abc import Sequence
from typing import Any

import click

from robot.actions.choice import Choice
from robot.cli.access import ENGLISH, Command, now_option, say
from robot.cli.common import print_table
from robot.cli.hints import with_hint
from robot.club.context import Context
from robot.editions.moves import Move, Standing
from robot.effects.outcome import Outcome
from robot.effects.perform import perform
from robot.system.folders import user_name
from robot.text.refusal import Mistake, Refusal
from scoring.common.messages import Message
from scoring.radio.bands import band_label

_REASONS_SHOWN = 3


def action_options(command: Command) -> Command:
    """Adds the options that every action has."""

    def keep(context: click.Context, parameter: click.Parameter, value: Any) -> None:
        context.meta[str(parameter.name)] = value

    preview = click.option(
        "--preview", is_flag=True, expose_value=False, callback=keep, help="Show what it would do, and store nothing."
    )
    author = click.option(
        "--author", metavar="NAME", expose_value=False, callback=keep, help="Who does it. Default: your login name."
    )
    return preview(author(now_option(command)))


def act(context: Context, choice: Choice) -> Outcome:
    """Does or previews a choice. It is committed before anything is printed, and a refusal ends the command."""
    author = click.get_current_context().meta.get("author") or f"{user_name(os.geteuid())} (command line)"
    outcome = perform(context, author, choice, preview=is_preview())
    if outcome.refusal:
        print_problems(outcome.details)
        raise (Mistake if outcome.is_mistake else Refusal)(outcome.refusal)
    if is_preview():
        click.echo("This is a preview. Nothing below has been stored.", err=True)
    return outcome


def do(context: Context, choice: Choice) -> None:
    print_outcome(act(context, choice))


def is_preview() -> bool:
    return bool(click.get_current_context().meta.get("preview"))


def print_outcome(outcome: Outcome) -> None:
    print_logs(outcome)
    for sentence in (*outcome.done, *outcome.cautions, *outcome.differences):
        say(with_hint(sentence))
    if outcome.moves is not None and outcome.is_scored:
        say(f"Changed since the last scoring: {'; '.join(map(ENGLISH.problem, outcome.changes)) or 'nothing'}.")
    if outcome.moves:
        rows = [(move.call, _standing(move.before), _standing(move.after), _why(move)) for move in outcome.moves]
        print_table(["Call", "Was", "Is" if outcome.is_scored else "Would be", "Why"], rows)
    elif outcome.club_moves:
        say(ENGLISH("action.only_clubs_moved", clubs=", ".join(move.club for move in outcome.club_moves)))
    elif outcome.moves is not None:
        say(ENGLISH("action.nobody_moved"))
    for sentence in outcome.follows:
        say(with_hint(sentence))


def print_logs(outcome: Outcome) -> None:
    for log, problems in outcome.logs:
        what = " ".join(filter(None, (log.call, log.category, band_label(log.band or ""))))
        say(f"{log.file}: {log.status}, receipt {log.receipt}. {what}, QSOs: {log.qso_count}")
        print_problems(problems)


def print_problems(problems: Sequence[Message]) -> None:
    for problem in problems:
        say(f"  {problem.severity}{f', line {problem.line}' if problem.line else ''}: {ENGLISH.problem(problem)}")


def _standing(standing: Standing | None) -> str:
    if not standing:
        return "-"
    percent = "" if standing.percent is None else f" ({standing.percent:.2f}%)"
    place = f"#{standing.place}" if standing.place else standing.status
    return f"{standing.category or '?'} {place} {standing.score}{percent}"


def _why(move: Move) -> str:
    more = len(move.why) - _REASONS_SHOWN
    return "; ".join(map(ENGLISH.problem, move.why[:_REASONS_SHOWN])) + (f"; and {more} more" if more > 0 else "")
