"""Whether judging stays near-linear on logs that are made to be slow.

Run it from the project's root: python -m benchmarks.awkward_logs [N]
Each shape is judged, reviewed and reported on at N lines a log (1,500 unless given) and at a tenth of that.
The first shape is one log with N calls and another with N lines for it, all in one minute.
"""

import gc
import sys
import time
from collections.abc import Callable
from datetime import date
from itertools import product
from string import ascii_uppercase

from robot.reports.entrant import Publication, Reports
from robot.text.style import Style
from robot.text.tables import text_table
from scoring import Edition, Submission, judge, load_rules
from scoring.common.log import Header, Log, Qso
from scoring.review.flags import review
from scoring.review.groups import doubtful_groups

EDITION = Edition(load_rules("vidovdan"), date(2027, 6, 28))
STYLE = Style(("en",))
ONE, OTHER = "YT1AA", "YT7BB"
CALLS = [f"YU{digit}{''.join(letters)}" for digit in "12" for letters in product(ascii_uppercase, repeat=3)]
ROUNDS = 5

Row = tuple[str, int, int, int]
"""The call worked, the minute of the contest, and the serials sent and received."""
Logs = dict[str, list[Row]]

SHAPES: dict[str, Callable[[int], Logs]] = {
    "the awkward pair": lambda n: {ONE: [(call, 5, 1, 1) for call in CALLS[:n]], OTHER: [(ONE, 5, 1, 1)] * n},
    "the pair, serials running on": lambda n: {
        ONE: [(call, 5, at, at) for at, call in enumerate(CALLS[:n], 1)],
        OTHER: [(ONE, 5, at, at) for at in range(1, n + 1)],
    },
    "one log against N one-line logs": lambda n: {
        ONE: [(call, 5, 1, 1) for call in CALLS[-n:]],
        **{call: [(ONE, 5, 1, 1)] for call in CALLS[:n]},
    },
    "two logs of each other only": lambda n: {ONE: [(OTHER, 5, 1, 1)] * n, OTHER: [(ONE, 5, 1, 1)] * n},
    "100 lines with each partner": lambda n: {
        ONE: [(call, 5, 1, 1) for call in CALLS[: n // 100 or 1]] * 100,
        **{call: [(ONE, 5, 1, 1)] * 100 for call in CALLS[: n // 100 or 1]},
    },
    "every partner at another time": lambda n: {
        ONE: [(call, 60 * at, at, 1) for at, call in enumerate(CALLS[:n], 1)],
        **{call: [(ONE, 5, 1, at)] for at, call in enumerate(CALLS[:n], 1)},
    },
    "a ring of two-line logs": lambda n: {
        call: [(CALLS[(at - 1) % n], 5, 1, 2), (CALLS[(at + 1) % n], 5, 2, 1)] for at, call in enumerate(CALLS[:n])
    },
}


def submissions_of(logs: Logs) -> list[Submission]:
    """Makes the logs as the readers would give them. All name one operator."""
    start, header = EDITION.windows[0].start, Header("1", operators=(ONE,))
    submissions = []
    for receipt, (own, rows) in enumerate(logs.items(), 1):
        qsos = [
            Qso(line, start + minute, "80m", 0, "CW", call, ("599", str(sent), "BG"), ("599", str(received), "BG"))
            for line, (call, minute, sent, received) in enumerate(rows, 1)
        ]
        submissions.append(Submission(own, Log("cabrillo", own, qsos, header), receipt=receipt))
    return submissions


def cost(submissions: list[Submission]) -> tuple[float, int]:
    """Returns the CPU seconds of all that follows a deadline, and the size of the first log's report in bytes."""
    gc.collect()
    began = time.process_time()
    results = judge(EDITION, submissions)
    review(results)
    doubtful_groups(results, {})
    letter = Reports(results, STYLE).letter(submissions[0].file, Publication("unofficial"))
    return time.process_time() - began, len(letter.text) + len(letter.html)


def main() -> None:
    """Prints each shape's best times, and their ratio."""
    size = int(sys.argv[1]) if len(sys.argv) > 1 else 1500
    rows = []
    for name, shape in SHAPES.items():
        editions = [submissions_of(shape(n)) for n in (size // 10, size)]
        (small, _), (large, report) = (min(cost(each) for _ in range(ROUNDS)) for each in editions)
        rows.append((name, small, large, large / small, report // 1000))
    print(text_table(("", f"CPU s at {size // 10:,}", f"CPU s at {size:,}", "ratio", "report, kB"), rows))


if __name__ == "__main__":
    main()
