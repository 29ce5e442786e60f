"""What every step of the robot's work is given."""

from collections.abc import Callable, Hashable, Iterator
from contextlib import contextmanager
from datetime import UTC, date, datetime
from typing import Any, TypeVar

import msgspec
from msgspec.structs import replace

from robot.club.config import Config
from robot.club.contest import Contest
from robot.store import Store
from robot.store.database import open_store
from robot.store.tables import EditionRow
from robot.text.style import Style
from scoring.common.messages import Message, message
from scoring.radio.calls import is_home
from scoring.rules.edition import Edition
from scoring.rules.schema import Rules

Result = TypeVar("Result")

_RESULTS_KEPT = 8
_ROUNDS_OF_SLOW_WORK = 6


class _SlowWorkNeeded(BaseException):
    """Leaves a transaction, so that slow work is done while nobody waits. No `except Exception` may stop it."""

    def __init__(self, key: Hashable, work: Callable[[], object]) -> None:
        self.key = key
        self.work = work


class _KeptRules(msgspec.Struct):
    """The part of a run's inputs that says by which rules it was made."""

    rules: Rules


class Context:
    """The configuration, one connection to the database, and `now`, the only clock that the work reads."""

    def __init__(self, config: Config, store: Store, now: datetime) -> None:
        self.config = config
        self.store = store
        self.now = now
        self.style = Style(config.languages, config.templates, config.logo)
        self.manager_style = Style(config.languages[:1], config.templates, config.logo)
        self.should_stop: Callable[[], bool] = lambda: False
        """Asked between mails. The service sets it, to hear of SIGTERM and to feed its watchdog."""
        self._slow_results: dict[Hashable, Any] = {}
        self._kept_editions: dict[tuple[date, bytes], Edition] = {}
        self._may_start_over = False

    def atomically(self, change: Callable[[], Result], *, keep: bool = True) -> Result:
        """Makes a change in one transaction, but does the `slow` work that it needs outside of any.

        The change is taken back at each piece of slow work and begun again, so it must have no other effects.
        """
        for _ in range(0 if self.store.in_transaction else _ROUNDS_OF_SLOW_WORK):
            try:
                with self.store.transaction(keep=keep):
                    self._may_start_over = True
                    return change()
            except _SlowWorkNeeded as raised:
                needed = raised
            finally:
                self._may_start_over = False
            self.slow(needed.key, needed.work)
        with self.store.transaction(keep=keep):
            return change()

    def done(self, key: Hashable) -> Any:
        """Returns what slow work has given for a key, or None. That saves gathering its inputs once more."""
        return self._slow_results.get(key)

    def slow(self, key: Hashable, work: Callable[[], Result]) -> Result:
        """Does slow work once for each key. The work must not depend on rows that are not committed."""
        if key not in self._slow_results:
            if self._may_start_over:
                raise _SlowWorkNeeded(key, work)
            if len(self._slow_results) >= _RESULTS_KEPT:
                del self._slow_results[next(iter(self._slow_results))]
            self._slow_results[key] = work()
        result: Result = self._slow_results[key]
        return result

    def style_for(self, call: str) -> Style:
        """Returns the club's style, with English first for a station abroad."""
        is_at_home = any(is_home(call, each.rules.home_prefixes) for each in self.config.contests.values())
        return self.style if is_at_home or not call else self.style.with_english(first=True)

    def contest(self, row: EditionRow) -> Contest:
        return self.config.find_contest(row.contest).on(row.date)

    def edition(self, row: EditionRow) -> Edition:
        """Returns an edition by its rules: from the deadline on, those of its latest run."""
        present = self.contest(row).edition(row.date)
        run = None if row.stage == "open" else self.store.editions.latest_run(row)
        if not run:
            return present
        if (key := (row.date, run.inputs)) not in self._kept_editions:
            kept = msgspec.json.decode(run.inputs, type=_KeptRules).rules
            rules = replace(kept, calendar=present.rules.calendar, source=present.rules.source)
            is_same = rules == present.rules
            self._kept_editions[key] = present if is_same else Edition(rules, row.date, self.contest(row).country_file)
        return self._kept_editions[key]

    def deadline(self, row: EditionRow) -> datetime:
        return row.deadline or self.edition(row).deadline

    def name_of(self, row: EditionRow) -> Message:
        return message("dates.edition", name=self.contest(row).rules.name, day=row.date)

    def title(self, row: EditionRow) -> str:
        """Words an edition's name in the club's language."""
        return self.style.words().problem(self.name_of(row))

    def local(self, moment: datetime) -> datetime:
        """Returns a moment in the club's time zone, as messages show it."""
        return moment.astimezone(self.config.zone)

    def command(self, *arguments: object, edition: EditionRow | None = None) -> str:
        which = ("--contest", edition.contest, "--date", edition.date) if edition else ()
        return self.config.command(*arguments, *which)


@contextmanager
def open_context(config: Config, now: datetime | None = None, *, write: bool = True) -> Iterator[Context]:
    with open_store(config.data_dir, write=write) as store:
        yield Context(config, store, now or datetime.now(UTC).replace(microsecond=0))
