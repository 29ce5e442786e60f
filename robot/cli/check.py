"""`logrobot check`: one log, read as the robot would read it."""

from datetime import date
from pathlib import Path

import click

from robot.cli.common import (
    DAY,
    FILE,
    country_file_option,
    json_option,
    language_option,
    print_json,
    print_table,
    printable,
)
from robot.club.contest import Contest
from robot.editions.claims import Claim
from robot.intake.checks import check_files
from robot.intake.document import all_problems, are_accepted, check_document
from robot.intake.files import NamedEdition
from robot.intake.offers import Offer
from robot.text.words import Words
from scoring.entries.files import file_bytes
from scoring.radio.bands import band_label


@click.command("check")
@click.argument("file", type=FILE)
@click.option("--contest", metavar="ID", help="Check it by these rules too: a built-in contest or a rules file.")
@click.option("--date", "day", type=DAY, help="The day on which the edition starts.")
@country_file_option
@language_option
@json_option
def command(
    file: Path, contest: str | None, day: date | None, country_file: Path | None, language: str, as_json: bool
) -> None:
    """Read one log and say what is wrong with it.

    With --contest and --date, also show its category and the score that it claims. Exits with 1 if the log is refused.
    """
    if bool(contest) != bool(day):
        raise click.UsageError("Give --contest and --date together, as in --contest ID --date 2027-03-12.")
    destination = _destination(contest, day, country_file) if contest and day else NamedEdition()
    offers = check_files([(file.name, file_bytes(file))], destination)
    if as_json:
        print_json(check_document(offers, Words(language)))
    else:
        _print(offers, Words(language))
    raise SystemExit(0 if are_accepted(offers) else 1)


def _destination(name: str, day: date, country_file: Path | None) -> NamedEdition:
    from robot.cli.contests import contest_named
    from scoring.rules.country_file import country_file_for

    rules = contest_named(name).on(day).rules
    contest = Contest(rules, country_file=country_file_for(rules, country_file))
    return NamedEdition(contest, contest.edition(day))


def _print(offers: list[Offer], words: Words) -> None:
    accepted = are_accepted(offers)
    click.secho(
        words("checks.accepted" if accepted else "checks.refused"), fg="green" if accepted else "red", bold=True
    )
    for offer in offers:
        if offer.part is not None:
            form = ", ".join(
                filter(None, (words(f"checks.name_{offer.format}"), band_label(offer.band), offer.locator))
            )
            click.echo(printable(words("checks.understood", call=offer.call, format=form, count=offer.qso_count)))
    for problem in all_problems(offers):
        label = words(f"checks.{problem.severity}")
        place = words("checks.at_line", label=label, line=problem.line) if problem.line else label
        click.echo(printable(f"\n{place}: {words.problem(problem)}"))
        if problem.quote:
            click.echo(printable(f"  > {problem.quote}"))
    for offer in offers:
        if offer.first_lines:
            shown = [[printable(cell) for cell in row] for row in offer.first_lines]
            print_table(words("reply.first_lines_columns").split("|"), shown, words("reply.first_lines"))
        if offer.claim and accepted:
            _print_claim(offer.claim, words)


def _print_claim(claim: Claim, words: Words) -> None:
    headings = ["", *(words(f"judging.column_{name}") for name in ("qsos", "points", "multipliers", "score"))]
    rows = [
        (
            each.label,
            each.qsos,
            each.points - each.penalties,
            "-" if each.multipliers is None else each.multipliers,
            each.score,
        )
        for each in claim.tallies
    ]
    print_table(headings, rows, words("checks.claimed", category=claim.category or "?", score=claim.score))
