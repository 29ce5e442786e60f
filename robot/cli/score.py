"""`logrobot score`: a folder of logs in, the results out."""

import gc
import sys
from collections.abc import Iterator, Sequence
from datetime import date
from itertools import chain
from pathlib import Path

import click

from robot.cli.common import DAY, FILE, InputPath, country_file_option, json_option, language_option, printable
from robot.intake.files import NamedEdition, read_files
from robot.intake.offers import Offer
from robot.text.words import Words
from scoring.common.messages import Message, error, warning
from scoring.entries.files import file_bytes, files_under
from scoring.entries.results import Results, Submission
from scoring.entries.roster import Roster, read_roster
from scoring.judgement import judge
from scoring.review.log_checks import dates_problem, format_problem
from scoring.rules.country_file import country_file_for
from scoring.rules.edition import Edition
from scoring.rules.loader import load_rules
from scoring.score.document import json_pieces


@click.command("score")
@click.argument("folder", type=InputPath(file_okay=False))
@click.option("--contest", required=True, metavar="ID", help="A built-in contest or a rules file.")
@click.option("--date", "day", required=True, type=DAY, help="The day on which the edition starts.")
@click.option(
    "--roster",
    type=FILE,
    metavar="CSV",
    help="Each call's club and class.",
)
@click.option(
    "--reference",
    "borrowed",
    multiple=True,
    type=InputPath(),
    metavar="FOLDER",
    help="Other organisers' logs, which only confirm and refute QSOs. It may be a file or an archive, and repeated.",
)
@click.option(
    "--out",
    type=click.Path(file_okay=False, path_type=Path),
    metavar="DIR",
    help="Write the results and reports there, as a web site.",
)
@country_file_option
@language_option
@json_option
def command(
    folder: Path,
    contest: str,
    day: date,
    roster: Path | None,
    borrowed: Sequence[Path],
    out: Path | None,
    country_file: Path | None,
    language: str,
    as_json: bool,
) -> None:
    """Cross-check and score a folder of logs.

    Every file under FOLDER is taken as a log that came in time, in the category that its header gives.
    """
    # All that is made from here on lives until the command ends: collecting garbage would only cost time.
    gc.disable()
    try:
        rules = load_rules(contest)
        edition, words = Edition(rules, day, country_file_for(rules, country_file)), Words(language)
        members = _read_roster(roster, words) if roster else None
        submissions = _read_folder(edition, _log_files(folder, roster, out, *borrowed), words)
        references = _read_references(edition, borrowed, words) if borrowed else []
        results = judge(edition, submissions, members, references=references)
        if borrowed:
            click.echo(words("reference.used", count=len(results.references), read=len(references)), err=True)
        _name_replaced(submissions, results, words)
        if as_json:
            sys.stdout.buffer.writelines(chain(json_pieces(results), [b"\n"]))
            sys.stdout.buffer.flush()
        else:
            from robot.cli.standings import print_results

            print_results(results, words)
        if out:
            from robot.reports.site import write_scored_site

            write_scored_site(results, out, language)
            click.echo(printable(words("checks.site_written", folder=out)), err=True)
    finally:
        gc.freeze()
        gc.enable()


def _read_roster(path: Path, words: Words) -> Roster:
    """Reads the roster, and tells what should be checked in it."""
    roster = read_roster(path.read_bytes())
    for doubt in roster.warnings:
        click.echo(printable(words("roster.doubt", cause=words.problem(doubt))), err=True)
    return roster


def _log_files(folder: Path, *others: Path | None) -> dict[str, Path]:
    """Lists the files, without the roster, reference logs and an earlier site, where those are kept among the logs."""
    root, files = folder.resolve(), files_under(folder)
    for other in (path.resolve() for path in others if path):
        if root in other.parents:
            inside = other.relative_to(root).as_posix()
            files = {name: path for name, path in files.items() if not f"{name}/".startswith(f"{inside}/")}
    return files


def _read_folder(edition: Edition, files: dict[str, Path], words: Words) -> list[Submission]:
    submissions: list[Submission] = []
    remarks: list[tuple[str, Message]] = []
    for name in _with_progress(list(files), words):
        try:
            data = file_bytes(files[name])
        except OSError as fault:
            remarks.append((name, error("checks.unreadable", cause=fault.strerror or str(fault))))
            continue
        offers = read_files([(name, data)], NamedEdition(None, edition))
        for offer in [offer for offer in offers if offer.is_log] or offers[:1]:
            place = name if offer.file_name == name else f"{name}/{offer.file_name}"
            problems = _problems(edition, offer)
            remarks += [(place, problem) for problem in problems if (place, problem) not in remarks[-len(problems) :]]
            if offer.log and all(problem.severity != "error" for problem in problems):
                submissions.append(Submission(place, offer.log))
    for name, problem in remarks:
        _remark(name, problem, words)
    if not submissions:
        click.echo(words("checks.no_logs"), err=True)
    return submissions


def _read_references(edition: Edition, paths: Sequence[Path], words: Words) -> list[Submission]:
    from robot.cli.reference_files import reference_files
    from robot.intake.foreign_logs import read_references

    files, unopened = reference_files(paths)
    usable = read_references(files, edition)
    for problem in unopened + usable.left_out:
        click.echo(printable(words.problem(problem)), err=True)
    return [Submission(offer.file_name, offer.log) for offer in usable.offers if offer.log]


def _problems(edition: Edition, offer: Offer) -> list[Message]:
    """Lists what leaves a file out, or else that its dates are another day's. The manager has named the day."""
    if not offer.log:
        return offer.errors
    if wrong_format := format_problem(edition.rules, offer.log):
        return [wrong_format]
    other = dates_problem(edition, offer.log)
    return [warning("review.other_dates", None, "", **other.values)] if other else []


def _with_progress(names: list[str], words: Words) -> Iterator[str]:
    if not sys.stderr.isatty():
        yield from names
        return
    with click.progressbar(names, label=words("checks.reading"), show_pos=True, file=sys.stderr) as bar:
        yield from bar
    click.echo(words("checks.cross_checking"), err=True)


def _name_replaced(submissions: list[Submission], results: Results, words: Words) -> None:
    standing = {id(sheet.submission) for sheet in results.sheets}
    for submission in submissions:
        if id(submission) not in standing:
            _remark(submission.file, error("checks.replaced", call=submission.log.call), words)


def _remark(name: str, problem: Message, words: Words) -> None:
    key = "checks.file_left_out" if problem.severity == "error" else "checks.file_remark"
    click.echo(printable(words(key, file=name, reason=words.problem(problem))), err=True)
