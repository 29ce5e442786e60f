"""What systemd says of a unit, and what it is told to do."""

import shlex
import subprocess
from pathlib import Path

from msgspec import Struct

from robot.system.errors import Fault
from scoring.common.messages import Message, message

CLOCK_UNIT = "systemd-time-wait-sync.service"
_SECONDS = 20


class Unit(Struct, frozen=True):
    """A unit as systemd has loaded it, with all that `systemctl edit` has added."""

    name: str
    properties: dict[str, str]

    @property
    def is_enabled(self) -> bool:
        return self.properties.get("UnitFileState") == "enabled"

    @property
    def writable(self) -> list[Path]:
        return [Path(each.lstrip("-+")) for each in shlex.split(self.properties.get("ReadWritePaths", ""))]

    def may_set(self, variable: str) -> bool:
        """Tells whether the unit sets a variable. What is in an EnvironmentFile= only root can know."""
        settings = shlex.split(self.properties.get("Environment", ""))
        return "EnvironmentFiles" in self.properties or any(each.startswith(f"{variable}=") for each in settings)

    def why_not_running(self) -> Message | None:
        state, step = self.properties.get("ActiveState"), self.properties.get("SubState")
        if state in ("active", "reloading"):
            return None
        if state == "failed" or step in ("auto-restart", "auto-restart-queued"):
            return message("install.service_fails", unit=self.name)
        is_coming = state == "activating" or (state == "inactive" and self.properties.get("Job"))
        return message("install.service_starting" if is_coming else "install.service_stopped", unit=self.name)


def loaded_unit(name: str) -> Unit | None:
    """Returns None where there is no such unit, or no systemd to ask."""
    try:
        answer = subprocess.run(["systemctl", "show", name], capture_output=True, timeout=_SECONDS, check=False)
    except (OSError, subprocess.TimeoutExpired):
        return None
    properties = dict(line.partition("=")[::2] for line in answer.stdout.decode(errors="replace").splitlines())
    return None if properties.get("LoadState", "not-found") == "not-found" else Unit(name, properties)


def run_as_root(*command: str) -> None:
    """Runs one of the system's commands, such as systemctl. Raises `Fault` with what it said if it fails."""
    done = subprocess.run(command, capture_output=True, text=True, errors="replace", check=False)
    if done.returncode:
        raise Fault("install.command_failed", command=shlex.join(command), answer=done.stderr.strip())
