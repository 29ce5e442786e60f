"""Tells the committee, once for each version of logrobot, which published results today's code would change."""

from functools import partial

from robot.actions.buttons import Buttons
from robot.club.context import Context
from robot.editions.inputs import inputs_of
from robot.editions.moves import Move, moves
from robot.editions.published import readable_inputs
from robot.editions.rescoring import moves_by_rescoring
from robot.editions.runs import is_out_of_date, trial_run
from robot.editions.schedule import has_reached
from robot.outbox.queue import tell_committee
from robot.reports.letters import Letter, manager_subject, render_letter
from robot.store.tables import EditionRow, RunRow
from robot.system.version import VERSION
from robot.tasks.choices import publishing
from robot.text.refusal import Refusal


def comparison_due(context: Context) -> None:
    if context.store.notes.results_compared_by.get() == VERSION:
        return
    differing = {}
    for edition in context.store.editions.of_contests(context.config.contests):
        if context.should_stop():
            return
        if moved := _would_move(context, edition):
            differing[edition] = moved

    choices = {edition: publishing(context, "rescore", edition) for edition in differing}

    def write(address: str) -> Letter:
        style, buttons = context.manager_style, Buttons(context, address)
        editions = [(context.title(each), moved, buttons.make(choices[each])) for each, moved in differing.items()]
        subject = manager_subject(style, "action.upgrade_title")
        return render_letter(style, "notice", "upgrade", subject, editions=editions, version=VERSION)

    with context.store.transaction():
        context.store.notes.results_compared_by.set(VERSION)
        if differing:
            tell_committee(context, write)


def _would_move(context: Context, edition: EditionRow) -> list[Move]:
    run = context.store.editions.latest_run(edition)
    if not run or run.version == VERSION or not has_reached(edition, "unofficial"):
        return []
    by_code = partial(_moves_by_todays_code, context, edition, run)
    # A decision or a roster that waits to be scored is a task of its own, and no doing of the upgrade's.
    if is_out_of_date(context, edition) and not by_code():
        return []
    try:
        return moves_by_rescoring(context, edition)
    except Refusal:
        return by_code()


def _moves_by_todays_code(context: Context, edition: EditionRow, run: RunRow) -> list[Move]:
    return moves(run, trial_run(context, edition, readable_inputs(context, edition, inputs_of(run))))
