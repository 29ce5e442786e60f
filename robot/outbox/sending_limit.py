"""The pause in sending after the provider has returned mail for the account's limit."""

from datetime import timedelta

from robot.club.context import Context
from robot.outbox.alerts import Outages
from robot.system.errors import Fault

_PART = "sending_limit"
_SHORTEST_PAUSE = timedelta(hours=1)
_LONGEST_PAUSE = timedelta(hours=6)
_LIFTED_AFTER = timedelta(hours=24)
"""A limit that is met again sooner than this after a pause is still the same one."""


def pause_sending(context: Context, reason: str) -> None:
    """Pauses the outbox, the longer the longer the limit has lasted, and alerts once. Call it inside a transaction."""
    if is_paused(context):
        return
    notes, now, outages = context.store.notes, context.now, Outages(context)
    first_met, resumed = notes.sending_limit_met.get(), notes.sending_resumes.get()
    outage = outages.note_failure(_PART, Fault("fault.limit_bounce", answer=reason.rstrip(".")), needs_person=False)
    if first_met and resumed and abs(now - resumed) < _LIFTED_AFTER:
        outage.told = True
    else:
        first_met = now
        notes.sending_limit_met.set(now)
        outages.tell(outage)
    notes.sending_resumes.set(now + max(_SHORTEST_PAUSE, min(_LONGEST_PAUSE, now - first_met)))


def is_paused(context: Context) -> bool:
    resumes = context.store.notes.sending_resumes.get()
    # A pause that ends further ahead than any can was begun by a wrong clock.
    return bool(resumes and context.now < resumes <= context.now + _LONGEST_PAUSE)


def resume_sending(context: Context) -> None:
    """Ends the pause. Only the next bounce can tell whether the limit still stands."""
    outages = Outages(context)
    if _PART in outages.ongoing:
        with context.store.transaction():
            context.store.notes.sending_resumes.set(context.now)
            outages.end(_PART)
