"""What awards are given for, who has won them, and where the winners can be reached."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import date
from functools import cached_property

from robot.club.context import Context
from robot.editions.inputs import inputs_of
from robot.editions.owners import correspondent
from robot.editions.published import published_roster, read_today
from robot.editions.runs import latest_run, summary_of
from robot.editions.seasons import Year, is_over, year_of
from robot.store.contests import TAKEN
from robot.store.tables import EditionRow, SubmissionRow
from scoring.common.messages import message
from scoring.rules.schema import Rules
from scoring.season.awards import Award, edition_awards, season_awards


def told_of(awards: Sequence[Award]) -> str:
    """Writes a winner's awards so that two can be compared. The outbox stores these: keep the form."""
    return "; ".join(f"{each.category} {each.place} {each.score}" for each in awards)


class PrizeGiving:
    """One edition, or its whole year where the rules give awards by the year. It goes by the stored runs alone."""

    def __init__(self, context: Context, edition: EditionRow) -> None:
        self._context = context
        self.contest = context.contest(edition)
        run = context.store.editions.latest_run(edition)
        self._edition_rules = inputs_of(run).rules if run else self.contest.rules
        self.when: date | int = edition.date
        self.editions: Sequence[EditionRow] = [edition]
        self.name = context.name_of(edition)
        if self._edition_rules.awards.basis == "season":
            self.when = edition.date.year
            self.editions = context.store.editions.of_year(edition.contest, self.when)
            self.name = message("digest.year_of", name=self.contest.rules.name, year=self.when)
        self.title = context.style.words().problem(self.name)

    @property
    def rules(self) -> Rules:
        """The rules that it was scored by."""
        return self._year.rules if isinstance(self.when, int) else self._edition_rules

    def is_settled(self) -> bool:
        """Tells whether all its results are official."""
        if isinstance(self.when, int):
            return is_over(self._context, self.contest, self.when)
        return self.editions[0].stage == "official"

    def waits_only_for(self, edition: EditionRow) -> bool:
        """Tells whether the diplomas go as soon as this edition is official."""
        others_are_official = all(each.stage == "official" for each in self.editions if each is not edition)
        days = self.contest.dates(edition.date.year) if isinstance(self.when, int) else []
        return others_are_official and all(day <= edition.date for day in days)

    def awards(self) -> list[Award]:
        """Lists the diplomas and prizes, by category and place."""
        if isinstance(self.when, int):
            return season_awards(self.rules, self._year.table, self._year.roster)
        run = latest_run(self._context, self.editions[0])
        return edition_awards(self.rules, summary_of(run), published_roster(self._context, run))

    def winners(self) -> dict[str, list[Award]]:
        """Returns the awards that have a diploma, by the station or club that wins them."""
        winners = defaultdict(list)
        for award in self.awards():
            if award.diploma:
                winners[award.station or award.call].append(award)
        return winners

    def last_told(self, winner: str) -> str | None:
        """Returns the awards of a winner's last mail, as `told_of` writes them."""
        outbox = self._context.store.outbox
        return next(
            filter(None, (outbox.last_told("diploma", each.id).get(winner) for each in self.editions[::-1])), None
        )

    def diploma_pdf(self, award: Award) -> bytes:
        """Renders an award's diploma as it is mailed."""
        from robot.reports.diplomas import diploma_pdf, signer_of

        context = self._context
        return diploma_pdf(context.style, self.rules, award, self.when, signer_of(context.config))

    def address_of(self, award: Award) -> str:
        """Returns the mail address behind the winner's latest log, or "". A club's is its club station's."""
        addresses = (correspondent(self._context, edition, log) for edition, log in self._logs_of(award))
        return next(filter(None, addresses), "")

    def postal_address_of(self, award: Award) -> str:
        """Returns where a prize can be posted, or "": from today's roster, or else the latest log that says."""
        member = self.contest.roster.member(award.station or award.call, self._context.now.date())
        if member and member.address:
            return member.address
        for edition, log in self._logs_of(award):
            # A held log may be an impostor's.
            if log.status in TAKEN:
                content = read_today(self._context, self._context.edition(edition), log)
                if content and content.header.address:
                    return content.header.address
        return ""

    @cached_property
    def _year(self) -> Year:
        return year_of(self._context, self.contest, self.editions[0].date.year)

    def _logs_of(self, award: Award) -> Iterator[tuple[EditionRow, SubmissionRow]]:
        """Yields a winner's logs, the latest first. Held ones come only from an edition that has no other."""
        submissions, stations = self._context.store.submissions, award.stations or (award.call,)
        for edition in reversed(self.editions):
            logs = [log for station in stations for log in submissions.of_station(station, edition)]
            taken = [log for log in logs if log.status in TAKEN]
            for log in reversed(taken or [log for log in logs if log.status == "held"]):
                yield edition, log
