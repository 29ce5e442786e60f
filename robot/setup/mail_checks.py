"""Logs in to both servers, reads each folder, and sends the robot a mail."""

import time
from collections.abc import Iterator
from contextlib import suppress
from datetime import UTC, date, datetime, timedelta

from robot.club.config import Config
from robot.club.context import open_context
from robot.inbox.skipped_logs import find_skipped_logs
from robot.intake.submissions import first_day
from robot.mail.compose import compose, new_message_id
from robot.mail.errors import MailError
from robot.mail.imap import Mailbox
from robot.mail.parse import parse_headers
from robot.mail.settings import ServerSettings
from robot.mail.smtp import Sender
from robot.setup.cautions import future_since_warning, open_edition_warning
from robot.setup.findings import CheckResult, failed_by, ok, warning
from robot.store.database import database_path
from robot.store.schema import SCHEMA_VERSION, schema_version
from robot.text.words import Words
from scoring.common.messages import MessageError, message

WAIT_SECONDS = 20.0
_PAUSE_SECONDS = 0.5
_CLOCK_TOLERANCE = timedelta(minutes=5)
_SENDERS_SHOWN = 5


def check_imap(config: Config, now: datetime) -> Iterator[CheckResult]:
    """Logs in, searches each folder as a poll does, and tells which mail is too old to be answered."""
    with Mailbox(config.imap) as mailbox:
        yield ok("logged_in", **_login_facts(config.imap))
        roles = {folder: mailbox.role(folder) for folder in mailbox.folders()}
        readable = []
        for folder, role in roles.items():
            try:
                mailbox.check(folder)
            except MailError as fault:
                yield failed_by(fault)
            else:
                readable.append(message(f"doctor.folder_{role}", folder=folder))
        if readable:
            name = "folders_watched" if config.imap.idle and mailbox.has_idle() else "folders_polled"
            yield ok(name, folders=readable, seconds=config.poll_seconds)
        is_whole = len(readable) == len(roles)
        if is_whole and mailbox.agrees_with_clock(datetime.now(UTC), _CLOCK_TOLERANCE) is False:
            yield warning("clock_wrong")
    if not config.imap.poll_spam:
        yield warning("spam_not_read")
    elif "spam" not in roles.values() and len(config.imap.folders) == 1:
        yield warning("no_spam_folder")
    if is_whole:
        yield _check_first_day(config, now)


def _login_facts(server: ServerSettings) -> dict[str, str]:
    return {"user": server.user, "server": f"{server.host}:{server.effective_port}", "security": server.security}


def _check_first_day(config: Config, now: datetime) -> CheckResult:
    """Tells from which day mail is read, and which logs of an open edition came before it."""
    if sentence := future_since_warning(config, now):
        return CheckResult("warning", sentence)
    day = config.imap.since or _day_of_first_run(config, now)
    if skipped := find_skipped_logs(config, now, day or now.date()):
        senders = list(dict.fromkeys(skipped.senders))
        if len(senders) > _SENDERS_SHOWN:
            senders[_SENDERS_SHOWN:] = ["..."]
        since = skipped.since.isoformat()
        return warning(
            "logs_skipped", count=skipped.count, day=day or now.date(), senders=", ".join(senders), since=since
        )
    if day:
        return ok("since", day=day)
    # None is skipped yet, but any that comes before the day of the first run will be.
    if sentence := open_edition_warning(config, None, now):
        return CheckResult("warning", sentence)
    return ok("since_unset")


def _day_of_first_run(config: Config, now: datetime) -> date | None:
    with suppress(MessageError):  # The database has its own check.
        if "data_dir" not in config.faults and schema_version(database_path(config.data_dir)) == SCHEMA_VERSION:
            with open_context(config, now, write=False) as context:
                return first_day(context) if context.store.notes.first_run.get() else None
    return None


def check_smtp(config: Config) -> Iterator[CheckResult]:
    """Logs in to the server that sends."""
    with Sender(config.smtp):
        name = "logged_in_to_send" if config.smtp.user else "connected_to_send"
        yield ok(name, **_login_facts(config.smtp), name=config.smtp.effective_ehlo_name)


def check_test_mail(config: Config) -> Iterator[CheckResult]:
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
    folder, role, arrived = found
    if role == "spam":
        yield warning("test_in_spam", address=address, folder=folder)
    else:
        yield ok("test_came", address=address, folder=folder)
    if abs(arrived - datetime.now(UTC)) > _CLOCK_TOLERANCE:
        yield warning("clock_differs", day=arrived.date(), time=f"{arrived:%H:%M}")


def _wait_for_mail(config: Config, message_id: str, since: date) -> tuple[str, str, datetime] | None:
    """Returns the folder, its role and the arrival of the mail with that Message-ID, if it comes in time."""
    with Mailbox(config.imap) as mailbox:
        # An archive may hold the sent copy, which would prove nothing.
        seen = {folder: 0 for folder in mailbox.folders() if mailbox.role(folder) != "archive"}
        end = time.monotonic() + WAIT_SECONDS
        while time.monotonic() < end:
            for folder in seen:
                mailbox.select(folder)
                for mail in mailbox.new_mail(seen[folder], since):
                    seen[folder] = mail.uid
                    if parse_headers(mail.raw).message_id == message_id:
                        return folder, mailbox.role(folder), mail.arrived
            time.sleep(_PAUSE_SECONDS)
    return None
