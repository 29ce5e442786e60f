"""The committee enters an edition from the table in which its results were published."""

from collections.abc import Iterator
from itertools import dropwhile, groupby

from msgspec.structs import replace

from robot.actions.choice import Choice
from robot.editions.inputs import inputs_of
from robot.editions.ledger import Ledger
from robot.editions.prize_giving import PrizeGiving
from robot.editions.runs import score
from robot.effects.acting import Acting, effect_of
from robot.store.contests import TAKEN
from robot.store.tables import EditionRow
from robot.text.refusal import Refusal
from scoring.common.messages import InputError, Message, NestedMessages, message
from scoring.season.summary import Summary


@effect_of("import-results")
def enter_results(acting: Acting) -> None:
    """Makes an edition official by its table, or replaces its earlier table. Nobody is mailed."""
    from scoring.season.entered import enter_table

    context, outcome, data = acting.context, acting.outcome, acting.choice.files[0][1]
    store, edition = context.store, acting.named_edition()
    row = acting.edition = store.editions.find_or_add(edition.rules.id, edition.date)
    contest, name = context.contest(row), context.name_of(row)
    if edition.end > context.now:
        raise Refusal("table.not_held_yet", edition=name)
    taken = (log for log in store.submissions.of_edition(row) if log.status in (*TAKEN, "held"))
    if not row.results_table and not all(map(Ledger(context, row).is_late, taken)):
        raise Refusal("table.has_logs", edition=name)
    try:
        entered = enter_table(data, edition, contest.roster)
    except InputError as fault:
        parts = fault.message.values.get("parts")
        causes = parts.parts if isinstance(parts, NestedMessages) else (fault.message,)
        raise Refusal("table.not_understood", *(replace(cause, severity="error") for cause in causes)) from None
    before = store.editions.latest_run(row) if row.results_table else None
    row.results_table = store.blobs.put(data)
    row.stage, row.on_hold, row.deadline, row.reports_due = "official", False, edition.deadline, None
    # With `awarded_at`, no diploma goes by itself on its account.
    row.claimed_at = row.unofficial_at = row.official_at = row.awarded_at = context.now
    run = score(context, row, new_roster=True, new_rules=True)
    if before:
        acting.note_moves(before, run)
    outcome.is_scored = True
    code = "table.replaced" if before else "table.entered"
    outcome.done.append(message(code, edition=name, count=len(entered.summary.entries)))
    outcome.differences = [*_standings(entered.summary), *entered.notes]
    outcome.cautions = [*_doubts_of_the_day(acting, row), *entered.doubts]
    giving = PrizeGiving(context, row)
    if giving.is_settled() and not giving.is_awarded:
        outcome.cautions.insert(0, message("table.completes_year", year=row.date.year))
    else:
        outcome.follows.append(message("table.nobody_is_mailed"))
    outcome.undo = Choice("undo-results", contest=row.contest, day=row.date)


@effect_of("undo-results")
def take_back_results(acting: Acting) -> None:
    """Brings back the table that the last one replaced. With none, the edition is gone."""
    context, row = acting.context, acting.edition
    if not row or not row.results_table:
        raise Refusal("table.none_entered")
    editions, name = context.store.editions, context.name_of(row)
    runs = editions.runs(row)
    earlier = list(dropwhile(lambda run: inputs_of(run).table == row.results_table, runs))
    row.results_table, row.site_stale = inputs_of(earlier[0]).table if earlier else "", True
    if row.results_table:
        acting.note_moves(runs[0], earlier[0])
        editions.delete_runs(runs[: len(runs) - len(earlier)])
        acting.outcome.is_scored = True
    else:
        editions.delete_runs(runs)
        editions.reopen_or_delete(row)
        acting.edition = None
        context.store.notes.calendar_on_site.remove()
    acting.outcome.done.append(message("table.earlier_is_back" if acting.edition else "table.removed", edition=name))


def _doubts_of_the_day(acting: Acting, row: EditionRow) -> Iterator[Message]:
    """Looks for signs that the table was given the wrong date."""
    context = acting.context
    if row.date not in (days := context.contest(row).dates(row.date.year)):
        yield message("table.not_on_calendar", day=row.date, days=[message("table.day", day=day) for day in days])
    for other in context.store.editions.of_contests([row.contest]):
        if other is not row and other.results_table == row.results_table:
            yield message("table.same_as", edition=context.name_of(other))


def _standings(summary: Summary) -> Iterator[Message]:
    """Says the results back as they were read."""
    for (category, status), rows in groupby(summary.entries, lambda row: (row.category, row.status)):
        listed = (f"{row.place}. {row.call} {row.score or row.percent or 0}" if row.place else row.call for row in rows)
        title = category or "" if status == "ranked" else message(f"judging.status_{status}")
        yield message("table.standings", title=title, entries=", ".join(listed))
    if summary.clubs:
        clubs = (f"{club.place}. {club.club} {club.score:g}" for club in summary.clubs)
        yield message("table.standings", title=message("site.clubs"), entries=", ".join(clubs))
