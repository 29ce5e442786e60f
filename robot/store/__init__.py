"""The database. This package is the only place that knows SQL."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from functools import cached_property
from pathlib import Path
from typing import TypeVar

from sqlalchemy import func, select
from sqlalchemy.orm import Session

from robot.store.contests import Appeals, Decisions, Editions, Journal, Submissions
from robot.store.direct import read_column
from robot.store.housekeeping import Blobs, OutageQueries
from robot.store.listings import Listings
from robot.store.locks import next_to_write
from robot.store.logins import Logins
from robot.store.mailbox import Mails, Outbox
from robot.store.notes import RobotNotes
from robot.store.reference_queries import References
from robot.store.tables import Table

Row = TypeVar("Row", bound=Table)


class Store:
    """One connection to the database. Rows are changed by setting their attributes, inside `transaction`."""

    def __init__(self, session: Session, data_dir: Path) -> None:
        self._session = session
        self._data_dir = data_dir
        self._data_version = self._read_data_version()
        self.in_transaction = False
        self.blobs = Blobs(session)
        self.mails = Mails(session)
        self.editions = Editions(session)
        self.submissions = Submissions(session)
        self.references = References(session)
        self.decisions = Decisions(session)
        self.appeals = Appeals(session)
        self.journal = Journal(session)
        self.outbox = Outbox(session)
        self.outages = OutageQueries(session)
        self.notes = RobotNotes(session)
        self.logins = Logins(session)
        self.listings = Listings(session)

    @contextmanager
    def transaction(self, *, keep: bool = True) -> Iterator[None]:
        """Stores all that is done inside it, or nothing. Other writers wait meanwhile, so keep it short.

        Inside another transaction it is a part that can fail alone. Without `keep`, it is always taken back.
        """
        was_inside = self.in_transaction
        unit = self._session.begin_nested() if was_inside else self._session

        def take_back() -> None:
            unit.rollback()
            self.editions.forget_run()

        try:
            if not was_inside:
                with next_to_write(self._data_dir):
                    self._session.connection().exec_driver_sql("BEGIN IMMEDIATE")
                self.refresh()
            self.in_transaction = True
            yield
            if keep:
                unit.commit()
            else:
                take_back()
        except BaseException:
            take_back()
            raise
        finally:
            self.in_transaction = was_inside

    def refresh(self) -> None:
        """Has the loaded rows read again, if another connection has written since they were read."""
        version = self._read_data_version()
        if version != self._data_version:
            self._data_version = version
            self._session.flush()
            self._session.expire_all()

    def _read_data_version(self) -> int:
        return int(*read_column(self._session, "PRAGMA data_version"))

    @cached_property
    def secret(self) -> bytes:
        """The key with which this robot signs what it gives out."""
        return bytes.fromhex(self.notes.secret.get())

    def get(self, table: type[Row], number: int) -> Row | None:
        return self._session.get(table, number)

    def near(self, table: type[Row], number: int, distance: int) -> list[Row]:
        """Lists the rows whose ids lie within a distance of a number, the nearest first."""
        key = table.__table__.c.id
        query = select(table).where(key.between(number - distance, number + distance))
        return list(self._session.scalars(query.order_by(func.abs(key - number))))

    def add(self, row: Row) -> Row:
        """Adds a row, and gives it its id."""
        self._session.add(row)
        self._session.flush()
        return row

    def add_all(self, rows: Iterable[Table]) -> None:
        self._session.add_all(rows)
