"""`logrobot contests`: the built-in contests and their dates."""

from datetime import UTC, datetime
from typing import TYPE_CHECKING

import click

from robot.cli.common import YEAR, json_option, print_json, print_table

if TYPE_CHECKING:
    from scoring.rules.edition import Edition


@click.command("contests")
@click.option("--year", type=YEAR, help="List every edition of this year, not only the next ones.")
@json_option
def command(year: int | None, as_json: bool) -> None:
    """List the built-in contests with their dates and deadlines."""
    from robot.text.words import Words
    from scoring.rules.calendar import edition_dates
    from scoring.rules.edition import Edition, next_edition
    from scoring.rules.loader import built_in_contests, load_rules

    contests = [load_rules(name) for name in built_in_contests()]
    if year:
        editions = [Edition(rules, day) for rules in contests for day in edition_dates(rules, year)]
    else:
        editions = [edition for rules in contests if (edition := next_edition(rules, datetime.now(UTC)))]
    editions.sort(key=lambda edition: edition.start)
    if as_json:
        print_json([edition_document(edition) for edition in editions])
        return
    words = Words("en")
    rows = (
        (each.rules.id, f"{each.date:%a %F}", _hours(each), words.moment(each.deadline, each.zone), each.rules.name)
        for each in editions
    )
    print_table(("Contest", "Date", "UTC", "Logs due, local time", "Name"), rows)


def edition_document(edition: "Edition") -> dict[str, str]:
    times = {"date": edition.date, "start": edition.start, "end": edition.end, "deadline": edition.deadline}
    names = {"contest": edition.rules.id, "name": edition.rules.name}
    return names | {key: moment.isoformat() for key, moment in times.items()}


def _hours(edition: "Edition") -> str:
    end_day = f"{edition.end:%a} " if edition.end.date() != edition.start.date() else ""
    return f"{edition.start:%H:%M} to {end_day}{edition.end:%H:%M}"
