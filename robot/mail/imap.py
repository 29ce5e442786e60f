"""Reads a mailbox. Folders are opened read-only: nothing is deleted, moved or marked as seen."""

from collections.abc import Callable, Iterator, Sequence
from datetime import UTC, date, datetime, timedelta
from typing import Any, NamedTuple

from imapclient.exceptions import IMAPClientAbortError, IMAPClientError
from msgspec import Struct

from robot.mail.entity import HEADER_END, Entity
from robot.mail.errors import MailError
from robot.mail.folder_roles import is_archive
from robot.mail.imap_session import ImapSession, is_refusal
from robot.mail.limits import MAX_HEADER_BYTES, MAX_MAIL_BYTES, MB
from robot.mail.settings import ImapSettings
from robot.system.errors import Fault

BATCH_MAILS = 100
BATCH_BYTES = 8 * MB

_HEADER_FIELDS = "BODY.PEEK[HEADER.FIELDS (FROM TO CC BCC SUBJECT MESSAGE-ID IN-REPLY-TO REFERENCES X-LOGROBOT)]"


class Fetched(Struct, frozen=True):
    """One mail, as the server handed it over."""

    uid: int
    arrived: datetime
    """The server's INTERNALDATE, in UTC."""
    raw: bytes
    size: int
    truncated: bool = False
    """The mail is over the size limit, and `raw` is only its header."""


class Listed(NamedTuple):
    """What is known of a mail before it is downloaded."""

    uid: int
    arrived: datetime
    size: int
    header: Entity | None = None
    """Its main fields. Only where they were asked for, or in an archive, which holds the account's own mail too."""
    marks: frozenset[str] = frozenset()
    """With the header come its flags and Gmail's labels, in lower case."""

    @property
    def is_too_large(self) -> bool:
        return self.size > MAX_MAIL_BYTES


