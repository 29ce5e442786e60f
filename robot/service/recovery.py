"""After a restore, goes through the newer mail and the stages in the order of their times, as the robot once did.

It goes only as far as the robot is known, or may be presumed, to have worked. The ordinary tick does the rest, as after
any time that the robot was off.
"""

import logging
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import datetime, timedelta

import msgspec

from robot.club.context import Context
from robot.inbox.new_mail import read_mails
from robot.service.carry_over import CarryOver
from robot.service.evidence import Evidence
from robot.store.tables import EditionRow, MailRow
from robot.store.trace import Trace
from robot.timeline.awards import award_due
from robot.timeline.nightly import digest_due
from robot.timeline.stages import advance_due

logger = logging.getLogger(__name__)

_LONGEST_POLL = timedelta(minutes=15)
"""A tick may have read a mail whose arrival is this much after the tick's own time."""
_SECOND = timedelta(seconds=1)
_HOUR = timedelta(hours=1)


def is_recovering(context: Context) -> bool:
    return bool(context.store.notes.restore_trace.get())


def recover(context: Context, is_live: bool) -> int:
    """Does again what followed the backup, and returns the number of mails read. Call it after a whole poll.

    If it is cut short, the next call goes on from there.
    """
    store = context.store
    trace, new_mail = msgspec.json.decode(store.notes.restore_trace.get(), type=Trace), store.mails.in_state("new")
    with store.transaction():
        store.notes.restored.set(context.now)
    evidence, read = Evidence(context, trace, new_mail), 0
    steps = _plan_steps(trace, evidence, new_mail, store.notes.recovery_reached.get() or trace.since)
    # A new computer's clock may be behind, and the mail server's is not.
    present = max([context.now, *(mail.arrived for mail in new_mail if is_live)])
    by_hand = CarryOver(context, trace.by_hand, present)
    moments = sorted(moment for moment in {*steps, *by_hand.moments} if moment <= present)
    _mark_sent(context, evidence, min([context.now, *moments]), present)
    for moment in moments:
        by_hand.repeat_until(moment)
        if moment not in steps:
            continue
        then = Context(context.config, store, moment)
        then.should_stop = context.should_stop
        read += read_mails(then, steps[moment])
        if context.should_stop():
            return read
        by_hand.repeat_until(moment)
        for edition in store.editions.with_work(context.config.contests):
            advance_due(then, edition)
            _mark_sent(context, evidence, moment, present)
            if _is_published_unheard(then, trace, edition) and moment < present:
                _publish_anew(then, edition, present)
        award_due(then)
        if moment in evidence.digests:
            digest_due(then)
        by_hand.repeat_until(moment)
        _mark_sent(context, evidence, moment, present)
        with store.transaction():
            store.notes.recovery_reached.set(moment)
    if not context.should_stop():
        by_hand.finish()
        _mark_sent(context, evidence, present, present)
        with store.transaction():
            for edition in store.editions.of_contests(context.config.contests):
                if context.deadline(edition) <= present:
                    store.outbox.withdraw("reminder", edition.id)
            store.notes.recovery_reached.remove()
            store.notes.restore_trace.remove()
        logger.info("Caught up after the restore: %d mails were read again", read)
    return read


def _plan_steps(
    trace: Trace, evidence: Evidence, new_mail: Sequence[MailRow], start: datetime | None
) -> dict[datetime, list[MailRow]]:
    """Returns the moments of the ticks to repeat, each with the mail that it reads."""
    arrivals = [mail.arrived for mail in new_mail]
    start = start or min([*arrivals, *trace.ticks], default=None)
    if not start:
        return {}
    steps: dict[datetime, list[MailRow]] = defaultdict(list)
    ticks = sorted(tick for tick in trace.ticks if tick >= start)
    for mail in new_mail:
        moment = max(start, mail.arrived)
        if ticks:
            if moment > ticks[-1]:
                break
            moment = max(moment, ticks[bisect_left(ticks, moment - _LONGEST_POLL)])
        steps[moment].append(mail)
    for moment in (*evidence.digests, *(ticks or _presumed_ticks(start, arrivals, evidence))):
        if moment >= start:
            steps.setdefault(moment, [])
    return steps


def _presumed_ticks(start: datetime, arrivals: list[datetime], evidence: Evidence) -> Iterator[datetime]:
    """Yields the ticks of a robot that never stopped, up to the last mail that came or went."""
    end, hour = max([start, *arrivals, *evidence.sent.values()]), start.replace(minute=0, second=0, microsecond=0)
    while (hour := hour + _HOUR) < end:
        yield hour
    yield from (arrival - _SECOND for arrival in arrivals)
    yield end


def _mark_sent(context: Context, evidence: Evidence, moment: datetime, present: datetime) -> None:
    """Takes what has gone out of the queue."""
    store = context.store
    with store.transaction():
        for row in store.outbox.in_state("waiting"):
            if sent_at := evidence.time_sent(row, moment):
                row.state, row.attempts, row.tried_at, row.error = "sent", row.attempts + 1, sent_at, ""
            elif row.kind == "letter" and row.mail_id and (letter := store.mails.get(row.mail_id)):
                letter.passed_at = present  # The committee's day to read it has yet to begin.


def _is_published_unheard(context: Context, trace: Trace, edition: EditionRow) -> bool:
    """Tells whether the recovery has published an edition, though nothing shows that entrants heard of it then."""
    published = edition.unofficial_at
    if edition.stage != "unofficial" or not published or published > context.now:
        return False
    if published in trace.publications or (trace.since and published <= trace.since):
        return False
    return not context.store.outbox.has_sent("report", edition.id)


def _publish_anew(context: Context, edition: EditionRow, present: datetime) -> None:
    """Has the appeal window run from the present, and the reports say so. What came meanwhile is still an appeal."""
    with context.store.transaction():
        context.store.outbox.withdraw("report", edition.id)
        edition.unofficial_at, edition.reports_due = present, context.now
    advance_due(context, edition)
