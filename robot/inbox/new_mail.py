"""Takes each stored mail that has not been read through the sandbox to its decision."""

import logging
from contextlib import closing
from functools import partial

from robot.club.context import Context
from robot.inbox.contents import Examined, Incoming, examine
from robot.inbox.correspondent import Answering
from robot.inbox.poll import first_day
from robot.inbox.routes import note_envelope, route
from robot.intake.editions import Editions
from robot.mail.parse import Envelope, parse_headers
from robot.outbox.queue import tell_manager
from robot.reports.alert import alert_letter
from robot.reports.replies import notice_letter
from robot.store.tables import MailRow
from robot.system.errors import StorageError
from robot.system.progress import progress
from robot.system.sandbox import Crash, isolated
from scoring.common.problems import InputError

logger = logging.getLogger(__name__)


def read_new_mail(context: Context) -> int:
    """In the order of arrival, one transaction a mail. Returns how many were read."""
    store, config = context.store, context.config
    rows = store.mails.in_state("new")
    if not rows:
        return 0
    stored = {(row.contest, row.date): context.deadline(row) for row in store.editions.of_contests(config.contests)}
    editions = Editions(config.contests.values(), stored, first_day(context))
    work = partial(examine, editions=editions, trusted_authserv=config.imap.trusted_authserv)
    incoming = (Incoming(store.blobs.get(row.blob), row.arrived, row.size, row.truncated) for row in rows)
    count = 0
    with closing(isolated(work, incoming)) as results, progress(rows, "Reading mail") as shown:
        for row, result in zip(shown, results, strict=True):
            crash = result if isinstance(result, Crash) else _decide(context, row, result)
            if crash:
                _set_aside(context, row, crash)
            logger.info("Mail %d from %s: %s", row.id, row.sender or "nobody", row.state)
            count += 1
            if context.should_stop():
                break
    return count


def _decide(context: Context, row: MailRow, examined: Examined) -> Crash | None:
    try:
        with context.store.transaction():
            route(context, row, examined)
    except (StorageError, InputError):
        # A full disk or a broken template is not this mail's fault. It waits, with those after it.
        raise
    except Exception as fault:
        logger.exception("Cannot decide on mail %d", row.id)
        return Crash(f"{type(fault).__name__}: {fault}"[:300])
    return None


def _set_aside(context: Context, row: MailRow, crash: Crash) -> None:
    (header,) = isolated(parse_headers, [context.store.blobs.get(row.blob)])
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
        was_told = context.store.marks.get(f"set aside {row.id}")
        note_envelope(row, envelope)
        row.state, row.note = "set_aside", crash.cause
        if not was_told:
            context.store.marks.set(f"set aside {row.id}", context.now)
            Answering(context, row, envelope).reply(lambda subject: notice_letter(context.style, subject, "set_aside"))
            message = f"Mail {row.id}, from {row.sender or '?'}, {row.subject!r}: {crash.cause}"
            tell_manager(context, alert_letter(context.config, "set_aside", message, row.arrived, "replay", row.id))
