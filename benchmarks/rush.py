"""A deadline rush: 1,000 logs wait in Dovecot, and one `logrobot tick` stores, checks and answers them all.

Run it from the project's root: python -m benchmarks.rush
The baseline is a bare script, with the same mail libraries, that fetches each mail and sends a fixed reply.
"""

import shutil
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks.timing import LOGROBOT, Cost, best_of, print_costs, side_by_side
from tests.support.club import SATURDAY, Club, kinds, simulated, to_entrants
from tests.support.servers import dovecot_server, scripted_smtp

MAILS = 1000
QSOS = 100
ROUNDS = 5

BARE_SCRIPT = """
import asyncio, sys
from email import message_from_bytes, policy
from email.message import EmailMessage
from aiosmtplib import SMTP
from imapclient import IMAPClient

async def main(imap_port, smtp_port, user, password):
    with IMAPClient("127.0.0.1", int(imap_port), ssl=False) as imap:
        imap.login(user, password)
        imap.select_folder("INBOX", readonly=True)
        async with SMTP(hostname="127.0.0.1", port=int(smtp_port), start_tls=False) as smtp:
            for uid in imap.search():
                mail = message_from_bytes(imap.fetch([uid], ["BODY.PEEK[]"])[uid][b"BODY[]"], policy=policy.default)
                reply = EmailMessage()
                reply["From"], reply["To"] = "robot@example.org", mail["From"]
                reply["Subject"], reply["In-Reply-To"] = "Re: " + mail["Subject"], mail["Message-ID"]
                reply.set_content("Your log has arrived.")
                await smtp.send_message(reply)

asyncio.run(main(*sys.argv[1:]))
"""


def fill_mailbox(club: Club) -> int:
    """Returns the number of QSO lines."""
    # A share of all logs must confirm each call, which a field of this size would need thousands of QSOs for.
    simulation = simulated(contest=lenient_rules(club.folder), stations=MAILS, qsos=QSOS, error_rate=0.02)
    club.configure(roster=simulation.roster_csv, hourly_limit=10 * MAILS)
    club.tick(SATURDAY)  # Creates the database, and does the night's work.
    shutil.copytree(club.data, club.folder / "before")
    club.send_all(simulation)
    return sum(log.data.count(b"\nQSO:") for log in simulation.logs)


def lenient_rules(folder: Path) -> Path:
    path = folder / "lenient.toml"
    path.write_text('extends = "yu-kt-maraton"\nid = "lenient"\n[thresholds]\nmin_share = 0\n')
    return path


def one_round(club: Club) -> list[Cost]:
    shutil.rmtree(club.data)
    shutil.copytree(club.folder / "before", club.data)
    imap = club.imap
    bare = [sys.executable, "-c", BARE_SCRIPT, str(imap.port), str(club.smtp.port), imap.user, imap.password]
    costs = side_by_side([bare, [LOGROBOT, "--config", club.config, "tick", "--now", SATURDAY]], rounds=1)
    if (replies := kinds(to_entrants(club.new_mail()))) != {None: MAILS, "accepted": MAILS}:
        sys.exit(f"Not every mail had its reply: {replies}")
    return costs


def main() -> None:
    with TemporaryDirectory() as folder, dovecot_server() as imap, scripted_smtp() as smtp:
        club = Club(Path(folder), imap, smtp)
        lines = fill_mailbox(club)
        rounds = [one_round(club) for _ in range(ROUNDS)]
        bare, robot = best_of(rounds)
        title = f"A rush of {MAILS:,} logs with {lines:,} QSO lines, from Dovecot to {MAILS:,} replies"
        print_costs(title, {"bare script, fixed reply": bare, "logrobot tick": robot})


if __name__ == "__main__":
    main()
