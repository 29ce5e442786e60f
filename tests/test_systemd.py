import os
import re
import shutil
import socket
import subprocess
import sys
import uuid
from pathlib import Path

import pytest

from robot.service.watchdog import notify

UNIT = Path(__file__).parents[1] / "systemd" / "logrobot@.service"


@pytest.fixture
def analyze(tmp_path):
    if not shutil.which("systemd-analyze"):
        (pytest.fail if os.environ.get("CI") == "true" else pytest.skip)("systemd-analyze is not installed")

    def run(*arguments, more=""):
        # `verify` wants the program to exist, and it is not installed under /opt here.
        text = UNIT.read_text().replace("ExecStart=/opt/logrobot/bin/logrobot ", f"ExecStart={sys.executable} ")
        (instance := tmp_path / "logrobot@club.service").write_text(text + more)
        return subprocess.run(["systemd-analyze", *arguments, instance], capture_output=True, text=True)

    return run


def test_the_unit_verifies(analyze):
    verdict = analyze("verify", "--recursive-errors=no")
    assert verdict.returncode == 0, verdict.stderr


def test_a_misspelt_key_would_not(analyze):
    assert analyze("verify", "--recursive-errors=no", more="[Service]\nProtectSistem=strict\n").returncode != 0


def test_the_unit_is_hardened(analyze):
    report = analyze("security", "--offline=true").stdout
    assert float(re.search(r"Overall exposure level.*: (\d+\.\d)", report)[1]) < 2.0, report


@pytest.mark.skipif(sys.platform != "linux", reason="abstract sockets are Linux's")
@pytest.mark.parametrize("abstract", [False, True])
def test_notify_reaches_the_socket_that_systemd_names(tmp_path, monkeypatch, abstract):
    address = f"@logrobot-{uuid.uuid4()}" if abstract else str(tmp_path / "notify")
    monkeypatch.setenv("NOTIFY_SOCKET", address)
    with socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM) as systemd:
        systemd.bind(re.sub("^@", "\0", address))
        systemd.settimeout(5)
        notify("READY=1")
        assert systemd.recv(100) == b"READY=1"
    notify("WATCHDOG=1")  # Nobody listens now, and the robot goes on.
