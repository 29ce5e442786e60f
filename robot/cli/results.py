"""`logrobot results`, `rescore` and `explain`."""

from datetime import date

import click

from robot.cli.access import ENGLISH, changing, edition_options, find_edition, label, now_option, reading, say
from robot.cli.common import json_option, print_json, print_table, printable
from robot.cli.standings import print_results
from robot.club.context import Context
from robot.editions.moves import Move, Standing, changed_inputs, moves
from robot.editions.notices import send_reports
from robot.editions.runs import inputs_of, is_out_of_date, latest_results, latest_run, score
from robot.editions.schedule import has_reached, publication
from robot.reports.entrant import Reports
from robot.store.housekeeping import blob_key
from robot.store.tables import EditionRow
from robot.system.errors import Refused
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
            print_results(latest_results(context, edition), ENGLISH)
        _warn_if_out_of_date(context, edition)


@click.command()
@edition_options
@click.option("--notify", is_flag=True, help="Mail a new report to those whose result differs from their last.")
@click.option("--new-roster", is_flag=True, help="Score a past edition with today's roster, not the one that it had.")
@now_option
@json_option
def rescore(contest: str | None, day: date | None, notify: bool, new_roster: bool, as_json: bool) -> None:
    """Score an edition again, and show who moved and why."""
    with changing() as context:
        edition = find_edition(context, contest, day)
        before = context.store.editions.latest_run(edition)
        judged, run = score(context, edition, new_roster), latest_run(context, edition)
        is_published = has_reached(edition, "unofficial")
        notified = send_reports(context, edition, judged) if notify and is_published else []
        moved = moves(before, run) if before else []
    if as_json:
        print_json({"contest": edition.contest, "date": edition.date, "moved": moved, "notified": notified})
        return
    if before:
        print_moves(edition, changed_inputs(before, run), moved)
    else:
        print_results(judged, ENGLISH)
    if inputs_of(run).roster != blob_key(context.contest(edition).roster_file):
        say("This past edition keeps the roster that it had. --new-roster scores it with today's.")
    if notify and is_published:
        say(f"New reports, to go with the next tick: {', '.join(notified) or 'none'}.")
    elif notify:
        say("Nobody has had a report yet, so none is sent now. They go out with the unofficial results.")


def print_moves(edition: EditionRow, changes: list[str], moved: list[Move]) -> None:
    say(f"{label(edition)} is scored again. Changed: {'; '.join(changes) or 'nothing'}.")
    if moved:
        rows = [(move.call, _standing(move.before), _standing(move.after), _why(move)) for move in moved]
        print_table(["Call", "Was", "Is", "Why"], rows)
    else:
        say("Nobody moved.")


def _standing(standing: Standing | None) -> str:
    if not standing:
        return "-"
    percent = "" if standing.percent is None else f" ({standing.percent:.2f}%)"
    place = f"#{standing.place}" if standing.place else standing.status
    return f"{standing.category or '?'} {place} {standing.score}{percent}"


def _why(move: Move) -> str:
    return "; ".join(move.why[:3]) + (f"; and {len(move.why) - 3} more" if len(move.why) > 3 else "")


@click.command()
@click.argument("call")
@click.argument("other", required=False)
@edition_options
@click.option("--language", type=click.Choice(LANGUAGES), help="Default: the configuration's.")
def explain(call: str, other: str | None, contest: str | None, day: date | None, language: str | None) -> None:
    """Show an entrant's report, or two logs' lines side by side."""
    with reading() as context:
        edition = find_edition(context, contest, day)
        judged, station = latest_results(context, edition), home_call(call.upper())
        if all(entry.station != station for entry in judged.entries):
            raise Refused(f"{label(edition)} was scored without a log of {call}. `logs` lists the logs.")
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
