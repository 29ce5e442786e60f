"""Numbers what an entrant writes in the appeal window, whatever its words."""

from robot.actions.choice import Choice
from robot.editions.schedule import takes_appeals
from robot.effects.perform import perform
from robot.inbox.incoming import Incoming
from robot.intake.categories import other_words
from robot.intake.subject import Subject
from robot.reports.replies import appeal_letter
from robot.store.contests import TAKEN
from robot.store.tables import EditionRow, MailState, SubmissionRow
from robot.tasks.choices import has_disputable_results
from scoring.radio.calls import home_call


def disputed_edition(message: Incoming) -> EditionRow | None:
    """Finds the edition whose appeal window is open and of which the sender is an entrant."""
    context, arrived = message.context, message.row.arrived
    about = message.parent_edition
    if about and message.parent and message.parent.kind == "report" and takes_appeals(context, about, arrived):
        return about
    entered = {log.edition for log in message.own_logs if log.edition and takes_appeals(context, log.edition, arrived)}
    entered = {edition for edition in entered if has_disputable_results(context, edition)}
    said = Subject(message.envelope.subject, message.contents.note)
    return max(
        entered,
        key=lambda edition: (edition is about, said.names_contest(context.contest(edition).rules), edition.date),
        default=None,
    )


def take_appeal(message: Incoming) -> MailState | None:
    edition = disputed_edition(message) if message.is_person else None
    # A reply about another edition, such as next month's receipt, disputes nothing here.
    if not edition or message.parent_edition not in (None, edition):
        return None
    logs = message.logs_concerned(edition)
    if _adds_to_open_appeal(message):
        message.notify("passed_on")
        return message.pass_on(logs)
    return number_appeal(message, edition, logs)


def take_appeal_with_log(message: Incoming) -> MailState | None:
    """Takes a file for evidence, and not for a new log, where its station's log is in the published results."""
    store, offers = message.context.store, message.contents.offers
    if not offers or not store.editions.any_unofficial() or not (edition := disputed_edition(message)):
        return None
    for offer in offers:
        if (offer.contest, offer.day) != (edition.contest, edition.date):
            return None
        logs = store.submissions.of_station(home_call(offer.call), edition)
        if offer.part is not None and not any(log.status in TAKEN and log.band == offer.band for log in logs):
            return None
    in_subject = other_words(message.new_subject, message.context.contest(edition).rules, offers[0].call)
    is_only_a_log = message.said.says_nothing and message.read(" ".join(in_subject)).says_nothing
    if is_only_a_log and not (message.parent and message.parent.kind in ("report", "appeal")):
        return None
    return take_appeal(message)


def number_appeal(message: Incoming, edition: EditionRow, logs: list[SubmissionRow]) -> MailState:
    """Lodges the mail as an appeal and acknowledges it. After the window it is a letter."""
    context, row = message.context, message.row
    station = logs[0].station if logs else ""
    perform(context, message.sender, Choice("appeal", mail=row.id, edition=edition.id, station=station))
    appeal = context.store.appeals.of_mail(row.id)
    if not appeal:
        message.notify("appeal_late", edition=context.name_of(edition))
        return message.pass_on(logs)
    has_log = any(offer.part is not None for offer in message.contents.offers)
    message.reply(appeal_letter(context, message.reply_subject, appeal, has_log), edition=edition)
    message.pass_on(logs)
    return "appeal"


def _adds_to_open_appeal(message: Incoming) -> bool:
    parent = message.parent
    appeal = message.context.store.appeals.of_mail(parent.mail_id) if parent and parent.mail_id else None
    return appeal is not None and not appeal.answered_at
