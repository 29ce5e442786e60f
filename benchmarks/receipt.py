"""How long an entrant waits, from a mail's arrival to its receipt, under `run` with the default `poll_seconds`.

Run it from the project's root: python -m benchmarks.receipt
Two services run side by side on Dovecot, one with IDLE and one with the poll alone, and get the same logs at the same
moments. It takes a little over a minute. Memory is read from /proc.
"""

import re
import statistics
import time
from contextlib import ExitStack, suppress
from datetime import UTC, datetime, timedelta
from pathlib import Path
from tempfile import TemporaryDirectory

from robot.text.tables import text_table
from tests.faults.counting import many_calls
from tests.faults.processes import service
from tests.support.club import Club, address, cabrillo
from tests.support.servers import dovecot_daemon, scripted_smtp

MAILS = 12
SECONDS_BETWEEN = 4.7
"""So that the mails spread over one interval of the poll."""
LONGEST_WAIT = 130
VARIANTS = {"IDLE": "idle = true", "the poll alone": "idle = false"}


def proportional_megabytes(pid: int) -> float:
    """Returns the memory of a process and its descendants, with each shared page counted once."""
    total = 0.0
    with suppress(OSError):
        total += int(re.findall(r"^Pss:\s+(\d+)", Path(f"/proc/{pid}/smaps_rollup").read_text(), re.M)[0]) / 1024
        for children in Path(f"/proc/{pid}/task").glob("*/children"):
            total += sum(proportional_megabytes(int(child)) for child in children.read_text().split())
    return total


def main() -> None:
    day = (datetime.now(UTC) - timedelta(days=1)).date()
    arrived: dict[tuple[str, str], float] = {}
    answered: dict[tuple[str, str], float] = {}
    with ExitStack() as stack:
        dovecot, clubs, pids = stack.enter_context(dovecot_daemon()), {}, {}
        for name, key in VARIANTS.items():
            folder = Path(stack.enter_context(TemporaryDirectory()))
            club = Club(folder, stack.enter_context(dovecot.account()), stack.enter_context(scripted_smtp()))
            club.configure(imap=key, end=f"dates = [{day}]")
            club.smtp.on_mail = lambda to, raw, name=name: answered.setdefault((name, to), time.monotonic())
            clubs[name], pids[name] = club, stack.enter_context(service(club)).process.pid
        for call in many_calls(MAILS):
            time.sleep(SECONDS_BETWEEN)
            for name, club in clubs.items():
                arrived[name, address(call)] = time.monotonic()
                club.send_log(call, datetime.now(UTC), cabrillo(call, day=day))
        give_up = time.monotonic() + LONGEST_WAIT
        while not arrived.keys() <= answered.keys():
            if time.monotonic() > give_up:
                raise SystemExit(f"No receipt for {sorted(arrived.keys() - answered.keys())}")
            time.sleep(0.1)
        rows = []
        for name, pid in pids.items():
            waits = [answered[key] - moment for key, moment in arrived.items() if key[0] == name]
            rows.append((name, min(waits), statistics.median(waits), max(waits), round(proportional_megabytes(pid))))
    print(f"\nSeconds from arrival to receipt, {MAILS} logs")
    print(text_table(("", "least", "median", "most", "MiB, all processes"), rows))


if __name__ == "__main__":
    main()
