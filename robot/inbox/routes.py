"""Decides what a mail is.

The robot acts on a button, on a log, or on a few words that can mean one thing only. All else goes to a person.
"""

from collections.abc import Callable

from robot.actions.buttons import is_button
from robot.club.context import Context
from robot.inbox import answers, appeals, presses
from robot.inbox.button_words import without_own_lines
from robot.inbox.contents import TEXT_KEPT
from robot.inbox.incoming import Incoming
from robot.inbox.phrases import has_unfriendly_sign
from robot.intake.offers import Offer
from robot.intake.receipts import send_receipts, sender_buttons
from robot.intake.subject import Subject
from robot.intake.submissions import submit_logs
from robot.mail.envelope import Envelope
from robot.outbox.alerts import alert_manager
from robot.outbox.bounces import note_bounce
from robot.store.tables import MailState
from robot.system.errors import Fault
from scoring.entries.categories import named_categories
from scoring.radio.calls import home_call

_FEWEST_PASTED_QSOS = 3
_MAILS_BEFORE_ALERT = 2
_TO_THE_COMMITTEE = ("digest", "letter", "alert")


def route(message: Incoming) -> None:
    """Acts on a mail by the first of the routes that takes it, and notes what it was."""
    row, contents, envelope = message.row, message.contents, message.envelope
    row.sender, row.subject, row.message_id = message.sender, envelope.subject[:300], envelope.message_id
    if contents.fingerprint and message.context.store.mails.has_copy(row, contents.fingerprint):
        row.state = "copy"
        return
    if is_button(envelope.subject):
        contents.note = without_own_lines(contents.note, message.context.style)
        contents.text_in_context = without_own_lines(contents.text_in_context, message.context.style)
    row.fingerprint, row.note = contents.fingerprint, contents.text_in_context
    _take_in_additions(message)
    contents.offers = _real_offers(message)
    row.state = next(state for take in ROUTES if (state := take(message)))


def take_logs(message: Incoming) -> MailState | None:
    context, offers = message.context, message.contents.offers
    if not offers:
        return None
    disputed = appeals.disputed_edition(message) if not message.said.says_nothing else None
    receipts = submit_logs(context, offers, message.origin)
    # A reply has such a header too, with the robot's own address.
    if message.contents.forwarded_sender not in ("", message.sender, context.config.smtp.address.lower()):
        context.store.notes.forwarded_from[message.row.id].set(message.contents.forwarded_sender)
    if message.is_person:
        send_receipts(context, receipts, message.reply_subject, message.envelope.references)
    elif message.envelope.automatic == "list":
        _note_list_mail(context, message.envelope)
    # Words beside a log wait for the digest, unless they ask something or results are open to appeal.
    message.row.note = "" if message.said.says_nothing else message.contents.note
    if message.is_person and (disputed or "?" in message.row.note):
        return message.pass_on([receipt.log for receipt in receipts])
    return "log"


def take_automatic(message: Incoming) -> MailState | None:
    if message.envelope.automatic == "bounce":
        note_bounce(message.context, message.contents.bounce, message.row.arrived)
        return "bounce"
    is_own = message.sender == message.context.config.smtp.address.lower()
    return "automatic" if is_own or (message.envelope.automatic and not message.contents.is_reaction) else None


def take_courtesy(message: Incoming) -> MailState | None:
    contents = message.contents
    if contents.is_reaction:
        return None if has_unfriendly_sign(contents.own_text) else "courtesy"
    if contents.has_enclosure or contents.is_fragment:
        return None
    # A subject of the writer's own must be courtesy too. It may be all that they wrote.
    return "courtesy" if message.read(f"{message.new_subject}\n{contents.own_text}").is_courtesy else None


def take_from_member(message: Incoming) -> MailState | None:
    """Tells a member who answers the robot in words that only buttons act."""
    parent = message.parent
    if message.sender not in message.context.config.committee or not parent:
        return None
    if parent.kind not in _TO_THE_COMMITTEE and (parent.kind != "notice" or parent.edition_id):
        return None
    message.notify("member")
    return "courtesy"


def take_spam(message: Incoming) -> MailState | None:
    """Leaves unanswered a stranger's mail whose From is likely forged. The digest lists it."""
    is_suspect = message.row.in_spam or message.origin.dmarc == "failed"
    return "spam" if is_suspect and not message.parent and not message.own_logs else None


