"""The disk is full, or the database damaged."""

import gc
import os
import resource
import shutil
import subprocess

import pytest

from robot.store.database import open_store
from robot.store.tables import SubmissionRow
from tests.faults.counting import (
    CALLS,
    alerts,
    all_sent,
    assert_each_stored_and_answered_once,
    faults,
    later,
    many_calls,
    send_logs,
)
from tests.faults.killing import forked
from tests.faults.processes import LOGROBOT
from tests.support.club import DAY, MARATON, SATURDAY, SUNDAY, at, kinds

STOPPED = "The robot has stopped: its disk is full or its database unusable"

# In a mount namespace of its own, which needs no root and ends with the shell.
ON_A_SMALL_DISK = """
set -u
tick() { "$0" --config config.toml tick --now "2017-03-11T$1+01:00" >/dev/null; echo "$1 $?"; }
mount -t tmpfs -o size=300m none data || exit
"$0" --config config.toml status >/dev/null
mount -o remount,size=10m none data
head -c 10m /dev/zero >data/filler
truncate -s "-$1" data/filler
tick 10:00; tick 10:01; tick 12:00
mount -o remount,size=300m none data
tick 12:01
cp -r data kept
"""


def tick_with_room(club, now, kilobytes):
    """No file may be written beyond that size. Returns the exit status."""

    def work():
        resource.setrlimit(resource.RLIMIT_FSIZE, (kilobytes << 10, kilobytes << 10))
        return club.run("tick", "--now", now.isoformat(), status=None).exit_code

    return forked(work)


@pytest.mark.parametrize("left", ["0", "100K"])
def test_a_disk_that_is_really_full(club, left):
    club.data.mkdir()
    unshare = ["unshare", "--map-root-user", "--mount"]
    trial = [*unshare, "mount", "-t", "tmpfs", "none", club.data]
    if not shutil.which("unshare") or subprocess.run(trial, capture_output=True, check=False).returncode:
        pytest.skip("This system lets no user mount a small disk of their own")
    send_logs(club)
    command = [*unshare, "sh", "-c", ON_A_SMALL_DISK, LOGROBOT, left]
    done = subprocess.run(command, cwd=club.folder, capture_output=True, text=True, check=True)
    assert done.stdout.splitlines() == ["10:00 1", "10:01 1", "12:00 1", "12:01 0"], done.stderr
    assert (done.stderr.count("Free some disk space"), "Traceback" in done.stderr) == (3, False)
    (club.folder / "kept").replace(club.data)
    assert_each_stored_and_answered_once(club)
    assert alerts(club) == [STOPPED]


@pytest.mark.parametrize("waiting", ["in the mailbox", "in the outbox"])
def test_at_whatever_write_the_room_ends_nothing_is_lost_or_repeated(club, waiting):
    club.tick(later(hours=-1))
    send_logs(club, calls := many_calls(6))
    if waiting == "in the outbox":
        club.smtp.refuse("451 4.3.0 Try later", times=len(calls))
        club.tick(SATURDAY)
    for minute, kilobytes in enumerate([0, *range(32, 200, 16), 400, 4000]):
        assert tick_with_room(club, later(minutes=minute), kilobytes) == 1
    assert kinds(all_sent(club)) == {"alert": 1}
    club.tick(later(hours=1))
    assert_each_stored_and_answered_once(club, calls)


@pytest.mark.parametrize("kilobytes", range(32, 230, 28))
def test_a_disk_that_fills_in_mid_tick(club, kilobytes):
    club.tick(later(hours=-1))
    send_logs(club)
    assert tick_with_room(club, later(), kilobytes) == 1
    club.tick(later(minutes=1))
    assert_each_stored_and_answered_once(club)
    assert alerts(club) == [STOPPED]


def test_the_alert_waits_for_the_smtp_server_and_comes_again_for_a_new_fault(club, smtp_line):
    club.tick(SATURDAY)
    smtp_line.down = True
    tick_with_room(club, later(minutes=1), 0)
    smtp_line.down = False
    tick_with_room(club, later(minutes=2), 0)
    assert alerts(club) == [STOPPED]
    club.tick(later(minutes=3))
    tick_with_room(club, later(minutes=4), 0)
    assert alerts(club) == [STOPPED, STOPPED]


def test_a_disk_that_is_nearly_full_warns_once_and_stops_nothing(club, monkeypatch):
    monkeypatch.setattr("robot.system.folders.LOW_DISK_MB", 1 << 60)
    send_logs(club)
    for hours in range(3):
        club.tick(later(hours=hours))
    assert_each_stored_and_answered_once(club)
    assert (alerts(club), faults(club, later(hours=2))) == (["The disk is nearly full"], ["disk"])


def test_a_backup_that_does_not_fit_stops_nothing(club):
    # The limit is on each file: the mail's writes fit under it, and a copy of this database does not.
    for _ in range(3):
        club.mail("Photos", {"photo.jpg": os.urandom(2_500_000)}, sender="no-reply@example.org")
    club.tick(SATURDAY)
    send_logs(club, arrived=SUNDAY)
    assert [tick_with_room(club, later(SUNDAY, minutes=minutes), 8300) for minutes in (0, 1)] == [1, 1]
    assert_each_stored_and_answered_once(club)
    assert (alerts(club), faults(club, later(SUNDAY, minutes=1))) == (["The nightly backup failed"], ["backup"])
    club.tick(later(SUNDAY, hours=1))
    assert sorted(path.name for path in (club.data / "backups").iterdir()) == [
        "nightly-2017-03-11.sqlite",
        "nightly-2017-03-12.sqlite",
    ]


def test_a_damaged_database_alerts_once_and_a_restore_loses_no_log(club):
    send_logs(club, CALLS[:2])
    club.tick(SATURDAY)
    club.send_log(CALLS[2])
    with (club.data / "logrobot.sqlite").open("r+b") as database:
        database.write(b"\xff" * 4096)
    (alert,) = club.tick(later(minutes=1), status=1) + club.tick(later(minutes=2), status=1)
    assert "logrobot restore" in alert.words
    club.run("restore", club.data / "backups/nightly-2017-03-11.sqlite")
    club.tick(later(minutes=3))
    assert_each_stored_and_answered_once(club)


def test_an_edition_that_was_rolled_back_is_forgotten(tmp_path):
    with open_store(tmp_path, write=True) as store:
        with store.transaction(keep=False):
            store.editions.find_or_add(MARATON, DAY)
            gc.collect()
            assert store.editions.find(MARATON, DAY)
        assert store.editions.find(MARATON, DAY) is None


def test_a_log_that_was_rolled_back_leaves_its_receipt_number_to_the_next(tmp_path):
    def add_log(call):
        facts = {"received": at(SATURDAY), "file_name": "", "gate": "passed", "status": "accepted", "problems": []}
        return store.submissions.add(SubmissionRow(call=call, station=call, blob=store.blobs.put(b""), **facts))

    with open_store(tmp_path, write=True) as store:
        with store.transaction(keep=False):
            undone = add_log("YU1AA")
            number, undone.status = undone.id, "superseded"
        with store.transaction():
            kept = add_log("YU1BB")
            kept.category = "SO"
        assert (kept.id, kept.in_digest, kept.chosen) == (number, False, None)
        assert (store.submissions.of_station("YU1AA", None), store.submissions.get(number)) == ([], kept)
    with open_store(tmp_path, write=False) as store:
        log = store.submissions.get(number)
        assert (log.call, log.status, log.category) == ("YU1BB", "accepted", "SO")
