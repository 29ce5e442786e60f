"""Runs the real robot through the demo's story, against real mail servers on loopback."""

import shutil
from collections import Counter
from collections.abc import Callable
from datetime import date
from email import message_from_bytes, policy
from pathlib import Path

from robot.club.config import Config, load_config
from robot.demo.earlier_months import enter_earlier_months
from robot.demo.month import MANAGER, ROBOT, press_mail, story
from robot.demo.servers import ImapServer, SmtpServer, imap_server, smtp_server
from robot.demo.simulation import simulate
from robot.service.rehearsal import eml_name
from robot.service.supervisor import run_tick
from robot.text.refusal import Refusal
from scoring.rules.calendar import edition_dates
from scoring.rules.edition import Edition
from scoring.rules.loader import built_in_contests, load_rules

_MARKER = ".logrobot-demo"
_STATIONS = 32
_ERROR_RATE = 0.04


def demo_edition(today: date) -> Edition:
    """Last year's final edition of the built-in contest that has a year's table, so that diplomas follow it."""
    rules = next(rules for rules in map(load_rules, built_in_contests()) if rules.season)
    return Edition(rules, edition_dates(rules, today.year - 1)[-1])


def play(folder: Path, edition: Edition, language: str, report: Callable[[str], None]) -> Config:
    """Leaves a working configuration, the database, the site and every mail in `folder`."""
    make_empty(folder)
    simulation = simulate(edition, stations=_STATIONS, error_rate=_ERROR_RATE)
    (folder / "roster.csv").write_bytes(simulation.roster_csv)
    with imap_server() as imap, smtp_server() as smtp:
        config = configure(folder, edition, language, imap, smtp)
        count = enter_earlier_months(config, edition, _STATIONS, edition.start)
        start = edition.start.astimezone(edition.zone)
        report(f"{start:%a %d %b %H:%M}  The year's {count} earlier months are entered from their published tables.")
        for step in story(edition, simulation):
            for arrived, raw in step.mails:
                imap.deliver(raw, arrived)
            if step.press:
                address, words = step.press
                latest = dict(zip(smtp.recipients, smtp.messages, strict=True))[address]
                imap.deliver(press_mail(latest, words, step.tick), step.tick)
            already = len(smtp.messages)
            if faults := run_tick(config, step.tick).faults:
                raise Refusal("command.demo_failed", part=faults[0].part, cause=faults[0].message)
            kinds = Counter(save_mail(folder, number, smtp) for number in range(already, len(smtp.messages)))
            sent = ", ".join(f"{count} {kind}" for kind, count in kinds.items()) or "nothing"
            report(f"{step.tick.astimezone(edition.zone):%a %d %b %H:%M}  {step.what}.\n{'':18}Sent: {sent}.")
    return config


def make_empty(folder: Path) -> None:
    if (folder / _MARKER).exists():
        shutil.rmtree(folder)
    elif folder.exists() and any(folder.iterdir()):
        raise Refusal("command.demo_folder", folder=folder)
    for name in ("mail", "diplomas"):
        (folder / name).mkdir(parents=True)
    (folder / _MARKER).touch()


def configure(folder: Path, edition: Edition, language: str, imap: ImapServer, smtp: SmtpServer) -> Config:
    path = folder / "config.toml"
    path.write_text(f"""\
language = "{language}"

[imap]
host = "{imap.host}"
port = {imap.port}
security = "none"
user = "{imap.user}"
password = "{imap.password}"
since = {edition.date}

[smtp]
host = "{smtp.host}"
port = {smtp.port}
security = "none"
from = "Log robot <{ROBOT}>"
hourly_limit = 1000

[manager]
email = "{MANAGER}"

[site]
folder = "site"

[backup]
keep = 0

[[contest]]
rules = "{edition.rules.id}"
roster = "roster.csv"
""")
    return load_config(path)


def save_mail(folder: Path, index: int, smtp: SmtpServer) -> str:
    """Saves a mail as .eml, with its HTML and its attachments beside it. Returns its kind."""
    raw = smtp.messages[index]
    path = folder / "mail" / eml_name(index + 1, smtp.recipients[index], raw)
    path.write_bytes(raw)
    message = message_from_bytes(raw, policy=policy.default)
    for part in message.walk():
        if part.get_content_type() == "text/html":
            path.with_suffix(".html").write_text(part.get_content(), "utf-8")
        elif name := part.get_filename():
            (folder / "diplomas" / name).write_bytes(part.get_content())
    return str(message["X-Logrobot"])
