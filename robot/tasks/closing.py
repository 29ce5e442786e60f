"""At the deadline the committee gets its tasks and the results."""

from itertools import groupby

from robot.actions.buttons import Buttons
from robot.club.context import Context
from robot.editions.runs import latest_run, summary_of
from robot.outbox.queue import tell_committee
from robot.reports.letters import Letter, manager_subject, render_letter
from robot.store.tables import EditionRow
from robot.tasks.mailed import MailedTasks
from robot.tasks.overview import overview
from robot.tasks.ranking import ranked_tasks


def send_closing_mail(context: Context, edition: EditionRow) -> None:
    """Queues the mail for each member, and removes the mark that says that it is owed."""
    style, summary = context.manager_style, summary_of(latest_run(context, edition))
    tasks = MailedTasks(context, [task for task in ranked_tasks(context) if task.edition is edition])
    standing = overview(context, edition)

    def write(address: str) -> Letter:
        buttons = Buttons(context, address)
        return render_letter(
            style,
            "notice",
            "closing",
            manager_subject(style, "digest.closing_title", edition=standing.title),
            **tasks.values(buttons),
            overview=standing,
            stage_buttons={edition: buttons.all(standing.choices)},
            zone=context.config.zone,
            categories=[(name, list(rows)) for name, rows in groupby(summary.entries, lambda row: row.category)],
            clubs=summary.clubs,
        )

    letters = {address: write(address) for address in context.config.committee}
    with context.store.transaction():
        tell_committee(context, letters.__getitem__)
        tasks.note_as_told()
        context.store.notes.closing_mail_owed[edition.id].remove()
