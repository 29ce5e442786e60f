"""`make install-test`: follows docs/install.md on clean Debian guests, as a manager would.

It runs the blocks of the guide that are marked `<!-- install-test: NAME -->`, and types the answers on a terminal.
The mail servers are those of the other tests.
"""

import io
import re
import shutil
import signal
import subprocess
import sys
import tarfile
import time
import tomllib
from contextlib import ExitStack, contextmanager
from datetime import UTC, datetime, timedelta
from pathlib import Path
from tempfile import TemporaryDirectory

from tests.install.guests import (
    CACHE,
    USER,
    NoGuest,
    base_image,
    download_wheels,
    leave_the_network,
    new_guest,
    require_tools,
    wait_for,
)
from tests.support import servers
from tests.support.club import MANAGER, ROBOT, Sent, address, cabrillo
from tests.support.mails import mail

TOP = Path(__file__).parents[2]
RELEASE_1_1 = "112df11"
MOST_MINUTES = 40
BEGAN = time.monotonic()
YESTERDAY = datetime.now(UTC).date() - timedelta(days=1)
CONFIG = "/etc/logrobot/club/config.toml"
IN_CLONE = "cd logrobot\n"
YES = [("Go on", "yes")]
CLUBS_FILES = {
    "roster.csv": "call,club,class,club_station,member\nYU1AA,YU1EFG,1,no,yes\n",
    "klub.toml": f'extends = "yu-kt-maraton"\nid = "klub"\n[calendar]\ndates = [{YESTERDAY}]\n',
}
# A container skips the wait for the clock. This one waits as where no time server answers, and sets no clock.
NO_TIME_SERVER = "[Unit]\nConditionVirtualization=\n[Service]\nExecStart=\nExecStart=/bin/sleep infinity\n"


def shown(fact):
    print(f"{time.monotonic() - BEGAN:5.0f} s  {fact}", flush=True)


def git(*arguments):
    return subprocess.run(["git", "-C", TOP, *arguments], capture_output=True, check=True).stdout


def guide(name):
    text = (TOP / "docs/install.md").read_text("utf-8")
    block = re.search(rf"<!-- install-test: {name} -->\s*```sh\n(.*?)```", text, re.S)
    assert block, f"docs/install.md has no block marked {name}"
    return block[1]


def old_guide(*beginnings):
    blocks = re.findall(r"```sh\n(.*?)```", git("show", f"{RELEASE_1_1}:docs/install.md").decode(), re.S)
    return "".join(next(block for block in blocks if block.startswith(each)) for each in beginnings)


def clone(guest, commit=None):
    """Puts a commit, or else the files as they are now, into the user's home folder, with the club's own."""
    folder = guest.root / "home" / USER / "logrobot"
    shutil.rmtree(folder, ignore_errors=True)
    if commit:
        with tarfile.open(fileobj=io.BytesIO(git("archive", commit))) as archive:
            archive.extractall(folder)
    else:
        for name in git("ls-files", "-z", "--cached", "--others", "--exclude-standard").decode().split("\0"):
            if (TOP / name).is_file():
                guest.write(f"/home/{USER}/logrobot/{name}", (TOP / name).read_bytes())
    for name, text in CLUBS_FILES.items():
        (folder / name).write_text(text)
    guest.run(f"chown -R {USER}: /home/{USER}", user="root")


class Post:
    """The robot's mailbox, and all that the robot has sent."""

    def __init__(self, imap, smtp):
        self.imap, self.smtp, self.calls = imap, smtp, []
        smtp.user = imap.user
        smtp.on_mail = lambda to, raw: to == ROBOT and imap.deliver(raw, None)

    def answers(self, contest, roster):
        """What is typed at the questions of `init`, after the language."""
        return [
            ("mail address", ROBOT),
            ("provider", "hosting"),
            ("IMAP", f"127.0.0.1:{self.imap.port}"),
            ("SMTP", f"127.0.0.1:{self.smtp.port}"),
            ("own address", MANAGER),
            ("Your contests", contest),
            ("roster", roster),
            *((question, "") for question in ("come since", "group", "committee", "signs", "web pages")),
            ("password", self.imap.password),
        ]

    def sent_to(self, recipient):
        sent = map(Sent, self.smtp.recipients, self.smtp.messages)
        return [each for each in sent if each.to == recipient]

    def send_log(self, call):
        self.calls.append(call)
        files = {f"{call}.log": cabrillo(call, day=YESTERDAY)}
        self.imap.deliver(mail(f"{call} SO", files=files, sender=address(call)), None)

    def expect_receipts(self):
        """Each log that was ever sent has one receipt, and no more."""
        wait_for("a receipt", lambda: all(self.sent_to(address(call)) for call in self.calls))
        for call in self.calls:
            assert [each.kind for each in self.sent_to(address(call))] == ["accepted"], self.sent_to(address(call))

    def try_a_log(self, call):
        self.send_log(call)
        self.expect_receipts()


