"""The committee has a mail read again, sent again or shown, or takes a task off its list."""

from robot.actions.choice import Choice
from robot.club.context import Context
from robot.editions.ledger import Ledger
from robot.editions.owners import entrants_address
from robot.editions.reports import WHILE_HELD
from robot.editions.schedule import has_reached
from robot.effects.acting import Acting, edition_of, effect_of
from robot.outbox.delivery import queue_again
from robot.store.contests import STANDING
from robot.store.tables import MailRow, OutgoingRow, SubmissionRow
from robot.tasks.ranking import ranked_tasks
from robot.tasks.task import REMARKS, Task, Weight
from robot.tasks.uncorrected import refused_logs
from robot.text.refusal import Refusal


@effect_of("show")
def show(acting: Acting) -> None:
    """Changes nothing. The door hands the mail over."""
    acting.outcome.is_idle = True
    acting.say("shown", number=acting.row(MailRow).id)


@effect_of("replay", "replay-many")
def replay(acting: Acting) -> None:
    """Has stored mails read again at the next tick: those named, each uncorrected refusal, or else all set aside."""
    context, choice = acting.context, acting.choice
    numbers = [choice.target] if choice.action == "replay" else list(map(int, choice.value.split()))
    mails = [acting.row(MailRow, number) for number in numbers]
    for mail in mails:
        if _has_effect(context, mail):
            raise Refusal("action.acted_on", number=mail.id)
    if choice.everything:
        mails += [log.mail for log in refused_logs(context) if log.mail and not _has_effect(context, log.mail)]
    elif not numbers:
        mails += context.store.mails.in_state("set_aside")
    for mail in mails:
        mail.state = "new"
    acting.settled = [Choice("replay", mail.id) for mail in mails if mail.id != choice.target]
    acting.say("replayed", count=len(set(mails)))


@effect_of("resend")
def resend(acting: Acting) -> None:
    """Has a mail of the robot's sent again, to the same address or another."""
    row = acting.row(OutgoingRow)
    if row.state == "waiting" and not acting.choice.address:
        raise Refusal("action.still_waiting", number=row.id)
    queue_again(acting.context, row, acting.choice.address)
    acting.say("resent", number=row.id, recipient=row.recipient)


@effect_of("report-to")
def report_to(acting: Acting) -> None:
    """Has a log's reports and diploma go to another address than its sender's."""
    context, log = acting.context, acting.row(SubmissionRow)
    edition, noted = edition_of(log), context.store.notes.report_address[log.id]
    if not (address := acting.choice.address or entrants_address(context, log) or noted.get()):
        raise Refusal("action.no_other_address", receipt=log.id)
    acting.say("reports_go_to", call=log.call, receipt=log.id, address=address)
    acting.outcome.is_idle = address == noted.get()
    noted.set(address)
    sent = [row for row in context.store.outbox.of_edition("report", edition.id) if row.station == log.station]
    is_owed = has_reached(edition, "unofficial") and log.status in STANDING and not edition.results_table
    if (sent or is_owed) and not acting.outcome.is_idle:
        # Its appeal button is for one address, so it is written anew.
        if sent:
            sent[-1].told_what = sent[-1].told_what.removesuffix(WHILE_HELD) + WHILE_HELD
        edition.reports_due = context.now
        acting.follows("reports_queued", calls=log.call)


@effect_of("dismiss")
def dismiss(acting: Acting) -> None:
    """Takes tasks off the list, leaving things as they are. The key `remarks` stands for all the remarks."""
    context, keys = acting.context, acting.choice.value.split() or [""]
    tasks, dismissed, noted = ranked_tasks(context), context.store.notes.dismissed, []
    for key in keys:
        named = [task for task in tasks if key in (task.key, REMARKS if task.is_remark else task.group_key)]
        if key.startswith("appeal-"):
            raise Refusal("action.appeal_not_dismissed")
        if any(task.weight == Weight.BLOCKS for task in named):
            raise Refusal("action.blocks_results")
        if not named and key != REMARKS and not dismissed[key].get():
            raise Refusal("action.not_listed", key=key)
        if named:
            noted += [task.key for task in named] if key == REMARKS else [key]
            _say_tasks(acting, "dismissed", named)
    for key in noted:
        dismissed[key].set(context.now)
    if noted:
        acting.outcome.undo = Choice("recall", value=" ".join(noted))
    else:
        acting.outcome.is_idle = True
        acting.say("dismissed_already")


@effect_of("recall")
def recall(acting: Acting) -> None:
    """Puts dismissed tasks back on the list."""
    context, keys = acting.context, acting.choice.value.split() or [""]
    for key in keys:
        if not context.store.notes.dismissed[key].get():
            raise Refusal("action.not_dismissed", key=key)
        context.store.notes.dismissed[key].remove()
    if named := [task for task in ranked_tasks(context) if task.key in keys or task.group_key in keys]:
        _say_tasks(acting, "recalled", named)
    else:
        acting.say("recalled_settled")


def _say_tasks(acting: Acting, name: str, tasks: list[Task]) -> None:
    if len(tasks) == 1:
        acting.say(f"{name}_task", task=tasks[0].text[0])
    else:
        acting.say(f"{name}_tasks", count=len(tasks), kinds=list({each.kind: each.title for each in tasks}.values()))


def _has_effect(context: Context, mail: MailRow) -> bool:
    """Tells whether reading a mail again would count it twice, or get round a person's word on its log."""
    if mail.state in ("appeal", "release", "button", "copy"):
        return True
    return any(
        log.status != "rejected"
        or log.why == "disowned"
        or (log.edition and Ledger(context, log.edition).is_ruled_on(log))
        for log in context.store.submissions.of_mail(mail.id)
    )
