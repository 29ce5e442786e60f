"""Twelve simulated months of logs and buttons, twice: calmly, and with the robot killed at random inside its ticks.

Run it from the project's root: python -m benchmarks.soak [SEED [MONTHS]]
It exits with 1 unless no log is lost, every mail is answered, each button acts once, and both years end alike.
The seed fixes the logs and the delay of each kill. Which instruction a kill meets depends on the machine.
"""

import sys
import time
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from datetime import datetime, timedelta
from itertools import islice
from pathlib import Path
from random import Random
from tempfile import TemporaryDirectory

from robot.club.config import load_config
from robot.demo.month import MailRound, story
from robot.demo.simulation import simulate
from robot.service.supervisor import run_tick
from robot.text.tables import text_table
from scoring.radio.calls import home_call
from scoring.rules.calendar import edition_dates
from scoring.rules.edition import Edition
from scoring.rules.loader import load_rules
from tests.faults.counting import all_sent, query, without_repeats
from tests.faults.killing import KILLED, forked
from tests.support import servers
from tests.support.club import MANAGER, MARATON, Club, Sent, address
from tests.support.mails import read

YEAR = 2017
STATIONS = 24
FEWEST_KILLS_A_MONTH = 17
MOST_KILLS_A_TICK = 5
ACTIONS_A_MONTH = 6
"""Two categories are chosen, an appeal is lodged and answered, and a decision is made and undone."""
RULING = "The other log has no such QSO."

Presser = Callable[[Club, datetime], list[bytes]]
"""Presses buttons in the mail that has come so far, and returns the presses."""


def last_with_button(club: Club, recipient: str, action: str) -> Sent:
    sent = (each for each in reversed(all_sent(club)) if each.to == recipient and each.kind != "digest")
    return next(each for each in sent if f"logrobot {action} " in each.text)


def pressers(steps: list[MailRound], chooser: str, appellant: str) -> dict[datetime, Presser]:
    """Returns a month's presses by the time of their tick. Three of the buttons are pressed twice."""
    mending = next(step for step in steps if step.press)

    def mend(club: Club, now: datetime) -> list[bytes]:
        assert mending.press
        sender, words = mending.press
        return [club.press(last_with_button(club, sender, "category"), *words.split(), arrived=now)]

    def choose(club: Club, now: datetime) -> list[bytes]:
        receipt = last_with_button(club, chooser, "category")
        return [club.press(receipt, "category", "CHECKLOG", arrived=now) for _ in range(2)]

    def appeal(club: Club, now: datetime) -> list[bytes]:
        return [club.press(last_with_button(club, appellant, "appeal"), "appeal", arrived=now, typed="Line 12?")]

    def rule(club: Club, now: datetime) -> list[bytes]:
        letter = last_with_button(club, MANAGER, "rejected")
        rulings = [club.press(letter, "category", "CHECKLOG", arrived=now) for _ in range(2)]
        return [*rulings, club.press(letter, "rejected", arrived=now, typed=RULING)]

    def undo(club: Club, now: datetime) -> list[bytes]:
        answer = last_with_button(club, MANAGER, "undo")
        return [club.press(answer, "undo", arrived=now) for _ in range(2)]

    first_logs, reports, hour = steps[0].tick, steps[-2].tick, timedelta(hours=1)
    return {
        first_logs + hour: choose,
        mending.tick + hour: mend,
        reports + 9 * hour: appeal,
        reports + 10 * hour: rule,
        reports + 11 * hour: undo,
    }


class Year:
    def __init__(self, seed: int, months: int) -> None:
        rules = load_rules(MARATON)
        self.days = edition_dates(rules, YEAR)[:months]
        self.steps: list[MailRound] = []
        self.presses: list[list[bytes]] = []
        """Those of the latest run, by their tick. Each club's buttons have codes of their own."""
        self._pressers: dict[datetime, Presser] = {}
        self.effects: Counter[tuple[str, ...]] = Counter()
        """What the buttons must leave behind, in the form of `effects_found`."""
        for day in self.days:
            simulation = simulate(Edition(rules, day), STATIONS, seed, error_rate=0.04)
            steps = list(story(Edition(rules, day), simulation))
            careless = simulation.logs[0]
            chooser, appellant, *_ = (home_call(log.call) for log in simulation.logs[3:] if log.category != "CHECKLOG")
            presses = pressers(steps, address(chooser), address(appellant))
            self._pressers |= presses
            self.effects.update(
                [
                    ("chosen", str(day), home_call(careless.call), careless.category, "accepted"),
                    ("chosen", str(day), chooser, "CHECKLOG", "checklog"),
                    ("rejected", str(day), appellant, RULING),
                    ("undone", str(day), appellant, "CHECKLOG", "accepted"),
                ]
            )
            self.steps += sorted([*steps, *(MailRound(tick, "Buttons") for tick in presses)])
        self.roster = simulation.roster_csv
        self.mails = [raw for step in self.steps for _, raw in step.mails]

    def ticks(self, club: Club) -> Iterator[datetime]:
        """Delivers each step's mail, and yields the time of its tick."""
        club.configure(roster=self.roster)
        self.presses = []
        for step in self.steps:
            for arrived, raw in step.mails:
                club.deliver(raw, arrived)
            if press := self._pressers.get(step.tick):
                self.presses.append(press(club, step.tick))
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
        "appeals": query(club, "SELECT id, station, upheld, answer, answered_at FROM appeals"),
        "decisions": query(club, "SELECT id, station, action, value, author, made_at, undone_at FROM decisions"),
        "actions": query(club, "SELECT at, author, topic FROM journal"),
        "stages": query(club, "SELECT date, stage, awarded_at FROM editions ORDER BY date"),
    }


