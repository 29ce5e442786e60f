"""The status of each log. It is worked out anew from the facts whenever one of them changes."""

from collections.abc import Sequence
from datetime import datetime

from robot.club.context import Context
from robot.store.contests import STANDING
from robot.store.tables import EditionRow, Status, SubmissionRow
from scoring.entries.admission import replaces
from scoring.rules.schema import Rules

IN_TIME = "in time"
"""The value of an `accept` decision that also forgives lateness."""


class Ledger:
    def __init__(self, context: Context, edition: EditionRow) -> None:
        self._store = context.store
        self._edition = edition
        self._rules: Rules = context.contest(edition).rules
        self._deadline: datetime = context.deadline(edition)
        decisions = context.store.decisions.in_force(edition)
        self._rulings = {each.submission_id: each for each in decisions if each.action in ("accept", "refuse")}
        self._categories = [each for each in decisions if each.action == "category"]

    def category(self, log: SubmissionRow) -> str | None:
        """The one that the committee set, or else the one in which it was entered."""
        for decision in reversed(self._categories):
            category = self._rules.category(decision.value)
            bands = category.bands if category else ()
            suits = not bands or log.band in ("", *bands)
            if decision.station == log.station and decision.band in ("", log.band) and suits:
                return decision.value
        return log.category

    def is_late(self, log: SubmissionRow) -> bool:
        ruling = self._rulings.get(log.id)
        return log.received >= self._deadline and not (ruling and ruling.value == IN_TIME)

    def is_ruled_on(self, log: SubmissionRow) -> bool:
        return log.id in self._rulings

    def is_too_late(self, log: SubmissionRow) -> bool:
        """It can no longer serve even as a check log."""
        return self._came_after_publication(log) or (self._edition.stage == "official" and self.is_late(log))

    def settle(self, station: str | None = None) -> dict[SubmissionRow, Status]:
        """Brings one station's statuses, or everyone's, up to date. Returns the former status of each that changed."""
        submissions = self._store.submissions
        edition = self._edition
        logs = submissions.of_edition(edition) if station is None else submissions.of_station(station, edition)
        statuses = {log: self._status_alone(log) for log in logs}
        taken = [log for log, status in statuses.items() if status in STANDING]
        statuses.update(dict.fromkeys(self._replaced(taken), "superseded"))
        changed = {log: log.status for log, status in statuses.items() if log.status != status}
        for log in changed:
            log.status = statuses[log]
        return changed

    def to_score(self) -> list[SubmissionRow]:
        """The standing logs, and a held one where its call has no other that came in time."""
        logs = self._store.submissions.of_edition(self._edition)
        standing = [log for log in logs if log.status in STANDING]
        covered = {(log.station, log.band) for log in standing if not self.is_late(log)}
        held = [log for log in logs if log.status == "held" and not self.is_late(log)]
        chosen = {*standing, *(log for log in held if (log.station, log.band) not in covered)}
        return [log for log in logs if log in chosen]

    def _status_alone(self, log: SubmissionRow) -> Status:
        ruling = self._rulings.get(log.id)
        if (ruling.action == "refuse") if ruling else log.gate == "rejected":
            return "rejected"
        if not ruling and self._came_after_publication(log):
            return "ignored"
        if not ruling and log.gate == "held":
            return "held"
        return "checklog" if log.check_only or self.is_late(log) else "accepted"

    def _came_after_publication(self, log: SubmissionRow) -> bool:
        published = self._edition.claimed_at
        ignoring = self._rules.logs.after_publication == "ignored"
        return ignoring and published is not None and log.received >= published and self.is_late(log)

    def _replaced(self, logs: Sequence[SubmissionRow]) -> list[SubmissionRow]:
        standing: dict[tuple[str, str], list[SubmissionRow]] = {}
        replaced = []
        for log in logs:
            rivals = standing.setdefault((log.station, log.band), [])
            new = (self.is_late(log), log.declared)
            beaten = [old for old in rivals if replaces(self._rules, new, (self.is_late(old), old.declared))]
            rivals[:] = [old for old in rivals if old not in beaten] + [log]
            replaced += beaten
        return replaced
