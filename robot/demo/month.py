"""The story that the demo plays: one simulated edition, with the mistakes that entrants make."""

from collections.abc import Iterator
from datetime import datetime, timedelta
from email.message import EmailMessage
from email.policy import SMTP
from email.utils import format_datetime, make_msgid
from typing import NamedTuple

from robot.demo.simulation import SimulatedLog, Simulation
from scoring.radio.calls import home_call
from scoring.rules.edition import Edition

ROBOT = "robot@example.org"
MANAGER = "manager@example.org"


class Step(NamedTuple):
    """Mail that arrives before a tick."""

    tick: datetime
    what: str
    mails: tuple[tuple[datetime, bytes], ...] = ()


def story(edition: Edition, simulation: Simulation) -> Iterator[Step]:
    careless, hasty, late, *others = simulation.logs
    timeline, deadline, hour = edition.rules.timeline, edition.deadline, timedelta(hours=1)
    evening, next_day = edition.end + hour, edition.end + 18 * hour
    first_half = hasty.data[: hasty.data.index(b"\n", len(hasty.data) // 2) + 1] + b"END-OF-LOG:\r\n"
    yield Step(
        evening + hour,
        f"Logs come in. {careless.call} has a bad subject, and {hasty.call} sends half a log",
        (
            *(_mail(log, evening + timedelta(minutes=index)) for index, log in enumerate(others)),
            _mail(careless, evening, subject="my log"),
            _mail(hasty._replace(data=first_half), evening),
        ),
    )
    yield Step(next_day - 6 * hour, "The first night")
    corrections = (_mail(careless, next_day), _mail(hasty, next_day))
    yield Step(next_day + hour, f"{careless.call} and {hasty.call} send corrections", corrections)
    yield Step(deadline, "The deadline: the edition is scored")
    yield Step(deadline + 2 * hour, f"{late.call} is late", (_mail(late, deadline + hour),))
    yield Step(edition.days_after_deadline(deadline, timeline.claimed_days), "Claimed results are published")
    unofficial = edition.days_after_deadline(deadline, timeline.unofficial_days)
    yield Step(unofficial, "Unofficial results, and a report for everyone")
    yield Step(edition.days_after(unofficial, timeline.appeal_days), "Nobody appealed: the results are official")


def _mail(log: SimulatedLog, arrived: datetime, subject: str = "") -> tuple[datetime, bytes]:
    message = EmailMessage(SMTP)
    message["From"] = f"{home_call(log.call).lower()}@example.org"
    message["To"] = ROBOT
    message["Subject"] = subject or f"{log.call} {log.category}"
    message["Date"] = format_datetime(arrived)
    message["Message-ID"] = make_msgid(domain="example.org")
    message.set_content("73")
    message.add_attachment(log.data, "application", "octet-stream", filename=log.file_name)
    return arrived, message.as_bytes()
