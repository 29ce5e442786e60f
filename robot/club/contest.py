"""A contest that this robot serves."""

from collections.abc import Mapping
from copy import copy
from datetime import date, datetime, timedelta

from scoring.entries.roster import Roster, read_roster
from scoring.rules.calendar import edition_dates, next_date
from scoring.rules.edition import Edition
from scoring.rules.schema import Rules

_LONGEST_EDITION = timedelta(days=31)


def roster_from(file: bytes) -> Roster:
    return read_roster(file) if file else Roster()


class Contest:
    """One history and one year's table. `later` gives it other rules from some days on."""

    def __init__(
        self,
        rules: Rules,
        roster_file: bytes = b"",
        reminds: bool = False,
        country_file: bytes = b"",
        later: Mapping[date, Rules] | None = None,
    ) -> None:
        self.id = rules.id
        self.versions = {date.min: rules} | dict(sorted((later or {}).items()))
        """Its rules, by the day from which they hold."""
        self.rules = self.versions[max(self.versions)]
        """The newest rules, or those of the day that `on` was given."""
        self.roster_file = roster_file
        self.roster = roster_from(roster_file)
        self.country_file = country_file
        """The bytes of cty.dat, for a contest that needs it."""
        self.reminds = reminds
        """Whether stations that are in many logs and have sent none are reminded."""
        self._editions: dict[date, Edition] = {}

    def __getstate__(self) -> dict[str, object]:
        # Another thread may add an edition while this is pickled for the sandbox.
        return vars(self) | {"_editions": {}}

    def on(self, day: date) -> "Contest":
        """Returns the contest with the rules that hold on a day."""
        rules = self.versions[self._version_on(day)]
        if rules is self.rules:
            return self
        then = copy(self)
        then.rules, then._editions = rules, self._editions
        return then

    def edition(self, day: date) -> Edition:
        if day not in self._editions:
            self._editions[day] = Edition(self.on(day).rules, day, self.country_file)
        return self._editions[day]

    def dates(self, year: int) -> list[date]:
        """Returns the days on which it starts in a year."""
        days = ((since, day) for since, rules in self.versions.items() for day in edition_dates(rules, year))
        return [day for since, day in days if since == self._version_on(day)]

    def next_date(self, today: date) -> date | None:
        """Returns the first day of an edition on or after a day, if there is one."""
        days = ((since, next_date(rules, max(since, today))) for since, rules in self.versions.items())
        return next((day for since, day in days if day and since == self._version_on(day)), None)

    def next_edition(self, now: datetime) -> Edition | None:
        """Returns the edition that is on the air, or else the next one."""
        day = self.next_date(now.date() - _LONGEST_EDITION)
        while day and self.edition(day).end <= now:
            day = self.next_date(day + timedelta(days=1))
        return self.edition(day) if day else None

    def _version_on(self, day: date) -> date:
        return max(since for since in self.versions if since <= day)
