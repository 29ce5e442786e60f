"""What scoring an edition again by today's rules file and today's code would give."""

from robot.club.context import Context
from robot.editions.ledger import Ledger
from robot.editions.moves import Move, moves
from robot.editions.references_in_use import apply_reference_changes
from robot.editions.runs import latest_run, present_inputs, trial_run
from robot.store.tables import EditionRow


def moves_by_rescoring(context: Context, edition: EditionRow) -> list[Move]:
    """Lists who would move, as `rescore --preview` does. It raises `Refusal` where a log can no longer be read."""

    def try_it() -> list[Move]:
        Ledger(context, edition, new_rules=True).settle()
        apply_reference_changes(context, edition.contest, edition.date)
        after = trial_run(context, edition, present_inputs(context, edition, new_rules=True))
        return moves(latest_run(context, edition), after)

    return context.atomically(try_it, keep=False)
