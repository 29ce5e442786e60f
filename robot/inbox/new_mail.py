"""Takes each stored mail that has not been read through the sandbox to its decision."""

import logging
from collections.abc import Iterator, Sequence
from contextlib import closing
from functools import partial
from itertools import groupby, islice

from msgspec.structs import replace

from robot.club.context import Context
from robot.inbox.contents import Contents, RawMail, read_all
from robot.inbox.incoming import Incoming
from robot.inbox.member_answers import answer_members
from robot.inbox.routes import route
from robot.intake.submissions import calendar_of
from robot.mail.parse import Envelope, parse_headers
from robot.outbox.queue import tell_manager
from robot.reports.alert import alert_letter
from robot.store.tables import MailRow
from robot.system.errors import StorageError
from robot.system.progress import progress
from robot.system.sandbox import Crash, map_in_sandbox, run_in_sandbox
from scoring.common.messages import InputError

logger = logging.getLogger(__name__)

_BATCH_MAILS = 20
_BATCH_BYTES = 1_000_000


def read_new_mail(context: Context) -> int:
    """Decides every new mail, in the order of arrival. Returns how many there were."""
    return read_mails(context, context.store.mails.in_state("new"))


def read_mails(context: Context, rows: Sequence[MailRow]) -> int:
    """Decides these mails, and then answers the members' buttons among them."""
    count = _read_mails(context, rows)
    answer_members(context)
    return count


def _read_mails(context: Context, rows: Sequence[MailRow]) -> int:
    """Decides these mails. Each decision and its reply are one transaction, which a few mails with logs may share."""
    if not rows:
        return 0
    read = partial(read_all, calendar=calendar_of(context), imap=context.config.imap)
    batches, count = list(_batches(rows)), 0
    incoming = ([_incoming(context, row) for row in batch] for batch in batches)
    with closing(map_in_sandbox(read, incoming)) as results, progress(rows, "Reading mail") as shown:
        counted = iter(shown)
        for batch, result in zip(batches, results, strict=True):
            if not isinstance(result, Crash):
                _decide_batch(context, list(zip(batch, result, strict=True)))
            elif len(batch) == 1:
                _set_aside(context, batch[0], result)
            else:
                for row in batch:
                    _read_mails(context, [row])
            count += len(list(islice(counted, len(batch))))
            if context.should_stop():
                break
        else:
            next(counted, None)  # The bar counts an item when the next is asked for.
    return count


def _batches(rows: Sequence[MailRow]) -> Iterator[list[MailRow]]:
    batch: list[MailRow] = []
    for row in rows:
        if batch and (len(batch) == _BATCH_MAILS or sum(each.size for each in (*batch, row)) > _BATCH_BYTES):
            yield batch
            batch = []
        batch.append(row)
    yield batch


def _incoming(context: Context, row: MailRow) -> RawMail:
    return RawMail(context.store.blobs.get(row.blob), row.arrived, row.size, row.truncated)


def _decide_batch(context: Context, mails: list[tuple[MailRow, Contents]]) -> None:
    """Decides mails with logs together, and any other alone, since an action may have to score."""
    for has_logs, run in groupby(mails, lambda mail: bool(mail[1].offers)):
        together = list(run)
        if has_logs and len(together) > 1 and not _decide(context, together):
            continue
        for row, contents in together:
            if crash := _decide(context, [(row, contents)]):
                _set_aside(context, row, crash)


def _decide(context: Context, mails: list[tuple[MailRow, Contents]]) -> Crash | None:
    """Decides mails in one transaction. If that fails, none is decided."""

    def route_all() -> None:
        for row, contents in mails:
            if row.state == "new":
                route(Incoming(context, row, replace(contents)))

    try:
        context.atomically(route_all)
    except (StorageError, InputError):
        # A full disk or a broken template is not this mail's fault. It waits, with those after it.
        raise
    except Exception as fault:
        logger.exception("Cannot decide on mail %s", ", ".join(str(row.id) for row, _ in mails))
        return Crash.from_exception(fault)
    for row, _ in mails:
        logger.info("Mail %d from %s: %s", row.id, row.sender or "nobody", row.state)
    return None


def _set_aside(context: Context, row: MailRow, crash: Crash) -> None:
    imap = context.config.imap
    read_header = partial(parse_headers, trusted_authserv=imap.trusted_authserv, list_addresses=imap.list_addresses)
    header = run_in_sandbox(read_header, context.store.blobs.get(row.blob))
    try:
        _note_crash(context, row, crash, Envelope() if isinstance(header, Crash) else header)
    except (StorageError, InputError):
        raise
    except Exception:
        # What failed may be the answering of this very header.
        logger.exception("Cannot tell the sender of mail %d", row.id)
        _note_crash(context, row, crash, Envelope())


def _note_crash(context: Context, row: MailRow, crash: Crash, envelope: Envelope) -> None:
    with context.store.transaction():
        row.sender, row.subject, row.message_id = envelope.sender, envelope.subject[:300], envelope.message_id
        row.state, row.note = "set_aside", context.manager_style.words().problem(crash.message)
        if not context.store.notes.set_aside[row.id].get():
            context.store.notes.set_aside[row.id].set(context.now)
            Incoming(context, row, Contents(envelope)).notify("set_aside")
            message = f"{row.id}, {row.sender or '?'}, {row.subject!r}: {row.note}"
            tell_manager(context, alert_letter(context.config, "set_aside", message, row.arrived, "replay", row.id))
