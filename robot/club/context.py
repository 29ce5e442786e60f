"""What every step of the robot's work is given."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from datetime import UTC, datetime

from robot.club.config import Config
from robot.club.contest import Contest
from robot.store import Store
from robot.store.database import open_store
from robot.store.tables import EditionRow
from robot.text.style import Style
from scoring.rules.edition import Edition


class Context:
    """`now` is the only clock that the work reads."""

    def __init__(self, config: Config, store: Store, now: datetime) -> None:
        self.config = config
        self.store = store
        self.now = now
        self.style = Style(config.languages, config.templates, config.logo)
        self.manager_style = Style(config.languages[:1], config.templates, config.logo)
        self.should_stop: Callable[[], bool] = lambda: False
        """Asked between mails. The service sets it, to hear of SIGTERM and to feed its watchdog."""

    def contest(self, row: EditionRow) -> Contest:
        return self.config.find_contest(row.contest)

    def edition(self, row: EditionRow) -> Edition:
        return self.contest(row).edition(row.date)

    def deadline(self, row: EditionRow) -> datetime:
        return row.deadline or self.edition(row).deadline

    def title(self, row: EditionRow) -> str:
        return f"{self.contest(row).rules.name}, {self.style.words().day(row.date)}"

    def command(self, *arguments: object, edition: EditionRow | None = None) -> str:
        which = ("--contest", edition.contest, "--date", edition.date) if edition else ()
        return self.config.command(*arguments, *which)


@contextmanager
def open_context(config: Config, now: datetime | None = None, *, write: bool = True) -> Iterator[Context]:
    with open_store(config.data_dir, write=write) as store:
        # The clock is read after any wait for the lock.
        yield Context(config, store, now or datetime.now(UTC).replace(microsecond=0))
