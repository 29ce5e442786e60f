"""Whether the robot is doing its work."""

from datetime import timedelta

from robot.club.context import Context

_SILENCE = timedelta(hours=2)


def is_silent(context: Context) -> bool:
    """Tells whether no tick has run for two hours."""
    last = context.store.notes.last_tick.get()
    return not last or context.now - last > _SILENCE


def is_well(context: Context) -> bool:
    return not is_silent(context) and not context.store.outages.ongoing()
