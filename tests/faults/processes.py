"""The `logrobot` command in processes of its own."""

import os
import socket
import subprocess
import sys
import tempfile
import threading
import time
from contextlib import contextmanager
from pathlib import Path

from tests.support import compiled_templates

LOGROBOT = str(Path(sys.executable).with_name("logrobot"))
PATIENCE_SECONDS = 45
"""Reached only by a test that fails. It is less than the time for which the robot waits for a silent server."""


def wait_until(condition):
    deadline = time.monotonic() + PATIENCE_SECONDS
    while not condition():
        assert time.monotonic() < deadline, "It never happened"
        time.sleep(0.02)


def start(club, *arguments, **options):
    options = {"stdout": subprocess.PIPE, "stderr": subprocess.STDOUT, "text": True} | options
    # A benchmark runs the command itself.
    command = compiled_templates.COMMAND if compiled_templates.FOLDER in os.environ else [LOGROBOT]
    return subprocess.Popen([*command, "--config", club.config, *arguments], **options)


class Service:
    def __init__(self, process):
        self.process = process
        self.notices = []
        """What it has told systemd."""
        self.log = ""

    def stop(self, number):
        """Signals all of its processes, as systemd and Ctrl-C do. Returns the exit status."""
        os.killpg(self.process.pid, number)
        self.log = self.process.communicate(timeout=PATIENCE_SECONDS)[0]
        return self.process.returncode


@contextmanager
def service(club):
    """`logrobot run`, once it has said that it is ready."""
    # Not under pytest's tmp_path, which is too long for a socket's name.
    with tempfile.TemporaryDirectory() as folder, socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM) as systemd:
        path = f"{folder}/notify"
        systemd.bind(path)
        with start(club, "run", env=os.environ | {"NOTIFY_SOCKET": path}, start_new_session=True) as process:
            running = Service(process)
            notices = iter(lambda: systemd.recv(100).decode(), "")
            listener = threading.Thread(target=lambda: [running.notices.append(each) for each in notices])
            listener.start()
            try:
                wait_until(lambda: "READY=1" in running.notices)
                yield running
            finally:
                process.kill()
                systemd.sendto(b"", path)
                listener.join()