@contextmanager
def new_post():
    """Starts mail servers at which the robot's address is its login name, as `init` takes it to be."""
    with servers.dovecot_daemon() as dovecot, servers.scripted_smtp() as smtp:
        (login := dovecot.root / "users" / ROBOT.partition("@")[0]).write_text(f"{ROBOT}:{{PLAIN}}{servers.PASSWORD}\n")
        login.chmod(0o644)
        yield Post(servers.DovecotAccount(dovecot, ROBOT, servers.PASSWORD), smtp)


def expect(text, *phrases):
    for phrase in phrases:
        assert phrase in text, f"Not said: {phrase}\n{text}"


def is_well(guest):
    wait_for("a robot that is well", lambda: "The robot is well" in guest.run("logrobot status", status=None), 120)


def a_new_robot(guest, post):
    clone(guest)
    typed = [("Language", "en"), ("backup", ""), *YES, *post.answers("klub.toml", "roster.csv")]
    said = guest.run(IN_CLONE + guide("install"), typed)
    expect(said, "Make the user logrobot", "The robot is running")
    post.try_a_log("YU1AA")
    is_well(guest)
    shown("A clean Debian has a running robot by the guide, and a log has its receipt.")

    guest.run("sudo systemctl kill --signal=KILL logrobot@club")
    expect(guest.run("logrobot status", status=1), "has ended or cannot start")
    post.try_a_log("YU1BB")
    shown("Killed, it is told of by `status`, comes back by itself, and answers.")

    guest.run("sudo systemctl stop logrobot@club")
    expect(guest.run("logrobot status", status=1), "is stopped")
    folders = r's|^\[site\]|&\nfolder = "/var/www/results"|; s|^\[backup\]|&\nfolder = "/mnt/disk/backups"|'
    guest.run(f"sudo sed -i '{folders}' {CONFIG}; sudo install -d -o logrobot /mnt/disk/backups")
    expect(guest.run("logrobot doctor", status=1), "cannot write in /mnt/disk/backups", "cannot write in /var/www")
    guest.run("sudo chown root: /var/lib/logrobot/club/logrobot.sqlite")
    expect(guest.run("sudo logrobot install", YES), "Give all in /var/lib/logrobot/club back", "The robot is running")
    assert "logrobot install" not in guest.run("logrobot doctor")
    post.try_a_log("YU1CC")
    wait_for("the site", lambda: "<html" in guest.run("cat /var/www/results/index.html", status=None), 120)
    shown("Run again, `install` mends the database's owner and opens two new folders, and `doctor` is content.")

    guest.write("/etc/systemd/system/systemd-time-wait-sync.service.d/test.conf", NO_TIME_SERVER)
    guest.power_off()
    shutil.rmtree(guest.root / "mnt/disk")
    post.send_log("YU1DD")
    guest.boot()
    post.expect_receipts()
    expect(guest.run("systemctl show --property=Result systemd-time-wait-sync"), "Result=timeout")
    expect(guest.run("logrobot doctor", status=1), "/mnt/disk/backups is not there")
    shown("After a boot with no time server and no backup disk, it answers the log that came meanwhile.")


