"""A club that runs the robot: its configuration, its mail servers, and the command line."""

import html
import json
import re
from collections import Counter
from datetime import date, datetime
from typing import NamedTuple
from urllib.parse import parse_qs, urlsplit

from click.testing import CliRunner

from robot.cli import cli
from robot.demo.simulation import simulate
from scoring.rules.edition import Edition
from scoring.rules.loader import load_rules
from tests.support import mails

MANAGER = "manager@example.org"
ROBOT = "robot@example.org"

# The edition that most tests use, and the moments of its timeline.
MARATON = "yu-kt-maraton"
DAY = date(2017, 3, 10)
SATURDAY = "2017-03-11T10:00+01:00"
SUNDAY = "2017-03-12T10:00+01:00"
DEADLINE = "2017-03-14T00:00+01:00"
CLOSED = "2017-03-14T00:01+01:00"
CLAIMED = "2017-03-15T00:01+01:00"
UNOFFICIAL = "2017-03-16T00:01+01:00"
IN_WINDOW = "2017-03-18T10:00+01:00"
OFFICIAL = "2017-03-22T00:01+01:00"


def at(moment):
    return datetime.fromisoformat(moment) if isinstance(moment, str) else moment


def address(call):
    return f"{call.lower().replace('/', '.')}@example.org"


def simulated(contest=MARATON, day=DAY, **options):
    return simulate(Edition(load_rules(contest), day), **{"stations": 12} | options)


def cabrillo(call="YU1AB", worked=("YU1CD", "YU7EF", "YT2GH"), category="SO", day=DAY, mode="CW", extra=""):
    """A small, clean Maraton log."""
    khz, report, first = (3530, "599", 1700) if mode == "CW" else (3700, "59", 1730)
    lines = [
        f"QSO: {khz} {mode} {day} {first + serial} {call} {report} {serial:03} BG {other} {report} 001 NS\n"
        for serial, other in enumerate(worked, 1)
    ]
    head = f"START-OF-LOG: 3.0\nCALLSIGN: {call}\nCATEGORY: {category}\nOPERATORS: {call}\n{extra}"
    return f"{head}{''.join(lines)}END-OF-LOG:\n".encode()


class Link(NamedTuple):
    """A button, as a mail program would open it."""

    to: str
    subject: str
    body: str


class Sent(NamedTuple):
    """A mail of the robot's, as its recipient got it."""

    to: str
    raw: bytes

    @property
    def message(self):
        return mails.read_once(self.raw)

    @property
    def kind(self):
        return self.message["X-Logrobot"]

    @property
    def text(self):
        return mails.text_of(self.raw)

    @property
    def words(self):
        """The text with its line breaks undone."""
        return " ".join(self.text.split())

    @property
    def buttons(self):
        page = self.message.get_body(["html"]).get_content()
        links = (urlsplit(html.unescape(href)) for href in re.findall(r'href="(mailto:[^"]*)"', page))
        queries = ((link.path, parse_qs(link.query)) for link in links)
        return [Link(to, query["subject"][0], query.get("body", [""])[0]) for to, query in queries if query]

    def button(self, *words):
        """The first button whose subject goes on with these words, as in `button("accept", 3)`."""
        start = " ".join(["logrobot", *map(str, words), ""])
        fitting = [link for link in self.buttons if link.subject.startswith(start)]
        assert fitting, f"No button {start}among {[link.subject for link in self.buttons]} in:\n{self.text}"
        return fitting[0]


def kinds(sent):
    return Counter(each.kind for each in sent)


def to_entrants(sent):
    return [each for each in sent if each.to != MANAGER]


def answer(club, now=SUNDAY):
    (reply,) = to_entrants(club.tick(now))
    return reply


