"""Logs in to both servers, and sends the robot a mail."""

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
from robot.setup.findings import Finding
from robot.store.database import database_path
from robot.store.schema import SCHEMA_VERSION, schema_version
from robot.system.errors import Refused

WAIT_SECONDS = 20.0
_PAUSE_SECONDS = 0.5
_CLOCK_TOLERANCE = timedelta(minutes=5)


def imap(config: Config, now: datetime) -> Iterator[Finding]:
    with Mailbox(config.imap) as mailbox:
        yield Finding("imap", "ok", _logged_in(config.imap))
        opened, folders = [], mailbox.folders()
        for folder in folders:
            try:
                mailbox.select(folder)
                opened.append(f"{folder} (spam)" if config.imap.is_spam(folder) else folder)
            except MailError as fault:
                yield Finding("imap", "failed", str(fault))
    if opened:
        yield Finding("imap", "ok", f"It reads {', '.join(opened)}.")
    if not config.imap.poll_spam:
        yield Finding("imap", "warning", "A log that lands in the spam folder is missed. Set poll_spam = true.")
    elif len(folders) == 1:
        yield Finding("imap", "warning", "No spam folder was found. If there is one, add it to folders in [imap].")
    yield _since(config, now)


def _logged_in(server: ServerSettings) -> str:
    who = f"Logged in as {server.user} at" if server.user else "Connected, with no login, to"
    return f"{who} {server.host}:{server.effective_port}; security: {server.security}."


def _since(config: Config, now: datetime) -> Finding:
    since = config.imap.since or _first_run(config, now)
    if not since:
        return Finding("imap", "ok", "Mail from before the day of the first run is left alone; since is not set.")
    if since > now.astimezone(config.zone).date():
        return Finding("imap", "warning", f"No mail is read until {since}. Set since in [imap] to an earlier day.")
    return Finding("imap", "ok", f"Mail from before {since} is left alone (since).")


def _first_run(config: Config, now: datetime) -> date | None:
    with suppress(Refused):  # The database has its own check.
        if "data_dir" not in config.faults and schema_version(database_path(config.data_dir)) == SCHEMA_VERSION:
            with open_context(config, now, write=False) as context:
                return first_day(context) if context.store.marks.get("first run") else None
    return None


def smtp(config: Config) -> Iterator[Finding]:
    with Sender(config.smtp):
        yield Finding("smtp", "ok", _logged_in(config.smtp))


def test_mail(config: Config, now: datetime) -> Iterator[Finding]:
    address, message_id = config.smtp.address, new_message_id(config.smtp.sender)
    mail = compose(
        sender=config.smtp.sender,
        recipient=address,
        subject="[logrobot] Test",
        text="`logrobot doctor --send-test` sent this. The robot ignores it, and you may delete it.",
        html=None,
        kind="notice",
        message_id=message_id,
        date=now,
    )
    with Sender(config.smtp) as sender:
        sender.send(address, mail)
    if not (found := _wait_for(config, message_id, now.date() - timedelta(days=1))):
        yield Finding(
            "test mail",
            "warning",
            f"It was sent to {address}, but has not come in {WAIT_SECONDS:g} seconds. If it does not come later, "
            "check that from in [smtp] is this mailbox's address, since entrants reply to it.",
        )
        return
    folder, arrived = found[0], found[1].arrived
    if config.imap.is_spam(folder):
        cure = "The robot's replies may land in spam too. Ask the provider to check the domain's SPF and DKIM."
        yield Finding("test mail", "warning", f"It came to {address}, but into {folder}. {cure}")
    else:
        yield Finding("test mail", "ok", f"It was sent to {address}, and came into {folder}.")
    if abs(arrived - datetime.now(UTC)) > _CLOCK_TOLERANCE:
        cure = "This computer's differs, and stages go by it. Turn on its time service: timedatectl set-ntp true"
        yield Finding("test mail", "warning", f"The server's clock says {arrived:%Y-%m-%d %H:%M} UTC. {cure}")


def _wait_for(config: Config, message_id: str, since: date) -> tuple[str, Fetched] | None:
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
