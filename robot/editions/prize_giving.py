"""What awards are given for, who has won them, and where the winners can be reached."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import date
from functools import cached_property

from msgspec.structs import replace

from robot.club.context import Context
from robot.editions.inputs import inputs_of
from robot.editions.owners import correspondent
from robot.editions.past_results import corrections
from robot.editions.published import published_roster, read_today
from robot.editions.runs import latest_run, summary_of, without_empty
from robot.editions.seasons import Year, is_over, missing_days, year_of
from robot.store.contests import TAKEN
from robot.store.tables import EditionRow, SubmissionRow
from scoring.common.messages import Message, message
from scoring.entries.roster import Roster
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
            of_year = context.store.editions.of_year(edition.contest, self.when)
            self.editions = without_empty(context, of_year) or [edition]
            self.name = message("digest.year_of", name=self.contest.rules.name, year=self.when)
        self.title = context.style.words().problem(self.name)

    @property
    def rules(self) -> Rules:
        """The rules that it was scored by."""
        return self._year.rules if isinstance(self.when, int) else self._edition_rules

    @property
    def is_awarded(self) -> bool:
        return all(each.awarded_at for each in self.editions)

    def is_settled(self) -> bool:
        """Tells whether all its results are official."""
        if isinstance(self.when, int):
            return is_over(self._context, self.contest, self.when)
        return self.editions[0].stage == "official"

    def ends_with(self, edition: EditionRow) -> bool:
        """Tells whether no later edition comes before the diplomas."""
        days = self.contest.dates(self.when) if isinstance(self.when, int) else []
        return all(day <= edition.date for day in (*days, *(each.date for each in self.editions)))

    def waits_only_for(self, edition: EditionRow) -> bool:
        """Tells whether diplomas go as soon as this edition is official."""
        is_rest_official = all(each.stage == "official" for each in self.editions if each is not edition)
        return is_rest_official and not self._missing_days and any(award.diploma for award in self.awards())

    def lacks_only(self) -> list[date]:
        """Lists the days without results that alone keep the year from being final, once none can take logs."""
        context, days = self._context, self._missing_days
        is_rest_official = all(each.stage == "official" for each in self.editions)
        is_past = is_rest_official and all(self.contest.edition(day).deadline <= context.now for day in days)
        return days if days and is_past and self._year.table.dates and not self.is_settled() else []

    def awards(self, rules: Rules | None = None) -> list[Award]:
        """Lists the diplomas and prizes, by category and place."""
        if isinstance(self.when, int):
            return season_awards(rules or self.rules, self._year.table, self._year.roster)
        return edition_awards(
            rules or self.rules, summary_of(latest_run(self._context, self.editions[0])), self._roster
        )

    def who_gets_what(self) -> list[Message]:
        """Says how many diplomas there are, who has earned one and would not get it, and why."""
        rules, awards = self.rules, self.awards()
        given, found = {award.call for award in awards}, defaultdict(list)
        day = max(self._year.table.dates, default=self.editions[-1].date) if isinstance(self.when, int) else self.when
        earned = self.awards(replace(rules, awards=replace(rules.awards, members_only=False)))
        for call, award in {award.call: award for award in earned if award.diploma}.items():
            if call not in given:
                found["no_member" if self._roster.member(award.station or call, day) else "not_on_roster"].append(call)
            elif not self.address_of(award):
                found["no_address"].append(call)
        count = sum(award.diploma for award in awards)
        without = [message(f"gate.none_{reason}", calls=", ".join(calls)) for reason, calls in found.items()]
        return [message("gate.diploma_count", count=count), *without]

    def where_to_look(self) -> Message:
        """Says how to see a year's table as it stands."""
        command = self._context.command("season", "--contest", self.contest.id, "--year", self.when)
        return message("gate.see_year", command=command)

    def changed_diplomas(self) -> tuple[list[str], list[str]]:
        """Lists who is owed another diploma than they were sent, and who was sent one and now has none."""
        outbox = self._context.store.outbox
        told = {winner: what for each in self.editions for winner, what in outbox.last_told("diploma", each.id).items()}
        if not told or not self.is_scored_since_awards:
            return [], []
        winners = self.winners()
        corrected = {call for row in self.editions for each in corrections(self._context, row) for call in each.calls}

        def has_changed(winner: str, awards: list[Award]) -> bool:
            if winner in told:
                return told[winner] != told_of(awards)
            # Of one who got no mail, only the corrections can tell. In a year's table they can move anybody.
            return bool(corrected) if isinstance(self.when, int) else any(each.call in corrected for each in awards)

        changed = [winner for winner, own in winners.items() if has_changed(winner, own)]
        return changed, sorted(told.keys() - winners.keys())

    @property
    def is_scored_since_awards(self) -> bool:
        runs = {edition: self._context.store.editions.latest_run(edition) for edition in self.editions}
        return any(run and edition.awarded_at and run.made_at > edition.awarded_at for edition, run in runs.items())

    def proof_pdf(self, awards: Sequence[Award]) -> bytes:
        """Renders diplomas as one file, each stamped as a proof."""
        from robot.reports.diplomas import diplomas_pdf, signer_of

        context = self._context
        return diplomas_pdf(context.style, self.rules, awards, self.when, signer_of(context.config), is_proof=True)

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
        # A winner who is only in tables has sent no log. An imported log gets no mail by itself, but once the
        # diplomas have gone, more go only on the committee's word.
        member = self.contest.roster.member(award.station or award.call, self._context.now.date())
        is_in_tables = any(each.results_table for each in self.editions)
        asks_roster = is_in_tables or self.is_awarded
        return next(filter(None, addresses), member.email.lower() if member and asks_roster else "")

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

    @property
    def _missing_days(self) -> list[date]:
        return missing_days(self._context, self.contest, self.when) if isinstance(self.when, int) else []

    @cached_property
    def _roster(self) -> Roster:
        if isinstance(self.when, int):
            return self._year.roster
        return published_roster(self._context, latest_run(self._context, self.editions[0]))

    @cached_property
    def _year(self) -> Year:
        return year_of(self._context, self.contest, self.editions[0].date.year)

    def _logs_of(self, award: Award) -> Iterator[tuple[EditionRow, SubmissionRow]]:
        """Yields a winner's logs, the latest first. Held ones come only from an edition that has no other."""
        submissions, stations = self._context.store.submissions, award.stations or (award.call,)
        # A late log that lies beside a table, which anyone can have sent, has won nothing.
        for edition in (each for each in reversed(self.editions) if not each.results_table):
            logs = [log for station in stations for log in submissions.of_station(station, edition)]
            taken = [log for log in logs if log.status in TAKEN]
            for log in reversed(taken or [log for log in logs if log.status == "held"]):
                yield edition, log
