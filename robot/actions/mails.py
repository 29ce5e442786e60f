"""The committee has a mail read again, sent again or shown, or takes a matter off its list."""

from collections.abc import Sequence

from robot.actions.action import Action, Outcome
from robot.club.context import Context
from robot.editions.ledger import Ledger
from robot.outbox.delivery import queue_again
from robot.reports.buttons import topic_of
from robot.store.tables import MailRow
from robot.tasks.matter import REMARKS, Weight, items_of
from robot.tasks.matters import ranked_matters
from robot.tasks.uncorrected import refused_logs
from robot.text.refusal import Refusal


@Action
def replay(context: Context, author: str, numbers: Sequence[int] = (), refused: bool = False) -> Outcome:
    """Has stored mails read again at the next tick: those named, each uncorrected refusal, or else all set aside."""
    mails = [_mail(context, number) for number in numbers]
    for mail in mails:
        if _has_effect(context, mail):
            raise Refusal("action.acted_on", number=mail.id)
    if refused:
        mails += [log.mail for log in refused_logs(context) if log.mail and not _has_effect(context, log.mail)]
    elif not numbers:
        mails += context.store.mails.in_state("set_aside")
    for mail in mails:
        mail.state = "new"
    return Outcome(topic=topic_of("replay", mails[0] if mails else None)).say("replayed", count=len(set(mails)))


@Action
def resend(context: Context, author: str, number: int, recipient: str = "") -> Outcome:
    """Has a mail of the robot's sent again, to the same address or another."""
    row = context.store.outbox.get(number)
    if not row:
        raise Refusal("action.no_outgoing_mail", number=number)
    if row.state == "waiting" and not recipient:
        raise Refusal("action.still_waiting", number=number)
    queue_again(context, row, recipient)
    return Outcome(topic=topic_of("resend", row)).say("resent", number=number, recipient=row.recipient)


@Action
def dismiss(context: Context, author: str, keys: Sequence[str]) -> Outcome:
    """Takes matters off the list, leaving things as they are. The key `remarks` stands for all the remarks."""
    matters = ranked_matters(context, context.manager_style.words())
    listed = {matter.key: [matter.key] for matter in matters}
    listed |= {item.key: [item.key] for item in items_of(matters)}
    listed[REMARKS] = [matter.key for matter in matters if matter.is_remark]
    for key in keys:
        if key.startswith("appeal-"):
            raise Refusal("action.appeal_not_dismissed")
        if any(matter.weight == Weight.BLOCKS and key in (matter.key, matter.item_key) for matter in matters):
            raise Refusal("action.blocks_results")
        if key not in listed:
            raise Refusal("action.not_listed", key=key)
        for each in listed[key]:
            context.store.notes.dismissed[each].set(context.now)
    return Outcome(topic=topic_of("dismiss", None, keys[0])).say("dismissed", keys=", ".join(keys))


@Action
def recall(context: Context, author: str, key: str) -> Outcome:
    """Puts a dismissed matter back on the list."""
    if not context.store.notes.dismissed[key].get():
        raise Refusal("action.not_dismissed", key=key)
    context.store.notes.dismissed[key].remove()
    return Outcome(topic=topic_of("recall", None, key)).say("recalled", key=key)


def _mail(context: Context, number: int) -> MailRow:
    mail = context.store.mails.get(number)
    if not mail:
        raise Refusal("action.no_mail", number=number)
    return mail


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