class Mailbox(ImapSession):
    """An IMAP session that reads mail from one selected folder at a time."""

    def __init__(self, settings: ImapSettings) -> None:
        super().__init__(settings)
        self._folder = ""
        self._validity = 0
        self.next_uid: int | None = None
        """The selected folder's UIDNEXT, where the server tells it."""
        self.last_listed_uid = 0
        """The highest UID that the latest listing has come to, wanted or not."""
        self.withheld: dict[int, datetime | None] = {}
        """The UID and arrival of each mail that the latest listing found, and could not get."""

    def select(self, folder: str) -> int:
        """Opens a folder read-only, and returns its UIDVALIDITY."""
        with self._guard(folder):
            status = self._examine(folder)
            self._folder, self.next_uid = folder, status.get(b"UIDNEXT")
            self._validity = int(status[b"UIDVALIDITY"])
            return self._validity

    def check(self, folder: str) -> None:
        """Opens and searches a folder as a poll does, and downloads nothing."""
        self.select(folder)
        with self._guard(folder):
            self._uids_above(0, datetime.now(UTC).date())

    def new_mail(
        self, after_uid: int, since: date, is_wanted: Callable[[Listed], bool] = lambda mail: True
    ) -> Iterator[Fetched]:
        """Yields the selected folder's mail above `after_uid` that arrived on or after the UTC day `since`, by UID.

        A mail that the server withholds keeps no other back: its `MailError` comes after the last of them.
        """
        with_headers = is_archive(self._folder, self.listing().get(self._folder, set()))
        with self._guard(self._folder):
            for listed in self._list_in_batches(after_uid, since, with_headers):
                for batch in _downloads(list(filter(is_wanted, listed))):
                    yield from self._download(batch)
        if self.withheld:
            raise self._withheld_error(min(self.withheld))

    def headers(self, since: date) -> Iterator[Listed]:
        """Yields the main fields of the selected folder's mail that arrived on or after the UTC day `since`."""
        with self._guard(self._folder):
            for listed in self._list_in_batches(0, since, with_headers=True):
                yield from listed

    def agrees_with_clock(self, now: datetime, tolerance: timedelta) -> bool | None:
        """Returns whether the server's clock is within `tolerance` of `now`, or None if the server cannot tell.

        IMAP has no command for the time. But a server with WITHIN (RFC 5032) tells how old a mail is by its own clock.
        """
        if not self._offers("WITHIN"):
            return None
        for folder in self.folders():
            self.select(folder)
            with self._guard(folder):
                for mail in self._list(self._search("UID", "*")[-1:], with_headers=False):
                    least, most = (int((now + each - mail.arrived).total_seconds()) for each in (-tolerance, tolerance))
                    if most < 1:  # By this clock, the mail has yet to come.
                        return False
                    older = ["OLDER", str(least)] if least > 0 else []
                    return bool(self._search("UID", str(mail.uid), "YOUNGER", str(most), *older))
        return None

    def _list_in_batches(self, after_uid: int, since: date, with_headers: bool) -> Iterator[list[Listed]]:
        self.withheld, self.last_listed_uid = {}, after_uid
        uids = self._uids_above(after_uid, since)
        for start in range(0, len(uids), BATCH_MAILS):
            batch = uids[start : start + BATCH_MAILS]
            yield [mail for mail in self._list(batch, with_headers) if mail.arrived.date() >= since]
            self.last_listed_uid = batch[-1]

    def _uids_above(self, after_uid: int, since: date) -> list[int]:
        # SINCE compares days in the server's own zone, so ask for one day more and compare later.
        found = self._search("UID", f"{after_uid + 1}:*", "SINCE", max(since, date(1971, 1, 1)) - timedelta(days=1))
        # `n:*` always matches the last mail, even one below n.
        return sorted({uid for uid in found if uid > after_uid})

    def _search(self, *criteria: str | date) -> list[int]:
        self._client.noop()  # Without it, a search in a folder selected earlier can miss what has changed since.
        try:
            return list(self._client.search(list(criteria)))
        except IMAPClientError as fault:
            # Proton answers NO where an empty folder has no UID for "*" to stand for.
            if is_refusal(fault) and self._examine(self._folder).get(b"EXISTS") == 0:
                return []
            raise

    def _fetch(self, uids: Sequence[int], *items: str) -> dict[int, dict[bytes, Any]]:
        """Returns the answers that the server gave. The caller must account for each mail that has none."""
        try:
            return dict(self._client.fetch(uids, items))
        except IMAPClientAbortError as fault:
            # Dovecot's way of refusing a mail that it cannot read is to say so and hang up.
            if "FETCH failed" not in str(fault) or not self._open_again():
                raise
        except IMAPClientError:
            pass
        if len(uids) == 1:
            return {}
        # One expunged or damaged mail fails the whole command.
        middle = len(uids) // 2
        return self._fetch(uids[:middle], *items) | self._fetch(uids[middle:], *items)

    def _open_again(self) -> bool:
        """Connects anew to the selected folder, and returns whether its UIDs still mean the same."""
        validity = self._validity
        self._hang_up()
        self._connect()
        return self.select(self._folder) == validity

    def _list(self, uids: Sequence[int], with_headers: bool) -> Iterator[Listed]:
        items = ["INTERNALDATE", "RFC822.SIZE"]
        if with_headers:
            items += ["FLAGS", _HEADER_FIELDS]
            if self._offers("X-GM-EXT-1"):
                items.append("X-GM-LABELS")
        answers = self._fetch(uids, *items)
        for uid in uids:
            answer = answers.get(uid, {})
            arrived, size = answer.get(b"INTERNALDATE"), answer.get(b"RFC822.SIZE")
            if not isinstance(arrived, datetime) or not isinstance(size, int):
                self._note_missing(uid, None)
                continue
            marks = (*answer.get(b"FLAGS", ()), *answer.get(b"X-GM-LABELS", ()))
            yield Listed(
                uid,
                arrived.replace(tzinfo=arrived.tzinfo or UTC).astimezone(UTC),
                size,
                header=Entity(_content(answer) or b"") if with_headers else None,
                marks=frozenset(mark.decode(errors="replace").lower() for mark in marks if isinstance(mark, bytes)),
            )

    def _download(self, batch: Sequence[Listed]) -> Iterator[Fetched]:
        # Every download has a cap, because Exchange only estimates RFC822.SIZE.
        cap = MAX_HEADER_BYTES if batch[0].is_too_large else MAX_MAIL_BYTES + 1
        answers = self._fetch([mail.uid for mail in batch], f"BODY.PEEK[]<0.{cap}>")
        for mail in batch:
            raw = _content(answers.pop(mail.uid, {}))
            if raw is None or (mail.size and not raw):
                self._note_missing(mail.uid, mail.arrived)
            elif mail.is_too_large or len(raw) > MAX_MAIL_BYTES:
                end = HEADER_END.search(raw, 0, MAX_HEADER_BYTES)
                header = raw[: end.end() if end else MAX_HEADER_BYTES]
                yield Fetched(mail.uid, mail.arrived, header, max(mail.size, len(raw)), truncated=True)
            else:
                yield Fetched(mail.uid, mail.arrived, raw, len(raw))

    def _note_missing(self, uid: int, arrived: datetime | None) -> None:
        """Notes a mail as withheld, unless someone has deleted it meanwhile."""
        if uid in self._search("UID", str(uid)):
            self.withheld[uid] = arrived

    def _withheld_error(self, uid: int) -> MailError:
        moment = self.withheld[uid]
        arrival = Fault("fault.arrived_at", day=moment.date(), time=f"{moment:%H:%M}") if moment else ""
        return self._connection.error("temporary", "fault.mail_withheld", uid=uid, folder=self._folder, arrival=arrival)


def _content(answer: dict[bytes, Any]) -> bytes | None:
    """Returns the part of a mail that an answer to FETCH holds. Servers spell its name in many ways."""
    return next((value for key, value in answer.items() if key.startswith(b"BODY[") and isinstance(value, bytes)), None)


def _downloads(mails: Sequence[Listed]) -> Iterator[list[Listed]]:
    """Yields runs of at most BATCH_BYTES. A mail larger than that goes alone."""
    batch: list[Listed] = []
    size = 0
    for mail in mails:
        if batch and size + mail.size > BATCH_BYTES:
            yield batch
            batch, size = [], 0
        batch.append(mail)
        size += mail.size
    if batch:
        yield batch
