"""What the committee gets at a stage: its tasks at the deadline, the proof, and the official results' bulletin."""

from collections.abc import Sequence
from itertools import groupby
from typing import Any

from msgspec.structs import replace

from robot.actions.buttons import Buttons
from robot.club.context import Context
from robot.editions.edi_bundle import iaru_bundle
from robot.editions.past_results import Attachment, edition_bulletin
from robot.editions.prize_giving import PrizeGiving
from robot.editions.runs import latest_run, summary_of
from robot.editions.seasons import missing_days
from robot.outbox.queue import tell_committee, tell_manager
from robot.reports.letters import Letter, manager_subject, render_letter
from robot.store.tables import EditionRow
from robot.tasks.mailed import MailedTasks
from robot.tasks.overview import overview
from robot.tasks.ranking import ranked_tasks
from scoring.common.messages import message, sentences


def send_closing_mail(context: Context, edition: EditionRow) -> None:
    tasks = MailedTasks(context, [task for task in ranked_tasks(context) if task.edition is edition])
    letters = _with_standings(context, edition, "closing", "digest.closing_title", tasks)
    with context.store.transaction():
        tell_committee(context, letters.__getitem__)
        tasks.note_as_told()
        context.store.notes.closing_mail_owed[edition.id].remove()


def send_proof(context: Context, edition: EditionRow) -> None:
    """Queues the standings as they would be published and, where diplomas will follow, those and who would get none."""
    giving, attached = PrizeGiving(context, edition), [edition_bulletin(context, edition)]
    values: dict[str, Any] = {"diplomas": [], "lacking": None}
    if giving.ends_with(edition) and giving.rules.awards.basis in ("edition", "season"):
        diplomas = [award for award in giving.awards() if award.diploma]
        values["diplomas"] = [*giving.who_gets_what(), *[message("gate.proof_diplomas")] * bool(diplomas)]
        if diplomas:
            name = f"{giving.contest.id}-{giving.when}-{context.style.words()('gate.file_diplomas')}.pdf"
            attached.append((name, "application/pdf", giving.proof_pdf(diplomas)))
    if isinstance(giving.when, int):
        days = [day for day in missing_days(context, giving.contest, giving.when) if day < edition.date]
        listed = [message("digest.verbatim", text=day) for day in days]
        values["lacking"] = sentences(message("gate.year_lacks", days=listed), giving.where_to_look()) if days else None
    letters = _with_standings(context, edition, "proof", "gate.proof_title", None, attached, **values)
    with context.store.transaction():
        tell_committee(context, letters.__getitem__)
        context.store.notes.proof_owed[edition.id].remove()


def send_bulletin(context: Context, edition: EditionRow) -> None:
    """Queues the official results for the manager to print, with the logs for the IARU where there are any."""
    style, title, attached = context.manager_style, context.title(edition), [edition_bulletin(context, edition)]
    if bundle := iaru_bundle(context, edition):
        attached.append((f"{edition.contest}-{edition.date}-iaru.zip", "application/zip", bundle))
    subject = manager_subject(style, "gate.bulletin_title", edition=title)
    letter = render_letter(style, "notice", "bulletin", subject, edition=title, has_bundle=bool(bundle))
    with context.store.transaction():
        tell_manager(context, replace(letter, attachments=attached))
        context.store.notes.bulletin_owed[edition.id].remove()


def _with_standings(
    context: Context,
    edition: EditionRow,
    template: str,
    subject: str,
    tasks: MailedTasks | None,
    attached: Sequence[Attachment] = (),
    **values: Any,
) -> dict[str, Letter]:
    """Writes each member's copy of a mail that has an edition's next stage and its standings."""
    style, summary, standing = (
        context.manager_style,
        summary_of(latest_run(context, edition)),
        overview(context, edition),
    )
    letters = {}
    for address in context.config.committee:
        buttons = Buttons(context, address)
        letter = render_letter(
            style,
            "notice",
            template,
            manager_subject(style, subject, edition=standing.title),
            **values | (tasks.values(buttons) if tasks is not None else {}),
            overview=standing,
            stage_buttons={edition: buttons.all(standing.choices)},
            zone=context.config.zone,
            categories=[(name, list(rows)) for name, rows in groupby(summary.entries, lambda row: row.category)],
            clubs=summary.clubs,
        )
        letters[address] = replace(letter, attachments=attached)
    return letters
