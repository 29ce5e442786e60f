"""Checks a club's logo and templates: each file by itself, and then all of them in a simulated edition."""

import tomllib
from collections.abc import Iterator
from datetime import date, datetime
from pathlib import Path
from string import Formatter
from tempfile import TemporaryDirectory

from msgspec.structs import replace

from robot.club.config import Config, WebTable
from robot.club.contest import Contest
from robot.club.context import open_context
from robot.inbox.new_mail import read_new_mail
from robot.service.rehearsal import stand_in_config
from robot.setup.findings import CheckResult, failed, failed_by, ok, warning
from robot.store.tables import MailRow
from robot.system.resources import TEMPLATES
from robot.text.jinja import forget_templates
from robot.text.style import Style, take_passed_over
from robot.text.words import LANGUAGES
from robot.timeline.awards import award_due
from robot.timeline.nightly import digest_due
from robot.timeline.site import publish_due
from robot.timeline.stages import advance_due
from scoring.common.messages import InputError

_JINJA = (".jinja", ".html", ".svg", ".css", ".txt")
_LOGO_PIXELS = 240
_STATIONS = 12
_ERROR_RATE = 0.1


def check_logo(config: Config) -> Iterator[CheckResult]:
    """Tells whether the logo can be read as a picture."""
    if config.logo:
        from robot.reports.diplomas.pictures import read_picture

        read_picture(config.logo, _LOGO_PIXELS)
        yield ok("logo_sound", path=config.logo)


def check_templates(config: Config, now: datetime) -> Iterator[CheckResult]:
    """Checks each of the club's files and, if all are sound, plays an edition with them."""
    if not config.templates:
        return
    forget_templates()
    files = sorted(path for path in config.templates.rglob("*") if path.is_file() and not path.name.startswith("."))
    outcomes = [outcome for path in files for outcome in _check_file(config.templates, path)]
    yield from outcomes
    if not any(outcome.status == "failed" for outcome in outcomes):
        _play_an_edition(config, now.date())
    passed_over = take_passed_over(config.templates).values()
    yield from (CheckResult("warning", cause) for cause in passed_over)
    if not passed_over and not any(outcome.status == "failed" for outcome in outcomes):
        yield ok("templates_sound")


def _check_file(folder: Path, path: Path) -> Iterator[CheckResult]:
    name = path.relative_to(folder)
    try:
        if not (TEMPLATES / name).is_file():
            if path.suffix in (*_JINJA, ".toml"):
                yield warning("template_unused", path=path)
        elif name.parts[0] == "words":
            yield from _check_words(path, TEMPLATES / name)
        elif path.suffix in _JINJA:
            Style(overrides=folder).environment(escape=True).get_template(name.as_posix())
    except InputError as fault:
        yield failed_by(fault)
    except ValueError as fault:
        yield failed("template_unreadable", path=path, fault=str(fault))


def _check_words(path: Path, shipped_path: Path) -> Iterator[CheckResult]:
    """Compares each sentence with the shipped one, since most are for rare cases that no simulation meets."""
    shipped = tomllib.loads(shipped_path.read_text("utf-8"))
    for name, texts in tomllib.loads(path.read_text("utf-8-sig")).items():
        place = f"{path}, [{name}]"
        if not isinstance(texts, dict) or not all(isinstance(text, str) for text in texts.values()):
            yield failed("words_not_table", place=place)
        elif name not in shipped or texts.keys() - set(LANGUAGES):
            yield warning("words_unused", place=place)
        elif unknown := _placeholders(texts) - _placeholders(shipped[name]):
            choices = ", ".join(sorted(_placeholders(shipped[name]))) or "-"
            yield failed("words_placeholder", place=place, placeholder=min(unknown), choices=choices)


def _placeholders(texts: dict[str, str]) -> set[str]:
    fields = (field for text in texts.values() for _, field, _, _ in Formatter().parse(text))
    return {f"{{{field}}}" for field in fields if field is not None}


def _play_an_edition(config: Config, today: date) -> None:
    """Plays the demo's story, with no mail server and in a folder that is gone afterwards."""
    from robot.demo.month import story
    from robot.demo.play import demo_edition
    from robot.demo.simulation import simulate

    edition = demo_edition(today)
    simulation = simulate(edition, stations=_STATIONS, error_rate=_ERROR_RATE)
    with TemporaryDirectory() as scratch:
        trial = stand_in_config(config, Path(scratch, "data"), Path(scratch, "site"))
        trial.contests = {edition.rules.id: Contest(edition.rules, simulation.roster_csv)}
        trial.imap = replace(config.imap, since=edition.date)
        trial.logo = None  # It has its own check, which a fault in it must not repeat.
        for number, step in enumerate(story(edition, simulation)):
            with open_context(trial, step.tick) as context:
                store = context.store
                with store.transaction():
                    for arrived, raw in step.mails:
                        store.add(MailRow(blob=store.blobs.put(raw), arrived=arrived, size=len(raw)))
                read_new_mail(context)
                for row in store.editions.unfinished(trial.contests):
                    advance_due(context, row)
                for work in (award_due, publish_due, digest_due):
                    work(context)
            if config.web and not number:  # While the edition is open, so that the form is shown.
                _visit_the_pages(trial, step.tick)


def _visit_the_pages(trial: Config, now: datetime) -> None:
    """Opens the pages that need no login."""
    from robot.web.app import create_app
    from robot.web.visit import Robot

    trial.web = WebTable(url="http://localhost")
    visitor = create_app(Robot(lambda: trial, now=now), trial.web.url).test_client()
    for path in ("/upload", "/check", "/paper", "/committee/", "/web.css", "/web.js"):
        visitor.get(path, follow_redirects=True).close()
