"""At the deadline the manager gets the results and everything that is flagged."""

from itertools import groupby

from robot.club.context import Context
from robot.digest.matters import Matters
from robot.digest.overview import overview
from robot.editions.runs import latest_run, summary_of
from robot.outbox.queue import tell_committee
from robot.reports.letters import Letter, manager_subject, render_letter
from robot.store.tables import EditionRow


def send_closing_mail(context: Context, edition: EditionRow, mark: str) -> None:
    """Queues the mail for each member, and removes the mark that says that it is owed."""
    letter = _closing_letter(context, edition)
    with context.store.transaction():
        tell_committee(context, lambda address: letter)
        context.store.marks.remove(mark)


def _closing_letter(context: Context, edition: EditionRow) -> Letter:
    style, summary = context.manager_style, summary_of(latest_run(context, edition))
    return render_letter(
        style,
        "notice",
        "closing",
        manager_subject(style, "digest.closing_title", edition=context.title(edition)),
        matters=Matters(context, style.words()).all(),
        overview=overview(context, edition),
        zone=context.config.zone,
        categories=[(name, list(rows)) for name, rows in groupby(summary.entries, lambda row: row.category)],
        clubs=summary.clubs,
        hold_command=context.command("hold", edition=edition),
    )
