"""Prints an edition's results and the committee's flags on a terminal."""

from itertools import groupby

import click

from robot.cli.common import print_table, printable
from robot.text.words import Words
from scoring.entries.results import COUNTING, Entry, Results
from scoring.radio.bands import band_label
from scoring.review.flags import review
from scoring.rules.schema import CHECKLOG, Rules
from scoring.score.tallies import scored_lines


def print_results(results: Results, words: Words) -> None:
    """Prints each category's table, the clubs, and the flags."""
    rules = results.edition.rules
    click.secho(printable(f"{rules.name}, {results.edition.date}"), bold=True)
    for category, entries in groupby(results.entries, lambda entry: entry.category):
        _print_category(rules, category, list(entries), words)
    if results.clubs:
        rows = [
            (club.place, club.club, f"{club.score:.2f}", ", ".join(call for call, _ in club.stations))
            for club in results.clubs
        ]
        print_table(_headings(words, "place", "club", "score", "stations"), rows, words("judging.heading_clubs"))
    _print_flags(results, words)


def _headings(words: Words, *names: str) -> list[str]:
    return [words(f"judging.column_{name}") for name in names]


def _print_category(rules: Rules, name: str | None, entries: list[Entry], words: Words) -> None:
    if category := rules.category(name):
        title = ": ".join(filter(None, (category.id, category.name.get(words.language))))
    else:
        title = words("judging.heading_checklogs" if name == CHECKLOG else "judging.heading_no_category")
    percent = ["percent"] if rules.score.percent else []
    rows = []
    for entry in entries:
        lines = scored_lines(rules, entry)
        counting = sum(line.verdict in COUNTING for line in lines)
        share = ["" if entry.percent is None else f"{entry.percent:.2f}" for _ in percent]
        bands = ", ".join(band_label(sheet.band) for sheet in entry.sheets if sheet.band and not category)
        status = "" if entry.place else words(f"judging.status_{entry.status}")
        rows.append((entry.place or "", entry.call, len(lines), counting, entry.score, *share, f"{status} {bands}"))
    print_table([*_headings(words, "place", "call", "qsos", "counting", "score", *percent), ""], rows, title)
    for entry in entries:
        if entry.reason and category:
            click.echo(printable(f"  {entry.call}: {words.problem(entry.reason)}"))


def _print_flags(results: Results, words: Words) -> None:
    flags = review(results)
    if flags:
        click.secho(f"\n{words('judging.heading_flags')}", bold=True)
    for (station, band), own in groupby(flags, lambda flag: (flag.station, flag.band)):
        click.echo(printable(f"{station} {band_label(band)}".strip()))
        for flag in own:
            line = f"{words('checks.line', line=flag.problem.line)}: " if flag.problem.line else ""
            click.echo(printable(f"  - {line}{words.problem(flag.problem)}"))
