"""Twelve simulated months, twice: calmly, and with the robot killed at random instants inside its ticks.

Run it from the project's root: python -m benchmarks.soak [SEED]
It exits with 1 unless no log is lost, every mail is answered, and both years end alike.
The seed fixes the logs and the delay of each kill. Which instruction a kill meets depends on the machine.
"""

import sys
import time
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import datetime
from itertools import islice
from pathlib import Path
from random import Random
from tempfile import TemporaryDirectory

from robot.club.config import load_config
from robot.demo.month import Step, story
from robot.demo.simulation import simulate
from robot.service.supervisor import run_tick
from robot.text.tables import text_table
from scoring.rules.calendar import edition_dates
from scoring.rules.edition import Edition
from scoring.rules.loader import load_rules
from tests.faults.counting import all_sent, query, without_repeats
from tests.faults.killing import KILLED, forked
from tests.support import servers
from tests.support.club import MARATON, Club
from tests.support.mails import read

YEAR = 2017
STATIONS = 24
FEWEST_KILLS = 200
MOST_KILLS_A_TICK = 5


class Year:
    def __init__(self, seed: int) -> None:
        rules = load_rules(MARATON)
        self.days = edition_dates(rules, YEAR)
        self.steps: list[Step] = []
        for day in self.days:
            simulation = simulate(Edition(rules, day), STATIONS, seed, error_rate=0.04)
            self.steps += story(Edition(rules, day), simulation)
        self.roster = simulation.roster_csv
        self.mails = [raw for step in self.steps for _, raw in step.mails]

    def ticks(self, club: Club) -> Iterator[datetime]:
        """Delivers each step's mail, and yields the time of its tick."""
        club.configure(roster=self.roster)
        for step in self.steps:
            for arrived, raw in step.mails:
                club.deliver(raw, arrived)
            yield step.tick


@contextmanager
def new_club() -> Iterator[Club]:
    imap_server = servers.dovecot_server if servers.dovecot_program() else servers.pymap_server
    with TemporaryDirectory() as folder, imap_server() as imap, servers.scripted_smtp() as smtp:
        yield Club(Path(folder), imap, smtp)


def warm_up(year: Year) -> None:
    """One month in this process, so that no kill is spent on a forked robot that is still compiling templates."""
    with new_club() as club:
        for now in islice(year.ticks(club), len(year.steps) // len(year.days)):
            club.tick(now)


def tick(club: Club, now: datetime, kill_after: float | None = None) -> bool:
    """In a process of its own. Returns whether SIGKILL came before the tick had ended."""
    config = load_config(club.config)
    status = forked(lambda: len(run_tick(config, now).faults), kill_after)
    if status not in (0, KILLED):
        sys.exit(f"FAILED: the tick of {now} ended with a fault.\n{club.run('status', status=None).output}")
    return status == KILLED


def calm_year(club: Club, year: Year) -> Iterator[float]:
    """Yields the seconds of each tick."""
    for now in year.ticks(club):
        start = time.perf_counter()
        tick(club, now)
        yield time.perf_counter() - start


def rough_year(club: Club, year: Year, durations: list[float], random: Random) -> Iterator[bool]:
    """Yields, for each kill, whether that tick had begun to send."""
    for now, seconds in zip(year.ticks(club), durations, strict=True):
        for delay in sorted(random.uniform(0, seconds) for _ in range(MOST_KILLS_A_TICK)):
            connections = club.smtp.connections
            if not tick(club, now, delay):
                break
            yield club.smtp.connections > connections
        else:
            tick(club, now)


def outcome(club: Club, year: Year) -> dict[str, object]:
    sent = without_repeats(all_sent(club))
    return {
        "logs and their statuses": [club.json("logs", "--date", day) for day in year.days],
        "results": [club.json("results", "--date", day) for day in year.days],
        "season": club.json("season", "--year", YEAR),
        "mails and their recipients": Counter((each.kind, each.to, each.message["Subject"]) for each in sent),
        "stages": query(club, "SELECT date, stage, awarded_at FROM editions ORDER BY date"),
    }


def figures(club: Club, year: Year, kills: list[bool]) -> dict[str, int]:
    sent, posted = all_sent(club), [read(raw)["Message-ID"] for raw in year.mails]
    distinct = without_repeats(sent)
    logs = Counter(row[0] for row in query(club, "SELECT message_id FROM submissions JOIN mails ON mails.id = mail_id"))
    replies = Counter(each.message["In-Reply-To"] for each in distinct)
    return {
        "kills inside a tick": len(kills),
        "of them once sending had begun": sum(kills),
        "logs mailed": len(posted),
        "logs lost": sum(logs[each] == 0 for each in posted),
        "logs stored twice": sum(logs[each] > 1 for each in posted),
        "mails unanswered": sum(replies[each] == 0 for each in posted),
        "mails answered twice": sum(replies[each] > 1 for each in posted),
        "mails sent": len(distinct),
        "of them reports": sum(each.kind == "report" for each in distinct),
        "of them diplomas": sum(each.kind == "diploma" for each in distinct),
        "sent again, with the same Message-ID": len(sent) - len(distinct),
    }


def main() -> None:
    seed = int(sys.argv[1]) if len(sys.argv) > 1 else 1
    year = Year(seed)
    warm_up(year)
    with new_club() as club:
        durations = list(calm_year(club, year))
        calm, calm_figures = outcome(club, year), figures(club, year, [])
    with new_club() as club:
        kills = list(rough_year(club, year, durations, Random(seed)))
        rough, found = outcome(club, year), figures(club, year, kills)
    rows = [(name, calm_figures[name], found[name]) for name in found]
    print(f"\nA year of {len(year.days)} editions and {len(year.steps)} ticks, seed {seed}")
    print(text_table(("", "calm", "under kills"), rows))
    faults = [f"different {name}" for name in calm if calm[name] != rough[name]]
    faults += [name for name, *counts in rows if name.endswith(("lost", "twice", "unanswered")) and any(counts)]
    faults += [f"fewer than {FEWEST_KILLS} kills"] * (len(kills) < FEWEST_KILLS)
    if faults:
        sys.exit(f"FAILED: {', '.join(faults)}")
    print(f"The same in both: {', '.join(calm)}.")


if __name__ == "__main__":
    main()
