"""Runs every command with every flag, as text and as JSON, in both languages, with every optional table set.

A new command or flag needs a line in `LINES`. The installation is that of `tests/release`, which has something of
everything. Each run starts from the same database. What a command should say is tested with its own subject.
"""

import io
import json
import logging
import re
import shlex
import shutil
import signal
import sqlite3
import subprocess
import sys
import threading
import time
import tomllib
from contextlib import ExitStack, closing, contextmanager, suppress
from datetime import date
from http.server import BaseHTTPRequestHandler, HTTPServer
from pathlib import Path

import click
import pytest

from robot.cli import cli
from tests.release.installation_1_1 import EDITIONS, SOON, InstallationWithWeb
from tests.support import servers
from tests.support.club import cabrillo
from tests.support.web import Client, free_port

INIT = "--config new/config.toml init --address robot@example.org --manager manager@example.org --force"

# Where a command has them, --now, --author, --reason and --language are added, and it is run again with --preview and
# with --json. $official, $appeal, $open and $vhf name an edition. What follows " < " is typed in.
LINES = [
    "--version",
    "check logs/YU7RD.log",
    "check logs/YU7RD.log $open --country-file cty.dat",
    "score logs $open --roster roster.csv --reference borrowed --out scored --country-file cty.dat",
    "contests --year 2017 --all",
    "rules klupski-vhf.toml --date 2017-03-04 --country-file cty.dat",
    f"{INIT} --provider hosting --imap 127.0.0.1:1143 --smtp 127.0.0.1:1025 --security none --user robot"
    " --list-address contest@example.org --committee member@example.org --signer YU1ADA --signer-title Sekretar"
    " --contest yu-kt-maraton --roster roster.csv --since 2017-01-01 --web-url https://logs.example.org"
    " --web-listen 127.0.0.1:8080 --data-dir new/data --password-file password",
    f"{INIT} --imap 127.0.0.1:1143 --smtp 127.0.0.1:1025 --contest vidovdan --password-env ROBOT_PASSWORD",
    f"{INIT} --imap 127.0.0.1:1143 --smtp 127.0.0.1:1025 --contest vidovdan --oauth-client-id 1234"
    " --oauth-token-url https://oauth.example.org/token < secret token",
    "init --systemd",
    # With --preview, since it would change this machine. `make install-test` runs it on a guest.
    "install --preview --yes --no-start --name every-command --backup start.sqlite --address robot@example.org"
    " --manager manager@example.org --provider hosting --imap 127.0.0.1:1143 --smtp 127.0.0.1:1025 --security none"
    " --user robot --list-address contest@example.org --committee member@example.org --signer YU1ADA"
    " --signer-title Sekretar --contest vidovdan --roster roster.csv --since 2017-01-01 --data-dir data"
    " --web-url https://logs.example.org --web-listen 127.0.0.1:8080 --password-file password --password-env PASSWORD"
    " --oauth-client-id 1234 --oauth-token-url https://oauth.example.org/token",
    "doctor --send-test",
    "tick --retry",
    "tick --rehearse rehearsal",
    "status --remarks",
    "backup",
    "backup saved.sqlite",
    "restore start.sqlite",
    "restore start.sqlite --discard",
    "logs $open",
    "import logs/YU7RD.log $open --received 2017-03-12T10:00+01:00 --sender yu7rd@example.org",
    "import --reference S51Z.edi $vhf",
    "references $vhf",
    "withdraw HA8XYZ $vhf",
    "withdraw --all $vhf",
    "export --mail 1",
    "export --log 1 --out saved.log",
    "export --sent 1 --out saved.eml",
    "export --edi $vhf --out saved.zip",
    "export --edi --iaru $vhf --out iaru.zip",
    "replay 40",
    "replay --refused",
    "outbox",
    "resend 75 --to other@example.org",
    "dismiss log-29",
    "dismiss mail-38 --undo",
    "login --member member@example.org",
    "results $appeal",
    "rescore $official --notify --new-roster --new-countries",
    "explain YU1KA $appeal",
    "explain YU1KA YU1KB $appeal",
    "decide accept 28 --minutes 1440",
    "decide accept 35 --in-time",
    "decide refuse 33",
    "decide redate 38",
    "decide accept-all $alike $open",
    "decide accept-group $group $open",
    "decide refuse-group $group $open",
    "decide paper paper.edi $vhf --postmark 2017-03-07 --sender yu1pp@example.org",
    "decide category YU1KA MOA $vhf --band 2m",
    "decide locator YU7RD JN95WF $vhf --band 2m",
    "decide code YU7RD NS $open --band ''",
    "decide shift YU1KA --minutes 5 --lines 8-9 --log 19 $vhf --band 2m",
    "decide restore YU1LT 8 --log 35 $vhf --band 2m",
    "decide void YU5TF 8 --log 22 $vhf --band 2m",
    "decide checklog YU5TF $vhf --band 2m",
    "decide unrank YU5TF $vhf --band 2m",
    "decide disqualify YU5TF $vhf --band 2m",
    "decisions $appeal",
    "undo 17",
    "history",
    "appeals $appeal",
    "answer 1 --upheld --text Priznato",
    "answer 1 --rejected --text Odbijeno",
    "answer 1 --no-appeal",
    "answer 2 --reopen",
    "make-appeal 37 $appeal --call YU1KA",
    "report-to 11 --to pera@example.org",
    "go-on $vhf",
    "close-year $official --now 2018-01-02T12:00+01:00",
    "hold $appeal",
    "resume $vhf",
    "advance $open",
    "extend $open --until 2017-03-27",
    "import-results table.csv --contest yu-kt-maraton --date 2016-11-11",
    "import-results --undo --contest yu-kt-maraton --date 2016-11-11",
    "roster --contest yu-kt-maraton",
    "roster new-roster.csv --contest yu-kt-maraton --keep-clubs",
    "roster --back 1 --contest yu-kt-maraton",
    "site",
    "season --contest yu-kt-maraton --year 2017",
    "awards $official --out diplomas",
    "awards $vhf --send",
]
# A command above may need these first.
BEFORE = {
    "awards $vhf --send": ["resume $vhf", *["advance $vhf"] * 3],
    "import-results --undo --contest yu-kt-maraton --date 2016-11-11": [
        "import-results table.csv --contest yu-kt-maraton --date 2016-11-11"
    ],
    "roster --back 1 --contest yu-kt-maraton": ["roster new-roster.csv --contest yu-kt-maraton"],
    "go-on $vhf": [f"decide shift {call} --minutes 9000 $vhf" for call in ("YU1KA", "YU7RD", "YT2MC")],
    "close-year $official --now 2018-01-02T12:00+01:00": [
        "answer 1 --no-appeal",
        "advance $appeal",
        "decide refuse 33",
        "decide redate 38",
        "decide accept-group $group $open",
        *["advance $open"] * 4,
    ],
}
# These take seconds each, so each has one language. `tests/test_demo.py` plays the demo in English.
SLOW_LINES = {"demo --out live --serve --port $port": "sr", "run": "en", "web": "sr"}
# These serve until they are stopped.
SERVING = re.compile(r"(run|web)$|.*--serve")
PATIENCE_SECONDS = 300

