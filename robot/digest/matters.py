"""Everything that waits for a person, each with the command that settles it."""

from collections.abc import Iterator
from datetime import date, timedelta

from robot.club.context import Context
from robot.digest.flags import flag_matters
from robot.digest.matter import Matter, decision_command
from robot.digest.uncorrected import KEPT_IN_SIGHT, misdated_logs, refused_logs
from robot.editions.ledger import LONGEST_SHIFT, Ledger
from robot.editions.owners import owners
from robot.editions.runs import flags_of, is_out_of_date, judge_inputs, present_inputs
from robot.editions.schedule import STAGES, due_at, has_reached
from robot.store.tables import EditionRow, SubmissionRow
from robot.text.words import Words
from scoring.common.problems import Problem
from scoring.entries.results import Results
from scoring.radio.bands import band_label
from scoring.review.flags import review

_PROMISE_WARNING = timedelta(days=3)
_EXCERPT = 400
_ANSWERS = ("--upheld", "--rejected")


class Matters:
    def __init__(self, context: Context, words: Words) -> None:
        self._context = context
        self._store = context.store
        self._words = words
        self._provisional: dict[EditionRow, Results] = {}
        self.editions = context.store.editions.unfinished(context.config.contests)

    def all(self) -> list[Matter]:
        """The most pressing first."""
        running = [edition for edition in self.editions if edition.stage != "official"]
        found = [
            *(matter for edition in running for matter in self._held(edition)),
            *(matter for edition in running for matter in self._appeals(edition)),
            *self._set_aside(),
            *self._refused(),
            *self._misdated(),
            *self._undelivered(),
            *(matter for edition in running for matter in self._promises(edition)),
            *(matter for edition in self.editions for matter in self._out_of_date(edition)),
            *(matter for edition in running for matter in self._flags(edition)),
            *self._letters(),
        ]
        return [matter for matter in found if not self._store.marks.get(f"dismissed {matter.key}")]

    def provisional(self, edition: EditionRow) -> Results:
        """As the logs stand now. For the manager's eyes only."""
        if edition not in self._provisional:
            self._provisional[edition] = judge_inputs(self._context, edition, present_inputs(self._context, edition))
        return self._provisional[edition]

    def _held(self, edition: EditionRow) -> Iterator[Matter]:
        scored = Ledger(self._context, edition).to_score()
        for log in self._store.submissions.of_edition(edition):
            if log.status == "held":
                text = self._words("digest.held_scored" if log in scored else "digest.held", **self._about(log))
                accept, refuse = (self._decision(action, log.id) for action in ("accept", "refuse"))
                yield Matter(f"log-{log.id}", log.received, text, f"{accept}\n{refuse}")

    def _appeals(self, edition: EditionRow) -> Iterator[Matter]:
        for appeal in self._store.appeals.still_open(edition):
            mail, title = appeal.mail, self._context.title(edition)
            text = self._words(
                "digest.appeal", number=appeal.id, call=appeal.station, sender=mail.sender, edition=title
            )
            answers = (self._context.command("answer", appeal.id, way, "--text", "...") for way in _ANSWERS)
            yield Matter(f"appeal-{appeal.id}", mail.arrived, text, "\n".join(answers), [_excerpt(mail.note)])

    def _set_aside(self) -> Iterator[Matter]:
        for mail in self._store.mails.in_state("set_aside"):
            text = self._words("digest.set_aside", number=mail.id, sender=mail.sender, subject=mail.subject)
            # It had its alert, so it is no reason for a digest of its own.
            yield Matter(f"aside-{mail.id}", self._context.now, text, self._context.command("replay", mail.id))

    def _refused(self) -> Iterator[Matter]:
        for log in refused_logs(self._context):
            key, errors = f"log-{log.id}", [each for each in log.problems if each.severity == "error"]
            if log.part is None or not log.edition:
                command = self._look_at(key, "--mail", log.mail_id)
            elif other_dates := next((each for each in errors if each.code == "checks.other_dates"), None):
                # Accepted as it is, it would have no QSO that counts.
                command = "\n".join([*self._redating(log, other_dates), self._look_at(key, "--log", log.id)])
            else:
                command = f"{self._decision('accept', log.id)}\n{self._context.command('dismiss', key)}"
            details = [*map(self._words.problem, errors[:3]), *self._cautions(log)]
            yield Matter(key, log.received, self._words("digest.refused", **self._about(log)), command, details)

    def _redating(self, log: SubmissionRow, other_dates: Problem) -> Iterator[str]:
        """For a logger whose calendar was wrong. A shift would also move any good log of the station's."""
        assert log.edition
        edition, logs = self._context.edition(log.edition), self._store.submissions.of_station(log.station, log.edition)
        error = edition.date - date.fromisoformat(str(other_dates.values["logged"]))
        minutes, is_alone = error // timedelta(minutes=1), all(each.status == "rejected" for each in logs)
        if is_alone and edition.date == edition.last_day and abs(minutes) <= LONGEST_SHIFT:
            arguments = (log.station, f"--minutes={minutes}")
            shift = decision_command(self._context, self._words, "shift", *arguments, edition=log.edition)
            yield f"{self._decision('accept', log.id)} && {shift}"

    def _cautions(self, log: SubmissionRow) -> Iterator[str]:
        """What to know before accepting a refused log."""
        if not log.edition or not log.station:
            return
        known = owners(self._context, self._context.contest(log.edition), log.station, log.edition.date)
        if known and log.sender not in known:
            yield self._words("digest.other_address", address=known[0])
        for other in self._store.submissions.of_station(log.station, log.edition):
            if other.status == "accepted" and other.band == log.band:
                yield self._words("digest.other_log", receipt=other.id)

    def _misdated(self) -> Iterator[Matter]:
        for log, day in misdated_logs(self._context).items():
            key, text = f"log-{log.id}", self._words("digest.misdated", day=self._words.day(day), **self._about(log))
            yield Matter(key, log.received, text, self._look_at(key, "--log", log.id))

    def _undelivered(self) -> Iterator[Matter]:
        for row in self._store.outbox.in_state("failed", "bounced"):
            if row.tried_at and self._context.now - row.tried_at < KEPT_IN_SIGHT:
                text = self._words("digest.undelivered", subject=row.subject, recipient=row.recipient)
                command = self._context.command("resend", row.id, "--to", row.recipient)
                yield Matter(f"sent-{row.id}", row.tried_at, text, command, [row.error], once=True)

    def _promises(self, row: EditionRow) -> Iterator[Matter]:
        context, edition = self._context, self._context.edition(row)
        for promise in edition.rules.timeline.promises:
            promised = edition.promised(promise, context.deadline(row))
            is_stuck = row.on_hold or bool(self._store.appeals.still_open(row)) or bool(self._store.outages.ongoing())
            at_risk = is_stuck or due_at(context, row, promise.stage) > promised
            if at_risk and not has_reached(row, promise.stage) and context.now >= promised - _PROMISE_WARNING:
                stage, by = self._words(f"digest.stage_{promise.stage}"), self._words.moment(promised, edition.zone)
                text = self._words("digest.promise", edition=context.title(row), stage=stage, by=by)
                command = context.command("resume" if row.on_hold else "advance", edition=row)
                key = f"promise-{row.id}-{STAGES.index(promise.stage)}"
                yield Matter(key, promised - _PROMISE_WARNING, text, command)

    def _out_of_date(self, edition: EditionRow) -> Iterator[Matter]:
        run = self._store.editions.latest_run(edition)
        if run and edition.stage == "unofficial" and is_out_of_date(self._context, edition):
            text = self._words("digest.out_of_date", edition=self._context.title(edition))
            yield Matter(f"run-{run.id}", run.made_at, text, self._context.command("rescore", edition=edition))

    def _flags(self, edition: EditionRow) -> Iterator[Matter]:
        run = None if edition.stage == "open" else self._store.editions.latest_run(edition)
        flags = flags_of(run) if run else review(self.provisional(edition))
        return flag_matters(self._context, self._words, edition, flags)

    def _letters(self) -> Iterator[Matter]:
        for mail in self._store.mails.in_state("letter", self._context.now - KEPT_IN_SIGHT):
            text = self._words("digest.letter", number=mail.id, sender=mail.sender, subject=mail.subject)
            key = f"mail-{mail.id}"
            command = self._look_at(key, "--mail", mail.id)
            yield Matter(key, mail.arrived, text, command, [_excerpt(mail.note)], once=True)

    def _decision(self, action: str, receipt: int) -> str:
        return decision_command(self._context, self._words, action, receipt)

    def _look_at(self, key: str, option: str, number: int | None) -> str:
        return f"{self._context.command('export', option, number)}\n{self._context.command('dismiss', key)}"

    def _about(self, log: SubmissionRow) -> dict[str, object]:
        call = f"{log.call or '?'} {band_label(log.band)}".strip()
        edition = self._context.title(log.edition) if log.edition else "?"
        return {"call": call, "receipt": log.id, "sender": log.sender or "?", "edition": edition}


def _excerpt(text: str) -> str:
    text = " ".join(text.split())
    return text if len(text) <= _EXCERPT else text[:_EXCERPT] + "…"
