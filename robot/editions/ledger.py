"""The status and the category of each log. They are worked out anew from the facts whenever one of them changes."""

from collections import defaultdict
from collections.abc import Sequence
from datetime import datetime
from functools import partial

import msgspec

from robot.club.context import Context
from robot.editions.claims import Claim, claim_from
from robot.editions.inputs import LoadedInputs, load_inputs, make_inputs, submissions_from
from robot.store.contests import STANDING
from robot.store.tables import EditionRow, Status, SubmissionRow
from robot.text.refusal import Refusal
from scoring.judgement import claim_entries

LONGEST_SHIFT = 366 * 24 * 60
"""In minutes."""
IN_TIME = "in time"
"""The value of an `accept` decision that also forgives lateness."""
_FOR_THE_COMMITTEE = ("after_results", "refused_before")
"""A log that is held by one of these rules counts only by a decision."""
_QSOS_IN_A_TRANSACTION = 3000
"""The claims of so many take about 20 ms, for which other writers can wait."""

Claims = dict[int, Claim | None]
"""By receipt, the entry that a log is part of; None for a log that another has superseded."""


class Ledger:
    """Says which logs are let in. Which of those stand, and in which category, `claim_entries` decides."""

    def __init__(self, context: Context, edition: EditionRow, new_rules: bool = False) -> None:
        self._context = context
        self._new_rules = new_rules
        self._store = context.store
        self._edition = edition
        self._deadline: datetime = context.deadline(edition)
        self._decisions = context.store.decisions.in_force(edition)
        self._rulings = {each.submission_id: each for each in self._decisions if each.action in ("accept", "refuse")}
        self.claims: Claims = {}
        self.logs: Sequence[SubmissionRow] = ()
        """Those that were last settled, which `claims` is about too."""

    def is_late(self, log: SubmissionRow) -> bool:
        ruling = self._rulings.get(log.id)
        return log.received >= self._deadline and not (ruling and ruling.value == IN_TIME)

    def is_ruled_on(self, log: SubmissionRow) -> bool:
        return log.id in self._rulings

    def is_refused(self, log: SubmissionRow) -> bool:
        """Tells whether the committee has refused a log."""
        return log.id in self._rulings and self._rulings[log.id].action == "refuse"

    def settle(self, station: str | None = None, known: Claims | None = None) -> dict[SubmissionRow, Status]:
        """Brings one station's logs, or everyone's, up to date. Returns the former status of each that changed.

        `known` holds the claim of a new log by itself, which saves scoring a station's only log again.
        """
        self.logs = logs = self._logs_of(station)
        statuses = {log: self._status_at_the_gate(log) for log in logs}
        let_in = [log for log in logs if statuses[log] == "accepted"]
        yielding = self._yielding(let_in)
        entered = [log for log in let_in if log not in yielding]
        self.claims = self._find_claims(entered, station, known or {}) | {log.id: None for log in yielding}
        for log in let_in:
            if claim := self.claims.get(log.id):
                log.category, log.check_only = claim.category, claim.status == "checklog" and not self.is_late(log)
            if log.id in self.claims and not claim:
                statuses[log] = "superseded"
            elif log.check_only or self.is_late(log):
                statuses[log] = "checklog"
        changed = {log: log.status for log, status in statuses.items() if log.status != status}
        for log in changed:
            log.status = statuses[log]
        return changed

    def claim_of(self, log: SubmissionRow) -> Claim | None:
        """Works out the entry that a standing log is part of, and changes nothing."""
        own = self._store.submissions.of_station(log.station, self._edition)
        return self._find_claims([each for each in own if each.status in STANDING], log.station, {}).get(log.id)

    def to_score(self, station: str | None = None) -> list[SubmissionRow]:
        """Lists the standing logs, and a held one where its call has no other that came in time."""
        logs = self._logs_of(station)
        standing = [log for log in logs if log.status in STANDING]
        covered = {(log.station, log.band) for log in standing if not self.is_late(log)}
        held = [
            log for log in logs if log.status == "held" and log.why not in _FOR_THE_COMMITTEE and not self.is_late(log)
        ]
        chosen = {*standing, *(log for log in held if (log.station, log.band) not in covered)}
        return [log for log in logs if log in chosen]

    def _logs_of(self, station: str | None) -> Sequence[SubmissionRow]:
        submissions, edition = self._store.submissions, self._edition
        return submissions.of_edition(edition) if station is None else submissions.of_station(station, edition)

    def _status_at_the_gate(self, log: SubmissionRow) -> Status:
        if ruling := self._rulings.get(log.id):
            return "accepted" if ruling.action == "accept" else "rejected"
        return "accepted" if log.gate == "passed" else log.gate

    def _yielding(self, logs: Sequence[SubmissionRow]) -> set[SubmissionRow]:
        """Finds the logs that give way to another sender's, whichever came later and whatever periods they have."""
        rivals = defaultdict(list)
        for log in logs:
            rivals[log.station, log.band, self.is_late(log)].append(log)
        return {log for own in rivals.values() for log in own if any(self._yields(log, other) for other in own)}

    def _yields(self, log: SubmissionRow, other: SubmissionRow) -> bool:
        ruling, own_ruling = self._rulings.get(other.id), self._rulings.get(log.id)
        # Whoever confirms the SSB part of their upload has not disowned the CW part.
        is_same_uploader = other.sender == log.sender and other.mail_id is None
        if log.unproven and not own_ruling and not other.unproven and not is_same_uploader:
            return True
        was_disputed = other.gate == "held" or other.why == "disowned"
        if not ruling or not was_disputed or other.sender == log.sender:
            return False
        return own_ruling.id < ruling.id if own_ruling else log.received <= ruling.made_at

    def _find_claims(self, logs: list[SubmissionRow], station: str | None, known: Claims) -> Claims:
        if not logs:
            return {}
        is_plain = not self.is_late(logs[0]) and all(each.station != station for each in self._decisions)
        if len(logs) == 1 and logs[0].id in known and is_plain:
            return known
        context, edition = self._context, self._edition
        inputs = make_inputs(context, edition, ((log, self.is_late(log)) for log in logs), new_rules=self._new_rules)
        work = partial(_claims_of, load_inputs(context, edition, inputs))
        if station is not None and sum(log.qso_count for log in logs) <= _QSOS_IN_A_TRANSACTION:
            return work()
        # A receipt that was taken back may go to another file.
        return context.slow(("claims", edition.id, msgspec.json.encode(inputs), *(log.blob for log in logs)), work)


def _claims_of(loaded: LoadedInputs) -> Claims:
    """Enters each station's logs. Late ones are entered apart, since they stay check logs beside one in time."""
    edition, groups = loaded.edition, defaultdict(list)
    for file in loaded.files:
        groups[file.station, file.late].append(file)
    claims: Claims = {}
    for files in groups.values():
        try:
            submissions = submissions_from(files)
        except Refusal:
            continue  # The rules have changed under it. Its status stays, and the scoring says what to do.
        claims |= dict.fromkeys(file.receipt for file in files)
        for entry in claim_entries(edition, submissions, loaded.roster, loaded.decisions):
            claim = claim_from(edition.rules, entry)
            claims |= dict.fromkeys(claim.receipts, claim)
    return claims
