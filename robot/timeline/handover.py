"""Notices what the manager has changed in the club's files: a new member of the committee, or another roster."""

from msgspec.structs import replace

from robot.actions.buttons import Buttons
from robot.club.context import Context
from robot.outbox.queue import Priority, enqueue
from robot.reports.letters import manager_subject, render_letter
from robot.store.housekeeping import blob_key
from robot.store.tables import RosterRow
from robot.tasks.mailed import MailedTasks
from robot.tasks.ranking import ranked_tasks


def handover_due(context: Context) -> None:
    """Sends each new member all that waits, with buttons of their own, and keeps each roster as a version."""
    store, config, style = context.store, context.config, context.manager_style
    known, letters = store.notes.committee.get().split(), {}
    if newcomers := [address for address in config.committee if known and address not in known]:
        # What a digest lists only once, the newcomers have never seen.
        tasks = MailedTasks(context, [replace(task, once=False) for task in ranked_tasks(context)])
        subject = manager_subject(style, "years.welcome_title")
        for address in newcomers:
            letters[address] = render_letter(
                style, "notice", "welcome", subject, **tasks.values(Buttons(context, address))
            )
    if known != list(config.committee):
        with store.transaction():
            store.notes.committee.set(" ".join(config.committee))
            for address, letter in letters.items():
                enqueue(context, letter, address, Priority.MANAGER)
    for name, contest in config.contests.items():
        if contest.roster_file:
            with store.transaction():
                keep_roster(context, name, contest.roster_file, "")


def keep_roster(context: Context, contest: str, data: bytes, author: str) -> None:
    """Keeps a roster as the newest version, unless it is that already. One that was edited by hand has no author."""
    store = context.store
    if data and blob_key(data) not in (row.blob for row in store.listings.rosters(contest)[:1]):
        store.add(RosterRow(contest=contest, blob=store.blobs.put(data), at=context.now, author=author))
