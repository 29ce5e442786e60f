"""A club's installation of release 1.0.0, reached only through the command line and SQLite."""

import io
import json
import lzma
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


# Texts for people, and lists of them, may be reworded or regrouped. Only their keys and types are kept.
FOR_PEOPLE = {"message", "text", "what", "why", "waits_for", "matters", "sections", "checks", "error"}


def month(day):
    return (*MARATON, "--date", day)


def logrobot(*arguments, status=0):
    """Runs the command in this process, which saves its start-up, and returns the bytes that it printed."""
    out, errors = (io.TextIOWrapper(io.BytesIO(), "utf-8", write_through=True) for _ in range(2))
    code = 0
    with patch.object(sys, "argv", ["logrobot", *map(str, arguments)]), redirect_stdout(out), redirect_stderr(errors):
        try:
            main()
        except SystemExit as stop:
            code = stop.code or 0
    printed = out.buffer.getvalue()
    assert status in (None, code), (arguments, code, printed, errors.buffer.getvalue())
    return printed


def differences(old, new, where="", shape_only=False, longer=False):
    """What `new` lacks of `old`. It may have more keys and, with `longer`, more items in its lists."""
    if isinstance(old, dict) and isinstance(new, dict):
        for key, value in old.items():
            if key in new:
                yield from differences(value, new[key], f"{where}.{key}", shape_only or key in FOR_PEOPLE, longer)
            else:
                yield f"{where}.{key} is gone"
    elif isinstance(old, list) and isinstance(new, list):
        if shape_only or longer:
            for item in old:
                if all(any(differences(item, other, where, shape_only, longer)) for other in new):
                    yield f"{where} has nothing like {item!r}"
        elif len(old) != len(new):
            yield f"{where} had {len(old)} items, and has {len(new)}"
        else:
            for index, pair in enumerate(zip(old, new, strict=True)):
                yield from differences(*pair, f"{where}[{index}]")
    elif type(old) is not type(new) or (old != new and not shape_only):
        yield f"{where} was {old!r}, and is {new!r}"


def words(text):
    return " ".join(text.split())


class Installation(Club):
    """The club's own files, with the test's mail servers written into its configuration."""

    fixtures, dump, official, now = FIXTURES, "database.sql", OFFICIAL, NOW

    @classmethod
    def recorded(cls, name):
        return json.loads(cls._read(name))

    @classmethod
    def answers(cls):
        return {tuple(each["command"]): each["answer"] for each in cls.recorded("answers.json")}

    @classmethod
    def _read(cls, name):
        data = (cls.fixtures / name).read_bytes()
        return (lzma.decompress(data) if name.endswith(".xz") else data).decode()

    @property
    def official_pages(self):
        return self.folder / "public" / "yu-kt-maraton" / self.official

    def configure(self):
        shutil.copytree(self.fixtures / "club", self.folder, dirs_exist_ok=True)
        text = self.config.read_text("utf-8").replace('user = "robot"', f'user = "{self.imap.user}"')
        text = text.replace("port = 1143\n", f"port = {self.imap.port}\n")
        self.config.write_text(text.replace("port = 1025\n", f"port = {self.smtp.port}\n"), "utf-8")
        (self.folder / "password").touch(0o600)
        (self.folder / "password").write_text(self.imap.password)

    def database(self):
        return closing(sqlite3.connect(self.data / "logrobot.sqlite"))

    def save_dump(self):
        with self.database() as database:
            data = ("\n".join(database.iterdump()) + "\n").encode()
        (self.fixtures / self.dump).write_bytes(lzma.compress(data) if self.dump.endswith(".xz") else data)

    def load_dump(self):
        self.data.mkdir(0o700)
        with self.database() as database:
            database.executescript(self._read(self.dump))
            database.execute("PRAGMA journal_mode = WAL")
        (self.data / "logrobot.sqlite").chmod(0o600)

    def run(self, *arguments, status=0):
        with chdir(self.folder):
            return logrobot("--config", "config.toml", *arguments, status=status)

    def json(self, *arguments, status=0):
        return json.loads(self.run(*arguments, "--json", status=status))
