"""Keeps a wrong clock from publishing an edition: after a jump or a long gap, the mail server must bear it out."""

import time
from contextlib import suppress
from datetime import timedelta

from robot.club.context import Context
from robot.editions.prize_giving import PrizeGiving
from robot.inbox.poll import poll
from robot.mail.errors import MailError
from robot.mail.imap import Mailbox
from robot.outbox.alerts import Outages
from robot.reports.alert import clock_probe_letter
from robot.service.direct_mail import send_directly
from robot.system.errors import Fault
from robot.tasks.gate import has_date_come

TOLERANCE = timedelta(minutes=70)
"""The longest step between two ticks that is believed unasked. It leaves room for a tick that cron runs hourly."""
_BETWEEN_PROBES = timedelta(hours=6)
_PROBE_WAITS = (1, 2, 4)
"""Seconds before each look for the probe. A tick that cron runs once a day must not leave that to the next."""


def note_clock(context: Context, is_given: bool) -> None:
    """Believes the clock at a first run, after a short step, or from `--now`. Call it before setting "last tick"."""
    notes = context.store.notes
    before = notes.clock_believed.get() or notes.last_tick.get()
    notes.clock_believed.set(
        before if before and not is_given and abs(context.now - before) > TOLERANCE else context.now
    )


def may_advance(context: Context, outages: Outages) -> bool:
    """Returns whether stages and diplomas may go by the clock. If not, the outage "clock" says why."""
    store = context.store
    before = store.notes.clock_believed.get() or context.now
    if before == context.now or not (_has_fresh_mail(context) or _is_anything_due(context)):
        outages.end("clock")
        return True
    verdict, outage = _ask_server(context), outages.ongoing.get("clock")
    # One tick with a wrong clock, which the time service then mends, sends no probe.
    if verdict or (verdict is None and outage and _probe(context)):
        with store.transaction():
            store.notes.clock_believed.set(context.now)
            if outage:  # The clock was right all along, so the digest has nothing to tell.
                outage.ended, outage.told = context.now, True
        return True
    zone = context.config.zone
    fault = Fault(
        "fault.clock_unconfirmed" if verdict is None else "fault.clock_wrong",
        before=before.astimezone(zone),
        moment=context.now.astimezone(zone),
        address=context.config.smtp.address,
    )
    outages.begin("clock", fault, needs_person=verdict is not None)
    return False


def _ask_server(context: Context) -> bool | None:
    """Returns whether the server's time agrees, or None if that cannot be learned by reading the mailbox."""
    if _has_fresh_mail(context):
        return True
    with suppress(MailError), Mailbox(context.config.imap) as mailbox:
        return mailbox.agrees_with_clock(context.now, TOLERANCE)
    return None


def _has_fresh_mail(context: Context) -> bool:
    return context.store.mails.has_arrival_between(context.now - TOLERANCE, context.now + TOLERANCE)


def _probe(context: Context) -> bool:
    """Sends the robot a mail, for the server to stamp with its time. Returns whether that stamp agrees."""
    config, probed = context.config, context.store.notes.clock_probed.get()
    if probed and abs(context.now - probed) < _BETWEEN_PROBES:
        return False
    with suppress(MailError):
        send_directly(config, clock_probe_letter(config), config.smtp.address, context.now)
        with context.store.transaction():
            context.store.notes.clock_probed.set(context.now)
        for seconds in _PROBE_WAITS:
            time.sleep(seconds)
            if context.should_stop() or poll(context):
                break
    return _has_fresh_mail(context)


def _is_anything_due(context: Context) -> bool:
    for edition in context.store.editions.unfinished(context.config.contests):
        if has_date_come(context, edition):
            return True
        if edition.stage == "official" and PrizeGiving(context, edition).is_settled():
            return True
    return False
