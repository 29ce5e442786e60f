"""A club's installation of release 1.0.0, reached only through the command line and SQLite."""

import gc
import io
import json
import shutil
import sqlite3
import sys
from contextlib import chdir, closing, redirect_stderr, redirect_stdout
from pathlib import Path
from unittest.mock import patch

from robot.cli import main
from tests.support.club import Club

FIXTURES = Path(__file__).parent / "fixtures"

OFFICIAL, IN_APPEAL, OPEN = "2016-12-09", "2017-01-13", "2017-02-10"
NOW = "2017-02-11T12:00+01:00"
"""The release's last tick."""
MARATON = ("--contest", "yu-kt-maraton")


def month(day):
    return (*MARATON, "--date", day)


def logrobot(*arguments, status=0):
    """Runs the command in this process, which saves its start-up, and returns the bytes that it printed."""
    out, errors = (io.TextIOWrapper(io.BytesIO(), "utf-8", write_through=True) for _ in range(2))
    code, threshold = 0, gc.get_threshold()
    with patch.object(sys, "argv", ["logrobot", *map(str, arguments)]), redirect_stdout(out), redirect_stderr(errors):
        try:
            main()
        except SystemExit as stop:
            code = stop.code or 0
        finally:
            gc.set_threshold(*threshold)
    printed = out.buffer.getvalue()
    assert status in (None, code), (arguments, code, printed, errors.buffer.getvalue())
    return printed


class Installation(Club):
    """The club's own files, with the test's mail servers written into its configuration."""

    def configure(self):
        shutil.copytree(FIXTURES / "club", self.folder, dirs_exist_ok=True)
        text = self.config.read_text("utf-8").replace('user = "robot"', f'user = "{self.imap.user}"')
        text = text.replace("port = 1143\n", f"port = {self.imap.port}\n")
        self.config.write_text(text.replace("port = 1025\n", f"port = {self.smtp.port}\n"), "utf-8")
        (self.folder / "password").touch(0o600)
        (self.folder / "password").write_text(self.imap.password)

    def database(self):
        return closing(sqlite3.connect(self.data / "logrobot.sqlite"))

    def load_dump(self):
        self.data.mkdir(0o700)
        with self.database() as database:
            database.executescript((FIXTURES / "database.sql").read_text("utf-8"))
            database.execute("PRAGMA journal_mode = WAL")
        (self.data / "logrobot.sqlite").chmod(0o600)

    def run(self, *arguments, status=0):
        with chdir(self.folder):
            return logrobot("--config", "config.toml", *arguments, status=status)

    def json(self, *arguments, status=0):
        return json.loads(self.run(*arguments, "--json", status=status))
