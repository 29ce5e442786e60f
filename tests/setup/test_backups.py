import shutil
import threading
from datetime import UTC, datetime
from pathlib import Path

import pytest

from robot.club.config import load_config
from robot.store import backups
from robot.store.copies import files_in, integrity_fault
from robot.store.database import open_store
from robot.store.notes import TRACE
from tests.setup.helpers import damage, database, dump, names, sql
from tests.support.club import MANAGER, SUNDAY, kinds, to_entrants


@pytest.fixture
def backup(club):
    """Made when the robot has answered one log."""
    club.send_log("YU1AB")
    club.tick(SUNDAY)
    return Path(club.run("backup").output.strip())


def without_trace(path):
    sql(path, f"DELETE FROM notes WHERE name = '{TRACE}'")
    return dump(path)


def without_files(path):
    sql(path, "DROP TABLE IF EXISTS own_files")
    return dump(path)


def night(day):
    return f"2017-03-{day}T04:00+01:00"


def test_a_backup_is_one_private_file_with_everything(club, backup):
    assert without_files(backup) == dump(database(club))
    assert backup.stat().st_mode & 0o777 == 0o600
    assert names(backup.parent) == [backup.name, "nightly-2017-03-12.sqlite"]


def test_a_backup_replaces_no_file(club, backup):
    assert "exists already" in club.run("backup", backup, status=1).output
    assert len({club.run("backup", club.folder).output for _ in range(3)}) == 3


def test_without_a_database_there_is_no_backup(club):
    assert "nothing to back up" in club.run("backup", status=1).output


def test_during_a_tick_it_waits_for_nobody_and_takes_what_is_committed(club, backup):
    with open_store(club.data, write=True) as store:
        with store.transaction():
            store.blobs.put(b"committed")
        with store.transaction():
            store.blobs.put(b"not yet")
            club.run("backup", club.folder / "during.sqlite")
    [(before,)], [(during,)] = (
        sql(each, "SELECT count(*) FROM blobs") for each in (backup, club.folder / "during.sqlite")
    )
    assert during == before + 1


def test_a_restore_waits_for_the_tick(club, backup):
    restoring = threading.Thread(target=backups.restore, args=(club.data, backup, datetime.now(UTC)))
    with open_store(club.data, write=True) as store:
        restoring.start()
        restoring.join(0.2)
        with store.transaction():
            key = store.blobs.put(b"the tick's last work")
        assert restoring.is_alive()
    restoring.join()
    [aside] = club.data.glob("before-restore-*.sqlite")
    assert (key,) in sql(aside, "SELECT sha256 FROM blobs")
    assert without_trace(database(club)) == without_files(backup)


def test_a_killed_robots_journal_goes_with_the_old_database(club, backup):
    with open_store(club.data, write=True) as store:
        with store.transaction():
            key = store.blobs.put(b"only in the journal")
        crashed = shutil.copytree(club.data, club.folder / "crashed")
    aside = backups.restore(crashed, backup, datetime.now(UTC)).aside
    assert without_trace(crashed / "logrobot.sqlite") == without_files(backup)
    assert (key,) in sql(aside, "SELECT sha256 FROM blobs")


def test_restoring_twice_keeps_both_old_databases_and_a_new_computer_needs_none(club, backup):
    now = datetime.now(UTC)
    assert backups.restore(club.data, backup, now).aside != backups.restore(club.data, backup, now).aside
    saved = shutil.copy(backup, club.folder)
    shutil.rmtree(club.data)
    club.run("restore", saved)
    assert club.statuses() == [("YU1AB", "accepted")]


def test_nightly_backups_rotate_and_others_stay(club, backup):
    club.configure(end="[backup]\nkeep = 2")
    for day in (13, 13, 14, 15):
        club.tick(night(day))
    assert names(backup.parent) == [backup.name, "nightly-2017-03-14.sqlite", "nightly-2017-03-15.sqlite"]


def test_a_damaged_database_pushes_no_backup_out_and_can_be_restored(club, backup):
    club.configure(end="[backup]\nkeep = 1")
    damage(database(club), "runs")
    assert "is damaged" in club.run("backup", status=1).output
    sent = club.tick(night(13), status=1) + club.tick(night(13), status=1)
    [alert] = [each for each in sent if each.kind == "alert"]
    assert (alert.to, "is damaged" in alert.words) == (MANAGER, True)
    assert names(backup.parent) == [backup.name, "nightly-2017-03-12.sqlite"]
    club.run("restore", backup.with_name("nightly-2017-03-12.sqlite"))
    assert integrity_fault(database(club)) == ""
    assert to_entrants(club.tick(night(13))) == []


