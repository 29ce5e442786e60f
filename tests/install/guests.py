"""Clean Debian guests under systemd-nspawn. They have no network but a loopback, which they share with the test."""

import ctypes
import fcntl
import os
import re
import select
import shutil
import signal
import socket
import struct
import subprocess
import sys
import time
import zlib
from contextlib import contextmanager, suppress
from pathlib import Path

CACHE = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache") / "logrobot-install-test"
SUITE, PYTHON = "bookworm", "3.11"
USER = "manager"
PATIENCE_SECONDS = 400
_ANY_DEBIAN = ("systemd", "systemd-sysv", "systemd-timesyncd", "dbus", "sudo")
_CLONE_NEWNET, _SIOCSIFFLAGS, _IFF_UP = 0x40000000, 0x8914, 1


class NoGuest(Exception):
    """This machine cannot make or boot a guest, which says nothing of logrobot."""


def require_tools():
    if sys.platform != "linux" or os.geteuid():
        raise NoGuest("it takes root, on Linux")
    if missing := [name for name in ("debootstrap", "systemd-nspawn", "nsenter") if not shutil.which(name)]:
        raise NoGuest(f"it lacks {', '.join(missing)} (apt-get install debootstrap systemd-container)")


def _prepare(*command):
    try:
        return subprocess.run(command, capture_output=True, text=True, check=True, timeout=900).stdout
    except (OSError, subprocess.SubprocessError) as fault:
        said = f"{getattr(fault, 'stdout', '') or ''}{getattr(fault, 'stderr', '') or ''}"
        raise NoGuest(f"{Path(command[0]).name} failed: {said[-500:] or fault}") from None


def base_image(packages):
    """Returns a Debian with these packages, from this machine's own mirror. It is made once."""
    include = ",".join((*_ANY_DEBIAN, *packages))
    image, draft = CACHE / f"{SUITE}-{zlib.crc32(include.encode()):08x}", CACHE / "draft"
    if not image.exists():
        mirrors = _prepare("apt-get", "indextargets", "--format", "$(REPO_URI)", "Label: Debian").split()
        shutil.rmtree(draft, ignore_errors=True)
        CACHE.mkdir(parents=True, exist_ok=True)
        # What debootstrap mounts must end with it, even if it is killed.
        debootstrap = ("unshare", "--mount", "debootstrap", "--variant=minbase", f"--include={include}")
        _prepare(*debootstrap, SUITE, draft, *mirrors[:1])
        draft.rename(image)
    return image


def download_wheels(requirements):
    """Returns a folder with all that the guests' pip will ask for, from this machine's own index."""
    options = ("--quiet", "--dest", CACHE / "wheels", "--only-binary=:all:", "--python-version", PYTHON)
    _prepare(sys.executable, "-m", "pip", "download", *options, *requirements)
    return CACHE / "wheels"


def leave_the_network():
    """Gives this process, and all that it starts from now on, a loopback of its own and nothing else."""
    if ctypes.CDLL(None, use_errno=True).unshare(_CLONE_NEWNET):
        raise NoGuest(f"it refuses a network namespace: {os.strerror(ctypes.get_errno())}")
    with socket.socket() as any_socket:
        fcntl.ioctl(any_socket, _SIOCSIFFLAGS, struct.pack("16sH22x", b"lo", _IFF_UP))


def wait_for(what, condition, seconds=PATIENCE_SECONDS):
    deadline = time.monotonic() + seconds
    while not (found := condition()):
        assert time.monotonic() < deadline, f"Waited {seconds} s in vain for {what}"
        time.sleep(0.5)
    return found


