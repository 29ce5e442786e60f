"""What an entrant can do with a log that is stored: choose its category, confirm it, or disown it."""

from robot.club.context import Context
from robot.editions.ledger import Ledger
from robot.editions.notices import tell_new_statuses
from robot.editions.owners import owners
from robot.editions.schedule import has_reached
from robot.effects.acting import Acting, edition_of, effect_of
from robot.intake.policy import is_about_subject
from robot.intake.receipts import ask_owners, lacks_only_subject, may_choose_category, tell_replaced
from robot.intake.submissions import Origin, pass_gate
from robot.reports.replies import fitting_categories
from robot.store.contests import STANDING
from robot.store.tables import EditionRow, MailRow, SubmissionRow
from robot.text.refusal import Mistake, Refusal
from scoring.rules.schema import CHECKLOG


@effect_of("choose")
def choose_category(acting: Acting) -> None:
    """Sets a log's category at its sender's wish. That also mends a log which was refused for its subject alone."""
    context, author, log, category = acting.context, acting.author, acting.row(SubmissionRow), acting.choice.value
    edition, asked_at = edition_of(log), acting.row(MailRow, acting.choice.mail).arrived
    if not may_choose_category(context, log, asked_at) or Ledger(context, edition).is_refused(log):
        raise Refusal("action.cannot_choose")
    choices = [*(each.id for each in fitting_categories(context.edition(edition).rules, log)), CHECKLOG]
    chosen = next((each for each in choices if each.upper() == category.upper()), None)
    if not chosen:
        raise Mistake("action.unknown_category", text=category, choices=", ".join(choices))
    with acting.rescoring(with_trial=False):
        if lacks_only_subject(log):
            log.problems = [problem for problem in log.problems if not is_about_subject(problem)]
            pass_gate(context, log, Origin(author, log.received, dmarc="" if acting.choice.is_proven else "failed"))
            log.category = chosen
        # Files that are joined into one entry change together, or the other would keep it where it was.
        for each in context.store.submissions.of_station(log.station, edition):
            if each is log or (log.status in STANDING and _is_beside(each, log)):
                each.chosen = chosen
        _settle(context, log, author)
        ask_owners(context, [log])
    acting.say("chosen", call=log.call, receipt=log.id, category=chosen)


@effect_of("mine")
def confirm_log(acting: Acting) -> None:
    """Takes the word of a call's owner that a held log is theirs, or of a log's sender that they sent it."""
    context, author, log = acting.context, acting.author, acting.row(SubmissionRow)
    edition = edition_of(log)
    _require_unsettled(context, log, edition)
    is_owner = author in owners(context, context.contest(edition), log.station, edition.date)
    is_open_to_change = not has_reached(edition, "unofficial")
    waits = log.status == "held" or (log.unproven and log.status in STANDING and is_open_to_change)
    if not waits or log.why in ("after_results", "refused_before") or not (is_owner or author == log.sender):
        raise Refusal("action.nothing_to_confirm")
    former = log.why
    with acting.rescoring(with_trial=False):
        pass_gate(context, log, Origin(author, log.received), is_confirmed=True)
        log.unproven = False
        _settle(context, log, author, "released")
        if former != "stranger":
            ask_owners(context, [log])
    acting.say("confirmed", call=log.call, receipt=log.id)


@effect_of("not-mine")
def disown_log(acting: Acting) -> None:
    """Refuses a log on the word of an address that was asked about it. The committee can still accept it."""
    context, author, log = acting.context, acting.author, acting.row(SubmissionRow)
    edition = edition_of(log)
    _require_unsettled(context, log, edition)
    if log.status not in (*STANDING, "held"):
        raise Refusal("action.nothing_to_disown")
    if log.status != "held" and has_reached(edition, "unofficial"):
        raise Refusal("action.results_are_out")
    with acting.rescoring(with_trial=False):
        log.gate, log.why = "rejected", "disowned"
        _settle(context, log, author, "disowned")
    acting.say("disowned", call=log.call, receipt=log.id)


def _require_unsettled(context: Context, log: SubmissionRow, edition: EditionRow) -> None:
    if Ledger(context, edition).is_ruled_on(log):
        raise Refusal("action.committee_has_ruled")
    if edition.stage == "official":
        raise Refusal("action.results_are_out")


def _is_beside(other: SubmissionRow, log: SubmissionRow) -> bool:
    return other.status in STANDING and (other.band, other.sender) == (log.band, log.sender)


def _settle(context: Context, log: SubmissionRow, author: str, cause: str = "") -> None:
    """Brings the station's logs up to date, and tells the addresses other than the author's."""
    ledger = Ledger(context, edition_of(log))
    changed = ledger.settle(log.station)
    if cause and log in changed and log.sender != author:
        tell_new_statuses(context, ledger, {log: changed[log]}, cause)
    tell_replaced(context, log, [each for each in changed if each.status == "superseded" and each.sender != author])
