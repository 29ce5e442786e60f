"""Queries on reference logs."""

from collections.abc import Sequence
from datetime import date

from sqlalchemy import func, select
from sqlalchemy.orm import Session

from robot.store.direct import has_rows
from robot.store.tables import ReferenceRow

_IN_ORDER = select(ReferenceRow).order_by(ReferenceRow.id)


class References:
    """Queries on reference logs, listed in the order of import."""

    def __init__(self, session: Session) -> None:
        self._session = session

    def of_edition(self, contest: str, day: date) -> Sequence[ReferenceRow]:
        """Lists an edition's reference logs, also those that were withdrawn."""
        if not has_rows(self._session, "SELECT 1 FROM reference_logs WHERE contest = ?", contest):
            return []
        query = _IN_ORDER.where(ReferenceRow.contest == contest, ReferenceRow.date == day)
        return self._session.scalars(query).all()

    def with_numbers(self, numbers: Sequence[int]) -> Sequence[ReferenceRow]:
        if not numbers:
            return []  # This is asked for every mailed log, and a query would slow its receipt.
        return self._session.scalars(_IN_ORDER.where(ReferenceRow.id.in_(numbers))).all()

    def latest_day(self, contest: str) -> date | None:
        return self._session.scalar(select(func.max(ReferenceRow.date)).where(ReferenceRow.contest == contest))
