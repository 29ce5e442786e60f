"""Work that a robot does once in its life, and that would otherwise be done again for each test's new robot."""

import os
import pickle
import secrets
import shutil
import sqlite3
import tomllib
from contextlib import closing
from functools import lru_cache, partial
from hashlib import sha256

from sqlalchemy import create_engine

from robot.reports.diplomas import bulletin, sheet
from robot.store import database, schema


class _CompiledQueries(dict):
    """SQLAlchemy's cache. Its keys begin with an engine's own dialect, which is SQLite's for every engine here."""

    def get(self, key):
        return super().get(key[1:])

    def __setitem__(self, key, compiled):
        super().__setitem__(key[1:], compiled)


def share_compiled_queries(patch):
    """Each data folder has its own engines, and each engine would compile every query anew."""
    options = {"compiled_cache": _CompiledQueries()}
    patch.setattr(database, "create_engine", partial(create_engine, execution_options=options))


def share_parsed_toml(patch):
    """Each command reads its configuration and its rules anew, and they are seldom other ones."""
    parse = tomllib.loads
    parsed = lru_cache(512)(lambda text: pickle.dumps(parse(text)))
    patch.setattr(tomllib, "loads", lambda text, **options: pickle.loads(parsed(text)))


def share_pdfs(patch, drawn):
    """Many clubs publish the same results. A club with a look of its own has each PDF drawn as ever."""

    def drawn_once(draw):
        def remembered(style, *arguments, **options):
            if style.overrides or style.logo:
                return draw(style, *arguments, **options)
            given = repr((draw.__name__, style.languages, arguments, options))
            assert " at 0x" not in given, "An object's address says nothing of what it holds"
            if (key := sha256(given.encode()).digest()) not in drawn:
                drawn[key] = draw(style, *arguments, **options)
            return drawn[key]

        return remembered

    patch.setattr(bulletin, "bulletin_pdf", drawn_once(bulletin.bulletin_pdf))
    patch.setattr(sheet, "diplomas_pdf", drawn_once(sheet.diplomas_pdf))


def copy_new_databases(patch, migrated):
    """Has a new database copied from `migrated`, with a secret of its own. An old one is upgraded as ever."""
    own_process = os.getpid()

    def upgrade(path, engine):
        # A forked robot is there to be killed, also in the middle of its first migration.
        if path.exists() or os.getpid() != own_process:
            schema.upgrade(path, engine)
            return
        shutil.copy(migrated, path)
        with closing(sqlite3.connect(path)) as connection, connection:
            connection.execute("UPDATE notes SET text = ? WHERE name = 'secret'", [secrets.token_hex(32)])

    patch.setattr(database, "upgrade", upgrade)
