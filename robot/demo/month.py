"""The story that the demo plays: one simulated edition, with the mistakes that entrants make."""

from collections.abc import Iterator
from datetime import datetime, timedelta
from email import message_from_bytes
from email.message import EmailMessage
from email.policy import SMTP
from email.utils import format_datetime, make_msgid
from typing import NamedTuple

from robot.demo.simulation import SimulatedLog, Simulation
from scoring.radio.calls import home_call
from scoring.rules.edition import Edition

ROBOT = "robot@example.org"
MANAGER = "manager@example.org"


class MailRound(NamedTuple):
    """Mail that arrives before a tick."""

    tick: datetime
    what: str
    mails: tuple[tuple[datetime, bytes], ...] = ()
    press: tuple[str, str] | None = None
    """An address, and the action and arguments of the button that it presses in its latest mail."""


def story(edition: Edition, simulation: Simulation) -> Iterator[MailRound]:
    careless, hasty, late, *others = simulation.logs
    timeline, deadline, hour = edition.rules.timeline, edition.deadline, timedelta(hours=1)
    evening, next_day = edition.end + hour, edition.end + 18 * hour
    first_half = hasty.data[: hasty.data.index(b"\n", len(hasty.data) // 2) + 1] + b"END-OF-LOG:\r\n"
    yield MailRound(
        evening + hour,
        f"Logs come in. {careless.call} has a bad subject, and {hasty.call} sends half a log",
        (
            *(log_mail(log, evening + timedelta(minutes=index)) for index, log in enumerate(others)),
            log_mail(careless, evening, subject="my log"),
            log_mail(hasty._replace(data=first_half), evening),
        ),
    )
    yield MailRound(next_day - 6 * hour, "The first night")
    yield MailRound(
        next_day + hour,
        f"{careless.call} presses the button of its category, and {hasty.call} sends the whole log",
        (log_mail(hasty, next_day),),
        (address_of(careless), f"category {careless.category}"),
    )
    yield MailRound(deadline, "The deadline: the edition is scored")
    yield MailRound(deadline + 2 * hour, f"{late.call} is late", (log_mail(late, deadline + hour),))
    yield MailRound(edition.days_after_deadline(deadline, timeline.claimed_days), "Claimed results are published")
    unofficial = edition.days_after_deadline(deadline, timeline.unofficial_days)
    yield MailRound(unofficial, "Unofficial results, and a report for everyone")
    yield MailRound(edition.days_after(unofficial, timeline.appeal_days), "Nobody appealed: the results are official")


def press_mail(received: bytes, words: str, now: datetime) -> bytes:
    """Returns the mail that its recipient sends by pressing the button that begins with these words."""
    mail = message_from_bytes(received, policy=SMTP)
    text = next(part.get_content() for part in mail.walk() if part.get_content_type() == "text/plain")
    subject = next(line for line in text.splitlines() if line.startswith(f"logrobot {words} "))
    return plain_mail(mail["To"], subject, now).as_bytes()


def log_mail(log: SimulatedLog, arrived: datetime, subject: str = "") -> tuple[datetime, bytes]:
    message = plain_mail(address_of(log), subject or f"{log.call} {log.category}", arrived)
    message.add_attachment(log.data, "application", "octet-stream", filename=log.file_name)
    return arrived, message.as_bytes()


def plain_mail(sender: str, subject: str, sent: datetime) -> EmailMessage:
    message = EmailMessage(SMTP)
    message["From"] = sender
    message["To"] = ROBOT
    message["Subject"] = subject
    message["Date"] = format_datetime(sent)
    message["Message-ID"] = make_msgid(domain="example.org")
    message.set_content("73")
    return message


def address_of(log: SimulatedLog) -> str:
    return f"{home_call(log.call).lower()}@example.org"
