"""The committee holds, resumes, advances, extends or rescores an edition, or sends its diplomas."""

from robot.actions.choice import Choice
from robot.editions.inputs import inputs_of
from robot.editions.ledger import Ledger
from robot.editions.notices import tell_new_statuses
from robot.editions.prize_giving import PrizeGiving
from robot.editions.references_in_use import apply_reference_changes
from robot.editions.reports import send_owed_reports
from robot.editions.runs import is_empty, score
from robot.editions.schedule import appeals_end, due_at, has_reached, next_stage
from robot.effects.acting import Acting, effect_of
from robot.store.housekeeping import blob_key
from robot.store.tables import EditionRow
from robot.tasks.doubts import lost_qsos_key
from robot.tasks.gate import is_next_stage_due, waits_before
from robot.text.refusal import Refusal
from robot.timeline.awards import send_diplomas
from robot.timeline.stages import bring_up_to_date, enter_next_stage
from scoring.common.messages import Given, message

_USUAL_EXTENSION_DAYS = 14


@effect_of("hold", "resume")
def hold(acting: Acting) -> None:
    """Keeps an edition at its stage, or lets it move again. The deadline for logs holds all the same."""
    edition, holds = acting.row(EditionRow), acting.choice.action == "hold"
    if holds and edition.stage == "official":
        raise Refusal("action.official_already", edition=acting.context.name_of(edition))
    acting.outcome.is_idle, edition.on_hold = edition.on_hold == holds, holds
    _say_stage(acting, edition)


@effect_of("advance")
def advance(acting: Acting) -> None:
    """Moves an edition to its next stage now. An open edition's deadline becomes this moment."""
    context, edition = acting.context, acting.row(EditionRow)
    stage, store = next_stage(edition), context.store
    if not stage:
        raise Refusal("action.official_already", edition=context.name_of(edition))
    if is_empty(context, edition):
        raise Refusal("action.nothing_to_publish", edition=context.name_of(edition))
    if before := edition.stage != "open" and store.editions.latest_run(edition):
        bring_up_to_date(context, edition)
        if (after := store.editions.latest_run(edition)) and after is not before:
            acting.outcome.is_scored = True
            acting.note_moves(before, after)
    for wait in waits_before(context, edition, stage):
        if wait.hurdle.stops_advance:
            raise Refusal(f"action.waits_for_{wait.kind}", number=wait.numbers[0])
        acting.say("passed_over", wait=wait.in_words)
        if wait.kind == "lost_qsos":
            store.notes.gone_on[wait.numbers[0]].set(context.now)
    if "mailbox" in store.outages.ongoing() or any(
        mail.id != acting.choice.mail for mail in store.mails.in_state("new")
    ):
        raise Refusal("action.mail_unread")
    if edition.on_hold and (held := store.journal.last_on(Choice("hold", edition.id).topic)):
        acting.caution("passes_hold", author=held.author, at=context.local(held.at))
    if stage == "closed" and context.now < context.deadline(edition):
        acting.say("deadline_cut", deadline_moment=context.local(context.deadline(edition)))
        edition.deadline = context.now
    if stage == "official" and context.now < appeals_end(context, edition):
        acting.say("appeals_cut", end_moment=context.local(appeals_end(context, edition)))
    enter_next_stage(context, edition)
    edition.on_hold &= stage != "official"
    _say_stage(acting, edition)


@effect_of("go-on")
def go_on(acting: Acting) -> None:
    """Lets results be published though they have lost more than half of their QSOs."""
    context, edition = acting.context, acting.row(EditionRow)
    if edition.stage in ("open", "official") or not (key := lost_qsos_key(context, edition)):
        raise Refusal("action.nothing_to_go_past", edition=context.name_of(edition))
    context.store.notes.gone_on[key].set(context.now)
    acting.say("gone_on")
    _say_stage(acting, edition)


@effect_of("close-year")
def close_year(acting: Acting) -> None:
    """Makes a year's table final without the editions that have no results. Its diplomas follow."""
    context, giving = acting.context, PrizeGiving(acting.context, acting.row(EditionRow))
    if not (days := giving.lacks_only()):
        raise Refusal("action.year_not_waiting", edition=giving.name)
    for day in days:
        context.store.notes.gone_without[f"{giving.contest.id} {day}"].set(context.now)
    acting.say("year_closed", edition=giving.name, days=[message("digest.verbatim", text=day) for day in days])
    acting.follows("diplomas_next")
    acting.outcome.follows += giving.who_gets_what()


