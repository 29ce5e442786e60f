"""Everything that waits for a person, ranked by what is at stake."""

from collections.abc import Iterator
from datetime import timedelta

from robot.club.context import Context
from robot.editions.runs import is_out_of_date
from robot.editions.schedule import due_at, has_reached
from robot.editions.waits import official_waits
from robot.store.tables import EditionRow
from robot.tasks.choices import Choice, dismissal
from robot.tasks.flags import flag_matters, group_matters
from robot.tasks.log_matters import held_matters, misdated_matters, refused_matters, unreadable_matters
from robot.tasks.mail_matters import appeal_matters, letter_matters, mail_faults
from robot.tasks.matter import Matter, Weight, name_in
from robot.tasks.survey import survey
from robot.text.words import Words

_PROMISE_WARNING = timedelta(days=3)


def ranked_matters(context: Context, words: Words) -> list[Matter]:
    """Lists the matters that are not dismissed: by weight, and then the costliest first.

    It may cross-check, so call it outside any transaction, or within `context.atomically`.
    """
    found: list[Matter] = []
    for edition in context.store.editions.unfinished(context.config.contests):
        if edition.stage != "official":
            found += _edition_matters(context, words, edition)
    for matters_of in (refused_matters, misdated_matters, _unscored_decisions, mail_faults, letter_matters):
        found += matters_of(context, words)
    dismissed, told = context.store.notes.dismissed.all(), context.store.notes.told.all()

    def is_dismissed(matter: Matter) -> bool:
        # An item's button must not take away what came after the mail that it was in.
        with_item = (
            matter.key in told and matter.item_key in dismissed and told[matter.key] <= dismissed[matter.item_key]
        )
        return matter.weight != Weight.BLOCKS and (matter.key in dismissed or with_item)

    listed = (matter for matter in found if not is_dismissed(matter))
    return sorted(listed, key=lambda matter: (matter.weight, matter.kind != "appeal", -matter.qsos))


def _edition_matters(context: Context, words: Words, edition: EditionRow) -> Iterator[Matter]:
    surveyed = survey(context, edition)
    yield from appeal_matters(context, words, edition)
    yield from held_matters(context, words, edition)
    yield from unreadable_matters(context, words, edition, surveyed)
    yield from group_matters(context, words, edition, surveyed)
    yield from flag_matters(context, words, edition, surveyed)
    yield from _broken_promises(context, words, edition)
    run = context.store.editions.latest_run(edition)
    if run and edition.stage == "unofficial" and is_out_of_date(context, edition):
        key, text = f"run-{name_in(edition, run.inputs)}", words("digest.outdated")
        yield Matter(
            key, "outdated", Weight.WORK, run.made_at, text, [Choice("rescore", edition), dismissal(key)], edition
        )


def _unscored_decisions(context: Context, words: Words) -> Iterator[Matter]:
    """Yields a matter for each official edition whose results lack a later decision."""
    for edition, decided in context.store.editions.decided_since_official(context.config.contests):
        run = context.store.editions.latest_run(edition)
        if run and run.made_at <= decided and is_out_of_date(context, edition):
            key, text = f"run-{name_in(edition, decided.timestamp())}", words("digest.unscored_decision")
            choices = [Choice("rescore", edition), dismissal(key)]
            yield Matter(key, "outdated", Weight.PLACE, decided, text, choices, edition)


def _broken_promises(context: Context, words: Words, row: EditionRow) -> Iterator[Matter]:
    # One stray log of an earlier year opens an edition too, and nobody waits for its results.
    if not any(log.status in ("accepted", "held") for log in context.store.submissions.of_edition(row)):
        return
    edition = context.edition(row)
    for promise in edition.rules.timeline.promises:
        promised = edition.promised(promise, context.deadline(row))
        if has_reached(row, promise.stage) or context.now < promised - _PROMISE_WARNING:
            continue
        is_waiting = promise.stage == "official" and bool(official_waits(context, row))
        is_late = due_at(context, row, promise.stage) > promised
        if row.on_hold or is_waiting or is_late or context.store.outages.ongoing():
            stage, by = words(f"digest.stage_{promise.stage}"), words.moment(promised, edition.zone)
            key, text = f"promise-{name_in(row, promise.stage)}", words("digest.promised", stage=stage, by=by)
            choices = [Choice("resume", row)] if row.on_hold else [] if is_waiting else [Choice("advance", row)]
            yield Matter(
                key, "promise", Weight.WORK, promised - _PROMISE_WARNING, text, [*choices, dismissal(key)], row
            )
