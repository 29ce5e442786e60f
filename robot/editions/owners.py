"""Whose address a call's logs may come from, and to whom its results go."""

from datetime import date, datetime

from robot.club.contest import Contest
from robot.club.context import Context
from robot.store.contests import TAKEN
from robot.store.tables import EditionRow, SubmissionRow

_GMAIL = ("gmail.com", "googlemail.com")


def owners(context: Context, contest: Contest, station: str, day: date) -> list[str]:
    """Lists the addresses that may send this call's log, the one used last first. With none, anyone may.

    An address owns a call because a log of its stands, in any edition, or because the roster says so.
    """
    senders = context.store.submissions.senders(station)
    ousted = _ousted(context, station) if senders else {}
    known = [address for address, received in senders.items() if address not in ousted or received > ousted[address]]
    member = contest.roster.member(station, day)
    if member and member.email:
        known.append(member.email.lower())
    # The manager may pass a log on from the robot's own mailbox, which could confirm nothing.
    return [
        address
        for address in dict.fromkeys(spellings_of(context, each)[0] for each in known)
        if address != context.config.smtp.address.lower()
    ]


def is_known_before(context: Context, edition: EditionRow, station: str, address: str) -> bool:
    """Tells whether the roster, or a standing log of another edition that came earlier, gives a call this address."""
    member, spellings = context.contest(edition).roster.member(station, edition.date), spellings_of(context, address)
    earlier = context.store.submissions.senders_before(station, edition)
    return not {*earlier, member.email.lower() if member else ""}.isdisjoint(filter(None, spellings))


def spellings_of(context: Context, address: str) -> list[str]:
    """Lists the ways in which the robot knows one mailbox, the committee's first, and this one last if it is new.

    Gmail takes no notice of dots, of a plus tag, or of googlemail.com.
    """
    if not (mailbox := _gmail_box(address)):
        return [address]
    today, rosters = context.now.date(), [contest.roster for contest in context.config.contests.values()]
    members = (
        each.email.lower() for roster in rosters for call in roster.calls if (each := roster.member(call, today))
    )
    known = (*context.config.committee, *context.store.submissions.senders_at(_GMAIL), *members, address)
    return list(dict.fromkeys(each for each in known if _gmail_box(each) == mailbox))


def _gmail_box(address: str) -> str:
    name, _, domain = address.rpartition("@")
    return name.partition("+")[0].replace(".", "") if domain in _GMAIL else ""


def correspondent(context: Context, edition: EditionRow, log: SubmissionRow) -> str:
    """Returns who hears of this log's result, or "" for nobody. It is never the sender of a log that is only held."""
    if log.status == "held":
        addresses = owners(context, context.contest(edition), log.station, edition.date)
    else:
        logs = context.store.submissions.of_station(log.station, edition)
        addresses = [
            context.store.notes.report_address[log.id].get(),
            log.sender,
            *(each.sender for each in reversed(logs) if each.status in TAKEN),
        ]
    return next((address for address in addresses if address not in ("", context.config.smtp.address.lower())), "")


def _ousted(context: Context, station: str) -> dict[str, datetime]:
    """Finds the addresses whose log gave way to one that the committee accepted, each with that log's arrival."""
    ousted: dict[str, datetime] = {}
    for decision in context.store.decisions.acceptances(station):
        accepted = decision.submission
        if not accepted or accepted.gate == "passed" or accepted.status not in TAKEN:
            continue
        logs = context.store.submissions.of_station(station, decision.edition)
        earlier = [log for log in logs if log.received <= decision.made_at and log.sender != accepted.sender]
        for log in earlier:
            if (
                log.status == "superseded"
                and log.band == accepted.band
                and not _was_accepted(context, log, decision.id)
            ):
                last = max(each.received for each in earlier if each.sender == log.sender)
                ousted[log.sender] = max(last, ousted.get(log.sender, last))
    return ousted


def _was_accepted(context: Context, log: SubmissionRow, after: int) -> bool:
    acceptances = context.store.decisions.acceptances(log.station)
    return any(each.submission_id == log.id and each.id > after for each in acceptances)


def entrants_address(context: Context, log: SubmissionRow) -> str:
    """Returns where else the report of a forwarded log could go: by the roster, or else by the forwarded mail."""
    notes = context.store.notes
    forwarded = notes.forwarded_from[log.mail_id].get() if log.mail_id else ""
    if (
        not log.edition
        or not (forwarded or log.sender in context.config.committee)
        or notes.report_address[log.id].get()
    ):
        return ""
    member = context.contest(log.edition).roster.member(log.station, log.edition.date)
    address = member.email.lower() if member and member.email else forwarded
    return "" if address in spellings_of(context, log.sender) else address
