"""Runs the club's command that uploads the site."""

import os
import signal
import subprocess
from tempfile import TemporaryFile

from robot.club.config import Config
from robot.system.errors import Refused

_COMMAND_SECONDS = 300
_QUOTED_BYTES = 300


def run_site_command(config: Config) -> None:
    """Runs the command in the configuration's folder, and raises `Refused` if it fails or hangs."""
    with (
        TemporaryFile() as output,
        subprocess.Popen(
            config.site.command,
            shell=True,
            cwd=config.path.parent,
            env=os.environ | {"LOGROBOT_SITE": str(config.site_dir)},
            stdin=subprocess.DEVNULL,
            stdout=output,
            stderr=output,
            start_new_session=True,
        ) as process,
    ):
        try:
            status = process.wait(_COMMAND_SECONDS)
        except subprocess.TimeoutExpired:
            os.killpg(process.pid, signal.SIGKILL)
            raise Refused(f"The command in [site] did not end within {_COMMAND_SECONDS} s, and was stopped.") from None
        if status:
            output.seek(max(0, output.tell() - _QUOTED_BYTES))
            said = " ".join(output.read().decode(errors="replace").split())
            raise Refused(f"The command in [site] ended with status {status}: {said}")
