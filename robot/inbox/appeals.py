"""Recognises an appeal, numbers it and acknowledges it."""

import re

from robot.club.context import Context
from robot.editions.schedule import has_reached, takes_appeals
from robot.inbox.contents import Examined
from robot.inbox.correspondent import Answering
from robot.intake.offers import Offer
from robot.intake.subject import Subject
from robot.reports.replies import appeal_letter, notice_letter
from robot.store.tables import AppealRow, EditionRow, MailRow, MailState, OutgoingRow
from scoring.entries.categories import spellings
from scoring.radio.calls import home_call

# "Nemam primedbi" and "bez primedbi" close many a mail with a log.
_APPEAL = re.compile(r"(?<![A-Z])(?<!NEMAM )(?<!NEMAMO )(?<!\bBEZ )(ZH?ALB|PRIGOVOR|PRIMJ?EDB|APPEAL)")


def appealed_edition(
    context: Context, mail: MailRow, examined: Examined, parent: OutgoingRow | None, offers: list[Offer]
) -> EditionRow | None:
    """The edition whose results the mail disputes, in time or not."""
    of_logs = [edition_of(context, offer) for offer in offers if offer.part is not None]
    if not all(edition and has_reached(edition, "unofficial") for edition in of_logs):
        return None
    # An answer to an appeal repeats that appeal's subject.
    follows_appeal = parent is not None and parent.kind == "appeal"
    text = examined.own_text if follows_appeal else f"{examined.envelope.subject}\n{examined.own_text}"
    says_so = any(_APPEAL.search(spelling) for spelling in spellings(text))
    about = context.store.editions.get(parent.edition_id) if parent and parent.edition_id else None
    if parent and about and all(edition is about for edition in of_logs):
        if follows_appeal:
            return about if says_so and not _has_open_appeal(context, about, parent) else None
        # People send this month's log by answering last month's report, and the file may be one that cannot be read.
        is_for_another = any(edition_of(context, offer) is not about for offer in offers)
        if parent.kind == "report" and (takes_appeals(context, about, mail.arrived) or not is_for_another):
            return about
    if not says_so:
        return None
    return of_logs[0] if of_logs else _likeliest_edition(context, mail)


def adds_to_appeal(context: Context, parent: OutgoingRow | None, offers: list[Offer]) -> bool:
    """What follows an appeal is part of it, with any log of that edition that it quotes."""
    if not parent or parent.kind != "appeal":
        return False
    editions = (edition_of(context, offer) for offer in offers)
    return all(edition and edition.id == parent.edition_id for edition in editions)


def take_appeal(
    context: Context,
    mail: MailRow,
    answering: Answering,
    edition: EditionRow,
    parent: OutgoingRow | None,
    offers: list[Offer],
) -> MailState:
    title, logs = context.title(edition), [offer for offer in offers if offer.part is not None]
    if not takes_appeals(context, edition, mail.arrived):
        answering.reply(lambda subject: notice_letter(context.style, subject, "appeal_late", edition=title))
        return "letter"
    station = (parent.station if parent else "") or _station_of_sender(context, mail, edition)
    calls = [*(log.call for log in logs), *Subject(mail.subject, mail.note).calls()]
    appeal = AppealRow(edition=edition, mail=mail, station=station or next(map(home_call, calls), ""))
    context.store.add(appeal)
    answering.reply(lambda subject: appeal_letter(context, subject, appeal, has_log=bool(logs)), edition=edition)
    return "appeal"


def edition_of(context: Context, offer: Offer) -> EditionRow | None:
    return context.store.editions.find(offer.contest, offer.day) if offer.day else None


def _likeliest_edition(context: Context, mail: MailRow) -> EditionRow | None:
    """The contest that the mail names, else one that its sender or the call in its subject entered."""
    unfinished = context.store.editions.unfinished(context.config.contests)
    published = [edition for edition in unfinished if edition.stage == "unofficial"]
    own = [edition for edition in published if _station_of_sender(context, mail, edition)]
    said, stations = Subject(mail.subject, mail.note), list(map(home_call, Subject(mail.subject).calls()))
    return max(
        own if mail.in_spam else published,
        key=lambda edition: (
            said.names_contest(context.contest(edition).rules),
            edition in own or any(context.store.submissions.of_station(station, edition) for station in stations),
            takes_appeals(context, edition, mail.arrived),
            edition.date,
        ),
        default=None,
    )


def _station_of_sender(context: Context, mail: MailRow, edition: EditionRow) -> str:
    stations = [log.station for log in context.store.submissions.of_edition(edition) if log.sender == mail.sender]
    named = set(map(home_call, Subject(mail.subject).calls()))
    return max(stations, key=named.__contains__, default="")


def _has_open_appeal(context: Context, edition: EditionRow, acknowledgement: OutgoingRow) -> bool:
    return any(appeal.mail_id == acknowledgement.mail_id for appeal in context.store.appeals.still_open(edition))
