"""Keeps the site up to date: decides when it is written and uploaded.

Neither is done in a transaction. An edition keeps its stale mark until its pages are uploaded, and also if it changed
meanwhile.
"""

import fcntl
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from datetime import timedelta

from robot.club.context import Context
from robot.editions.expected import expected_editions
from robot.editions.schedule import has_reached
from robot.store.contests import STANDING
from robot.store.tables import EditionRow

_PAUSE_BETWEEN_UPLOADS = timedelta(minutes=10)
"""It holds only where nothing is new but who has sent a log."""


def publish_due(context: Context) -> None:
    """Publishes what has changed, unless another process is publishing."""
    stale = context.store.editions.with_stale_site(context.config.contests)
    if stale or context.store.notes.calendar_on_site.get() != _calendar(context):
        with _publishers_turn(context, wait=False) as has_turn:
            if has_turn:
                _publish(context, stale, may_pause=True)


def publish(context: Context, editions: Sequence[EditionRow]) -> None:
    """Writes these editions' pages and all that depend on them, and uploads the site."""
    with _publishers_turn(context, wait=True):
        _publish(context, editions, may_pause=False)


def _publish(context: Context, editions: Sequence[EditionRow], may_pause: bool) -> None:
    from robot.timeline.site_pages import write_front, write_results

    store = context.store
    store.refresh()
    calendar, states = _calendar(context), [_public_state(context, edition) for edition in editions]
    public = [edition for edition in editions if has_reached(edition, "claimed")]
    write_results(context, public)
    front_changed = write_front(context)
    if context.config.site.command:
        if may_pause and not public and not front_changed and _is_just_uploaded(context):
            return
        _upload(context)
    with store.transaction():
        store.notes.calendar_on_site.set(calendar)
        for edition, state in zip(editions, states, strict=True):
            edition.site_stale = _public_state(context, edition) != state


def _is_just_uploaded(context: Context) -> bool:
    last = context.store.notes.last_site_upload.get()
    return last is not None and last <= context.now < last + _PAUSE_BETWEEN_UPLOADS


def _upload(context: Context) -> None:
    from robot.timeline.site_command import run_site_command

    store = context.store
    # If the command fails, the next try does not wait for the pause.
    with store.transaction():
        store.notes.last_site_upload.remove()
    run_site_command(context.config)
    with store.transaction():
        store.notes.last_site_upload.set(context.now)


def _public_state(context: Context, edition: EditionRow) -> object:
    """Returns all that an edition's pages depend on in the database, in a form that can be compared."""
    run = context.store.editions.latest_run(edition)
    logs = [] if has_reached(edition, "claimed") else context.store.submissions.of_edition(edition)
    standing = [(log.id, log.status, log.category) for log in logs if log.status in STANDING]
    return edition.stage, edition.deadline, edition.unofficial_at, edition.awarded_at, run and run.id, standing


def _calendar(context: Context) -> str:
    """Describes what the site says of the coming editions. No row changes when one starts or passes without a log."""
    config, now = context.config, context.now
    editions = [each for contest in config.contests.values() for each in expected_editions(contest, now)]
    facts = [f"{each.rules.id} {each.date} {each.start <= now} {each.deadline}" for each in editions]
    return "; ".join([*facts, config.smtp.address, config.web.url if config.web else ""])


@contextmanager
def _publishers_turn(context: Context, wait: bool) -> Iterator[bool]:
    """Lets one process at a time write the site. Yields False if another is at it and `wait` is off."""
    path = context.config.data_dir / ".site-lock"
    path.touch(0o600)
    with path.open("rb") as file:
        try:
            fcntl.flock(file, fcntl.LOCK_EX if wait else fcntl.LOCK_EX | fcntl.LOCK_NB)
            has_turn = True
        except BlockingIOError:
            has_turn = False
        try:
            yield has_turn
        finally:
            fcntl.flock(file, fcntl.LOCK_UN)