def test_a_database_that_does_not_open_can_be_restored(club, backup):
    database(club).write_bytes(b"\xff" * 9000)
    assert "restore" in club.run("logs", status=1).output
    club.run("restore", backup)
    assert club.statuses() == [("YU1AB", "accepted")]


def test_a_backup_folder_that_fails_stops_no_reply(club):
    club.configure(end='[backup]\nfolder = "config.toml/backups"')
    club.send_log()
    assert kinds(club.tick(SUNDAY, status=1))["accepted"] == 1
    assert [fault["part"] for fault in club.json("status", "--now", SUNDAY, status=1)["faults"]] == ["backup"]


SPOILERS = {
    "text": lambda path: path.write_text("call,club\n" * 100),
    "empty": lambda path: path.write_bytes(b""),
    "cut short": lambda path: path.write_bytes(path.read_bytes()[:20_000]),
    "damaged": damage,
    "another program's": lambda path: sql(path, "DROP TABLE submissions"),
}


@pytest.mark.parametrize("kind", SPOILERS)
def test_a_wrong_file_is_refused_and_nothing_changes(club, backup, kind):
    SPOILERS[kind](backup)
    before = names(club.data), dump(database(club))
    assert "Choose another backup" in club.run("restore", backup, status=1).output
    assert (names(club.data), dump(database(club))) == before


def test_the_database_is_not_its_own_backup(club, backup):
    assert "the database in use" in club.run("restore", database(club), status=1).output


def furnish(club, outside):
    """Gives the club each kind of file, some of them outside its folder."""
    (outside / "base.toml").write_text('extends = "yu-kt-maraton"\nname = "Zimski maraton"\n')
    (outside / "new.toml").write_text('extends = "base.toml"\n[crosscheck]\ntolerance_minutes = 5\n')
    (club.folder / "own/words").mkdir(parents=True)
    (club.folder / "own/words/diploma.toml").write_text('[for_taking_part]\nen = "for being there"\n')
    (club.folder / "own/password").write_text("not a template")
    club.configure(
        roster="Znak;Klub\nYU1AB;SRS\n",
        top='templates = "own"',
        smtp='# password = "an old one"',
        end=f'later = [{{ from = 2018-01-01, rules = "{outside}/new.toml" }}]\n'
        "[site]\ncommand = 'true -u club,secret-of-ftp ftp://club:secret-in-url@ftp.example.org'",
    )


def test_one_backup_is_enough_in_an_empty_folder_and_holds_no_password(club, tmp_path_factory):
    outside, old_folder = tmp_path_factory.mktemp("outside"), club.folder
    furnish(club, outside)
    club.send_log("YU1AB")
    club.tick(SUNDAY)
    backup = shutil.copy(club.run("backup").output.strip(), tmp_path_factory.mktemp("stick"))
    files = b"".join(files_in(Path(backup)).values()).decode()
    for secret in (f'"{club.imap.password}"', "an old one", "secret-of-ftp", "secret-in-url", "not a template"):
        assert secret not in files
    assert "differs" not in club.run("restore", backup).output
    shutil.rmtree(outside)
    shutil.rmtree(old_folder)

    club.folder = tmp_path_factory.mktemp("new")
    club.config = club.folder / "config.toml"
    assert f"Write each into its file: {club.folder}/password." in club.run("restore", backup).output
    (club.folder / "password").write_text(club.imap.password)
    config = load_config(club.config)
    contest = config.contests["yu-kt-maraton"]
    assert (contest.roster.calls, contest.rules.name) == ({"YU1AB"}, "Zimski maraton")
    assert (config.templates / "words/diploma.toml").is_file()
    assert (to_entrants(club.tick(SUNDAY)), club.statuses()) == ([], [("YU1AB", "accepted")])


def test_a_restore_replaces_no_file(club, tmp_path_factory):
    furnish(club, tmp_path_factory.mktemp("outside"))
    club.tick(SUNDAY)
    backup = club.run("backup").output.strip()
    (club.folder / "roster.csv").write_text("Znak\nYU7CD\n")
    assert "roster.csv differs" in club.run("restore", backup).output
    assert ["YU1AB" in (club.folder / name).read_text() for name in ("roster.csv", "roster.from-backup.csv")] == [
        False,
        True,
    ]
