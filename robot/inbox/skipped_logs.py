"""Finds logs of an open edition in mail that the robot leaves alone as too old."""

from collections.abc import Iterable, Iterator
from datetime import UTC, date, datetime, time
from functools import partial

from msgspec import Struct

from robot.club.config import Config
from robot.club.open_edition import earliest_open_edition
from robot.mail.imap import Fetched, Listed, Mailbox
from robot.mail.parse import parse_mail
from robot.mail.sent import is_outgoing
from robot.system.sandbox import map_in_sandbox
from scoring import read_log


class SkippedLogs(Struct, frozen=True):
    """Logs that came in time, but before the robot's first day."""

    senders: list[str]
    """One for each mail."""
    since: date
    """The value of `since` in `[imap]` that takes them in."""

    @property
    def count(self) -> int:
        return len(self.senders)


def find_skipped_logs(config: Config, now: datetime, first_day: date) -> SkippedLogs | None:
    """Looks in the mailbox for logs that came before `first_day` for an edition that is open. Raises `MailError`."""
    end = datetime.combine(first_day, time(), UTC)
    start = first_open_start(config, now)
    if not start or start >= end:
        return None

    def is_wanted(mail: Listed) -> bool:
        return start <= mail.arrived < end and not is_outgoing(mail, config.imap, config.smtp)

    def mails(mailbox: Mailbox) -> Iterator[Fetched]:
        for folder in mailbox.folders():
            mailbox.select(folder)
            yield from mailbox.new_mail(0, start.date(), is_wanted)

    with Mailbox(config.imap) as mailbox:
        senders = log_senders(config, mails(mailbox))
    return SkippedLogs(senders, start.date()) if senders else None


def first_open_start(config: Config, now: datetime) -> datetime | None:
    """Returns the start of the earliest edition that still takes logs."""
    edition = earliest_open_edition(config.contests.values(), now)
    return edition.start if edition else None


def log_senders(config: Config, mails: Iterable[Fetched]) -> list[str]:
    """Returns the sender of each mail that holds a log. A mail that is in two folders counts once."""
    work = partial(_identify_log_mail, list_addresses=config.imap.list_addresses)
    found = map_in_sandbox(work, (mail.raw for mail in mails))
    return [sender for sender, _ in dict.fromkeys(each for each in found if isinstance(each, tuple))]


def _identify_log_mail(raw: bytes, list_addresses: tuple[str, ...]) -> tuple[str, str] | None:
    """Returns the sender and the Message-ID of a mail that holds a log."""
    mail = parse_mail(raw, (), list_addresses)
    if mail.envelope.automatic in ("robot", "bounce"):
        return None
    files = [part.data for part in mail.attachments]
    files += [body.encode(errors="replace") for body in mail.bodies if body not in mail.quoted]
    if any(read_log(data).logs for data in files):
        return mail.envelope.sender or "?", mail.envelope.message_id
    return None
