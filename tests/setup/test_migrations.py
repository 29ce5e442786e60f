import shutil

import pytest
from alembic.autogenerate import compare_metadata
from alembic.migration import MigrationContext
from alembic.script import ScriptDirectory

from robot.setup import store_checks
from robot.store import database as opening
from robot.store import schema
from robot.store.schema import SCHEMA_VERSION, schema_version
from robot.store.tables import Table
from robot.system.resources import MIGRATIONS
from tests.setup.helpers import database, dump, sql
from tests.support.club import SUNDAY

REVISION = """\
import sqlalchemy as sa
from alembic import op

revision, down_revision = "next", "{head}"


def upgrade():
    with op.batch_alter_table("editions", recreate="always") as table:
        table.add_column(sa.Column("remark", sa.Text))
    {last_step}
"""
BEFORE_UPGRADE = f"backups/before-upgrade-from-{SCHEMA_VERSION}.sqlite"


@pytest.fixture
def next_release(club, monkeypatch):
    """Installs a logrobot with one more revision, over a database that holds a log."""
    club.send_log()
    club.tick(SUNDAY)

    def install(last_step=""):
        scripts = shutil.copytree(MIGRATIONS, club.folder / "migrations")
        (scripts / "versions/next.py").write_text(REVISION.format(head=SCHEMA_VERSION, last_step=last_step))
        monkeypatch.setattr(schema, "MIGRATIONS", scripts)
        for module in (schema, opening, store_checks):
            monkeypatch.setattr(module, "SCHEMA_VERSION", "next")

    return install


def test_the_migrations_equal_the_models(tmp_path):
    with opening.open_store(tmp_path / "data", write=False):
        engine = opening.make_engine(opening.database_path(tmp_path / "data"), "BEGIN")
    with engine.connect() as connection:
        context = MigrationContext.configure(connection, opts={"compare_server_default": True})
        assert compare_metadata(context, Table.metadata) == []


def test_the_version_is_the_only_head():
    assert ScriptDirectory.from_config(schema.alembic_config()).get_heads() == [SCHEMA_VERSION]


def test_a_backup_comes_before_a_migration_and_no_row_is_lost(club, next_release):
    before = dump(database(club))
    next_release()
    assert "backs it up and upgrades it" in club.run("doctor").output
    assert dump(database(club)) == before
    assert club.statuses() == [("YU1AB", "accepted")]
    assert schema_version(database(club)) == "next"
    assert sql(database(club), "SELECT remark FROM editions") == [(None,)]
    assert dump(club.data / BEFORE_UPGRADE) == before


@pytest.mark.parametrize(
    ("last_step", "cause"),
    [
        ("raise KeyError('slip')", "slip"),
        ("op.execute('DROP TABLE nowhere')", "no such table: nowhere. Check"),
        ("op.execute('DELETE FROM editions')", "would lose its row of editions"),
    ],
)
def test_a_failed_migration_is_rolled_back(club, next_release, last_step, cause):
    before = dump(database(club))
    next_release(last_step)
    said = club.run("logs", status=1).output
    assert "is as it was" in said
    assert cause in said
    assert dump(database(club)) == before


def test_without_room_for_the_backup_there_is_no_migration(club, next_release):
    shutil.rmtree(club.data / "backups")
    (club.data / "backups").touch()
    next_release()
    assert "cannot be written" in club.run("logs", status=1).output
    assert schema_version(database(club)) == SCHEMA_VERSION


def test_a_newer_database_is_refused_and_the_way_back_works(club, next_release, monkeypatch):
    next_release()
    club.statuses()
    club.run("backup", club.folder / "newer.sqlite")
    monkeypatch.undo()
    before = dump(database(club))
    for command in (["tick"], ["run"], ["status"], ["restore", club.folder / "newer.sqlite"]):
        assert "written by a newer logrobot" in club.run(*command, status=2).output
    assert dump(database(club)) == before
    club.run("restore", club.data / BEFORE_UPGRADE)
    assert club.statuses() == [("YU1AB", "accepted")]
