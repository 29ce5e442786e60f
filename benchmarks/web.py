"""The upload page under `run`: how soon a check answers, and a rush of uploads while the SMTP server hangs.

Run it from the project's root: python -m benchmarks.web
Each time is from opening the connection on loopback to the page's last byte. Memory is read from /proc.
"""

import statistics
import threading
import time
from collections import Counter
from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from datetime import UTC, datetime, timedelta
from itertools import cycle, islice
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks.receipt import proportional_megabytes
from benchmarks.rush import lenient_rules
from robot.demo.simulation import SimulatedLog
from robot.text.tables import text_table
from tests.faults.processes import service, wait_until
from tests.support.club import Club, address, simulated
from tests.support.proxy import proxy_to
from tests.support.servers import dovecot_server, scripted_smtp
from tests.support.web import Client, free_port

CHECKS = 100
CHECKED_QSOS = 100
UPLOADS = 200
CLIENTS = 20
MAILS = 20
QSOS = 130
"""So many that the middle log has about 100, since some stations work one mode only."""
SECONDS_BETWEEN_SAMPLES = 0.1


def qso_count(log: SimulatedLog) -> int:
    return log.data.count(b"\nQSO:")


def seconds_for(client: Client, path: str, log: SimulatedLog) -> float:
    began = time.perf_counter()
    answer = client.post(path, {"email": address(log.call)}, {log.file_name: log.data})
    seconds = time.perf_counter() - began
    if answer.status != 200:
        raise SystemExit(f"{path} answered {answer.status}: {answer.text}")
    return seconds


def rush(port: int, logs: Sequence[SimulatedLog]) -> list[float]:
    """Each client sends its next log as soon as it has its receipt."""
    places = cycle([f"127.0.1.{number}" for number in range(len(logs))])
    with ThreadPoolExecutor(CLIENTS) as clients:
        return list(
            clients.map(lambda log: seconds_for(Client(port, X_Forwarded_For=next(places)), "/upload", log), logs)
        )


@contextmanager
def memory_samples(pid: int) -> Iterator[list[float]]:
    samples, is_over = [], threading.Event()

    def sample() -> None:
        while not is_over.wait(SECONDS_BETWEEN_SAMPLES):
            samples.append(proportional_megabytes(pid))

    thread = threading.Thread(target=sample, daemon=True)
    thread.start()
    yield samples
    is_over.set()
    thread.join()


def milliseconds(waits: Sequence[float]) -> list[int]:
    figures = (statistics.median(waits), statistics.quantiles(waits, n=20, method="inclusive")[-1], max(waits))
    return [round(1000 * each) for each in figures]


def main() -> None:
    day, port = (datetime.now(UTC) - timedelta(days=1)).date(), free_port()
    with (
        TemporaryDirectory() as folder,
        dovecot_server() as imap,
        scripted_smtp() as smtp,
        proxy_to(smtp.port) as line,
    ):
        club = Club(Path(folder), imap, smtp)
        logs = simulated(lenient_rules(club.folder), day, stations=UPLOADS + MAILS, qsos=QSOS, error_rate=0.02).logs
        long_logs = sorted((log for log in logs if qso_count(log) >= CHECKED_QSOS), key=qso_count)[:CHECKS]
        web = f'dates = [{day}]\n[web]\nlisten = "127.0.0.1:{port}"\nproxy = "127.0.0.1"'
        club.configure(top="poll_seconds = 1", smtp_port=line.port, end=web)
        with service(club) as robot:
            wait_until(lambda: Client(port).get("/healthz").status == 200)
            checks = [seconds_for(Client(port), "/check", log) for log in islice(cycle(long_logs), CHECKS)]
            line.hang_at(b"RCPT")
            for log in logs[UPLOADS:]:
                files, now = {log.file_name: log.data}, datetime.now(UTC)
                club.mail(f"{log.call} {log.category}", files, now, sender=address(log.call))
            with memory_samples(robot.process.pid) as samples:
                uploads = rush(port, logs[:UPLOADS])
            if smtp.messages or b"RCPT" not in line.sent:
                raise SystemExit("The SMTP server did not hang throughout.")
            line.cut_all()
            wait_until(lambda: len(club.json("logs")) >= len(logs))
        if Counter(each["call"] for each in club.json("logs")) != Counter(log.call for log in logs):
            raise SystemExit("Not every log was stored exactly once.")
    checked, uploaded = (round(statistics.median(map(qso_count, each))) for each in (long_logs, logs[:UPLOADS]))
    rows = [
        (f"{CHECKS} checks, one at a time", checked, *milliseconds(checks)),
        (f"{UPLOADS} uploads from {CLIENTS} clients", uploaded, *milliseconds(uploads)),
    ]
    print("\nMilliseconds until the page has come")
    print(text_table(("", "QSOs in the middle log", "median", "95th percentile", "most"), rows))
    print(f"Each upload, and each of {MAILS} mails that came meanwhile, is stored once.")
    print(f"The most memory during the uploads, all processes: {max(samples):.0f} MiB")


if __name__ == "__main__":
    main()
