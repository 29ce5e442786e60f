"""Work that a robot does once in its life, and that would otherwise be done again for each test's new robot."""

import os
import secrets
import shutil
import sqlite3
from contextlib import closing
from functools import partial
from pathlib import Path

from jinja2 import Environment
from sqlalchemy import create_engine

from robot.store import database, schema
from robot.system.resources import TEMPLATES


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


def share_compiled_templates(patch):
    """Each club with templates of its own would compile the shipped ones anew. Its own are compiled as ever."""
    compile_template, compiled = Environment.compile, {}

    def compile_once(environment, source, name=None, filename=None, **options):
        if options or not filename or not Path(filename).is_relative_to(TEMPLATES):
            return compile_template(environment, source, name, filename, **options)
        if (key := (type(environment), environment.autoescape, name, source)) not in compiled:
            compiled[key] = compile_template(environment, source, name, filename)
        return compiled[key]

    patch.setattr(Environment, "compile", compile_once)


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
