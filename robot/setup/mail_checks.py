"""Logs in to both servers, reads each folder, and sends the robot a mail."""

import time
from collections.abc import Iterator
from contextlib import suppress
from datetime import UTC, date, datetime, timedelta

from robot.club.config import Config
from robot.club.context import open_context
from robot.inbox.poll import first_day
from robot.mail.compose import compose, new_message_id
from robot.mail.errors import MailError
from robot.mail.imap import Fetched, Mailbox
from robot.mail.parse import parse_headers
from robot.mail.settings import ServerSettings
from robot.mail.smtp import Sender
from robot.setup.findings import Outcome, failed_by, ok, warning
from robot.setup.first_day import first_day_warning
from robot.store.database import database_path
from robot.store.schema import SCHEMA_VERSION, schema_version
from robot.system.errors import Refused
from robot.text.words import Words

WAIT_SECONDS = 20.0
_PAUSE_SECONDS = 0.5
_CLOCK_TOLERANCE = timedelta(minutes=5)


def check_imap(config: Config, now: datetime) -> Iterator[Outcome]:
    """Logs in, reads from each folder as a poll does, and tells which mail is too old to be answered."""
    since = config.imap.since or _day_of_first_run(config, now)
    with Mailbox(config.imap) as mailbox:
        yield _describe_login(config.imap)
        folders = mailbox.folders()
        readable: list[object] = []
        for folder in folders:
            try:
                mailbox.select(folder)
                # A folder that opens may still refuse the search or the download.
                next(mailbox.new_mail(0, since or now.date()), None)
            except MailError as fault:
                yield failed_by(fault)
            else:
                readable.append(f"{folder} (spam)" if config.imap.is_spam(folder) else folder)
    if readable:
        yield ok("folders_read", folders=readable)
    if not config.imap.poll_spam:
        yield warning("spam_not_read")
    elif not any(map(config.imap.is_spam, folders)) and len(config.imap.folders) == 1:
        yield warning("no_spam_folder")
    if sentence := first_day_warning(config, since, now):
        yield Outcome("warning", sentence)
    else:
        yield ok("since", day=since) if since else ok("since_unset")


def _describe_login(server: ServerSettings) -> Outcome:
    place = f"{server.host}:{server.effective_port}"
    return ok("logged_in" if server.user else "connected", user=server.user, server=place, security=server.security)


def _day_of_first_run(config: Config, now: datetime) -> date | None:
    with suppress(Refused):  # The database has its own check.
        if "data_dir" not in config.faults and schema_version(database_path(config.data_dir)) == SCHEMA_VERSION:
            with open_context(config, now, write=False) as context:
                return first_day(context) if context.store.marks.get("first run") else None
    return None


def check_smtp(config: Config) -> Iterator[Outcome]:
    """Logs in to the server that sends."""
    with Sender(config.smtp):
        yield _describe_login(config.smtp)


def check_test_mail(config: Config) -> Iterator[Outcome]:
    """Mails the robot, waits for that mail, and compares the server's clock with this computer's."""
    address, message_id, now = config.smtp.address, new_message_id(config.smtp.sender), datetime.now(UTC)
    words = Words(config.languages[0])
    mail = compose(
        sender=config.smtp.sender,
        recipient=address,
        subject=words("doctor.test_subject"),
        text=words("doctor.test_text"),
        html=None,
        kind="notice",
        message_id=message_id,
        date=now,
    )
    with Sender(config.smtp) as sender:
        sender.send(address, mail)
    if not (found := _wait_for_mail(config, message_id, now.date() - timedelta(days=1))):
        yield warning("test_lost", address=address, seconds=round(WAIT_SECONDS))
        return
    folder, arrived = found[0], found[1].arrived
    if config.imap.is_spam(folder):
        yield warning("test_in_spam", address=address, folder=folder)
    else:
        yield ok("test_came", address=address, folder=folder)
    if abs(arrived - datetime.now(UTC)) > _CLOCK_TOLERANCE:
        yield warning("clock_differs", day=arrived.date(), time=f"{arrived:%H:%M}")


def _wait_for_mail(config: Config, message_id: str, since: date) -> tuple[str, Fetched] | None:
    """Returns the mail with that Message-ID and its folder, or None if it has not come in time."""
    with Mailbox(config.imap) as mailbox:
        seen, end = dict.fromkeys(mailbox.folders(), 0), time.monotonic() + WAIT_SECONDS
        while time.monotonic() < end:
            for folder in seen:
                mailbox.select(folder)
                for mail in mailbox.new_mail(seen[folder], since):
                    seen[folder] = mail.uid
                    if parse_headers(mail.raw).message_id == message_id:
                        return folder, mail
            time.sleep(_PAUSE_SECONDS)
    return None
