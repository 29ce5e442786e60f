"""`logrobot results`, `rescore` and `explain`."""

from datetime import date

import click

from robot.actions.choice import Choice
from robot.cli.access import ENGLISH, changing, edition_options, find_edition, label, reading, say
from robot.cli.common import json_option, print_json, printable
from robot.cli.outcomes import act, action_options, is_preview, print_outcome
from robot.cli.standings import print_results
from robot.club.context import Context
from robot.editions.published import published_results
from robot.editions.runs import is_out_of_date, latest_run
from robot.editions.schedule import publication
from robot.reports.entrant import Reports
from robot.store.tables import EditionRow
from robot.text.refusal import Refusal
from robot.text.style import Style
from robot.text.words import LANGUAGES
from scoring.radio.calls import home_call


@click.command()
@edition_options
@json_option
def results(contest: str | None, day: date | None, as_json: bool) -> None:
    """Show the results of an edition's latest scoring."""
    with reading() as context:
        edition = find_edition(context, contest, day)
        if as_json:
            print_json(latest_run(context, edition).document)
        else:
            print_results(published_results(context, edition), ENGLISH)
        _warn_if_out_of_date(context, edition)


@click.command()
@edition_options
@click.option("--notify", is_flag=True, help="Mail a new report to those whose result differs from their last.")
@click.option("--new-roster", is_flag=True, help="Score a past edition with today's roster, not the one that it had.")
@click.option("--new-countries", is_flag=True, help="Score a published edition with today's country file.")
@action_options
@json_option
def rescore(
    contest: str | None, day: date | None, notify: bool, new_roster: bool, new_countries: bool, as_json: bool
) -> None:
    """Score an edition again, and show who moved and why."""
    with changing() as context:
        edition = find_edition(context, contest, day)
        outcome = act(
            context, Choice("rescore", edition.id, notify=notify, new_roster=new_roster, new_countries=new_countries)
        )
        if as_json:
            moved = [
                {
                    "call": move.call,
                    "before": move.before,
                    "after": move.after,
                    "why": [*map(ENGLISH.problem, move.why)],
                }
                for move in outcome.moves or []
            ]
            print_json({"contest": edition.contest, "date": edition.date, "moved": moved, "notified": outcome.mailed})
            return
        if outcome.moves is None and not is_preview():
            print_results(published_results(context, edition), ENGLISH)
        print_outcome(outcome)


@click.command()
@click.argument("call")
@click.argument("other", required=False)
@edition_options
@click.option("--language", type=click.Choice(LANGUAGES), help="Default: the configuration's.")
def explain(call: str, other: str | None, contest: str | None, day: date | None, language: str | None) -> None:
    """Show an entrant's report, or two logs' lines side by side."""
    with reading() as context:
        edition = find_edition(context, contest, day)
        judged, station = published_results(context, edition), home_call(call.upper())
        if all(entry.station != station for entry in judged.entries):
            raise Refusal("command.not_in_run", edition=label(edition), call=call)
        reports = Reports(judged, Style((language or context.config.languages[0],), context.config.templates))
        if other:
            say(reports.side_by_side(station, home_call(other.upper())))
        else:
            say(reports.letter(station, publication(context, edition)).text)
        _warn_if_out_of_date(context, edition)


def _warn_if_out_of_date(context: Context, edition: EditionRow) -> None:
    if is_out_of_date(context, edition):
        note = "The logs, rules, roster or decisions have changed since this scoring. `rescore` brings it up to date."
        click.echo(printable(note), err=True)
