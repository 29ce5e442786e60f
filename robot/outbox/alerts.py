"""Alerts to the manager: one for each outage, and for what else must be told at once."""

import zlib
from datetime import timedelta
from pathlib import Path

from robot.club.context import Context
from robot.outbox.queue import tell_manager
from robot.reports.alert import alert_letter, word_fault
from robot.store.tables import OutageRow
from robot.system.errors import Fault
from robot.text.style import take_passed_over

PATIENCE = timedelta(minutes=30)
"""How long a fault that may mend itself goes without an alert."""


def alert_manager(context: Context, part: str, fault: Fault, *command: object) -> None:
    """Queues an alert about something that is no outage. Call it inside a transaction."""
    config = context.config
    tell_manager(context, alert_letter(config, part, word_fault(config, fault), context.now, *command))


def tell_of_templates(context: Context) -> None:
    """Tells the manager of each of the club's templates that was passed over, once until the file changes."""
    for path, cause in take_passed_over(context.config.templates).items():
        content = Path(path).read_bytes() if Path(path).is_file() else b""
        told = context.store.notes.template_told[f"{path} {zlib.crc32(content)}"]
        with context.store.transaction():
            if not told.get():
                told.set(context.now)
                alert_manager(context, "templates", Fault(cause))


class Outages:
    """The parts of the work that are failing."""

    def __init__(self, context: Context) -> None:
        self._context = context

    @property
    def ongoing(self) -> dict[str, OutageRow]:
        return self._context.store.outages.ongoing()

    def begin(self, part: str, fault: Fault, *, needs_person: bool = True) -> None:
        """Notes that a part has failed. The alert goes at once if that needs a person, and otherwise if it lasts."""
        context = self._context
        with context.store.transaction():
            row = self.note_failure(part, fault, needs_person)
            if not row.told and (needs_person or context.now - row.began >= PATIENCE):
                self.tell(row)

    def note_failure(self, part: str, fault: Fault, needs_person: bool) -> OutageRow:
        """Begins or prolongs a part's outage, and tells nobody. Call it inside a transaction."""
        context = self._context
        row = self.ongoing.get(part) or OutageRow(part=part, began=context.now, attempts=0, told=False)
        row.message, row.needs_person, row.tried_at = word_fault(context.config, fault), needs_person, context.now
        row.began = min(row.began, context.now)  # It may have begun by a clock that was ahead.
        row.attempts += 1
        return context.store.add(row)

    def tell(self, row: OutageRow) -> None:
        """Queues the alert for an outage. Call it inside a transaction."""
        row.told = True
        tell_manager(self._context, alert_letter(self._context.config, row.part, row.message, row.began))

    def end(self, part: str) -> None:
        if row := self.ongoing.get(part):
            with self._context.store.transaction():
                row.ended = self._context.now
