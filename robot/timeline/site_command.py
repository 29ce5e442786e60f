"""Runs the club's command that uploads the site."""

import os
import signal
import subprocess
from tempfile import TemporaryFile

from robot.club.config import Config
from robot.system.errors import WorkFault

_COMMAND_SECONDS = 300
_QUOTED_BYTES = 300


def run_site_command(config: Config) -> None:
    """Runs the command in the configuration's folder, and raises `WorkFault` if it fails or hangs."""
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
            raise WorkFault("fault.site_timeout", seconds=_COMMAND_SECONDS) from None
        if status:
            output.seek(max(0, output.tell() - _QUOTED_BYTES))
            said = " ".join(output.read().decode(errors="replace").split())
            raise WorkFault("fault.site_failed", status=status, output=said)
