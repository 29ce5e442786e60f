"""Records the committee's decisions on logs, entries, clocks and QSOs, and takes them back."""

from collections.abc import Sequence
from operator import attrgetter
from typing import get_args

from robot.actions.choice import Choice
from robot.actions.table import ACTIONS
from robot.club.context import Context
from robot.editions.ledger import Ledger
from robot.editions.notices import tell_new_statuses, tell_status
from robot.editions.schedule import has_reached
from robot.effects.acting import Acting, effect_of
from robot.effects.rulings import ruling_on, rulings_of
from robot.store.tables import DecisionRow, EditionRow, JournalRow, SubmissionRow
from robot.tasks.choices import ruling_choices
from robot.tasks.doubts import unsettled_groups
from robot.tasks.ranking import ranked_tasks
from robot.text.refusal import Mistake, Refusal
from scoring.common.messages import Given
from scoring.entries.decisions import Action
from scoring.radio.bands import band_label

_SUMMARIES = ("group_accepted", "group_refused", "all_settled")
_ruling = attrgetter("action", "station", "band", "value", "submission_id", "first_line", "last_line")


@effect_of("refuse", *get_args(Action))
def decide(acting: Acting) -> None:
    _decide(acting, rulings_of(acting.context, acting.choice, acting.row(SubmissionRow)))


@effect_of("accept-group", "refuse-group")
def rule_on_group(acting: Acting) -> None:
    """Keeps or refuses all the logs of a doubtful group."""
    context, edition, verb = acting.context, acting.row(EditionRow), acting.choice.action.removesuffix("-group")
    groups = unsettled_groups(context, edition)
    if acting.choice.value not in groups:
        raise Refusal("action.no_group")
    logs = context.store.submissions.with_receipts(groups[acting.choice.value]).values()
    acting.settled = [Choice(verb, log.id) for log in logs]
    _decide(acting, [ruling_on(log, verb) for log in logs], "group_accepted" if verb == "accept" else "group_refused")


@effect_of("accept-all")
def accept_all(acting: Acting) -> None:
    """Does what the robot proposes for each of some like tasks, but for none that arose after they were offered."""
    context, choice = acting.context, acting.choice
    tasks = [task for task in ranked_tasks(context) if task.remedy and task.like_key == choice.value]
    acting.settled = [each for task in tasks if task.since <= (choice.moment or task.since) for each in task.remedy]
    if not acting.settled:
        raise Refusal("action.none_alike")
    if 0 < choice.count < len(acting.settled):
        raise Refusal("action.more_alike")
    acting.edition = tasks[0].edition
    drafts = [
        row for each in acting.settled for row in rulings_of(context, each, acting.row(SubmissionRow, each.target))
    ]
    _decide(acting, drafts, "all_settled")


@effect_of("undo")
def undo(acting: Acting) -> None:
    """Takes back a decision with those that were made together with it. Any that they overruled stand again."""
    context, decision = acting.context, acting.row(DecisionRow)
    if decision.undone_at:
        code = "action.replaced_already" if decision.replaced_by else "action.undone_already"
        raise Refusal(code, number=decision.id, other=decision.replaced_by or 0)
    every, first = context.store.decisions.of_edition(decision.edition), decision.part_of or decision.id
    # Earlier releases recorded a repeated decision again.
    rulings = {_ruling(each) for each in every if first in (each.id, each.part_of) and not each.undone_at}
    undone = [each for each in every if not each.undone_at and _ruling(each) in rulings]
    revived = [each for each in every if each.replaced_by in {row.id for row in undone}]
    with acting.rescoring():
        for each in undone:
            each.undone_at = context.now
            acting.say("undone", **_about(context, each))
        for each in revived:
            each.undone_at = each.replaced_by = None
            acting.say("stands_again", **_about(context, each))
        logs = settle(acting, undone, "undone")
    acting.outcome.further = ruling_choices(context, logs[0]) if len(undone) == 1 and logs else []


def record(acting: Acting, drafts: Sequence[DecisionRow]) -> None:
    """Stores decisions as one, each in place of those in force on its matter."""
    context, reason, edition = acting.context, " ".join(acting.choice.words.split()), acting.edition
    if not reason:
        raise Mistake("action.empty_reason")
    assert edition
    in_force = context.store.decisions.in_force(edition)
    for draft in drafts:
        draft.edition, draft.reason, draft.author, draft.made_at = edition, reason, acting.author, context.now
        draft.part_of = drafts[0].id
        context.store.add(draft)
        acting.say("recorded", **_about(context, draft))
        for old in _on_its_matter(draft, in_force):
            old.undone_at, old.replaced_by = context.now, draft.id
            acting.caution("replaces", **_about(context, old), **_made(context, old))
    acting.say("because", reason=reason)
    acting.outcome.undo = Choice("undo", drafts[0].id)


