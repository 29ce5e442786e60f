"""The tasks that stand between an edition and its publication, and those that a publication leaves behind."""

from collections.abc import Iterator
from datetime import timedelta

import msgspec
from msgspec.structs import replace

from robot.actions.choice import Choice
from robot.club.context import Context
from robot.editions.inputs import inputs_of
from robot.editions.moves import changed_keys
from robot.editions.prize_giving import PrizeGiving
from robot.editions.rescoring import moves_by_rescoring
from robot.editions.runs import has_competitors, is_out_of_date, present_inputs, without_empty
from robot.editions.schedule import appeals_end, due_at, has_reached
from robot.store.tables import EditionRow
from robot.tasks.choices import dismissal, publishing
from robot.tasks.doubts import disputes, lost_qsos_key, rivals_of, thin_logs_standing
from robot.tasks.gate import has_date_come, waits_before
from robot.tasks.on_flags import listed, place_changes_in_words
from robot.tasks.on_logs import about_log
from robot.tasks.survey import survey
from robot.tasks.task import Task, Weight, name_in
from robot.text.refusal import Refusal
from scoring.common.messages import Message, message
from scoring.review.stakes import PlaceChange

_PROMISE_WARNING = timedelta(days=3)


def tasks_before_publishing(context: Context, edition: EditionRow) -> Iterator[Task]:
    yield from _broken_promises(context, edition)
    if edition.stage != "open":
        for tasks_of in (_lost_qsos, _thin_logs, _disputed_calls, _untold_entrants, _other_rules, _outdated):
            yield from tasks_of(context, edition)


def tasks_after_publishing(context: Context) -> Iterator[Task]:
    for tasks_of in (_unscored_decisions, _incomplete_years, _changed_diplomas):
        yield from tasks_of(context)


def _lost_qsos(context: Context, edition: EditionRow) -> Iterator[Task]:
    if key := lost_qsos_key(context, edition):
        surveyed = survey(context, edition)
        lost, verdict = surveyed.lost, message(f"verdict.label_{surveyed.main_loss}")
        text = [message("gate.lost_qsos", count=lost.part, whole=lost.whole, verdict=verdict)]
        choices = [publishing(context, "rescore", edition), publishing(context, "go-on", edition)]
        yield Task(key, "lost_qsos", Weight.BLOCKS, context.deadline(edition), text, choices, edition, lost.part)


def _thin_logs(context: Context, edition: EditionRow) -> Iterator[Task]:
    for log, thin in thin_logs_standing(context, edition):
        text = [message("gate.thin_log", count=thin.lacking.part, whole=thin.lacking.whole, **about_log(log))]
        text.append(message("gate.unconfirmed_upload" if log.unproven else "gate.unknown_sender"))
        choices = [Choice("accept", log.id, variant="accept_real"), Choice("refuse", log.id)]
        places = [message("gate.places_without", changes=place_changes_in_words(thin.gains))]
        yield Task(
            f"thin-{log.id}", "thin", Weight.BLOCKS, log.received, text, choices, edition, thin.lacking.part, places
        )


def _disputed_calls(context: Context, edition: EditionRow) -> Iterator[Task]:
    for dispute in disputes(context, edition):
        log = context.store.submissions.get(dispute.receipt)
        assert log
        text = [message("gate.kept_out", confirmed=dispute.kept_out.part, **about_log(log))]
        for rival in rivals_of(context, log)[-1:]:
            text.append(message("gate.stands_instead", confirmed=dispute.standing.part, **about_log(rival)))
        choices = [Choice(action, log.id, variant=f"{action}_numbered") for action in ("accept", "refuse")]
        yield Task(
            f"disputed-{log.id}", "disputed", Weight.BLOCKS, log.received, text, choices, edition, dispute.kept_out.part
        )


def _untold_entrants(context: Context, edition: EditionRow) -> Iterator[Task]:
    """Yields the waits that end by themselves, once they put off the official results."""
    is_due = edition.stage == "unofficial" and has_date_come(context, edition)
    if is_due or context.store.notes.appeals_from[edition.id].get():
        for wait in waits_before(context, edition, "official"):
            if wait.kind == "reports" or (wait.kind == "moved" and is_due):
                until = context.local(appeals_end(context, edition))
                text = [message(f"gate.{wait.kind}", calls=listed(list(map(str, wait.numbers))), until=until)]
                choices = [
                    replace(publishing(context, "advance", edition), variant="official_now"),
                    Choice("hold", edition.id),
                ]
                key = f"{wait.kind}-{name_in(edition)}"
                yield Task(key, wait.kind, Weight.BLOCKS, context.now, text, choices, edition)


def _other_rules(context: Context, edition: EditionRow) -> Iterator[Task]:
    """Yields a task where the rules file differs from what the edition keeps."""
    run = context.store.editions.latest_run(edition)
    rules = present_inputs(context, edition, new_rules=True).rules
    if not run or not has_competitors(run) or rules == (kept := inputs_of(run).rules):
        return
    key, since = f"rules-{name_in(edition, msgspec.json.encode(rules))}", run.made_at
    if context.store.notes.dismissed[key].get():
        return
    text, (places, has_moves) = (
        [message("gate.other_rules", keys=changed_keys(kept, rules))],
        _would_move(context, edition),
    )
    weight = Weight.PLACE if has_moves else Weight.WORK
    choices = [
        replace(publishing(context, "rescore", edition), variant="take_rules"),
        replace(dismissal(key), variant="keep_rules"),
    ]
    yield Task(key, "other_rules", weight, since, text, choices, edition, places=places)


