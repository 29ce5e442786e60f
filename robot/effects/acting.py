"""An action while it is being done: what the function of its effect is given."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from typing import TypeVar

from robot.actions.choice import Choice
from robot.club.context import Context
from robot.editions.moves import changed_inputs, club_moves, moves
from robot.editions.owners import correspondent
from robot.editions.runs import present_inputs, score, trial_run
from robot.editions.schedule import next_digest
from robot.effects.outcome import Outcome
from robot.store import Row
from robot.store.contests import STANDING
from robot.store.tables import AppealRow, DecisionRow, EditionRow, MailRow, OutgoingRow, RunRow, SubmissionRow
from robot.tasks.gate import has_date_come
from robot.tasks.on_flags import listed
from robot.text.refusal import Refusal
from scoring.common.messages import Given, message
from scoring.radio.calls import home_call
from scoring.rules.edition import Edition

_MISSING: dict[type, str] = {
    SubmissionRow: "action.no_log",
    AppealRow: "action.no_appeal",
    MailRow: "action.no_mail",
    DecisionRow: "action.no_decision",
    OutgoingRow: "action.no_outgoing_mail",
    EditionRow: "action.no_edition_row",
}


class Acting:
    def __init__(self, context: Context, author: str, choice: Choice, is_preview: bool) -> None:
        self.context = context
        self.is_preview = is_preview
        self.author = author
        self.choice = choice
        self.outcome = Outcome()
        self.edition = choice.edition_row(context)
        self.settled: list[Choice] = []
        """The choices that it makes for the person. Their own offers become stale too."""
        self.afterwards: Callable[[], object] | None = None
        """Writes much mail after the commit, so that nobody waits for it. Where it is not called, the tick does so."""

    def row(self, table: type[Row], number: int = 0) -> Row:
        """Returns the row with that number, or else the choice's target. It refuses where there is none."""
        row = self.context.store.get(table, number or self.choice.target)
        if not row:
            raise Refusal(_MISSING[table], number=number or self.choice.target)
        return row

    def named_edition(self) -> Edition:
        """Returns the edition that the choice names, which may have no row yet."""
        if self.edition:
            return self.context.edition(self.edition)
        assert self.choice.day
        return self.context.config.contests[self.choice.contest].edition(self.choice.day)

    def say(self, name: str, /, **values: Given) -> None:
        """Adds the sentence `action.<name>` to what was done."""
        self.outcome.done.append(message(f"action.{name}", **values))

    def caution(self, name: str, /, **values: Given) -> None:
        self.outcome.cautions.append(message(f"action.{name}", **values))

    def follows(self, name: str, /, **values: Given) -> None:
        self.outcome.follows.append(message(f"action.{name}", **values))

    def note_moves(self, before: RunRow, after: RunRow) -> None:
        """Notes what differs between two runs: their inputs, their entries and their clubs."""
        outcome = self.outcome
        outcome.changes = changed_inputs(before, after)
        outcome.moves, outcome.club_moves = moves(before, after), club_moves(before, after)

    @contextmanager
    def rescoring(self, *, with_trial: bool = True) -> Iterator[None]:
        """Scores the edition after the change that is made inside, and notes who moved.

        Official results stay as they are, and an edition that has none gets none. There, `with_trial` has the moves
        worked out all the same.
        """
        context, edition = self.context, self.edition
        assert edition
        stored = context.store.editions.latest_run(edition)
        before = stored or (_trial(context, edition) if with_trial else None)
        yield
        is_scored = self.outcome.is_scored = stored is not None and edition.stage != "official"
        after: RunRow | None
        if is_scored and self.is_preview and not has_date_come(context, edition):
            # The rest of a run takes twice as long, and only what a publication waits for would need it.
            after = trial_run(context, edition, present_inputs(context, edition))
        else:
            after = score(context, edition) if is_scored else _trial(context, edition) if with_trial else None
        if before and after:
            self.note_moves(before, after)
        edition.site_stale |= edition.stage == "open"
        self.report_tonight()
        if self.outcome.moves and not is_scored:
            self.follows("stays_official" if edition.stage == "official" else "moves_provisional")

    def note_trial(self) -> None:
        """Notes who would move if the edition were scored again."""
        assert self.edition
        before, after = self.context.store.editions.latest_run(self.edition), _trial(self.context, self.edition)
        if before and after:
            self.note_moves(before, after)

    def report_tonight(self) -> None:
        """Has whoever moved in unofficial results told that night, so that a slip which is undone costs no mail."""
        if self.edition and self.edition.stage == "unofficial":
            self.edition.reports_due = self.edition.reports_due or next_digest(self.context)
            if self.outcome.moves:
                self.follows("told_tonight")
                self.name_unreachable(move.call for move in self.outcome.moves)

    def name_unreachable(self, calls: Iterable[str]) -> None:
        """Says which of these stations get no report, since none of their standing logs has an address."""
        context, edition, stations = self.context, self.edition, set(map(home_call, calls))
        assert edition
        logs = context.store.submissions.of_edition(edition)
        logs = [log for log in logs if log.station in stations and log.status in STANDING]
        reached = {log.station for log in logs if correspondent(context, edition, log)}
        if without := sorted({log.station for log in logs} - reached):
            self.follows("without_address", count=len(without), calls=listed(without))


Effect = TypeVar("Effect", bound=Callable[[Acting], None])

EFFECTS: dict[str, Callable[[Acting], None]] = {}
"""By action, the function that does it or raises `Refusal`. `Context.atomically` may begin it more than once."""


def effect_of(*actions: str) -> Callable[[Effect], Effect]:
    def register(function: Effect) -> Effect:
        EFFECTS.update(dict.fromkeys(actions, function))
        return function

    return register


def edition_of(log: SubmissionRow) -> EditionRow:
    """Returns a log's edition, or refuses to act on a log that fits none."""
    if not log.edition:
        raise Refusal("action.no_edition", receipt=log.id, mail=log.mail_id or "")
    return log.edition


def _trial(context: Context, edition: EditionRow) -> RunRow | None:
    # A log that can no longer be read must not block the decision that leaves it out.
    with suppress(Refusal):
        return trial_run(context, edition, present_inputs(context, edition))
    return None