def take_letter(message: Incoming) -> MailState:
    edition = message.parent_edition
    if edition and message.parent and message.parent.kind == "report":
        message.notify("appeal_late", edition=message.context.name_of(edition))
    elif waiting := answers.refused_for_subject(message):
        buttons = sender_buttons(message.context, waiting)["categories"]
        message.notify("still_refused", log=waiting, buttons=buttons, call=waiting.call, receipt=waiting.id)
    elif _seems_to_hold_a_log(message):
        message.notify("no_log", remarks=message.contents.remarks)
    else:
        message.notify("passed_on")
    return message.pass_on()


ROUTES: tuple[Callable[[Incoming], MailState | None], ...] = (
    presses.take_button,
    appeals.take_appeal_with_log,
    take_logs,
    take_automatic,
    answers.take_answer,
    answers.take_category,
    take_courtesy,
    take_from_member,
    take_spam,
    appeals.take_appeal,
    take_letter,
)


def _take_in_additions(message: Incoming) -> None:
    """Counts what was typed into a quotation among the sender's own words, and keeps it for the committee."""
    contents, added = message.contents, message.additions
    if message.read(added.text).says_nothing:
        return
    message.row.note = f"{message.row.note}\n\n{added.in_context}".strip()[:TEXT_KEPT]
    # Under words that stand by themselves, a quotation with nothing of the robot's is that of some other mail.
    if added.is_in_robots_mail or message.read(contents.own_text).is_only({"greeting", "closing"}):
        contents.own_text = f"{contents.own_text}\n{added.text}".strip()[:TEXT_KEPT]
        contents.note = f"{contents.note}\n\n{added.in_context}".strip()[:TEXT_KEPT]


def _real_offers(message: Incoming) -> list[Offer]:
    """Leaves out what only looks like a log: a quoted copy, a few lines in a letter, or a reply's picture."""
    contents, automatic = message.contents, message.envelope.automatic
    offers = contents.offers
    if contents.is_quoted and (message.parent or automatic):
        return []
    if contents.is_fragment and (automatic or any(_is_excerpt(message, offer) for offer in offers)):
        contents.note = contents.own_text
        return []
    if automatic:
        # Nobody would hear that it was refused, and an advertisement's PDF is not worth the manager's time.
        return [offer for offer in offers if offer.part is not None]
    if any(offer.is_log for offer in offers):
        return offers
    if message.parent:
        # A reply keeps the subject of the log that it is about, which says nothing of its own files.
        is_asked_for = message.parent.kind in ("rejected", "reminder")
        is_attempt = contents.has_enclosure and (is_asked_for or bool(message.new_subject))
    else:
        is_thanks = message.said.is_courtesy and not message.said.is_only({"greeting", "closing"})
        is_attempt = contents.has_enclosure or not is_thanks
    return offers if is_attempt else []


def _is_excerpt(message: Incoming, offer: Offer) -> bool:
    store = message.context.store
    edition = store.editions.find(offer.contest, offer.day) if offer.day else None
    earlier = store.submissions.of_station(home_call(offer.call), edition) if edition else []
    return offer.qso_count < _FEWEST_PASTED_QSOS or any(log.qso_count > 2 * offer.qso_count for log in earlier)


def _seems_to_hold_a_log(message: Incoming) -> bool:
    """Tells whether the sender thinks that they have sent a log: by a file, a cover note, or the subject."""
    if message.contents.remarks or ("cover" in message.said.kinds and message.said.says_nothing):
        return True
    subject = Subject(message.new_subject)
    calls = subject.calls()
    if message.parent or not calls or not (message.said.says_nothing or "cover" in message.said.kinds):
        return False
    (rest,) = subject.without_call(calls[0])
    contests = message.context.config.contests.values()
    return message.read(rest).says_nothing or any(named_categories(each.rules, rest) for each in contests)


def _note_list_mail(context: Context, envelope: Envelope) -> None:
    """Counts a mail with logs that got no receipt, and alerts once for each list. Call it inside a transaction."""
    notes, address = context.store.notes, envelope.list_address
    count = int(notes.logs_through[address].get() or 0) + 1
    notes.logs_through[address].set(str(count))
    if count == _MAILS_BEFORE_ALERT:
        is_named = address in map(str.lower, context.config.imap.list_addresses)
        code = "fault.list_hides_sender" if is_named else "fault.list_unnamed" if address else "fault.list_unknown"
        alert_manager(context, "list_mail", Fault(code, address=address, sender=envelope.sender or "?"), "logs")