def an_upgrade(guest, post):
    """Returns the backup with which the robot then leaves this computer."""
    clone(guest, RELEASE_1_1)
    steps = old_guide("sudo /usr/bin/python3", "sudo useradd", "sudo install -d")
    guest.run(f"{IN_CLONE}{steps}sudo install -o logrobot klub.toml /etc/logrobot/club/")
    typed = post.answers("/etc/logrobot/club/klub.toml", "/etc/logrobot/club/roster/roster.csv")
    guest.run(old_guide("logrobot init\n"), [("Language", "en"), *typed])
    guest.write("/etc/systemd/system/logrobot@club.service.d/override.conf", "[Service]\nEnvironment=OWN=1\n")
    guest.run(old_guide("logrobot init --systemd"), status=None)  # Its `status` may come before the first tick.
    post.try_a_log("YU2AA")
    shown("Release 1.1.0 runs by its own guide.")

    configuration = guest.run(f"sudo cat {CONFIG}")
    clone(guest)
    expect(guest.run(IN_CLONE + guide("upgrade"), YES), "The robot is running")
    assert guest.run(f"sudo cat {CONFIG}") == configuration
    expect(guest.run("systemctl show --property=Environment logrobot@club"), "OWN=1")
    expect(guest.run("sudo ls /var/lib/logrobot/club/backups"), "before-upgrade-from-")
    post.try_a_log("YU2BB")
    is_well(guest)
    assert "Make" not in guest.run("sudo logrobot install --preview")
    shown("It is upgraded by the guide, keeps what it had, and answers.")

    guest.run(guide("leave"))
    guest.run("cp /tmp/club.sqlite ~")
    return (guest.root / "home" / USER / "club.sqlite").read_bytes()


def a_move(guest, post, backup):
    post.send_log("YU2CC")
    clone(guest)
    guest.write(f"/home/{USER}/club.sqlite", backup)
    without_last = guide("install").splitlines(keepends=True)[:-1]
    script = f"install -m 600 club.sqlite /tmp\n{IN_CLONE}{''.join(without_last)}{guide('move')}"
    expect(guest.run(script, [("Language", "en"), *YES, ("password", post.imap.password)]), "The robot is running")
    post.expect_receipts()
    is_well(guest)
    expect(guest.run("logrobot logs"), *post.calls)
    shown("A second guest goes on from one backup, has every log, and answers none twice.")


def requirements():
    files = [(TOP / "pyproject.toml").read_text("utf-8")]
    files += [git("show", f"{RELEASE_1_1}:pyproject.toml").decode()] if has_release() else []
    projects = list(map(tomllib.loads, files))
    return {each for it in projects for each in (*it["project"]["dependencies"], *it["build-system"]["requires"])}


def has_release():
    return not subprocess.run(["git", "-C", TOP, "cat-file", "-e", RELEASE_1_1], capture_output=True).returncode


def main():
    require_tools()
    if not servers.dovecot_program():
        raise NoGuest("it lacks Dovecot 2.3 (apt-get install dovecot-imapd)")
    if not (TOP / ".git").exists():
        raise NoGuest("this is no git clone")
    image = base_image(re.search(r"apt-get install (.*)", guide("install"))[1].split())
    wheels = download_wheels(requirements())
    shown(f"The base image and the wheels are in {CACHE}.")
    leave_the_network()
    with ExitStack() as stack:
        folder = Path(stack.enter_context(TemporaryDirectory(dir=CACHE)))
        first, second = stack.enter_context(new_post()), stack.enter_context(new_post())
        with new_guest(image, wheels, folder / "new") as guest:
            a_new_robot(guest, first)
        if not has_release():
            print(f"The upgrade and the move were NOT TRIED: this clone lacks commit {RELEASE_1_1}, release 1.1.0.")
            return
        with new_guest(image, wheels, folder / "old") as guest:
            backup = an_upgrade(guest, second)
        with new_guest(image, wheels, folder / "next") as guest:
            a_move(guest, second, backup)


if __name__ == "__main__":
    # By an exception, so that the guest is switched off.
    signal.signal(signal.SIGALRM, lambda *_: sys.exit(f"The install test took over {MOST_MINUTES} minutes."))
    signal.signal(signal.SIGTERM, lambda *_: sys.exit("The install test was stopped."))
    signal.alarm(MOST_MINUTES * 60)
    try:
        main()
    except NoGuest as reason:
        print(f"The install test was NOT RUN, since this machine cannot boot a guest: {reason}")
