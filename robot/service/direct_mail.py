"""Sends a mail at once, past the outbox."""

from datetime import datetime

from robot.club.config import Config
from robot.mail.compose import compose, new_message_id
from robot.mail.smtp import Sender
from robot.reports.letters import Letter


def send_directly(config: Config, letter: Letter, recipient: str, now: datetime) -> None:
    """Sends a letter that is not stored, and so never tried again. Raises `MailError`."""
    mail = compose(
        sender=config.smtp.sender,
        recipient=recipient,
        subject=letter.subject,
        text=letter.text,
        html=letter.html,
        kind=letter.kind,
        message_id=new_message_id(config.smtp.sender),
        date=now,
    )
    with Sender(config.smtp) as transport:
        transport.send(recipient, mail)
