"""Runs `init` on a real pseudo-terminal."""

import os
import pty
import select
import subprocess
import sys
import time

_PATIENCE_SECONDS = 30
CTRL_D = b"\x04"


def converse(config, flags, script, status=0):
    """Waits for each question of the script, types its answer, and returns all that the screen showed."""
    ours, theirs = pty.openpty()
    command = [sys.executable, "-m", "robot", "--config", config, "init", *flags]
    process = subprocess.Popen(command, stdin=theirs, stdout=theirs, stderr=theirs, start_new_session=True)
    os.close(theirs)
    screen = b""
    try:
        for question, answer in script:
            start = len(screen)
            while not (question.encode() in screen[start:] and screen.endswith(b": ")):
                piece = _read(ours)
                assert piece, f"{question!r} was not asked:\n{screen.decode(errors='replace')}"
                screen += piece
            time.sleep(0.05)  # A hidden prompt discards what is typed before it is ready.
            os.write(ours, answer if isinstance(answer, bytes) else f"{answer}\n".encode())
        while piece := _read(ours):
            screen += piece
        assert process.wait(5) == status, screen
    finally:
        process.kill()
        process.wait()
        os.close(ours)
    return screen.decode(errors="replace")


def _read(terminal):
    """Returns b"" once the program has ended, or stays silent."""
    try:
        return os.read(terminal, 4096) if select.select([terminal], [], [], _PATIENCE_SECONDS)[0] else b""
    except OSError:
        return b""
