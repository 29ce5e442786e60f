"""The commands that need no robot work on Windows, and the others say what they need.

Windows is only simulated: each command runs on this system, in a Python from which what Windows lacks is taken away.
"""

import io
import json
import os
import subprocess
import sys
from pathlib import Path

import openpyxl
import pytest

from tests.support.club import DAY, MARATON, cabrillo

EDITION = ("--contest", MARATON, "--date", DAY)
# As sitecustomize, it also holds for the process that reads a workbook.
WITHOUT_UNIX = """
import os, signal, socket, sys
sys.modules.update(dict.fromkeys(("pwd", "grp", "fcntl", "resource", "termios")))
for module, names in {
    os: "fork register_at_fork getuid geteuid getgid getresuid chown killpg statvfs sched_getaffinity nice",
    signal: "SIGKILL SIGALRM SIGCHLD SIGHUP alarm pthread_sigmask sigtimedwait",
    socket: "AF_UNIX",
}.items():
    for name in names.split():
        vars(module).pop(name, None)
"""


@pytest.fixture
def on_windows(tmp_path):
    (tmp_path / "sitecustomize.py").write_text(WITHOUT_UNIX)
    (tmp_path / "logs").mkdir()
    for call, other in (("YU1AB", "YU1CD"), ("YU1CD", "YU1AB")):
        (tmp_path / f"logs/{call}.log").write_bytes(cabrillo(call, [other]))
    paths = os.pathsep.join(map(str, (tmp_path, Path(__file__).parents[1])))

    def run(*arguments, status=0):
        command, environment = [sys.executable, "-m", "robot", *map(str, arguments)], os.environ | {"PYTHONPATH": paths}
        done = subprocess.run(command, cwd=tmp_path, env=environment, capture_output=True, text=True)
        assert (done.returncode, "Traceback" in done.stderr) == (status, False), done.stdout + done.stderr
        return done.stdout + done.stderr

    return run


def test_the_help_marks_what_needs_linux(on_windows):
    lines = {line.split()[0]: line for line in on_windows("--help").splitlines() if line.strip()}
    assert "Needs Linux" in lines["install"]
    assert "Read one log" in lines["check"]


def test_another_command_says_what_it_needs(on_windows):
    assert "`status` needs Linux" in on_windows("status", "--json", "more", status=2)


def test_check_reads_a_workbook(on_windows, tmp_path):
    workbook, file = openpyxl.Workbook(), io.BytesIO()
    for line in cabrillo().decode().splitlines():
        workbook.active.append([line])
    workbook.save(file)
    (tmp_path / "YU1AB.xlsx").write_bytes(file.getvalue())
    assert "3 QSOs" in on_windows("check", "YU1AB.xlsx", *EDITION)


def test_score_writes_its_site(on_windows, tmp_path):
    assert "YU1CD" in on_windows("score", "logs", *EDITION, "--out", "out", "--reference", "logs")
    assert (tmp_path / "out/index.html").is_file()


def test_rules_and_contests_work_even_beside_a_robots_configuration(on_windows, tmp_path):
    (tmp_path / "config.toml").write_bytes((Path(__file__).parents[1] / "config.example.toml").read_bytes())
    assert json.loads(on_windows("rules", MARATON, "--json"))["sections"]
    assert MARATON in on_windows("contests")
