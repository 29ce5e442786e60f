"""What an idle robot costs after ten years: a tick, `status`, the night's work, and the service's memory.

Run it from the project's root: python -m benchmarks.idle
The robot itself runs 120 small editions from Dovecot, which takes a few minutes. Each mail, log and reply is then
copied until there are 20,000, in the mailbox and in the database. Memory is read from /proc.
"""

import re
import signal
import sqlite3
import sys
import time
from contextlib import closing
from datetime import datetime, timedelta
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks.timing import LOGROBOT, measure, print_costs, side_by_side
from robot.system.progress import progress
from robot.text.tables import text_table
from scoring.rules.calendar import edition_dates
from scoring.rules.edition import Edition
from scoring.rules.loader import load_rules
from tests.faults.counting import query
from tests.faults.processes import service
from tests.support.club import MARATON, Club, at, simulated
from tests.support.servers import dovecot_daemon, scripted_smtp

YEARS = range(2011, 2021)
STATIONS = 12
COPIES = 13
AFTERWARDS = at("2021-02-01T12:00+01:00")
SETTINGS = "poll_seconds = 1"
SERVICE_TICKS = (10, 40, 80, 120)

# For each table, the columns in which a copy differs.
COPIED = {
    "blobs": {"sha256": "sha256 || :copy"},
    "mails": {"id": "NULL", "blob": "blob || :copy", "fingerprint": "fingerprint || :copy"},
    "submissions": {"id": "NULL", "blob": "blob || :copy", "status": "'superseded'"},
    "outbox": {"id": "NULL", "message_id": "message_id || :copy"},
}


def live_ten_years(club: Club) -> None:
    rules = load_rules(MARATON)
    with progress([day for year in YEARS for day in edition_dates(rules, year)], "Editions") as days:
        for day in days:
            edition, simulation = Edition(rules, day), simulated(day=day, stations=STATIONS, error_rate=0.02)
            club.configure(roster=simulation.roster_csv, top=SETTINGS, end="[backup]\nkeep = 0")
            club.send_all(simulation, edition.end)
            club.tick(edition.deadline + timedelta(days=3))
    club.configure(roster=simulation.roster_csv, top=SETTINGS)


def multiply(club: Club) -> None:
    with closing(sqlite3.connect(club.data / "logrobot.sqlite")) as database, database:
        for table, changes in COPIED.items():
            (count,) = database.execute(f"SELECT count(*) FROM {table}").fetchone()
            columns = [
                changes.get(name, f'"{name}"') for _, name, *_ in database.execute(f"PRAGMA table_info({table})")
            ]
            insert = f"INSERT INTO {table} SELECT {', '.join(columns)} FROM {table} ORDER BY rowid LIMIT {count}"
            database.executemany(insert, [{"copy": f"-{number}"} for number in range(COPIES)])
    count = club.imap.client.select_folder("INBOX")[b"EXISTS"]
    for _ in range(COPIES):
        club.imap.client.copy(f"1:{count}", "INBOX")


def command(club: Club, name: str, now: datetime = AFTERWARDS) -> list[str | Path]:
    return [LOGROBOT, "--config", club.config, name, "--now", now.isoformat()]


def history(club: Club) -> str:
    editions, mails, sent = (
        query(club, f"SELECT count(*) FROM {name}")[0][0] for name in ("editions", "mails", "outbox")
    )
    megabytes = (club.data / "logrobot.sqlite").stat().st_size >> 20
    return f"{editions} editions, {mails:,} mails in, {sent:,} out, {megabytes} MiB"


def time_commands(empty: Club, old: Club) -> None:
    clubs = {"empty database": empty, "ten years": old}
    for name, title in (("tick", f"An idle tick ({history(old)})"), ("status", "status")):
        costs = side_by_side([command(club, name) for club in clubs.values()], rounds=9)
        print_costs(title, dict(zip(clubs, costs, strict=True)))
    # After a silent week, so that the digest is sent.
    night = {name: measure(command(club, "tick", AFTERWARDS + timedelta(days=8))) for name, club in clubs.items()}
    print_costs("The tick with the night's digest and backup", night)


def watch_service(club: Club) -> None:
    rows = []
    with service(club) as robot:
        for before, ticks in zip((0, *SERVICE_TICKS), SERVICE_TICKS, strict=False):
            time.sleep(ticks - before)
            status = Path(f"/proc/{robot.process.pid}/status").read_text()
            kilobytes = int(re.findall(r"VmRSS:\s+(\d+)", status)[0])
            rows.append((ticks, kilobytes / 1024))
        if robot.stop(signal.SIGTERM) or "ERROR" in robot.log:
            sys.exit(robot.log)
    print(f"\nThe idle service on ten years, one tick a second\n{text_table(('seconds', 'MiB'), rows)}")


def main() -> None:
    with (
        TemporaryDirectory() as one,
        TemporaryDirectory() as other,
        dovecot_daemon() as dovecot,
        dovecot.account() as empty_mailbox,
        dovecot.account() as full_mailbox,
        scripted_smtp() as smtp,
    ):
        empty, old = Club(Path(one), empty_mailbox, smtp), Club(Path(other), full_mailbox, smtp)
        live_ten_years(old)
        multiply(old)
        for club in (empty, old):
            club.tick(AFTERWARDS)
        time_commands(empty, old)
        watch_service(old)


if __name__ == "__main__":
    main()
