"""Mails the diplomas, once, and gives the committee the list of prizes to order."""

from msgspec.structs import replace

from robot.club.context import Context
from robot.editions.past_results import year_bulletin
from robot.editions.prize_giving import PrizeGiving, told_of
from robot.outbox.queue import Priority, enqueue, tell_committee
from robot.reports.letters import Letter
from robot.store.tables import EditionRow
from scoring.season.awards import Award


def award_due(context: Context) -> None:
    """Sends the diplomas of each edition or year that has become official."""
    for number in context.store.notes.diplomas_owed.all():
        if edition := context.store.editions.get(int(number)):
            send_diplomas(context, PrizeGiving(context, edition))
    seen: set[EditionRow] = set()
    for edition in context.store.editions.unfinished(context.config.contests):
        if edition.stage == "official" and edition not in seen:
            giving = PrizeGiving(context, edition)
            seen.update(giving.editions)
            if giving.is_settled():
                send_diplomas(context, giving)


def send_diplomas(context: Context, giving: PrizeGiving) -> int:
    """Queues a mail for each winner who has had none, or whose award has changed since. Returns their number.

    Each mail is rendered first and then queued in a transaction of its own, so nobody waits for the PDFs. If the
    work is cut short, the next call sends the rest.
    """
    awards = giving.awards()
    winners = giving.winners()
    sent, unreachable = 0, []
    for winner, own in winners.items():
        if context.should_stop():
            return sent
        if address := giving.address_of(own[0]):
            sent += _send_if_new(context, giving, winner, own, address)
        else:
            unreachable.append(winner)

    def is_news() -> bool:
        return bool(awards) and (sent > 0 or not giving.is_awarded)

    mailed = sent if giving.is_awarded else len(winners) - len(unreachable)
    letter = _prize_letter(context, giving, awards, mailed, unreachable) if is_news() else None
    with context.store.transaction():
        # Asked again, because another process may have told the committee meanwhile.
        if letter and is_news():
            tell_committee(context, lambda _: letter)
        for edition in giving.editions:
            edition.awarded_at = context.now
            context.store.notes.diplomas_owed[edition.id].remove()
        giving.editions[-1].site_stale = True
    return sent


def _send_if_new(context: Context, giving: PrizeGiving, winner: str, awards: list[Award], address: str) -> bool:
    """Queues one winner's mail, unless their last one told the same."""
    from robot.reports.diplomas import diploma_letter, signer_of

    told = told_of(awards)
    if giving.last_told(winner) == told:
        return False
    style = context.style_for(awards[0].call if awards[0].station else "")
    letter = diploma_letter(context.style, giving.rules, awards, giving.when, signer_of(context.config), style)
    with context.store.transaction():
        if giving.last_told(winner) == told:
            return False
        enqueue(context, letter, address, Priority.BULK, edition=giving.editions[-1], station=winner, told_what=told)
    return True


def _prize_letter(
    context: Context, giving: PrizeGiving, awards: list[Award], mailed: int, unreachable: list[str]
) -> Letter:
    from robot.reports.diplomas import diplomas_pdf, prize_letter, signer_of

    prizes = [(award, giving.postal_address_of(award)) for award in awards if award.prize]
    diplomas = [award for award in awards if award.diploma]
    pdf = b""
    if diplomas:
        pdf = diplomas_pdf(context.style, giving.rules, diplomas, giving.when, signer_of(context.config))
    name = f"{giving.contest.id}-{giving.when}"
    command = context.command("awards", "--send", edition=giving.editions[-1])
    letter = prize_letter(
        context.manager_style, giving.title, prizes, mailed, unreachable, (name, pdf), command, giving.is_awarded
    )
    bulletins = [year_bulletin(context, giving.contest, giving.when)] if isinstance(giving.when, int) else []
    return replace(letter, attachments=[*letter.attachments, *bulletins])
