"""`logrobot site`, `season` and `awards`."""

from datetime import date
from itertools import groupby
from pathlib import Path

import click

from robot.actions.choice import Choice
from robot.cli.access import changing, contest_option, edition_options, find_edition, now_option, reading, say
from robot.cli.common import YEAR, json_option, print_json, print_table
from robot.cli.outcomes import act, action_options, print_outcome
from robot.editions.prize_giving import PrizeGiving
from robot.editions.seasons import season_of
from robot.system.filenames import safe_name
from robot.text.refusal import Refusal
from robot.timeline.site import publish
from scoring.season.awards import Award
from scoring.season.table import SeasonClub, SeasonTable


@click.command()
@now_option
def site() -> None:
    """Write the whole site anew, and run its command.

    The robot does this by itself at each stage. Run it after changing templates, the logo or the folder.
    """
    with changing() as context:
        publish(context, context.store.editions.of_contests(context.config.contests))
    say(context.config.site_dir / "index.html")


@click.command()
@contest_option
@click.option("--year", type=YEAR, help="Default: that of the latest edition.")
@json_option
def season(contest: str | None, year: int | None, as_json: bool) -> None:
    """Show a year's table, from the latest scoring of each edition."""
    with reading() as context:
        chosen = context.config.find_contest(contest)
        if not chosen.rules.season:
            raise Refusal("command.no_season", contest=chosen.id)
        year = year or find_edition(context, contest, None).date.year
        table = season_of(context, chosen, year)
    if as_json:
        entries = [
            {"call": each.call, "category": each.category, "place": each.place, "score": each.score}
            for each in table.entries
        ]
        print_json({"entries": entries, "clubs": _clubs(table.clubs), "participation": _clubs(table.participation)})
    else:
        say(f"{chosen.rules.name} {year}. Editions scored: {len(table.dates)}")
        _print_season(table)


def _clubs(clubs: list[SeasonClub]) -> list[dict[str, object]]:
    return [{"club": each.club, "place": each.place, "score": each.score} for each in clubs]


def _print_season(table: SeasonTable) -> None:
    for category, entries in groupby(table.entries, lambda entry: entry.category):
        rows = [(each.place, each.call, each.score, len(each.figures)) for each in entries]
        print_table(["Place", "Call", "Score", "Editions"], rows, category)
    for title, clubs in (("Clubs", table.clubs), ("Participation", table.participation)):
        if clubs:
            print_table(["Place", "Club", "Score"], [(each.place, each.club, each.score) for each in clubs], title)


@click.command()
@edition_options
@click.option("--out", type=click.Path(file_okay=False, path_type=Path), metavar="DIR", help="Save the diplomas there.")
@click.option("--send", is_flag=True, help="Mail each diploma that has not gone, or has changed since it went.")
@action_options
@json_option
def awards(contest: str | None, day: date | None, out: Path | None, send: bool, as_json: bool) -> None:
    """List the diplomas and the prizes to order.

    Where awards go by the year, any edition of that year names it.
    """
    with changing() if send else reading() as context:
        edition = find_edition(context, contest, day)
        outcome = act(context, Choice("awards", edition.id)) if send else None
        giving = PrizeGiving(context, edition)
        won = giving.awards()
        is_settled = giving.is_settled()
        if out:
            out.mkdir(parents=True, exist_ok=True)
            for award in (award for award in won if award.diploma):
                name = safe_name(f"{giving.contest.id}-{giving.when}-{award.call}-{award.category}.pdf")
                (out / name).write_bytes(giving.diploma_pdf(award))
    if as_json:
        print_json([_award(award) for award in won])
        return
    rows = [(each.category, each.place, each.call, each.name, "yes" * each.diploma, each.prize) for each in won]
    title = giving.title + ("" if is_settled else " (provisional)")
    print_table(["Category", "Place", "Call", "Name", "Diploma", "Prize"], rows, title)
    if outcome:
        print_outcome(outcome)


def _award(award: Award) -> dict[str, object]:
    return {
        "call": award.call,
        "name": award.name or None,
        "category": award.category,
        "place": award.place,
        "diploma": award.diploma,
        "prize": award.prize or None,
    }
