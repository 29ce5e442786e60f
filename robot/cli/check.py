"""`logrobot check`: one log, read as the robot would read it."""

from datetime import date
from pathlib import Path

import click

from robot.cli.common import DAY, json_option, print_json, print_table, printable
from robot.text.words import LANGUAGES, Words
from scoring.common.log import Log, Reading
from scoring.common.problems import Problem
from scoring.entries.files import file_bytes, read_log
from scoring.entries.results import Entry, Submission
from scoring.formats.first_lines import first_lines
from scoring.radio.bands import band_label
from scoring.rules.edition import Edition

language_option = click.option(
    "--language", type=click.Choice(LANGUAGES), default="en", show_default=True, help="The language of the output."
)


@click.command("check")
@click.argument("file", type=click.Path(exists=True, dir_okay=False, path_type=Path))
@click.option("--contest", metavar="ID", help="Check it by these rules too: a built-in contest or a rules file.")
@click.option("--date", "day", type=DAY, help="The day on which the edition starts.")
@language_option
@json_option
def command(file: Path, contest: str | None, day: date | None, language: str, as_json: bool) -> None:
    """Read one log and say what is wrong with it.

    With --contest and --date, also show its category and the score that it claims. Exits with 1 if the log is refused.
    """
    if bool(contest) != bool(day):
        raise click.UsageError("Give --contest and --date together, as in --contest ID --date 2027-03-12.")
    edition = _edition(contest, day) if contest and day else None
    reading = read_log(file_bytes(file), edition, file.name)
    problems = reading.problems + (_contest_problems(edition, reading, file.name) if edition else [])
    problems.sort(key=lambda problem: problem.severity != "error")
    accepted = bool(reading.logs) and all(problem.severity != "error" for problem in problems)
    claims = [_claim(edition, log, file.name, problems) for log in reading.logs] if edition and accepted else []
    if as_json:
        print_json(_document(reading, accepted, problems, claims, Words(language)))
    else:
        _print(reading, accepted, problems, claims, Words(language))
    raise SystemExit(0 if accepted else 1)


def _edition(contest: str, day: date) -> Edition:
    from scoring.rules.loader import load_rules

    return Edition(load_rules(contest), day)


def _contest_problems(edition: Edition, reading: Reading, name: str) -> list[Problem]:
    from scoring.review.log_checks import log_problems

    found = [problem for log in reading.logs for problem in log_problems(edition, log, name)]
    return [problem for index, problem in enumerate(found) if problem not in found[:index]]


def _claim(edition: Edition, log: Log, name: str, problems: list[Problem]) -> Entry:
    """Adds to `problems` what the log's category has in store for it."""
    from scoring.entries.admission import check_log_reason, placed_category
    from scoring.entries.categories import header_category
    from scoring.judgement import claim

    rules = edition.rules
    category, move = placed_category(rules, header_category(rules, log), log, None)
    unclear = (
        None
        if category
        else Problem("checks.no_category", values={"choices": ", ".join(each.id for each in rules.categories)})
    )
    notes = (move, check_log_reason(rules, category, log, late=False) or unclear)
    problems += [note for note in notes if note and note not in problems]
    return claim(edition, [Submission(name, log)], category)


def _document(
    reading: Reading, accepted: bool, problems: list[Problem], claims: list[Entry], words: Words
) -> dict[str, object]:
    document: dict[str, object] = {
        "accepted": accepted,
        "format": reading.format,
        "call": reading.logs[0].call if reading.logs else None,
        "qso_count": sum(len(log.qsos) for log in reading.logs),
        "problems": [
            {"severity": each.severity, "line": each.line, "message": words.problem(each), "code": each.code}
            for each in problems
        ],
    }
    if claims:
        document["claimed"] = [
            {"band": each.sheets[0].band or None, "category": each.category, "score": each.score} for each in claims
        ]
    return document


def _print(reading: Reading, accepted: bool, problems: list[Problem], claims: list[Entry], words: Words) -> None:
    click.secho(
        words("checks.accepted" if accepted else "checks.refused"), fg="green" if accepted else "red", bold=True
    )
    for log in reading.logs:
        form = ", ".join(filter(None, (words(f"checks.name_{log.format}"), band_label(log.band), log.locator)))
        click.echo(printable(words("checks.understood", call=log.call, format=form, count=len(log.qsos))))
    for problem in problems:
        label = words(f"checks.{problem.severity}")
        place = words("checks.at_line", label=label, line=problem.line) if problem.line else label
        click.echo(printable(f"\n{place}: {words.problem(problem)}"))
        if problem.quote:
            click.echo(printable(f"  > {problem.quote}"))
    for rows_read in filter(None, map(first_lines, reading.logs)):
        shown = [[printable(cell) for cell in row] for row in rows_read]
        print_table(words("reply.first_lines_columns").split("|"), shown, words("reply.first_lines"))
    for entry in claims:
        headings = ["", *(words(f"judging.column_{name}") for name in ("qsos", "points", "multipliers", "score"))]
        rows = [
            (
                each.label,
                each.qsos,
                each.points - each.penalties,
                "-" if each.multipliers is None else each.multipliers,
                each.score,
            )
            for each in entry.tallies
        ]
        print_table(headings, rows, words("checks.claimed", category=entry.category or "?", score=entry.score))
