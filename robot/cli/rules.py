"""`logrobot rules`: checks a rules file and says it back."""

import shutil
import textwrap
from datetime import UTC, date, datetime
from pathlib import Path

import click

from robot.cli.common import DAY, country_file_option, json_option, print_json, printable
from robot.text.words import LANGUAGES, Words


@click.command("rules")
@click.argument("contest", metavar="ID|FILE")
@click.option("--date", "day", type=DAY, help="The day on which the edition starts. Default: the next edition.")
@click.option("--language", type=click.Choice(LANGUAGES, case_sensitive=False), default="en", show_default=True)
@country_file_option
@json_option
def command(contest: str, day: date | None, language: str, country_file: Path | None, as_json: bool) -> None:
    """Check a contest's rules and print them in plain words.

    Where a committee could read the rules another way, the setting follows in brackets.
    """
    from robot.cli.contests import contest_named, edition_document
    from robot.reports.plain_rules import describe
    from scoring.rules.country_file import check_countries

    found = contest_named(contest)
    edition = found.edition(day) if day else found.next_edition(datetime.now(UTC))
    rules = edition.rules if edition else found.rules
    check_countries(rules, country_file)
    sections = describe(rules, Words(language), edition)
    if as_json:
        print_json({"rules": rules, "edition": edition and edition_document(edition), "sections": sections})
        return
    width = min(shutil.get_terminal_size((120, 0)).columns, 120)
    for number, section in enumerate(sections):
        click.secho(f"\n{section.title}" if number else section.title, bold=True)
        for sentence in section.sentences:
            text = printable(sentence.text)
            click.echo(textwrap.fill(text, width, initial_indent="- ", subsequent_indent="  ", break_on_hyphens=False))
            if sentence.setting:
                click.secho(f"  [{sentence.setting}]", dim=True)