def _would_move(context: Context, edition: EditionRow) -> tuple[list[Message], bool]:
    """Says what `rescore` would change, and whether that is anything."""
    try:
        moved = moves_by_rescoring(context, edition)
    except Refusal as refusal:
        return [refusal.message], True
    said = [message("gate.scores_would_change", count=len(moved)) if moved else message("console.nobody_would_move")]
    shown = [(move.call, move.before, move.after) for move in moved if move.changes_place]
    if changes := [PlaceChange(call, *(each.place if each else None for each in pair)) for call, *pair in shown]:
        said.append(message("gate.places_would_be", changes=place_changes_in_words(changes)))
    return said, bool(moved)


def _outdated(context: Context, edition: EditionRow) -> Iterator[Task]:
    run = context.store.editions.latest_run(edition)
    if run and edition.stage == "unofficial" and is_out_of_date(context, edition):
        key = f"run-{name_in(edition, run.inputs)}"
        choices = [publishing(context, "rescore", edition), dismissal(key)]
        text, (places, _) = [message("digest.outdated")], _would_move(context, edition)
        yield Task(key, "outdated", Weight.WORK, run.made_at, text, choices, edition, places=places)


def _incomplete_years(context: Context) -> Iterator[Task]:
    """Yields a task for each year whose table would be final, but for editions that have no results."""
    unfinished = without_empty(context, context.store.editions.unfinished(context.config.contests))
    last = {(each.contest, each.date.year): each for each in unfinished}
    for edition in last.values():
        giving = PrizeGiving(context, edition) if edition.stage == "official" else None
        if giving and (days := giving.lacks_only()):
            key = f"year-{name_in(None, edition.contest, days)}"
            text = [
                message(
                    "gate.incomplete_year",
                    year=giving.name,
                    days=[message("digest.verbatim", text=day) for day in days],
                )
            ]
            text += [*giving.who_gets_what(), giving.where_to_look()]
            choices = [publishing(context, "close-year", edition), replace(dismissal(key), variant="keep_waiting")]
            yield Task(key, "incomplete_year", Weight.PLACE, edition.official_at or context.now, text, choices)


def _changed_diplomas(context: Context) -> Iterator[Task]:
    editions = context.store.editions.scored_since_awards(context.config.contests)
    givings = (PrizeGiving(context, edition) for edition in editions)
    for giving in {(each.contest.id, each.when): each for each in givings}.values():
        changed, lost = giving.changed_diplomas()
        if changed or lost:
            last = giving.editions[-1]
            send = publishing(context, "awards", last)
            key = f"diplomas-{name_in(last, send.results)}"
            text = [message("gate.diplomas_changed", occasion=giving.name, calls=listed(changed))] if changed else []
            text += [message("gate.diplomas_lost", occasion=giving.name, calls=listed(lost))] if lost else []
            since = max(run.made_at for run in map(context.store.editions.latest_run, giving.editions) if run)
            yield Task(key, "diplomas", Weight.PLACE, since, text, [*[send] * bool(changed), dismissal(key)])


def _unscored_decisions(context: Context) -> Iterator[Task]:
    """Yields a task for each official edition whose results lack a later decision."""
    for edition, decided in context.store.editions.decided_since_official(context.config.contests):
        run = context.store.editions.latest_run(edition)
        if run and run.made_at <= decided and is_out_of_date(context, edition):
            key, text = f"run-{name_in(edition, decided.timestamp())}", [message("digest.unscored_decision")]
            choices = [publishing(context, "rescore", edition), dismissal(key)]
            yield Task(key, "outdated", Weight.PLACE, decided, text, choices, edition)


def _broken_promises(context: Context, row: EditionRow) -> Iterator[Task]:
    # One stray log of an earlier year opens an edition too, and nobody waits for its results.
    if not any(log.status in ("accepted", "held") for log in context.store.submissions.of_edition(row)):
        return
    edition = context.edition(row)
    for promise in edition.rules.timeline.promises:
        promised = edition.promised(promise, context.deadline(row))
        if has_reached(row, promise.stage) or context.now < promised - _PROMISE_WARNING:
            continue
        is_waiting = bool(waits_before(context, row, promise.stage))
        is_late = due_at(context, row, promise.stage) > promised
        if row.on_hold or is_waiting or is_late or context.store.outages.ongoing():
            key, stage = f"promise-{name_in(row, promise.stage)}", message(f"digest.stage_{promise.stage}")
            text = [message("digest.promised", stage=stage, by=promised.astimezone(edition.zone))]
            choices = [] if is_waiting else [publishing(context, "advance", row)]
            choices = [Choice("resume", row.id)] if row.on_hold else choices
            yield Task(key, "promise", Weight.WORK, promised - _PROMISE_WARNING, text, [*choices, dismissal(key)], row)
