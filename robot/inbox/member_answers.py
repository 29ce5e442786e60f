"""Answers the buttons of the committee's members. Presses that come together get one answer."""

from collections import defaultdict
from collections.abc import Sequence
from datetime import datetime

import msgspec
from msgspec import Struct
from msgspec.structs import replace

from robot.actions.buttons import Buttons
from robot.actions.choice import Choice
from robot.club.context import Context
from robot.editions.moves import Move
from robot.editions.published import read_today
from robot.effects.outcome import Outcome
from robot.inbox.incoming import Incoming
from robot.outbox.allowance import FIRST_ANSWER
from robot.outbox.queue import Priority, enqueue
from robot.reports.letters import manager_subject, render_letter
from robot.store.tables import MailRow
from robot.tasks.letters import MOST_ATTACHED_BYTES

_LINES_SHOWN = 60


class _Press(Struct):
    member: str
    mail: int
    at: datetime
    choice: Choice
    outcome: Outcome


def answer_later(message: Incoming, choice: Choice, outcome: Outcome) -> None:
    """Keeps an outcome, in the transaction of its action, until the mail that came with it has been read."""
    context, press = (
        message.context,
        _Press(message.sender, message.row.id, message.context.now, replace(choice, words=""), outcome),
    )
    shown = choice.row(context) if choice.action == "show" else None
    if isinstance(shown, MailRow):
        _answer(context, [press], shown)
        return
    owed = _owed(context)
    # A double tap is one press.
    if not any(
        (each.member, each.choice) == (press.member, press.choice) and not each.outcome.refusal for each in owed
    ):
        context.store.notes.answers_owed.set(msgspec.json.encode([*owed, press]).decode())


def answer_members(context: Context) -> None:
    owed = _owed(context)
    # A recovery that was cut short begins again a tick earlier, and has yet to read the rest of these presses.
    if not owed or (context.store.notes.restore_trace.get() and context.now < owed[-1].at):
        return
    with context.store.transaction():
        together: dict[tuple[str, int], list[_Press]] = defaultdict(list)
        for press in _owed(context):
            # Only moves in another edition make a second answer, since they are shown as one table.
            first = next((key for key in together if key[0] == press.member), (press.member, press.outcome.edition))
            together[(press.member, press.outcome.edition) if press.outcome.moves else first].append(press)
        for presses in together.values():
            _answer(context, presses)
        context.store.notes.answers_owed.remove()


def _owed(context: Context) -> list[_Press]:
    return msgspec.json.decode(context.store.notes.answers_owed.get() or "[]", type=list[_Press])


def _answer(context: Context, presses: Sequence[_Press], shown: MailRow | None = None) -> None:
    member, outcomes, style = presses[0].member, [press.outcome for press in presses], context.manager_style
    refused = sum(bool(outcome.refusal) for outcome in outcomes)
    title = "done" if not refused else "not_done" if refused == len(outcomes) else "partly_done"
    moved, buttons = [outcome for outcome in outcomes if outcome.moves is not None], Buttons(context, member)
    follows = [each for outcome in outcomes for each in outcome.follows]
    letter = render_letter(
        style,
        "notice",
        "outcome",
        manager_subject(style, f"action.title_{title}"),
        title=title,
        outcomes=[
            (_name(context, press.choice), press.outcome, buttons.all(press.outcome.offers)) for press in presses
        ],
        moves=_joined([move for outcome in moved for move in outcome.moves or []]) if moved else None,
        clubs=list(dict.fromkeys(move.club for outcome in moved for move in outcome.club_moves)),
        is_scored=all(outcome.is_scored for outcome in moved),
        follows=[each for at, each in enumerate(follows) if each not in follows[:at]],
        quoted=_text_of(context, shown) if shown else "",
    )
    if shown and len(raw := context.store.blobs.get(shown.blob)) <= MOST_ATTACHED_BYTES:
        letter = replace(letter, attachments=[(f"mail-{shown.id}.eml", "application/octet-stream", raw)])
    last = context.store.mails.get(presses[-1].mail)
    enqueue(context, letter, member, Priority.REPLY, answers=last, told_what=FIRST_ANSWER)


def _name(context: Context, choice: Choice) -> str:
    """Names a press by its button's label, and the call that it is about."""
    words = context.manager_style.words()
    if choice.action in ("accept-all", "report-to", "redate"):  # Their labels have values that a button does not hold.
        label = words(
            "button.settle_all" if choice.action == "accept-all" else f"console.step_{choice.action.replace('-', '_')}"
        )
    else:
        key, values = choice.label(context, words.language)
        label = words(key, **values)
    return " – ".join(filter(None, (getattr(choice.row(context), "station", ""), label)))


def _text_of(context: Context, mail: MailRow) -> str:
    """Returns a mail's words, and the first lines of its logs, since a phone may not open the attached mail."""
    logs = (log for log in context.store.submissions.of_mail(mail.id) if log.edition and log.part is not None)
    read = (read_today(context, context.edition(log.edition), log) for log in logs if log.edition)
    texts = ("\n".join(each.text.splitlines()[:_LINES_SHOWN]) for each in read if each)
    return "\n\n".join(filter(None, (mail.subject, mail.note, *texts)))


def _joined(moves: Sequence[Move]) -> list[Move]:
    """Makes one move of an entry's successive ones."""
    joined: list[Move] = []
    for move in moves:
        if earlier := next((each for each in joined if (each.call, each.after) == (move.call, move.before)), None):
            earlier.after = move.after
        else:
            joined.append(replace(move))
    return [move for move in joined if move.before != move.after]
