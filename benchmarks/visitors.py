"""Honest uploads, pages and mail under `run`, while other visitors send the slowest and largest files that are let in.

Run it from the project's root: python -m benchmarks.visitors [SECONDS]
All is on loopback, and each visitor is a forwarded address. Memory is read from /proc, and the benchmark stops the
service if its processes together pass the cap.
"""

import gzip
import random
import re
import sqlite3
import sys
import threading
import time
from collections import Counter
from collections.abc import Callable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import closing, suppress
from datetime import UTC, date, datetime, timedelta
from functools import partial
from http.client import HTTPConnection
from itertools import count, cycle
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks.receipt import proportional_megabytes
from benchmarks.rush import lenient_rules
from benchmarks.web import QSOS, milliseconds
from robot.mail.limits import MB
from robot.store.database import database_path
from robot.text.tables import text_table
from scoring.formats import limits
from tests.faults.counting import many_calls
from tests.faults.processes import Service, service, wait_until
from tests.support.club import Club, address, cabrillo, simulated
from tests.support.mails import zipped
from tests.support.servers import dovecot_server, scripted_smtp
from tests.support.web import Client, free_port

MEMORY_CAP_MIB = 1024
SECONDS_BETWEEN = {"upload": 0.5, "page": 0.2, "mail": 3.0}


