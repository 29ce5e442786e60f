"""Which of an edition's reference logs its scoring is given."""

from collections.abc import Iterable
from datetime import date

from robot.club.context import Context
from robot.store.contests import STANDING
from robot.store.tables import EditionRow, ReferenceRow
from scoring.radio.calls import home_call


def references_in_use(context: Context, edition: EditionRow) -> tuple[int, ...]:
    return tuple(row.id for row in context.store.references.of_edition(edition.contest, edition.date) if row.in_use)


def apply_reference_changes(context: Context, contest: str, day: date) -> None:
    """Gives the next scoring what was imported, and takes from it what was withdrawn."""
    for row in context.store.references.of_edition(contest, day):
        row.in_use = not row.withdrawn


def with_own_log(context: Context, edition: EditionRow | None, rows: Iterable[ReferenceRow]) -> list[ReferenceRow]:
    """Picks the reference logs over which the station's own log stands."""
    logs = context.store.submissions.of_edition(edition) if edition else []
    own = {(log.station, log.band) for log in logs if log.status in STANDING}
    return [row for row in rows if (home_call(row.call), row.band) in own]


def reference_states(context: Context, contest: str, day: date) -> dict[ReferenceRow, str]:
    """Returns the reference logs that the scoring has or will have, each with its state."""
    rows = [row for row in context.store.references.of_edition(contest, day) if row.in_use or not row.withdrawn]
    unused = set(with_own_log(context, context.store.editions.find(contest, day), rows))
    return {row: "own_log_stands" if row in unused else _state(row) for row in rows}


def _state(row: ReferenceRow) -> str:
    if row.withdrawn:
        return "leaving"
    return "in_use" if row.in_use else "waiting"
