"""One round of all that is due: poll, reply, advance, award, publish, digest, send, back up."""

import logging
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial

from msgspec import Struct

from robot.club.context import Context, open_context
from robot.inbox.new_mail import read_new_mail
from robot.inbox.old_mail import note_upgrade
from robot.inbox.poll import poll
from robot.mail.smtp import Sender
from robot.outbox.alerts import tell_of_templates
from robot.outbox.delivery import Connect, Postman
from robot.service.attempts import Attempts
from robot.service.bell import Bell
from robot.service.clock_guard import may_advance, note_clock
from robot.service.recovery import is_recovering, recover
from robot.store.tables import OutageRow
from robot.system.errors import Fault
from robot.system.folders import low_space
from robot.system.threads import meanwhile
from robot.timeline.awards import award_due
from robot.timeline.nightly import backup_due, digest_due
from robot.timeline.site import publish_due
from robot.timeline.stages import advance_due
from robot.timeline.upgrade import comparison_due
from scoring.common.messages import MessageError

logger = logging.getLogger(__name__)

_LOOK_SECONDS = 0.5
_BULK_SECONDS = 2
"""How long reports are sent before they give way to new mail, so that a stream of it cannot stop them."""


class Round(Struct):
    """What a tick has done."""

    read: int = 0
    sent: int = 0
    faults: list[OutageRow] = []
    mailbox_fault: Fault | None = None
    """Why this very tick could not poll."""


def tick(
    context: Context,
    *,
    is_live: bool = False,
    retry_now: bool = False,
    bell: Bell | None = None,
    stand_in: Connect | None = None,
) -> Round:
    """Does all that is due. Each part fails alone.

    A live tick goes by the machine's clock, and not by `--now`. `bell` tells it that new mail may be waiting.
    `stand_in` takes the mail in place of the SMTP server, and without its budgets.
    """
    done, bell = Round(), bell or Bell()
    _note_start(context, is_live)
    outages = Attempts(context, retry_now)
    connect = stand_in or partial(Sender, context.config.smtp)
    postman = Postman(context, connect, retry_now=retry_now, budgets=not stand_in)

    has_read_all = _answer_mail(context, outages, postman, done, is_live)
    # Half-way through a recovery, the site and the digest would show a past that is over.
    is_up_to_date = not is_recovering(context)
    # A log that came in time may be waiting in a mailbox that cannot be read, so no stage advances without it.
    advances = has_read_all and may_advance(context, outages)
    with _mail_answered_meanwhile(context, bell, done, is_live):
        if advances:
            outages.attempt("stages", partial(_advance_editions, context))
            outages.attempt("awards", partial(award_due, context))
        if is_up_to_date:
            outages.attempt("site", partial(publish_due, context))
        if is_up_to_date and "clock" not in outages.ongoing:
            outages.attempt("digest", partial(digest_due, context))
        outages.attempt("templates", partial(tell_of_templates, context))
        outages.attempt("disk", partial(_check_disk, context))

    bulk_ends = time.monotonic() + _BULK_SECONDS
    send_all = partial(postman.send_all, lambda: bell.is_rung() and time.monotonic() > bulk_ends)
    could_send = "sending" not in outages.faults and outages.attempt("sending", send_all)
    # After the sending, so that a restored backup does not send that night's mail again.
    if not bell.is_rung() or time.monotonic() < bulk_ends:
        outages.attempt("backup", partial(backup_due, context))
    if outages.watch_receipts() and could_send:
        outages.attempt("sending", postman.send_replies, is_whole=False)
    done.sent += postman.sent
    done.faults, done.mailbox_fault = list(outages.ongoing.values()), outages.faults.get("mailbox")
    return done


def _note_start(context: Context, is_live: bool) -> None:
    store = context.store
    with store.transaction():
        note_upgrade(context)
        note_clock(context, is_given=not is_live)
        store.notes.last_tick.set(context.now)
        if not store.notes.first_run.get():
            store.notes.first_run.set(context.now)


def _answer_mail(context: Context, outages: Attempts, postman: Postman, done: Round, is_live: bool) -> bool:
    """Polls, reads, and sends the replies. Returns whether all the mail that has come is now read."""

    def read() -> None:
        if polled and is_recovering(context):
            done.read += recover(context, is_live)
        if not is_recovering(context):
            done.read += read_new_mail(context)

    polled = outages.attempt("mailbox", partial(poll, context))
    has_read = outages.attempt("reading", read)
    # During an outage the whole outbox goes together, so that a reply which the server chokes on holds up nothing.
    if "sending" not in outages.ongoing:
        outages.attempt("sending", postman.send_replies, is_whole=False)
    return polled and has_read


@contextmanager
def _mail_answered_meanwhile(context: Context, bell: Bell, done: Round, is_live: bool) -> Iterator[None]:
    """Goes on answering mail in a second thread, so that a long scoring or upload keeps no receipt waiting."""
    if not is_live:
        yield
        return

    def answer_until_over(is_over: threading.Event) -> None:
        last_poll, was_rung = time.monotonic(), False
        while not is_over.wait(_LOOK_SECONDS):
            is_rung = bell.answer()
            if is_rung or time.monotonic() - last_poll >= context.config.poll_seconds:
                last_poll, was_rung = time.monotonic(), was_rung or is_rung
                _answer_mail_apart(context, done)
        if was_rung:  # Whoever rang is still owed a whole tick.
            bell.ring()

    with meanwhile(answer_until_over):
        yield


def _answer_mail_apart(outer: Context, done: Round) -> None:
    """Answers mail on a database connection of its own."""
    try:
        with open_context(outer.config) as context:
            context.should_stop = outer.should_stop
            postman = Postman(context, partial(Sender, context.config.smtp))
            _answer_mail(context, Attempts(context), postman, done, is_live=True)
            done.sent += postman.sent
    except (MessageError, OSError) as fault:  # The tick itself meets it next, and tells the manager.
        logger.warning("%s", fault)


def _advance_editions(context: Context) -> None:
    """Moves each edition on as far as is due. One edition's fault holds up no other."""
    faults = []
    for edition in context.store.editions.with_work(context.config.contests):
        try:
            advance_due(context, edition)
        except Exception as fault:
            faults.append(fault)
    if faults:
        raise faults[0]
    comparison_due(context)


def _check_disk(context: Context) -> None:
    if fault := low_space(context.config.data_dir):
        raise fault
