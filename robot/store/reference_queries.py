"""Queries on reference logs."""

from collections.abc import Sequence
from datetime import date

from sqlalchemy import func, select
from sqlalchemy.orm import Session

from robot.store.tables import ReferenceRow


class References:
    """Queries on reference logs, listed in the order of import."""

    def __init__(self, session: Session) -> None:
        self._session = session
        self._in_order = select(ReferenceRow).order_by(ReferenceRow.id)

    def of_edition(self, contest: str, day: date) -> Sequence[ReferenceRow]:
        """Lists an edition's reference logs, also those that were withdrawn."""
        query = self._in_order.where(ReferenceRow.contest == contest, ReferenceRow.date == day)
        return self._session.scalars(query).all()

    def with_numbers(self, numbers: Sequence[int]) -> Sequence[ReferenceRow]:
        if not numbers:
            return []  # This is asked for every mailed log, and a query would slow its receipt.
        return self._session.scalars(self._in_order.where(ReferenceRow.id.in_(numbers))).all()

    def latest_day(self, contest: str) -> date | None:
        return self._session.scalar(select(func.max(ReferenceRow.date)).where(ReferenceRow.contest == contest))
