"""`logrobot contests`: the built-in contests and their dates."""

from contextlib import suppress
from datetime import UTC, datetime
from pathlib import Path
from typing import TYPE_CHECKING

import click

from robot.cli.common import YEAR, json_option, print_json, print_table
from scoring.common.messages import InputError

if TYPE_CHECKING:
    from robot.club.contest import Contest
    from scoring.rules.edition import Edition


def contest_named(name: str) -> "Contest":
    """Returns a built-in contest or a rules file's, with the later rules that a configuration gives it."""
    from robot.club.contest import Contest
    from scoring.rules.loader import load_rules

    return _with_later_rules().get(name) or Contest(load_rules(name))


def _with_later_rules() -> "dict[str, Contest]":
    """Finds the configuration's contests whose rules change. These commands need no configuration."""
    path: Path = click.get_current_context().obj
    if not path.is_file():
        return {}
    from robot.club.config import read_config

    with suppress(InputError):
        return {name: each for name, each in read_config(path).contests.items() if len(each.versions) > 1}
    return {}


@click.command("contests")
@click.option("--year", type=YEAR, help="List every edition of this year, not only the next ones.")
@click.option("--all", "everything", is_flag=True, help="With --json, list all contests and not only the first five.")
@json_option
def command(year: int | None, everything: bool, as_json: bool) -> None:
    """List the built-in contests with their dates and deadlines.

    Each follows the rules of some year. `logrobot rules ID` says which, and what of them was not seen.
    """
    from robot.club.contest import Contest
    from robot.text.words import Words
    from scoring.rules.loader import built_in_contests, first_contests, load_rules

    names = first_contests() if as_json and not everything else built_in_contests()
    contests = ({name: Contest(load_rules(name)) for name in names} | _with_later_rules()).values()
    if year:
        editions = [contest.edition(day) for contest in contests for day in contest.dates(year)]
    else:
        editions = [edition for contest in contests if (edition := contest.next_edition(datetime.now(UTC)))]
    editions.sort(key=lambda edition: edition.start)
    dated = {edition.rules.id for edition in editions}
    undated = [] if year else [contest.rules for contest in contests if contest.id not in dated]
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
