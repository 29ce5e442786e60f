"""Mails the diplomas, once, and gives the manager the list of prizes to order."""

from collections import defaultdict
from collections.abc import Sequence
from datetime import date

from robot.club.contest import Contest
from robot.club.context import Context
from robot.editions.owners import correspondent
from robot.editions.runs import latest_run, summary_of
from robot.editions.seasons import is_over, season_of
from robot.outbox.queue import Priority, enqueue, tell_manager
from robot.reports.letters import manager_subject, render_letter
from robot.store.contests import TAKEN
from robot.store.tables import EditionRow
from scoring.season.awards import Award, edition_awards, season_awards


class Occasion:
    """What awards are given for: one edition, or its whole year where the rules say so."""

    def __init__(self, context: Context, edition: EditionRow) -> None:
        self._context = context
        self.contest: Contest = context.contest(edition)
        self.when: date | int = edition.date
        self.editions: Sequence[EditionRow] = [edition]
        self.title = context.title(edition)
        if self.contest.rules.awards.basis == "season":
            self.when = edition.date.year
            self.editions = context.store.editions.of_year(edition.contest, self.when)
            self.title = f"{self.contest.rules.name} {self.when}"

    def is_settled(self) -> bool:
        if isinstance(self.when, int):
            return is_over(self._context, self.contest, self.when)
        return self.editions[0].stage == "official"

    def awards(self) -> list[Award]:
        rules, roster = self.contest.rules, self.contest.roster
        if isinstance(self.when, int):
            return season_awards(rules, season_of(self._context, self.contest, self.when), roster)
        return edition_awards(rules, summary_of(latest_run(self._context, self.editions[0])), roster)

    def address_of(self, award: Award) -> str:
        """Of the station's latest log; for a club, of its club station's."""
        context, stations = self._context, award.stations or (award.call,)
        for edition in reversed(self.editions):
            logs = [log for station in stations for log in context.store.submissions.of_station(station, edition)]
            for log in reversed([log for log in logs if log.status in TAKEN] or logs):
                if log.status in (*TAKEN, "held") and (address := correspondent(context, edition, log)):
                    return address
        return ""


def award_due(context: Context) -> None:
    for edition in context.store.editions.unfinished(context.config.contests):
        if edition.stage == "official" and not edition.awarded_at:
            occasion = Occasion(context, edition)
            if occasion.is_settled():
                with context.store.transaction():
                    send_diplomas(context, occasion)


def send_diplomas(context: Context, occasion: Occasion) -> int:
    """To each winner who has had none, or whose award has changed since. Returns the number of mails."""
    from robot.reports.diplomas import diploma_letter

    awards, last = occasion.awards(), occasion.editions[-1]
    told: dict[str, str] = {}
    for edition in occasion.editions:
        told |= context.store.outbox.last_gists("diploma", edition.id)
        edition.awarded_at = context.now
    last.site_stale = True
    winners: dict[str, list[Award]] = defaultdict(list)
    for award in awards:
        if award.diploma:
            winners[award.station or award.call].append(award)
    sent, unreachable = 0, []
    for winner, own in winners.items():
        gist = "; ".join(f"{each.category} {each.place} {each.score}" for each in own)
        if not (address := occasion.address_of(own[0])):
            unreachable.append(winner)
        elif told.get(winner) != gist:
            letter = diploma_letter(context.style, occasion.contest.rules, own, occasion.when)
            enqueue(context, letter, address, Priority.BULK, edition=last, station=winner, gist=gist)
            sent += 1
    if awards and (sent or not told):
        _tell_prizes(context, occasion, [award for award in awards if award.prize], sent, unreachable)
    return sent


def _tell_prizes(context: Context, occasion: Occasion, prizes: list[Award], sent: int, unreachable: list[str]) -> None:
    style, last = context.manager_style, occasion.editions[-1]
    letter = render_letter(
        style,
        "notice",
        "prizes",
        manager_subject(style, "digest.prizes_subject", occasion=occasion.title),
        occasion=occasion.title,
        prizes=prizes,
        sent=sent,
        unreachable=unreachable,
        command=context.command("awards", "--out", "diplomas", edition=last),
    )
    tell_manager(context, letter)
