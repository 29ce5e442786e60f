"""Checks a club's logo and templates: each file by itself, and then all of them in a simulated edition."""

import tomllib
from collections.abc import Iterator
from datetime import date, datetime
from pathlib import Path
from string import Formatter
from tempfile import TemporaryDirectory

from msgspec.structs import replace

from robot.club.config import Config
from robot.club.contest import Contest
from robot.club.context import open_context
from robot.inbox.new_mail import read_new_mail
from robot.service.rehearsal import stand_in_config
from robot.setup.findings import Finding
from robot.store.tables import MailRow
from robot.system.resources import TEMPLATES
from robot.text.jinja import forget_templates
from robot.text.style import Style
from robot.text.words import LANGUAGES
from robot.timeline.awards import award_due
from robot.timeline.nightly import digest_due
from robot.timeline.site import publish_due
from robot.timeline.stages import advance_due
from scoring.common.problems import InputError

_JINJA = (".jinja", ".html", ".svg", ".css", ".txt")
_LOGO_PIXELS = 240
_STATIONS = 12
_ERROR_RATE = 0.1


def logo(config: Config) -> Iterator[Finding]:
    if config.logo:
        from robot.reports.diplomas.pictures import read_picture

        read_picture(config.logo, _LOGO_PIXELS)
        yield Finding("logo", "ok", f"{config.logo} is a sound picture.")


def templates(config: Config, now: datetime) -> Iterator[Finding]:
    if not config.templates:
        return
    forget_templates()
    files = sorted(path for path in config.templates.rglob("*") if path.is_file() and not path.name.startswith("."))
    findings = [finding for path in files for finding in _file(config.templates, path)]
    yield from findings
    if not any(finding.status == "failed" for finding in findings):
        _play_an_edition(config, now.date())
        yield Finding("templates", "ok", "They gave the mails, the site and the diplomas of a simulated edition.")


def _file(folder: Path, path: Path) -> Iterator[Finding]:
    name = path.relative_to(folder)
    try:
        if not (TEMPLATES / name).is_file():
            if path.suffix in (*_JINJA, ".toml"):
                cure = "Unless one of yours includes it, give it the path of the one that it should replace."
                yield Finding("templates", "warning", f"{path} replaces no shipped template. {cure}")
        elif name.parts[0] == "words":
            yield from _words(path, TEMPLATES / name)
        elif path.suffix in _JINJA:
            Style(overrides=folder).environment(escape=True).get_template(name.as_posix())
    except InputError as fault:
        yield Finding("templates", "failed", str(fault))
    except ValueError as fault:
        yield Finding("templates", "failed", f"{path}: {fault}. Mend the file and save it as UTF-8.")


def _words(path: Path, shipped_path: Path) -> Iterator[Finding]:
    """Most sentences are for rare cases, which no simulation meets."""
    shipped = tomllib.loads(shipped_path.read_text("utf-8"))
    for name, texts in tomllib.loads(path.read_text("utf-8-sig")).items():
        place = f"{path}, [{name}]"
        if not isinstance(texts, dict) or not all(isinstance(text, str) for text in texts.values()):
            yield Finding("templates", "failed", f'{place}: write it as a table, with sr = "..." and en = "...".')
        elif name not in shipped or texts.keys() - set(LANGUAGES):
            yield Finding("templates", "warning", f"{place} is not used. Check its name, and that it has sr or en.")
        elif unknown := _placeholders(texts) - _placeholders(shipped[name]):
            choices = ", ".join(sorted(_placeholders(shipped[name]))) or "none"
            yield Finding("templates", "failed", f"{place}: bad placeholder {min(unknown)}. The choices: {choices}.")


def _placeholders(texts: dict[str, str]) -> set[str]:
    fields = (field for text in texts.values() for _, field, _, _ in Formatter().parse(text))
    return {f"{{{field}}}" for field in fields if field is not None}


def _play_an_edition(config: Config, today: date) -> None:
    """The demo's story, with no mail server and in a folder that is gone afterwards."""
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
        for step in story(edition, simulation):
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
