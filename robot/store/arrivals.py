"""The query by which the arrival times of mail bear out the machine's clock."""

from datetime import datetime

from sqlalchemy import select

from robot.store import Store
from robot.store.tables import MailRow


def has_arrival_between(store: Store, start: datetime, end: datetime) -> bool:
    return store._session.scalar(select(MailRow.id).where(MailRow.arrived.between(start, end)).limit(1)) is not None
