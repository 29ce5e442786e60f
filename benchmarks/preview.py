"""What the console's preview of a decision and its page of a QSO cost, on 1,000 logs whose results are unofficial.

Run it from the project's root: python -m benchmarks.preview
The logs are those of the rush. The web runs in this process, and each time is that of one request on loopback.
"""

import time
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks.rush import MAILS, QSOS, lenient_rules
from robot.text.tables import text_table
from tests.support.club import DAY, IN_WINDOW, SATURDAY, Club, simulated
from tests.support.servers import dovecot_server, scripted_smtp
from tests.support.web import Web, log_in, serving

ROUNDS = 7
LINE = 20
PAGES = {
    "the preview of a voided QSO": (f"/committee/decide/void?target=1&value={LINE}", "Who would move"),
    "a QSO from both sides": (f"/committee/logs/1/lines/{LINE}", "UTC"),
}


def seconds_for(web: Web, path: str, words: str) -> tuple[float, float]:
    began, began_cpu = time.perf_counter(), time.process_time()
    answer = web.get(path)
    seconds = time.perf_counter() - began, time.process_time() - began_cpu
    if words not in answer.text:
        raise SystemExit(f"{path} answered: {answer.text}")
    return seconds


def publish(club: Club) -> int:
    """Imports the logs and makes their results unofficial. Returns the number of QSO lines."""
    logs, folder = simulated(lenient_rules(club.folder), stations=MAILS, qsos=QSOS, error_rate=0.02).logs, club.folder
    (folder / "logs").mkdir()
    for log in logs:
        (folder / "logs" / log.file_name).write_bytes(log.data)
    club.run("import", *sorted(folder.glob("logs/*")), "--date", DAY, "--now", SATURDAY)
    for _ in range(3):
        club.run("advance", "--now", IN_WINDOW)
    return sum(log.data.count(b"\nQSO:") for log in logs)


def main() -> None:
    with TemporaryDirectory() as folder, dovecot_server() as imap, scripted_smtp() as smtp:
        club = Club(Path(folder), imap, smtp)
        with serving(club, contests=[lenient_rules(club.folder).name]) as web:
            lines = publish(club)
            web.set_time(IN_WINDOW)
            log_in(web, club, IN_WINDOW)
            costs = {name: [seconds_for(web, *page) for _ in range(ROUNDS)] for name, page in PAGES.items()}
    rows = [(name, *map(min, zip(*each, strict=True))) for name, each in costs.items()]
    print(f"\n{MAILS:,} logs with {lines:,} QSO lines, the best of {ROUNDS}")
    print(text_table(("", "seconds", "CPU seconds"), rows))


if __name__ == "__main__":
    main()