_WHEREVER_TAKEN = {"--now": SOON, "--author": "YU1ADA", "--reason": "Odluka komisije", "--language": "$language"}


def commands(command=cli, path=()):
    yield path, command
    for name in command.list_commands(None) if isinstance(command, click.Group) else ():
        yield from commands(command.get_command(None, name), (*path, name))


COMMANDS = dict(commands())
FLAGS = {
    path: {
        name for each in command.params if isinstance(each, click.Option) for name in each.opts + each.secondary_opts
    }
    for path, command in COMMANDS.items()
}


def runs_of(line):
    """Returns the command that a line names, and the arguments of each of its runs."""
    text = line.partition(" < ")[0]
    for name, edition in EDITIONS.items():
        text = text.replace(f"${name.split()[-1]}", " ".join(edition))
    words = shlex.split(text)
    named = words[2:] if words[0] == "--config" else words
    path = max((each for each in COMMANDS if list(each) == named[: len(each)]), key=len)
    if "--systemd" not in words:  # It goes with no other flag.
        words += [word for pair in _WHEREVER_TAKEN.items() if pair[0] in FLAGS[path] - {*words} for word in pair]
    runs = [words]
    for flag in sorted(FLAGS[path] & {"--preview", "--json"}):
        runs += [[*each, flag] for each in runs]
    return path, runs


def test_every_command_and_flag_has_its_line():
    lacking = {path: {"", *FLAGS[path]} for path in COMMANDS if not path or not isinstance(COMMANDS[path], click.Group)}
    for path, runs in map(runs_of, [*LINES, *SLOW_LINES]):
        lacking[path] -= {"", *(word for words in runs for word in words)}
        lacking[()] -= {runs[0][0]}
    assert not [" ".join((*path, flag)) for path, flags in lacking.items() for flag in flags]


@contextmanager
def provider(token):
    """Answers the heartbeat, and gives the access token that the mail servers take."""

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            self.rfile.read(int(self.headers.get("Content-Length", 0)))
            self.send_response(200)
            self.send_header("Content-Type", "application/json")
            self.end_headers()
            self.wfile.write(json.dumps({"access_token": token, "expires_in": 3600}).encode())

        do_POST = do_GET

        def log_message(self, *_):
            pass

    with HTTPServer(("127.0.0.1", 0), Handler) as server:
        threading.Thread(target=server.serve_forever, args=[0.05], daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}"
        server.shutdown()