def costly_files(day: date) -> dict[str, dict[str, bytes]]:
    """Returns what each of the other visitors sends, again and again."""
    log, calls = cabrillo("YT9ZZ", day=day), many_calls(500)
    paragraphs = "".join(f"<p>{line}</p>" for line in log.decode().splitlines())
    content = f"<all>{paragraphs}{'<a/>' * (limits.MAX_TAGS - 100)}</all>".encode()
    odt = zipped({"mimetype": b"opendocument.text", "META-INF/manifest.xml": b"", "content.xml": content})
    zeros = gzip.compress(bytes(49 * MB))
    qsos = [f"17{number % 30:02} YT9ZY 599 {number} BG {calls[number % 500]} 599 1 NS\n" for number in range(30_000)]
    longest = "START-OF-LOG: 3.0\nCALLSIGN: YT9ZY\n" + "".join(f"QSO: 3530 CW {day} {qso}" for qso in qsos)
    table = "YT9ZX\n" + "".join(qso.replace("YT9ZY ", "").replace(" BG", " BG" * (len(qso) % 2)) for qso in qsos[:5000])
    padded = cabrillo("YT9ZW", day=day) + (b" " * 999 + b"\n") * 9900
    return {
        "twice gzipped": {"a.gz.gz": gzip.compress(zeros)},
        "45 archives": {f"{number}.gz": zeros for number in range(45)},
        "20 padded documents": {f"{number}.odt": odt for number in range(20)},
        "the largest RTF": {"a.rtf": b"{\\rtf1 " + b"{\\b x}" * (limits.MAX_RTF_BYTES // 6 - 9) + b"}"},
        "an 18 MB photo": {"a.jpg": b"\xff\xd8\xff\xe0" + random.Random(1).randbytes(18 * MB - 4)},
        "30,000 QSOs": {"a.log": longest.encode()},
        "an uneven table": {"a.txt": table.encode()},
        "5 padded logs": {f"{number}.gz": gzip.compress(padded + b" " * number) for number in range(5)},
    }


def descendants(pid: int) -> Iterator[int]:
    yield pid
    with suppress(OSError):
        for children in list(Path(f"/proc/{pid}/task").glob("*/children")):
            for child in children.read_text().split():
                yield from descendants(int(child))


class Trial:
    """The visitors, each of which is a method that runs until the time is up."""

    def __init__(self, club: Club, robot: Service, port: int) -> None:
        self.club, self.robot, self.port = club, robot, port
        self.is_over = threading.Event()
        self.waits: dict[str, list[float]] = {name: [] for name in SECONDS_BETWEEN}
        self.mailed: dict[str, float] = {}
        self.answers: dict[str, Counter[int]] = {}
        self.sent_bytes: list[int] = []
        self.peaks: dict[int, int] = {}
        self.most_in_all = 0.0

    def repeat(self, name: str, step: Callable[[int], None]) -> None:
        for number in count():
            step(number)
            if self.is_over.wait(SECONDS_BETWEEN.get(name, 0.05)):
                return

    def timed(self, name: str, request: Callable[[], int]) -> None:
        began = time.perf_counter()
        if (status := request()) != 200:
            raise SystemExit(f"An honest {name} was answered with {status}.")
        self.waits[name].append(time.perf_counter() - began)

    def post(self, client: str, path: str, email: str, files: dict[str, bytes]) -> int:
        # A costly file waits for all the others before it.
        connect = partial(HTTPConnection, "127.0.0.1", self.port, timeout=600)
        status: int = Client(self.port, connect, X_Forwarded_For=client).post(path, {"email": email}, files).status
        if path == "/upload" and status == 200:
            self.sent_bytes.append(sum(map(len, files.values())))
        return status

    def send_costly(self, visitor: int, name: str, files: dict[str, bytes]) -> None:
        answers, paths = self.answers.setdefault(name, Counter()), cycle(("/upload", "/check"))

        def send(number: int) -> None:
            answers[self.post(f"127.0.2.{visitor}", next(paths), f"v{visitor}x{number}@example.org", files)] += 1

        self.repeat(name, send)

    def watch_memory(self, _: int) -> None:
        for pid in descendants(self.robot.process.pid):
            with suppress(OSError, IndexError):
                self.peaks[pid] = int(re.findall(r"VmHWM:\s+(\d+)", Path(f"/proc/{pid}/status").read_text())[0]) >> 10
        self.most_in_all = max(self.most_in_all, proportional_megabytes(self.robot.process.pid))
        if self.most_in_all > MEMORY_CAP_MIB:
            self.robot.process.kill()
            raise SystemExit(f"The service passed the cap of {MEMORY_CAP_MIB} MiB.")

    def note_receipt(self, to: str, _: bytes) -> None:
        if to in self.mailed:
            self.waits["mail"].append(time.perf_counter() - self.mailed.pop(to))


def run(trial: Trial, day: date, seconds: int, rules: Path) -> None:
    logs = simulated(rules, day, stations=3 * seconds + 20, qsos=QSOS, error_rate=0.02).logs
    files = costly_files(day)

    def upload(number: int) -> None:
        log, client = logs[number], f"127.1.{number // 250}.{number % 250}"
        trial.timed("upload", lambda: trial.post(client, "/upload", address(log.call), {log.file_name: log.data}))

    def page(number: int) -> None:
        trial.timed("page", lambda: Client(trial.port).get(("/", "/upload", "/committee/login")[number % 3]).status)

    def mail(number: int) -> None:
        log = logs[-1 - number]
        trial.mailed[address(log.call)] = time.perf_counter()
        trial.sent_bytes.append(
            len(trial.club.send_log(log.call, datetime.now(UTC), log.data, sender=address(log.call)))
        )

    steps = {"upload": upload, "page": page, "mail": mail, "memory": trial.watch_memory}
    with ThreadPoolExecutor(100) as threads:
        # An honest visitor comes at their time, whether or not the one before has been answered.
        work: list[Future[None]] = []
        for name in ("upload", "page"):
            steps[name] = lambda number, step=steps[name]: work.append(threads.submit(step, number))
        work += [threads.submit(trial.repeat, name, step) for name, step in steps.items()]
        work += [threads.submit(trial.send_costly, number, *each) for number, each in enumerate(files.items())]
        time.sleep(seconds)
        trial.is_over.set()
        while not all(each.done() for each in work):
            trial.watch_memory(0)
            time.sleep(0.05)
        for each in work:
            each.result()
    wait_until(lambda: not trial.mailed)


def stored_bytes(club: Club) -> tuple[int, int]:
    """Returns the size of the database, and that of the files in it that hold logs."""
    logs = "SELECT total(length(data)) FROM blobs WHERE sha256 IN (SELECT blob FROM submissions WHERE part NOT NULL)"
    with closing(sqlite3.connect(database_path(club.data))) as database:
        (size,) = database.execute("SELECT page_count * page_size FROM pragma_page_count, pragma_page_size").fetchone()
        return size, int(database.execute(logs).fetchone()[0])


def main() -> None:
    seconds = int(sys.argv[1]) if len(sys.argv) > 1 else 120
    day, port = (datetime.now(UTC) - timedelta(days=1)).date(), free_port()
    with TemporaryDirectory() as folder, dovecot_server() as imap, scripted_smtp() as smtp:
        club = Club(Path(folder), imap, smtp)
        club.configure(end=f'dates = [{day}]\n[web]\nlisten = "127.0.0.1:{port}"\nproxy = "127.0.0.1"')
        with service(club) as robot:
            threading.Thread(target=robot.process.stdout.read, daemon=True).start()
            wait_until(lambda: Client(port).get("/healthz").status == 200)
            trial, (before, _) = Trial(club, robot, port), stored_bytes(club)
            smtp.on_mail = trial.note_receipt
            run(trial, day, seconds, lenient_rules(club.folder))
            after, found = stored_bytes(club)
    rows = [(name, len(waits), *milliseconds(waits)) for name, waits in trial.waits.items()]
    print(f"\nMilliseconds until the page or the receipt has come, over {seconds} s")
    print(text_table(("", "count", "median", "95th percentile", "most"), rows))
    print(text_table(("The others sent", "answers"), [(name, str(dict(each))) for name, each in trial.answers.items()]))
    server, others = trial.peaks.pop(robot.process.pid), max(trial.peaks.values())
    print(f"The most MiB: the service {server}, any of its readers {others}, all together {trial.most_in_all:.0f}")
    grown, sent = (after - before) / MB, sum(trial.sent_bytes) / MB
    print(f"The database grew by {grown:.1f} MiB, for {sent:.1f} MiB that were sent and {found / MB:.1f} of logs found")


if __name__ == "__main__":
    main()