def effects_found(club: Club) -> Counter[tuple[str, ...]]:
    """Lists the chosen categories, the rejected appeals and the undone decisions, each with its edition and station."""
    of_edition = "JOIN editions ON editions.id = edition_id"
    queries = (
        f"SELECT 'chosen', date, station, category, status FROM submissions {of_edition} WHERE chosen NOT NULL",
        f"SELECT 'rejected', date, station, answer FROM appeals {of_edition} WHERE NOT upheld",
        f"""SELECT 'undone', date, station, value, status FROM decisions JOIN submissions USING (edition_id, station)
            {of_edition} WHERE undone_at NOT NULL""",
    )
    return Counter(row for each in queries for row in query(club, each))


def surplus_answers(presses: list[bytes], replies: Counter[str]) -> list[int]:
    """Returns how many more answers than they are owed the presses of one tick have had."""
    mails = list(map(read, presses))
    answers = [replies[mail["Message-ID"]] for mail in mails]
    if mails[0]["From"] == MANAGER:  # A member's presses that come together get one answer.
        return [sum(answers) - 1]
    # An appeal is acknowledged, and later answered.
    return [count - 1 - mails[0]["Subject"].startswith("logrobot appeal") for count in answers]


def figures(club: Club, year: Year, kills: list[bool]) -> dict[str, int]:
    sent, posted = all_sent(club), [read(raw)["Message-ID"] for raw in year.mails]
    distinct = without_repeats(sent)
    logs = Counter(row[0] for row in query(club, "SELECT message_id FROM submissions JOIN mails ON mails.id = mail_id"))
    replies = Counter(each.message["In-Reply-To"] for each in distinct)
    # The news of a committee's decision is threaded under the log too, but has a subject of its own.
    receipts = Counter(each.message["In-Reply-To"] for each in distinct if each.message["Subject"].startswith("Re:"))
    surplus = [each for presses in year.presses for each in surplus_answers(presses, replies)]
    actions = query(club, "SELECT count(*) FROM journal")[0][0] - ACTIONS_A_MONTH * len(year.days)
    return {
        "kills inside a tick": len(kills),
        "of them once sending had begun": sum(kills),
        "logs mailed": len(posted),
        "logs lost": sum(logs[each] == 0 for each in posted),
        "logs stored twice": sum(logs[each] > 1 for each in posted),
        "mails unanswered": sum(receipts[each] == 0 for each in posted),
        "mails answered twice": sum(receipts[each] > 1 for each in posted),
        "buttons pressed": sum(map(len, year.presses)),
        "buttons unanswered": sum(each < 0 for each in surplus),
        "buttons answered twice": sum(each > 0 for each in surplus),
        "effects of buttons lost": (year.effects - effects_found(club)).total(),
        "actions lost": max(0, -actions),
        "actions done twice": max(0, actions),
        "mails sent": len(distinct),
        "of them reports": sum(each.kind == "report" for each in distinct),
        "of them diplomas": sum(each.kind == "diploma" for each in distinct),
        "sent again, with the same Message-ID": len(sent) - len(distinct),
    }


def main() -> None:
    seed = int(sys.argv[1]) if len(sys.argv) > 1 else 1
    year = Year(seed, int(sys.argv[2]) if len(sys.argv) > 2 else 12)
    fewest_kills = FEWEST_KILLS_A_MONTH * len(year.days)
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
    faults += [f"fewer than {fewest_kills} kills"] * (len(kills) < fewest_kills)
    if faults:
        sys.exit(f"FAILED: {', '.join(faults)}")
    print(f"The same in both: {', '.join(calm)}.")


if __name__ == "__main__":
    main()