class EverythingOn(InstallationWithWeb):
    def set_up(self, language, provider_url):
        oauth = f'token_url = "{provider_url}/token"\nclient_id = "1234"\nrefresh_token = "refresh"\n'
        text = self.config.read_text("utf-8").replace('language = "sr"', f'language = "{language}"')
        text = text.replace('password_file = "password"\n', "").replace("[smtp]", f'[smtp]\nuser = "{self.smtp.user}"')
        text = text.replace("[manager]", f'[manager]\nheartbeat_url = "{provider_url}/ping"')
        # The shipped sentences are the ones to try here. `tests/release` tries a club's own.
        text = text.replace('templates = "templates"\n', "")
        self.config.write_text(f"{text}[imap.oauth]\n{oauth}[smtp.oauth]\n{oauth}", "utf-8")
        self.config.chmod(0o600)
        shutil.copytree(self.folder / "logs", self.folder / "borrowed")
        (self.folder / "paper.edi").write_text((self.folder / "S51Z.edi").read_text().replace("S51Z", "YU1PP"))
        (self.folder / "table.csv").write_text("Plasman,Znak,Kategorija,Rezultat\n1,YU1KA,SO,900\n2,YU7RD,SO,450\n")
        self.roster = (self.folder / "roster.csv").read_bytes()
        (self.folder / "new-roster.csv").write_bytes(self.roster.replace(b"YU7RD", b"YU9ZZ"))
        # A test mail comes back to the robot's mailbox.
        self.smtp.on_mail = lambda to, raw: to == servers.ROBOT and self.imap.deliver(raw, None)
        self.load_dump()
        for call in ("YU1NT", "YU1NU"):  # Like tasks, for `accept-all`.
            self.send_log(call, SOON, subject="Dnevnik")
        self.send_log("YU1NV", SOON, cabrillo("YU1NV", day=date(2017, 1, 13)))
        self.tick(SOON)
        (group,) = (each["key"] for each in self.matters(SOON) if each["kind"] == "group")
        alike = re.search(r"accept-all (\S+)", self.run("status", "--now", SOON).decode())[1]
        self.run("backup", "start.sqlite")
        self.values = {"$language": language, "$group": group, "$alike": alike, "$port": str(free_port())}

    def filled(self, words):
        return [self.values.get(word, word) for word in words]

    def start_anew(self):
        with closing(sqlite3.connect(self.folder / "start.sqlite")) as start, self.database() as database:
            start.backup(database)
        (self.folder / "roster.csv").write_bytes(self.roster)


@pytest.fixture(scope="module")
def installations(tmp_path_factory, dovecot_daemon):
    made = {}
    with ExitStack() as stack:

        def in_language(language):
            if language not in made:
                imap, smtp = map(stack.enter_context, (dovecot_daemon.account(), servers.scripted_smtp()))
                club = EverythingOn(tmp_path_factory.mktemp(language), imap, smtp)
                club.set_up(language, stack.enter_context(provider(imap.password)))
                made[language] = club
            return made[language]

        yield in_language


def test_the_installation_has_every_optional_table(installations):
    example = (Path(__file__).parents[1] / "config.example.toml").read_text("utf-8")
    tables = set(re.findall(r"^(?:# )?(\[[\w.\[\]]+\])$", example, re.M))
    assert len(tables) > 5
    assert tables <= set(installations("sr").config.read_text("utf-8").splitlines())


def served(club, words):
    """Runs a command in a process of its own until its web answers, and stops it."""
    listen = tomllib.loads(club.config.read_text("utf-8"))["web"]["listen"]
    client = Client(int(club.values["$port"] if "--port" in words else listen.partition(":")[2]))

    def has_answered():
        with suppress(ConnectionError):
            return process.poll() is not None or client.get("/upload").status == 200

    output = {"stdout": subprocess.PIPE, "stderr": subprocess.STDOUT, "text": True}
    with subprocess.Popen([sys.executable, "-m", "robot", *words], cwd=club.folder, **output) as process:
        try:
            deadline = time.monotonic() + PATIENCE_SECONDS
            while not has_answered():
                assert time.monotonic() < deadline, "Its web never answered"
                time.sleep(0.1)
            process.send_signal(signal.SIGTERM)
            printed = process.communicate(timeout=PATIENCE_SECONDS)[0]
        finally:
            process.kill()
    assert process.returncode == 0, printed
    return printed


def cases():
    for line, language in [*((line, each) for each in ("sr", "en") for line in LINES), *SLOW_LINES.items()]:
        for words in runs_of(line)[1]:
            form = " ".join(flag for flag in ("--preview", "--json") if flag in words)
            name = f"{language} {line.replace(INIT, 'init')[:40]} {form}".strip()
            yield pytest.param(language, line, words, id=name)


@pytest.mark.parametrize(("language", "line", "words"), list(cases()))
def test_a_command_runs(installations, language, line, words, monkeypatch, caplog):
    club = installations(language)
    club.start_anew()
    for earlier in BEFORE.get(line, ()):
        club.run(*club.filled(runs_of(earlier)[1][0]))
    typed = line.partition(" < ")[2].replace(" ", "\n")
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(typed.encode())))
    printed = served(club, club.filled(words)) if SERVING.match(line) else club.run(*club.filled(words)).decode()
    if "--json" in words:
        assert json.loads(printed)
    elif line != "tick --retry":  # It is silent when nothing is due.
        assert printed.strip()
    assert not re.findall(r"Traceback|(?<!\$)\{[a-z_]+\}|\bMessage\(", printed)
    assert not [record.getMessage() for record in caplog.records if record.levelno >= logging.ERROR]
