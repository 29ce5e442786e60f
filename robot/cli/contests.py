"""`logrobot contests`: the built-in contests and their dates."""

from datetime import UTC, datetime
from typing import TYPE_CHECKING

import click

from robot.cli.common import YEAR, json_option, print_json, print_table

if TYPE_CHECKING:
    from scoring.rules.edition import Edition


@click.command("contests")
@click.option("--year", type=YEAR, help="List every edition of this year, not only the next ones.")
@click.option("--all", "everything", is_flag=True, help="With --json, list all contests and not only the first five.")
@json_option
def command(year: int | None, everything: bool, as_json: bool) -> None:
    """List the built-in contests with their dates and deadlines.

    Each follows the rules of some year. `logrobot rules ID` says which, and what of them was not seen.
    """
    from robot.text.words import Words
    from scoring.rules.calendar import edition_dates
    from scoring.rules.edition import Edition, next_edition
    from scoring.rules.loader import built_in_contests, first_contests, load_rules

    contests = [load_rules(name) for name in (first_contests() if as_json and not everything else built_in_contests())]
    if year:
        editions = [Edition(rules, day) for rules in contests for day in edition_dates(rules, year)]
    else:
        editions = [edition for rules in contests if (edition := next_edition(rules, datetime.now(UTC)))]
    editions.sort(key=lambda edition: edition.start)
    dated = {edition.rules.id for edition in editions}
    undated = [] if year else [rules for rules in contests if rules.id not in dated]
    if as_json:
        no_times = dict.fromkeys(("date", "start", "end", "deadline"))
        others = [{"contest": rules.id, "name": rules.name, **no_times} for rules in undated]
        print_json([*map(edition_document, editions), *others])
        return
    words = Words("en")
    rows = [
        (each.rules.id, f"{each.date:%a %F}", _hours(each), words.moment(each.deadline, each.zone), each.rules.name)
        for each in editions
    ]
    rows += [(rules.id, "set each year", "", "", rules.name) for rules in undated]
    print_table(("Contest", "Date", "UTC", "Logs due, local time", "Name"), rows)


def edition_document(edition: "Edition") -> dict[str, str]:
    times = {"date": edition.date, "start": edition.start, "end": edition.end, "deadline": edition.deadline}
    names = {"contest": edition.rules.id, "name": edition.rules.name}
    return names | {key: moment.isoformat() for key, moment in times.items()}


def _hours(edition: "Edition") -> str:
    end_day = f"{edition.end:%a} " if edition.end.date() != edition.start.date() else ""
    return f"{edition.start:%H:%M} to {end_day}{edition.end:%H:%M}"
