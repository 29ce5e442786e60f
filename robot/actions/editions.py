"""The committee holds, resumes, advances, extends or rescores an edition, or sends its diplomas."""

from datetime import date, datetime
from functools import partial

from robot.actions.action import Action, Outcome, report_changes
from robot.club.contest import Contest
from robot.club.context import Context
from robot.editions.inputs import inputs_of
from robot.editions.ledger import Ledger
from robot.editions.moves import changed_inputs
from robot.editions.notices import tell_new_statuses
from robot.editions.prize_giving import PrizeGiving
from robot.editions.references_in_use import apply_reference_changes
from robot.editions.reports import send_owed_reports
from robot.editions.runs import score
from robot.editions.schedule import appeals_end, due_at, has_reached, next_stage
from robot.editions.waits import is_next_stage_due, official_waits
from robot.reports.buttons import topic_of
from robot.store.housekeeping import blob_key
from robot.store.tables import EditionRow
from robot.text.refusal import Refusal
from robot.text.words import moment_value
from robot.timeline.awards import send_diplomas
from robot.timeline.stages import enter_next_stage
from scoring.rules.calendar import edition_dates

_USUAL_EXTENSION_DAYS = 14


@Action
def hold(context: Context, author: str, edition: EditionRow) -> Outcome:
    """Keeps an edition at its stage. The deadline for logs still holds."""
    edition.on_hold = True
    return _with_stage(context, Outcome(edition, topic_of("hold", edition)))


@Action
def resume(context: Context, author: str, edition: EditionRow) -> Outcome:
    """Lets an edition that is on hold move again."""
    edition.on_hold = False
    return _with_stage(context, Outcome(edition, topic_of("resume", edition)))


@Action
def advance(context: Context, author: str, edition: EditionRow) -> Outcome:
    """Moves an edition to its next stage now. An open edition's deadline becomes this moment."""
    stage, store = next_stage(edition), context.store
    if not stage:
        raise Refusal("action.official_already", edition=context.title(edition))
    if stage == "official":
        for wait in official_waits(context, edition):
            # Whoever advances by hand has had the time that they wanted for the letters.
            if wait.kind != "letters":
                raise Refusal(f"action.waits_for_{wait.kind}", number=wait.numbers[0])
    if "mailbox" in store.outages.ongoing() or store.mails.in_state("new"):
        raise Refusal("action.mail_unread")
    outcome, zone = Outcome(edition, topic_of("advance", edition)), context.config.zone
    if stage == "closed" and context.now < context.deadline(edition):
        outcome.say("deadline_cut", deadline_moment=moment_value(context.deadline(edition), zone))
        edition.deadline = context.now
    if stage == "official" and context.now < appeals_end(context, edition):
        outcome.say("appeals_cut", end_moment=moment_value(appeals_end(context, edition), zone))
    enter_next_stage(context, edition)
    return _with_stage(context, outcome)


@Action
def extend(context: Context, author: str, contest: Contest, day: date, deadline: datetime) -> Outcome:
    """Moves a deadline later. Late logs before it become in time. The edition's first log may be still to come."""
    editions = context.store.editions
    if not editions.find(contest.id, day) and day not in edition_dates(contest.rules, day.year):
        raise Refusal("action.no_such_edition", contest=contest.id, date=str(day))
    edition = editions.find_or_add(contest.id, day)
    if has_reached(edition, "claimed"):
        raise Refusal("action.logs_are_public", edition=context.title(edition))
    # An extension that went too far can be taken back, as long as that makes no log late.
    is_correction = deadline > context.now and deadline >= context.edition(edition).deadline
    zone = context.config.zone
    if deadline <= context.deadline(edition) and not is_correction:
        raise Refusal("action.deadline_is_later", deadline_moment=moment_value(context.deadline(edition), zone))
    edition.deadline, edition.stage, edition.site_stale = deadline, "open", True
    ledger = Ledger(context, edition)
    changed = ledger.settle()
    tell_new_statuses(context, ledger, changed, "extended")
    saved = sum(log.status == "accepted" for log in changed)
    title = context.title(edition)
    outcome = Outcome(edition).say("extended", edition=title, deadline_moment=moment_value(deadline, zone), count=saved)
    days = (deadline - context.edition(edition).deadline).days
    return outcome.say("extended_far", days=days) if days > _USUAL_EXTENSION_DAYS else outcome


@Action
def rescore(
    context: Context,
    author: str,
    edition: EditionRow,
    notify: bool = False,
    new_roster: bool = False,
    new_countries: bool = False,
) -> Outcome:
    """Scores an edition again, even an official one. With `notify`, whoever moved gets a new report at once."""
    outcome = Outcome(edition, topic_of("rescore", edition), is_scored=True)
    before, ledger = context.store.editions.latest_run(edition), Ledger(context, edition)
    changed = ledger.settle()
    if not has_reached(edition, "unofficial"):
        tell_new_statuses(context, ledger, changed, "rules")
    apply_reference_changes(context, edition.contest, edition.date)
    run = score(context, edition, new_roster, new_countries)
    if before:
        outcome.changes = changed_inputs(before, run)
        outcome.note_moves(before, run)
    outcome.say("rescored", edition=context.title(edition))
    if inputs_of(run).roster != blob_key(context.contest(edition).roster_file):
        outcome.say("keeps_roster")
    if inputs_of(run).countries not in ("", blob_key(context.contest(edition).country_file)):
        outcome.say("keeps_countries")
    if not notify:
        report_changes(context, edition)
    elif has_reached(edition, "unofficial"):
        edition.reports_due = context.now
        outcome.afterwards = partial(_send_reports, context, edition, outcome)
    else:
        outcome.say("no_reports_yet")
    return outcome


@Action
def send_awards(context: Context, author: str, edition: EditionRow) -> Outcome:
    """Mails each diploma that has not gone, or has changed since it went."""
    giving = PrizeGiving(context, edition)
    if any(each.stage != "official" for each in giving.editions):
        raise Refusal("action.not_official", edition=giving.title)
    if not giving.is_settled():
        raise Refusal("action.year_not_over", edition=giving.title)
    outcome = Outcome(edition)
    outcome.afterwards = lambda: outcome.say("diplomas_queued", count=send_diplomas(context, giving))
    return outcome


def _send_reports(context: Context, edition: EditionRow, outcome: Outcome) -> None:
    outcome.mailed = send_owed_reports(context, edition)
    outcome.say("reports_queued" if outcome.mailed else "no_reports", calls=", ".join(outcome.mailed))


def _with_stage(context: Context, outcome: Outcome) -> Outcome:
    """Adds where the edition now stands."""
    edition = outcome.edition
    assert edition
    stage, values = next_stage(edition), {"edition": context.title(edition)}
    values["stage_words"] = f"digest.stage_{edition.stage}"
    if edition.on_hold:
        return outcome.say("on_hold", **values)
    if not stage:
        return outcome.say("is_official", **values)
    if is_next_stage_due(context, edition):
        return outcome.say("next_stage_now", next_words=f"digest.stage_{stage}", **values)
    due = moment_value(due_at(context, edition, stage), context.config.zone)
    return outcome.say("next_stage", next_words=f"digest.stage_{stage}", due_moment=due, **values)
