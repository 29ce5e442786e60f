"""Whether the robot is doing its work."""

from datetime import timedelta

from robot.club.config import Config
from robot.club.context import Context
from robot.store.backups import stored_contests
from scoring.common.messages import Message, error, warning

_SILENCE = timedelta(hours=2)


def is_silent(context: Context) -> bool:
    """Tells whether no tick has run for two hours."""
    last = context.store.notes.last_tick.get()
    return not last or context.now - last > _SILENCE


def is_well(context: Context) -> bool:
    return not is_silent(context) and not context.store.outages.ongoing()


def forgotten_contests(config: Config) -> list[Message]:
    """Tells of each stored contest that the configuration no longer names. An unfinished edition is an error."""
    if any(key.endswith(".rules") for key in config.faults):
        return []
    return [
        (error if unfinished else warning)("years.forgotten_contest", contest=name, count=count, unfinished=unfinished)
        for name, count, unfinished in stored_contests(config.data_dir)
        if name not in config.contests
    ]