@effect_of("extend")
def extend(acting: Acting) -> None:
    """Moves a deadline later. Late logs before it become in time. The edition's first log may be still to come."""
    context, deadline, planned = acting.context, acting.choice.moment, acting.named_edition()
    assert deadline
    if not acting.edition and planned.date not in context.config.contests[planned.rules.id].dates(planned.date.year):
        raise Refusal("action.no_such_edition", contest=planned.rules.id, date=planned.date)
    edition = acting.edition = context.store.editions.find_or_add(planned.rules.id, planned.date)
    former, name = context.deadline(edition), context.name_of(edition)
    if has_reached(edition, "claimed"):
        raise Refusal("action.logs_are_public", edition=name)
    # An extension that went too far can be taken back, as long as that makes no log late.
    if deadline <= former and not (deadline > context.now and deadline >= planned.deadline):
        raise Refusal("action.deadline_is_later", deadline_moment=context.local(former))
    with acting.rescoring():
        edition.deadline, edition.stage = deadline, "open"
        ledger = Ledger(context, edition)
        changed = ledger.settle()
        tell_new_statuses(context, ledger, changed, "extended")
    saved = sum(log.status == "accepted" for log in changed)
    acting.say("extended", edition=name, deadline_moment=context.local(deadline), count=saved)
    acting.say("deadline_was", deadline=context.local(former))
    acting.outcome.is_idle = deadline == former
    if deadline < former:
        last = context.store.journal.last_on(acting.choice.topic)
        acting.caution("extension_cut", author=last.author if last else "?", deadline=context.local(former))
    if (days := (deadline - planned.deadline).days) > _USUAL_EXTENSION_DAYS:
        acting.caution("extended_far", days=days)
    if former > context.now and deadline != former:
        acting.outcome.undo = Choice("extend", contest=edition.contest, day=edition.date, moment=former)


@effect_of("rescore")
def rescore(acting: Acting) -> None:
    """Scores an edition again by today's rules, even an official one. Whoever moved gets a new report."""
    context, choice, edition = acting.context, acting.choice, acting.row(EditionRow)
    before, ledger = context.store.editions.latest_run(edition), Ledger(context, edition, new_rules=True)
    changed = ledger.settle()
    if not has_reached(edition, "unofficial"):
        tell_new_statuses(context, ledger, changed, "rules")
    apply_reference_changes(context, edition.contest, edition.date)
    run = score(context, edition, choice.new_roster, choice.new_countries, new_rules=True)
    acting.outcome.is_scored = True
    if before:
        acting.note_moves(before, run)
    acting.say("rescored", edition=context.name_of(edition))
    if inputs_of(run).roster != blob_key(context.contest(edition).roster_file):
        acting.say("keeps_roster")
    if inputs_of(run).countries not in ("", blob_key(context.contest(edition).country_file)):
        acting.say("keeps_countries")

    if edition.stage in ("closed", "claimed", "unofficial") and lost_qsos_key(context, edition):
        acting.caution("most_are_lost")
        acting.report_tonight()
        acting.outcome.follows.clear()
        return

    def send_reports() -> None:
        mailed = acting.outcome.mailed = send_owed_reports(context, edition)
        acting.outcome.follows.clear()
        acting.follows("reports_queued" if mailed else "no_reports", calls=", ".join(mailed))

    if not choice.notify:
        acting.report_tonight()
    elif has_reached(edition, "unofficial"):
        edition.reports_due, acting.afterwards = context.now, send_reports
        acting.follows("reports_follow")
    else:
        acting.follows("no_reports_yet")


@effect_of("awards")
def send_awards(acting: Acting) -> None:
    """Mails each diploma that has not gone, or has changed since it went."""
    context, edition = acting.context, acting.row(EditionRow)
    giving = PrizeGiving(context, edition)
    if any(each.stage != "official" for each in giving.editions):
        raise Refusal("action.not_official", edition=giving.name)
    if not giving.is_settled():
        raise Refusal("action.year_incomplete" if giving.lacks_only() else "action.year_not_over", edition=giving.name)
    context.store.notes.diplomas_owed[giving.editions[-1].id].set(context.now)
    acting.say("diplomas_ordered", edition=giving.name)
    acting.afterwards = lambda: acting.follows("diplomas_queued", count=send_diplomas(context, giving))


def _say_stage(acting: Acting, edition: EditionRow) -> None:
    context, stage = acting.context, next_stage(edition)
    values: dict[str, Given] = {"edition": context.name_of(edition), "stage_words": f"digest.stage_{edition.stage}"}
    if not stage:
        acting.say("is_official", **values)
    elif edition.on_hold:
        acting.say("on_hold", **values)
    elif is_empty(context, edition):
        acting.say("nothing_to_publish", **values)
    else:
        name = "next_stage_now" if is_next_stage_due(context, edition) else "next_stage"
        due = context.local(due_at(context, edition, stage))
        acting.say(name, next_words=f"digest.stage_{stage}", due_moment=due, **values)
