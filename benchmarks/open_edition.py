"""What `status` and the digest cost on an open edition of 1,000 logs, after a change and with none.

Run it from the project's root: python -m benchmarks.open_edition
The logs are those of the rush. Removing the data folder's cache stands for a change.
"""

import shutil
import sys
from collections.abc import Sequence
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks.rush import MAILS, fill_mailbox
from benchmarks.timing import LOGROBOT, Cost, best_of, measure, print_costs
from tests.support.club import SATURDAY, SUNDAY, Club, kinds
from tests.support.servers import dovecot_server, scripted_smtp

ROUNDS = 5
NAMES = ("status, no change", "status, after a change", "digest's tick, no change", "digest's tick, after a change")


def cost_of(club: Club, command: Sequence[str], *, is_changed: bool) -> Cost:
    shutil.rmtree(club.data)
    shutil.copytree(club.folder / "open", club.data)
    if is_changed:
        shutil.rmtree(club.data / "cache")
    return measure([LOGROBOT, "--config", club.config, *command])


def one_round(club: Club) -> list[Cost]:
    commands = (("status", "--now", SATURDAY), ("tick", "--now", SUNDAY))
    costs = [cost_of(club, command, is_changed=is_changed) for command in commands for is_changed in (False, True)]
    if (sent := kinds(club.new_mail())) != {"digest": 2}:
        sys.exit(f"Each tick should have sent one digest: {sent}")
    return costs


def main() -> None:
    with TemporaryDirectory() as folder, dovecot_server() as imap, scripted_smtp() as smtp:
        club = Club(Path(folder), imap, smtp)
        lines = fill_mailbox(club)
        club.config.write_text(club.config.read_text() + "[backup]\nkeep = 0\n")
        club.tick(SATURDAY)
        club.run("status", "--now", SATURDAY)
        shutil.copytree(club.data, club.folder / "open")
        costs = best_of([one_round(club) for _ in range(ROUNDS)])
        title = f"An open edition of {MAILS:,} logs with {lines:,} QSO lines"
        print_costs(title, dict(zip(NAMES, costs, strict=True)))


if __name__ == "__main__":
    main()