class Club:
    def __init__(self, folder, imap, smtp):
        self.folder, self.imap, self.smtp = folder, imap, smtp
        self.config = folder / "config.toml"
        self.data = folder / "data"
        self._seen = 0
        self.configure()

    def configure(self, contests=(MARATON,), roster=None, top="", imap="", smtp="", manager="", end="", **changes):
        """Each text is added to its table. `changes` replace language, since, hourly_limit, imap_port or smtp_port."""
        values = {"language": "en", "since": "2001-01-01", "hourly_limit": 10_000}
        values |= {"imap_port": self.imap.port, "smtp_port": self.smtp.port} | changes
        if roster is not None:
            (self.folder / "roster.csv").write_bytes(roster.encode() if isinstance(roster, str) else roster)
        tables = "".join(f'[[contest]]\nrules = "{name}"\n' for name in contests)
        self.config.write_text(
            f'data_dir = "data"\nlanguage = "{values["language"]}"\n{top}\n'
            f'[imap]\nhost = "127.0.0.1"\nport = {values["imap_port"]}\nsecurity = "none"\n'
            f'user = "{self.imap.user}"\npassword = "{self.imap.password}"\n'
            f"{'since = ' + values['since'] if values['since'] else ''}\n{imap}\n"
            f'[smtp]\nhost = "127.0.0.1"\nport = {values["smtp_port"]}\nsecurity = "none"\nfrom = "{ROBOT}"\n'
            f"hourly_limit = {values['hourly_limit']}\n{smtp}\n"
            f'[manager]\nemail = "{MANAGER}"\n{manager}\n'
            f"{tables}{'' if roster is None else ROSTER_KEY}{end}\n"
        )

    def run(self, *arguments, status=0):
        """Runs a command, and returns click's result. Any traceback fails the test."""
        words = ["--config", str(self.config), *map(str, arguments)]
        result = CliRunner().invoke(cli, words, catch_exceptions=False)
        assert status is None or result.exit_code == status, result.output
        return result

    def json(self, *arguments, status=0):
        return json.loads(self.run(*arguments, "--json", status=status).stdout)

    def tick(self, now, *options, status=0):
        """Returns the mail that was sent since the last call."""
        self.run("tick", "--now", at(now).isoformat(), *options, status=status)
        return self.new_mail()

    def new_mail(self):
        sent = list(map(Sent, self.smtp.recipients, self.smtp.messages))
        new, self._seen = sent[self._seen :], len(sent)
        return new

    def deliver(self, raw, arrived=SATURDAY, folder="INBOX"):
        self.imap.deliver(raw, at(arrived), folder)
        return raw

    def mail(self, subject, files=(), arrived=SATURDAY, folder="INBOX", **options):
        options.setdefault("sender", address("YU1AB"))
        return self.deliver(mails.mail(subject, files=files, **options), arrived, folder)

    def send_log(self, call="YU1AB", arrived=SATURDAY, data=None, subject=None, **options):
        options.setdefault("sender", address(call))
        return self.mail(subject or f"{call} SO", {f"{call}.log": data or cabrillo(call)}, arrived, **options)

    def send_all(self, simulation, arrived=SATURDAY):
        for log in simulation.logs:
            self.mail(f"{log.call} {log.category}", {log.file_name: log.data}, arrived, sender=address(log.call))

    def reply(self, sent, text, arrived, **options):
        """The recipient answers a mail of the robot's."""
        options.setdefault("sender", sent.to)
        headers = {"In-Reply-To": sent.message["Message-ID"]} | options.pop("headers", {})
        return self.mail(f"Re: {sent.message['Subject']}", arrived=arrived, text=text, headers=headers, **options)

    def press(self, sent, *words, arrived=SUNDAY, typed="", **options):
        """The recipient presses a button of a mail, and types `typed` at the end of the line that it fills in."""
        link = sent.button(*words)
        assert link.to == ROBOT
        first, _, rest = link.body.strip().partition("\r\n")
        text = f"{first} {typed}\n{rest}\n\nSent from my iPhone"
        return self.mail(link.subject, arrived=arrived, **{"sender": sent.to, "text": text} | options)

    def statuses(self, *edition):
        return [(log["call"], log["status"]) for log in self.json("logs", *edition)]

    def entries(self, *edition):
        return {entry["call"]: entry for entry in self.json("results", *edition)["entries"]}

    def matters(self, now):
        return self.json("status", "--now", now, status=None)["matters"]


ROSTER_KEY = 'roster = "roster.csv"\n'
