"""Keeps the site up to date: decides when it is written and uploaded.

Neither is done in a transaction. An edition keeps its stale mark until its pages are uploaded, and also if it changed
meanwhile.
"""

import fcntl
import json
import os
import signal
import subprocess
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from datetime import timedelta
from pathlib import Path
from tempfile import TemporaryFile

from robot.club.config import Config
from robot.club.context import Context
from robot.editions.expected import announced_editions
from robot.editions.schedule import appeals_end, has_reached
from robot.store.contests import STANDING
from robot.store.tables import EditionRow
from robot.system.errors import Fault

_PAUSE_BETWEEN_UPLOADS = timedelta(minutes=10)
"""It holds only where nothing is new but who has sent a log."""
_COMMAND_SECONDS = 300
_QUOTED_BYTES = 300


def publish_due(context: Context) -> None:
    """Publishes what has changed or is lost, unless another process is publishing."""
    stale = context.store.editions.with_stale_site(context.config.contests)
    is_lost = not (context.config.site_dir / "index.html").is_file()
    if stale or is_lost or context.store.notes.calendar_on_site.get() != _calendar(context):
        with _publishers_turn(context, wait=False) as has_turn:
            if has_turn:
                _publish(context, stale, may_pause=True)


def publish(context: Context, editions: Sequence[EditionRow]) -> None:
    """Writes these editions' pages and all that depend on them, and uploads the site."""
    with _publishers_turn(context, wait=True):
        _publish(context, editions, may_pause=False)


def _publish(context: Context, editions: Sequence[EditionRow], may_pause: bool) -> None:
    from robot.timeline.site_pages import write_front

    store = context.store
    store.refresh()
    calendar, states = _calendar(context), [_public_state(context, edition) for edition in editions]
    on_site = store.notes.calendar_on_site.get()
    overtaken = [edition for edition, appeals in _appeals(context).items() if appeals not in on_site]
    has_written = _write_results(context, [*editions, *overtaken])
    front_changed = write_front(context)
    if context.config.site.command:
        if may_pause and not has_written and not front_changed and _is_just_uploaded(context):
            return
        _upload(context)
    with store.transaction():
        store.notes.calendar_on_site.set(calendar)
        for edition, state in zip(editions, states, strict=True):
            edition.site_stale = _public_state(context, edition) != state


def _write_results(context: Context, changed: Sequence[EditionRow]) -> bool:
    """Writes the changed editions, and whatever the folder lacks of what is published. Returns whether it wrote any.

    An upload may delete all that the folder lacks. So the database notes how many files each folder was given.
    """
    from robot.timeline.site_pages import write_results

    config, store = context.config, context.store
    rows = store.editions.of_contests(config.contests)
    public = {f"{row.contest}/{row.date}": row for row in rows if has_reached(row, "claimed")}
    spanning = {f"{row.contest}/{name}" for row in public.values() for name in (row.date.year, "records")} | {"calls"}
    noted: dict[str, int] = json.loads(store.notes.files_on_site.get() or "{}")
    lacking = {path for path in (*public, *spanning) if _count_files(config.site_dir / path) < noted.get(path, 0)}
    withdrawn = [path for path in noted.keys() - public.keys() - spanning if path.partition("/")[0] in config.contests]
    editions = [row for path, row in public.items() if row in changed or path in lacking or path not in noted]
    if not (editions or lacking or withdrawn):
        return False
    write_results(context, editions, withdrawn, whole_history=bool(withdrawn or lacking & spanning))
    counts = {path: _count_files(config.site_dir / path) for path in (*public, *spanning)}
    with store.transaction():
        store.notes.files_on_site.set(json.dumps(counts, sort_keys=True))
        # Until the upload has succeeded, each tick has a reason to try it.
        store.notes.calendar_on_site.remove()
    return True


def _count_files(folder: Path) -> int:
    return sum(len(names) for _, _, names in os.walk(folder))


def _is_just_uploaded(context: Context) -> bool:
    last = context.store.notes.last_site_upload.get()
    return last is not None and last <= context.now < last + _PAUSE_BETWEEN_UPLOADS


def _upload(context: Context) -> None:
    config, store = context.config, context.store
    # If it fails, the next try does not wait for the pause.
    with store.transaction():
        store.notes.last_site_upload.remove()
    for contest in store.editions.published_contests():
        if contest not in config.contests and not (config.site_dir / contest).is_dir():
            raise Fault("site.lacks_contest", contest=contest, folder=config.site_dir / contest)
    _run_command(config)
    with store.transaction():
        store.notes.last_site_upload.set(context.now)


def _run_command(config: Config) -> None:
    """Runs the command in the configuration's folder, and raises `Fault` if it fails or hangs."""
    with (
        TemporaryFile() as output,
        subprocess.Popen(
            config.site.command,
            shell=True,
            cwd=config.path.parent,
            env=os.environ | {"LOGROBOT_SITE": str(config.site_dir)},
            stdin=subprocess.DEVNULL,
            stdout=output,
            stderr=output,
            start_new_session=True,
        ) as process,
    ):
        try:
            status = process.wait(_COMMAND_SECONDS)
        except subprocess.TimeoutExpired:
            os.killpg(process.pid, signal.SIGKILL)
            raise Fault("fault.site_timeout", seconds=_COMMAND_SECONDS) from None
        if status:
            output.seek(max(0, output.tell() - _QUOTED_BYTES))
            said = " ".join(output.read().decode(errors="replace").split())
            raise Fault("fault.site_failed", status=status, output=said)


def _public_state(context: Context, edition: EditionRow) -> object:
    """Returns all that an edition's pages depend on in the database, in a form that can be compared."""
    run = context.store.editions.latest_run(edition)
    logs = [] if has_reached(edition, "claimed") else context.store.submissions.of_edition(edition)
    standing = [(log.id, log.status, log.category) for log in logs if log.status in STANDING]
    return edition.stage, edition.deadline, edition.unofficial_at, edition.awarded_at, run and run.id, standing


def _calendar(context: Context) -> str:
    """Describes what time alone changes on the site. No row changes when a contest starts, or appeals end."""
    config, now = context.config, context.now
    editions = [each for contest in config.contests.values() for each in announced_editions(contest, now)]
    facts = [f"{each.rules.id} {each.date} {each.start <= now} {each.start} {each.deadline}" for each in editions]
    return "; ".join([*facts, *_appeals(context).values(), config.smtp.address, config.web.url if config.web else ""])


def _appeals(context: Context) -> dict[EditionRow, str]:
    """Describes what each unofficial edition's page says of appeals."""
    rows = context.store.editions.unfinished(context.config.contests)
    ends = {row: appeals_end(context, row) for row in rows if row.stage == "unofficial"}
    return {row: f"{row.contest} {row.date} appeals {end} {end <= context.now}" for row, end in ends.items()}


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
