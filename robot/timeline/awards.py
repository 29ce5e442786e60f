"""Mails the diplomas, once, and gives the committee the list of prizes to order."""

from collections import defaultdict

from robot.club.context import Context
from robot.editions.occasions import Occasion
from robot.outbox.queue import Priority, enqueue, tell_committee
from robot.reports.letters import Letter
from robot.store.tables import EditionRow
from scoring.season.awards import Award


def award_due(context: Context) -> None:
    """Sends the diplomas of each occasion that has become official."""
    seen: set[EditionRow] = set()
    for edition in context.store.editions.unfinished(context.config.contests):
        if edition.stage == "official" and edition not in seen:
            occasion = Occasion(context, edition)
            seen.update(occasion.editions)
            if occasion.is_settled():
                send_diplomas(context, occasion)


def send_diplomas(context: Context, occasion: Occasion) -> int:
    """Queues a mail for each winner who has had none, or whose award has changed since. Returns their number.

    Each mail is rendered first and then queued in a transaction of its own, so nobody waits for the PDFs. If the
    work is cut short, the next call sends the rest.
    """
    awards = occasion.awards()
    winners: dict[str, list[Award]] = defaultdict(list)
    for award in awards:
        if award.diploma:
            winners[award.station or award.call].append(award)
    sent, unreachable = 0, []
    for winner, own in winners.items():
        if context.should_stop():
            return sent
        if address := occasion.address_of(own[0]):
            sent += _send_if_new(context, occasion, winner, own, address)
        else:
            unreachable.append(winner)

    def is_news() -> bool:
        return bool(awards) and (sent > 0 or not occasion.editions[-1].awarded_at)

    mailed = sent if occasion.editions[-1].awarded_at else len(winners) - len(unreachable)
    letter = _prize_letter(context, occasion, awards, mailed, unreachable) if is_news() else None
    with context.store.transaction():
        # Asked again, because another process may have told the committee meanwhile.
        if letter and is_news():
            tell_committee(context, lambda _: letter)
        for edition in occasion.editions:
            edition.awarded_at = context.now
        occasion.editions[-1].site_stale = True
    return sent


def _send_if_new(context: Context, occasion: Occasion, winner: str, awards: list[Award], address: str) -> bool:
    """Queues one winner's mail, unless their last one told the same."""
    from robot.reports.diplomas import diploma_letter, signer_of

    gist = "; ".join(f"{each.category} {each.place} {each.score}" for each in awards)
    if _last_gist(context, occasion, winner) == gist:
        return False
    style = context.style
    letter = diploma_letter(style, occasion.rules, awards, occasion.when, signer_of(context.config))
    with context.store.transaction():
        if _last_gist(context, occasion, winner) == gist:
            return False
        enqueue(context, letter, address, Priority.BULK, edition=occasion.editions[-1], station=winner, gist=gist)
    return True


def _last_gist(context: Context, occasion: Occasion, winner: str) -> str | None:
    gists = (context.store.outbox.last_gists("diploma", each.id).get(winner) for each in reversed(occasion.editions))
    return next(filter(None, gists), None)


def _prize_letter(
    context: Context, occasion: Occasion, awards: list[Award], mailed: int, unreachable: list[str]
) -> Letter:
    from robot.reports.diplomas import diplomas_pdf, prize_letter, signer_of

    prizes = [(award, occasion.postal_address_of(award)) for award in awards if award.prize]
    diplomas = [award for award in awards if award.diploma]
    pdf = b""
    if diplomas:
        pdf = diplomas_pdf(context.style, occasion.rules, diplomas, occasion.when, signer_of(context.config))
    name = f"{occasion.contest.id}-{occasion.when}"
    return prize_letter(context.manager_style, occasion.title, prizes, mailed, unreachable, (name, pdf))
