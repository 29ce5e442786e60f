"""Decides what a mail is: a copy, a bounce, an appeal, a log, an owner's confirmation, or a letter for the manager."""

from datetime import timedelta

from robot.club.context import Context
from robot.inbox.appeals import adds_to_appeal, appealed_edition, edition_of, take_appeal
from robot.inbox.contents import Examined
from robot.inbox.correspondent import Answering
from robot.inbox.owners import confirms, held_logs, release
from robot.intake.offers import Offer
from robot.intake.submitting import take_logs
from robot.mail.parse import Envelope
from robot.reports.replies import bare_subject, notice_letter
from robot.store.tables import MailRow, MailState, OutgoingRow
from scoring.radio.calls import home_call

_FEWEST_PASTED_QSOS = 3


def note_envelope(row: MailRow, envelope: Envelope) -> None:
    row.sender, row.subject, row.message_id = envelope.sender, envelope.subject[:300], envelope.message_id


def route(context: Context, row: MailRow, examined: Examined) -> None:
    note_envelope(row, examined.envelope)
    if examined.fingerprint and context.store.mails.has_copy(row, examined.fingerprint):
        row.state = "copy"
    else:
        row.fingerprint, row.note = examined.fingerprint, examined.own_text
        row.state = _act(context, row, examined)


def _act(context: Context, row: MailRow, examined: Examined) -> MailState:
    envelope = examined.envelope
    answering, parent = Answering(context, row, envelope), _parent(context, envelope)
    offers = _real_offers(context, examined, parent)
    if answering.is_person and (edition := appealed_edition(context, row, examined, parent, offers)):
        return take_appeal(context, row, answering, edition, parent, offers)
    if offers and not adds_to_appeal(context, parent, offers):
        take_logs(context, row, answering, offers)
        return "log"
    if envelope.automatic == "bounce":
        return _note_bounce(context, examined)
    if envelope.automatic or envelope.sender == context.config.smtp.address.lower():
        return "automatic"
    held = held_logs(context, parent, envelope) if parent else []
    if held and confirms(examined.own_text):
        release(context, answering, held)
        return "release"
    if (row.in_spam or envelope.dmarc_failed) and not parent:
        # Its From is likely forged, and an answer would go to someone who never wrote.
        return "spam"
    # Whoever thanks the robot for a receipt must not be left thinking that the log has gone astray.
    expects_log = not parent or parent.kind == "rejected" or (examined.remarks and parent.kind != "appeal")
    name = "still_held" if held else "no_log" if expects_log else "passed_on"
    remarks = examined.remarks if name == "no_log" else []
    answering.reply(lambda subject: notice_letter(context.style, subject, name, remarks=remarks))
    return "letter"


def _parent(context: Context, envelope: Envelope) -> OutgoingRow | None:
    """The robot's mail that this one answers, unless that is about a contest which the robot no longer serves."""
    outbox, subject = context.store.outbox, bare_subject(envelope.subject)
    if envelope.references or subject == envelope.subject.strip():
        parent = outbox.with_message_id(envelope.references)
    else:
        # Old mail programs keep only the subject.
        recent = outbox.to_recipient(envelope.sender, context.now - timedelta(days=60))
        parent = next((row for row in reversed(recent) if row.subject == subject), None)
    edition = context.store.editions.get(parent.edition_id) if parent and parent.edition_id else None
    return None if edition and edition.contest not in context.config.contests else parent


def _real_offers(context: Context, examined: Examined, parent: OutgoingRow | None) -> list[Offer]:
    """Leaves out what only looks like a log: a quoted copy, or a few lines that a letter is about."""
    automatic, offers = examined.envelope.automatic, examined.offers
    if examined.is_quoted and (parent or automatic):
        return []
    if examined.is_fragment and (automatic or any(_is_excerpt(context, offer) for offer in offers)):
        return []
    # Nobody would hear that it was refused, and an advertisement's PDF is not worth the manager's time.
    return [offer for offer in offers if offer.part is not None] if automatic else offers


def _is_excerpt(context: Context, offer: Offer) -> bool:
    edition = edition_of(context, offer)
    earlier = context.store.submissions.of_station(home_call(offer.call), edition) if edition else []
    return offer.qso_count < _FEWEST_PASTED_QSOS or any(log.qso_count > 2 * offer.qso_count for log in earlier)


def _note_bounce(context: Context, examined: Examined) -> MailState:
    sent = context.store.outbox.with_message_id(examined.bounced_ids)
    if sent and sent.state == "sent":
        sent.state, sent.error = "bounced", examined.bounce_reason
    return "bounce"