class Guest:
    """A computer with one ordinary user, who may use sudo and keeps the home folder private."""

    def __init__(self, root, wheels):
        self.root, self._wheels, self._nspawn, self._init = root, wheels, None, None

    def write(self, path, content):
        (file := self.root / path.lstrip("/")).parent.mkdir(parents=True, exist_ok=True)
        file.write_bytes(content.encode() if isinstance(content, str) else content)

    def boot(self):
        log = self.root.with_suffix(".log")
        options = ("--boot", "--register=no", "--keep-unit", "--console=pipe", "--link-journal=no")
        command = ["systemd-nspawn", *options, f"--bind-ro={self._wheels}:/wheels", "--directory", self.root]
        with log.open("wb") as output:
            self._nspawn = subprocess.Popen(command, stdin=subprocess.DEVNULL, stdout=output, stderr=output)
        try:
            wait_for("the boot", lambda: self._nspawn.poll() is not None or self._answers(), 120)
            assert self._nspawn.poll() is None
        except AssertionError:
            raise NoGuest(f"systemd-nspawn did not boot: {log.read_text(errors='replace')[-500:]}") from None

    def _answers(self):
        children = subprocess.run(["ps", "-o", "pid=,comm=", "--ppid", str(self._nspawn.pid)], capture_output=True)
        self._init = next((int(pid) for pid in re.findall(rb"(\d+) systemd$", children.stdout, re.M)), None)
        return self._init and not subprocess.run(self._inside("root", "true"), capture_output=True).returncode

    def power_off(self):
        if self._nspawn and self._nspawn.poll() is None:
            self._nspawn.terminate()  # It passes this on as an orderly shutdown.
            try:
                self._nspawn.wait(60)
            except subprocess.TimeoutExpired:
                with suppress(ProcessLookupError):
                    os.kill(self._init or self._nspawn.pid, signal.SIGKILL)
                self._nspawn.wait()

    def _inside(self, user, *command):
        run = ("systemd-run", "--quiet", "--wait", "--pipe", "--collect", f"--uid={user}", "-pWorkingDirectory=~")
        return ["nsenter", "--all", f"--target={self._init}", *run, "-ELANG=C.UTF-8", *command]

    def run(self, script, answers=(), *, status=0, user=USER):
        """Runs shell lines on a terminal, and returns what they print. Each answer is typed when its question shows."""
        self.write("/usr/local/lib/typed.sh", script)
        command = self._inside(user, "script", "-qec", "sh -e /usr/local/lib/typed.sh", "/dev/null")
        shown, seen, waiting, deadline = b"", 0, list(answers), time.monotonic() + PATIENCE_SECONDS
        pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "stderr": subprocess.STDOUT}
        with subprocess.Popen(command, bufsize=0, **pipes) as shell:
            try:
                while select.select([shell.stdout], [], [], max(0, deadline - time.monotonic()))[0]:
                    if not (more := shell.stdout.read(65536)):
                        shell.wait(30)
                        break
                    shown += more
                    if waiting and re.search(rf"(?i){waiting[0][0]}[^\n]*: ?$".encode(), shown[seen:]):
                        time.sleep(0.3)  # A question for a password shows before the terminal is ready for it.
                        shell.stdin.write(f"{waiting.pop(0)[1]}\n".encode())
                        seen = len(shown)
            finally:
                shell.kill()
        text = re.sub(r"\x1b\[[\d;?]*\w|\r", "", shown.decode(errors="replace"))
        assert not waiting, f"Never asked: {waiting[0][0]}\n{script}\n{text}"
        assert status in (None, shell.returncode), f"Exit status {shell.returncode}:\n{script}\n{text}"
        assert "Traceback" not in text, text
        return text


@contextmanager
def new_guest(image, wheels, root):
    _prepare("cp", "-a", image, root)
    guest = Guest(root, wheels)
    guest.write("/etc/pip.conf", "[global]\nno-index = true\nfind-links = /wheels\n")
    guest.write("/etc/hosts", f"127.0.0.1 localhost {root.name}\n")
    guest.write("/etc/hostname", root.name)
    guest.write(f"/etc/sudoers.d/{USER}", f"{USER} ALL=(ALL) NOPASSWD: ALL\n")
    guest.write("/etc/environment", "SYSTEMD_PAGER=\n")
    try:
        guest.boot()
        guest.run(f"useradd --create-home {USER}; chmod 700 /home/{USER}", user="root")
        try:
            yield guest
        except AssertionError:
            print(guest.run("journalctl --no-pager -n 40 -u 'logrobot@*'", user="root", status=None))
            raise
    finally:
        guest.power_off()
