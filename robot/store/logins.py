"""Queries on the console's log-in links and sessions."""

from datetime import datetime

from sqlalchemy import delete
from sqlalchemy.orm import Session

from robot.store.tables import LoginRow


class Logins:
    def __init__(self, session: Session) -> None:
        self._session = session

    def get(self, key: str) -> LoginRow | None:
        return self._session.get(LoginRow, key, populate_existing=True)

    def remove(self, key: str) -> None:
        self._session.execute(delete(LoginRow).where(LoginRow.key == key))

    def remove_expired(self, now: datetime) -> None:
        self._session.execute(delete(LoginRow).where(LoginRow.expires <= now))
