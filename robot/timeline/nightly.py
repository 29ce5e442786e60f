"""The work that is done once a night, whatever restarts or clock changes happen."""

from datetime import UTC, datetime, time, timedelta

from robot.club.context import Context
from robot.club.own_files import own_files
from robot.store.backups import nightly_backup
from robot.tasks.digest import Digest
from robot.timeline.handover import handover_due

_UNTIL_EVENING = timedelta(hours=18)


def last_night(context: Context) -> datetime:
    """Returns the latest moment at which the digest was due. Of October's double hour, the first counts."""
    zone, hour = context.config.zone, time.fromisoformat(context.config.manager.digest_time)
    today = context.now.astimezone(zone).date()
    nights = (datetime.combine(today - timedelta(days=back), hour, zone).astimezone(UTC) for back in (0, 1))
    return next(night for night in nights if night <= context.now)


def digest_due(context: Context) -> None:
    if not context.store.notes.restore_trace.get():
        handover_due(context)
    if night := _undone_night(context, "digest"):
        context.store.refresh()
        digest = Digest(context, night)
        with context.store.transaction():
            if digest.is_due:
                digest.queue()
            # A digest that is caught up on in the evening stands for the night that is beginning, too.
            if digest.is_due and context.now - night > _UNTIL_EVENING:
                night += timedelta(days=1)
            context.store.notes.night_of["digest"].set(night)


def backup_due(context: Context) -> None:
    config = context.config
    if config.backups_kept and (night := _undone_night(context, "backup")):
        nightly_backup(
            config.data_dir,
            config.backup_dir,
            night.astimezone(config.zone).date(),
            config.backups_kept,
            own_files(config),
        )
        with context.store.transaction():
            context.store.notes.night_of["backup"].set(night)


def _undone_night(context: Context, job: str) -> datetime | None:
    night, done, zone = last_night(context), context.store.notes.night_of[job].get(), context.config.zone
    if not done:
        return night
    # Days are compared, so that a new digest_time does not give one night two digests. A night that was done far
    # in the future was done by a wrong clock, and must not silence the robot until then.
    days = (night.astimezone(zone).date() - done.astimezone(zone).date()).days
    return night if days > 0 or days < -2 else None
