"""One round of all that is due: poll, reply, advance, award, publish, digest, back up, send."""

from functools import partial

from msgspec import Struct

from robot.club.context import Context
from robot.inbox.new_mail import read_new_mail
from robot.inbox.poll import poll
from robot.mail.smtp import Sender
from robot.outbox.alerts import Outages
from robot.outbox.delivery import Connect, send_waiting
from robot.store.tables import OutageRow
from robot.system.errors import Refused
from robot.system.folders import space_fault
from robot.timeline.awards import award_due
from robot.timeline.nightly import backup_due, digest_due
from robot.timeline.site import publish_due
from robot.timeline.stages import advance_due


class Round(Struct):
    read: int = 0
    sent: int = 0
    faults: list[OutageRow] = []


def tick(context: Context, *, retry_now: bool = False, stand_in: Connect | None = None) -> Round:
    """Each part fails alone. `stand_in` takes the mail in place of the SMTP server, and without its budgets."""
    store, done = context.store, Round()
    with store.transaction():
        store.marks.set("last tick", context.now)
        if not store.marks.get("first run"):
            store.marks.set("first run", context.now)
    outages = Outages(context, retry_now)

    def read() -> None:
        done.read = read_new_mail(context)

    def send() -> None:
        connect = stand_in or partial(Sender, context.config.smtp)
        done.sent += send_waiting(context, connect, retry_now=retry_now, budgets=not stand_in)

    polled = outages.attempt("mailbox", partial(poll, context))
    # A log that came in time may be waiting in a mailbox that cannot be read, so no stage advances without it.
    if outages.attempt("reading", read) and polled:
        outages.attempt("stages", partial(_advance, context))
        outages.attempt("awards", partial(award_due, context))
    outages.attempt("site", partial(publish_due, context))
    outages.attempt("digest", partial(digest_due, context))
    outages.attempt("disk", partial(_check_disk, context))
    could_send = outages.attempt("sending", send)
    # After the sending, so that a restored backup does not send that night's mail again.
    outages.attempt("backup", partial(backup_due, context))
    if outages.watch_receipts() and could_send:
        outages.attempt("sending", send)
    done.faults = list(outages.ongoing.values())
    return done


def _advance(context: Context) -> None:
    """One edition's fault holds up no other."""
    faults = []
    for edition in context.store.editions.unfinished(context.config.contests):
        try:
            advance_due(context, edition)
        except Exception as fault:
            faults.append(fault)
    if faults:
        raise faults[0]


def _check_disk(context: Context) -> None:
    if fault := space_fault(context.config.data_dir):
        raise Refused(fault)
