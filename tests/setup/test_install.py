"""`install` under a root folder of its own, and what `status` and `doctor` make of systemd's answers.

systemctl is a script here. `make install-test` meets the real one.
"""

import os

import pytest

from robot.cli import install
from robot.club.config import load_config
from robot.setup import installation, systemd
from tests.support.club import MANAGER, MARATON, ROBOT

RUNNING = "LoadState=loaded\nUnitFileState=enabled\nActiveState=active\nSubState=running\n"
OLD_WRAPPER = '#!/bin/sh\nexec sudo -u logrobot /opt/logrobot/bin/logrobot --config /etc/logrobot/a/config.toml "$@"\n'
FLAGS = ("--address", ROBOT, "--manager", MANAGER, "--contest", MARATON, "--provider", "gmail", "--language", "en")


@pytest.fixture
def root(tmp_path, monkeypatch):
    root = tmp_path / "root"
    for module, places in {
        systemd: {"CONFIG_ROOT": "etc", "DATA_ROOT": "var"},
        installation: {"UNITS": "units", "WRAPPER": "bin/logrobot"},
        install: {"SYSTEMD_RUNS": "run"},
    }.items():
        for name, place in places.items():
            monkeypatch.setattr(module, name, root / place)
    monkeypatch.setattr(systemd, "HIDDEN", (root / "home",))
    monkeypatch.setattr(systemd, "USER", systemd.user_name(os.geteuid()))
    (root / "bin").mkdir(parents=True)
    (root / "bin/systemctl").write_text(f'#!/bin/sh\n[ "$1" != show ] || cat "{root}/$2"\n')
    (root / "bin/systemctl").chmod(0o755)
    monkeypatch.setenv("PATH", f"{root / 'bin'}:{os.environ['PATH']}")
    return root


@pytest.fixture
def service(club, root, monkeypatch):
    """Makes the club's robot a service, and returns the file with what systemd says of it."""
    monkeypatch.setattr(systemd, "CONFIG_ROOT", club.folder.parent)
    (answer := root / systemd.unit_name(club.config)).write_text(f"{RUNNING}ReadWritePaths=-{club.data}\n")
    club.data.mkdir(0o700, exist_ok=True)
    return answer


def take(steps):
    steps = list(steps)
    for step in steps:
        step.take()
    return [step.sentence.code.removeprefix("install.") for step in steps]


def test_a_preview_says_each_step_and_takes_none(logrobot, root):
    said = logrobot("install", "--preview", *FLAGS).output
    assert all(each in said for each in (f"Make the folder {root}/etc/club.", "Ask about", "Start the service"))
    assert [each.name for each in root.iterdir()] == ["bin"]


@pytest.mark.parametrize(
    ("arguments", "said"),
    [
        (("install", "--yes"), "systemd does not run"),
        (("install", "--preview", "--name", "../club"), "--name takes only"),
        (("--config", "mine.toml", "install", "--preview"), "give --backup"),
    ],
)
def test_a_mistake_is_told_before_anything_is_done(logrobot, root, arguments, said):
    assert said in logrobot(*arguments, status=2).output
    assert [each.name for each in root.iterdir()] == ["bin"]


def test_of_several_robots_one_must_be_named(logrobot, root):
    for name in "ab":
        (root / "etc" / name).mkdir(parents=True)
    assert "one of: a, b" in logrobot("install", "--preview", status=2).output
    assert "logrobot@b" in logrobot("install", "--preview", "--name", "b").output


def test_a_second_run_has_nothing_left_to_do(root):
    assert take(installation.machine_steps("club"))
    assert (root / "units/logrobot@.service").read_text() == systemd.unit_text()
    assert not take(installation.machine_steps("club"))


def test_what_a_person_has_written_is_kept(root):
    (root / "units").mkdir()
    (root / "units/logrobot@.service").write_text("mine")
    installation.WRAPPER.write_text(OLD_WRAPPER + "# mine\n")
    take(installation.machine_steps("club"))
    assert installation.WRAPPER.read_text().endswith("# mine\n")
    assert (root / "units/logrobot@.service.old").read_text() == "mine"
    installation.WRAPPER.write_text(OLD_WRAPPER)
    assert take(installation.machine_steps("club")) == ["write_wrapper"]
    assert "--config /etc/logrobot/a/config.toml" in installation.WRAPPER.read_text()


def test_the_unit_gets_the_configurations_folders_and_may_miss_the_backup_disk(club, root, service):
    club.configure(end=f'[site]\nfolder = "{root}/100% www"\n[backup]\nfolder = "{root}/disk/backups"')
    (drop_ins := root / f"units/{service.name}.service.d").mkdir(parents=True)
    (drop_ins / "override.conf").write_text(f"[Service]\nReadWritePaths=/srv {root}/disk\n")
    assert take(installation.folder_steps(load_config(club.config))) == ["make_folder", "open_folders", "spare_disk"]
    lines = (drop_ins / "folders.conf").read_text().splitlines()
    assert lines[-3:] == [f'ReadWritePaths="-{root}/100%% www"', f'ReadWritePaths="-{root}/disk/backups"', "UMask=0022"]
    assert (drop_ins / "override.conf").read_text() == f"[Service]\nReadWritePaths=/srv -{root}/disk\n"
    assert (root / "100% www").is_dir()
    assert not (root / "disk").exists()
    assert not take(installation.folder_steps(load_config(club.config)))


def test_data_is_neither_replaced_nor_begun_afresh(club, logrobot, service):
    club.tick("2017-03-11T12:00Z")
    (backup,) = club.data.glob("backups/*.sqlite")
    preview = ("--config", club.config, "install", "--preview")
    assert "has data already" in logrobot(*preview, "--backup", backup, status=1).output
    (club.data / "logrobot.sqlite").unlink()
    assert f"--backup {backup}" in logrobot(*preview, status=1).output
    assert "Go on from the backup" in logrobot(*preview, "--backup", backup).output


@pytest.mark.parametrize(
    ("state", "said"),
    [
        ("ActiveState=inactive\nSubState=dead", "is stopped"),
        ("ActiveState=inactive\nSubState=dead\nJob=93", "has not started yet"),
        ("ActiveState=activating\nSubState=auto-restart", "cannot start"),
    ],
)
def test_status_asks_systemd(club, service, state, said):
    club.tick(now := "2017-03-11T12:00Z")
    assert club.json("status", "--now", now)["healthy"]
    service.write_text(f"{RUNNING}{state}\n")
    (fault,) = club.json("status", "--now", now, status=1)["faults"]
    assert fault["part"] == "service"
    assert said in fault["message"]


def test_doctor_fails_a_folder_that_the_service_cannot_write_until_it_can(club, root, service):
    def unwell(status):
        checks = club.json("doctor", status=status)["checks"]
        ours = (each for each in checks if each["check"] in ("service", "data", "site", "backups"))
        return [(each["check"], each["status"]) for each in ours if each["status"] != "ok"]

    (root / "disk").mkdir()
    club.configure(end=f'[backup]\nfolder = "{root}/disk"')
    assert unwell(1) == [("backups", "failed")]
    service.write_text(f"{RUNNING}ReadWritePaths=-{club.data} {root}/disk\n")
    assert unwell(0) == []
    (root / "systemd-time-wait-sync.service").write_text(f"{RUNNING}TimeoutStartUSec=infinity\n")
    assert unwell(0) == [("service", "warning")]