def settle(acting: Acting, decisions: Sequence[DecisionRow], cause: str) -> list[SubmissionRow]:
    """Brings the decided stations' logs up to date, and tells their senders. Returns the logs that it spoke of."""
    context, edition, reason = acting.context, decisions[0].edition, " ".join(acting.choice.words.split())
    ledger, spoken_of = Ledger(context, edition), []
    ruled = {each.submission_id for each in decisions if each.action in ("accept", "refuse")}
    for station in dict.fromkeys(each.station for each in decisions if each.action not in ("restore", "void")):
        categories = {log: log.category for log in context.store.submissions.of_station(station, edition)}
        changed = ledger.settle(station)
        tell_new_statuses(context, ledger, changed, cause, reason)
        senders = {log.sender for log in changed if log.id in ruled}
        for log, former in changed.items():
            # Its sender would not hear of it otherwise, since the log that takes or leaves its place is another's.
            if "superseded" in (former, log.status) and senders and log.sender not in senders:
                tell_status(context, ledger, log, "rival")
        moved = [log for log in ledger.logs if log not in changed and log.category != categories[log]]
        if moved and cause == "decision" and not has_reached(edition, "unofficial"):
            tell_status(context, ledger, moved[0], cause, reason)
        spoken_of += [log for log in ledger.logs if log in changed or log.id in ruled]
    for log in spoken_of:
        acting.say("status_now", receipt=log.id, status_words=f"action.status_{log.status}")
    return spoken_of


def decision_made_by(context: Context, action: JournalRow) -> DecisionRow | None:
    """Returns the first decision that an action made. Any others are undone together with it."""
    made = (each for each in action.done if each.code.removeprefix("action.") in ("recorded", *_SUMMARIES))
    return next((context.store.decisions.get(each.number("number")) for each in made), None)


def describe(decision: DecisionRow) -> str:
    """Gives a decision's particulars in figures and codes, which need no translation."""
    if decision.action == "shift":
        lines = f" ({decision.first_line}-{decision.last_line})" if decision.first_line else ""
        return f"{decision.value}{lines}"
    if decision.submission_id:
        return f"log {decision.submission_id} {decision.value}".strip()
    return decision.quote or decision.value


def _decide(acting: Acting, drafts: list[DecisionRow], summary: str = "") -> None:
    """Records the decisions that are not in force already, and scores. `summary` words them in one sentence."""
    context, edition = acting.context, acting.edition
    assert edition
    in_force = context.store.decisions.in_force(edition)
    standing = {draft: _on_its_matter(draft, in_force) for draft in drafts}
    new = [draft for draft in drafts if {_ruling(each) for each in standing[draft]} != {_ruling(draft)}]
    if not new:
        acting.outcome.is_idle, same = True, standing[drafts[0]][-1]
        acting.say("decided_already", **_about(context, same), **_made(context, same))
        return
    with acting.rescoring():
        record(acting, new)
        settle(acting, new, "decision")
    if summary:
        acting.outcome.done.clear()
        calls = ", ".join(dict.fromkeys(each.station for each in new))
        acting.say(summary, number=new[0].id, count=len(new), calls=calls, what_words=f"move.{new[0].action}")
        acting.say("because", reason=new[0].reason)


def _on_its_matter(new: DecisionRow, in_force: Sequence[DecisionRow]) -> list[DecisionRow]:
    """Lists the decisions that cannot stand beside a new one."""

    def subject(each: DecisionRow) -> tuple[object, ...]:
        qso = each.value if each.action in ("restore", "void") else ""
        return ACTIONS[each.action].matter, each.submission_id, qso, each.first_line, each.last_line

    return [
        old
        for old in in_force
        if old.station == new.station and (new.band or "") in ("", old.band)
        if subject(old) == subject(new) or (new.action, old.action) == ("category", "checklog")
    ]


def _about(context: Context, decision: DecisionRow) -> dict[str, Given]:
    particulars = "" if decision.action in ("accept", "refuse") else describe(decision)
    if decision.action == "shift":
        particulars = particulars.replace(decision.value, f"{int(decision.value):+} min", 1)
    return {
        "number": decision.id,
        "edition": context.name_of(decision.edition),
        "what_words": f"move.{decision.action}",
        "particulars": " ".join(filter(None, (decision.station, band_label(decision.band), particulars))),
    }


def _made(context: Context, decision: DecisionRow) -> dict[str, Given]:
    return {"author": decision.author or "?", "at": context.local(decision.made_at), "reason": decision.reason}
