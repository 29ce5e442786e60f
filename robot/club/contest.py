"""A contest that this robot serves."""

from datetime import date

from scoring.entries.roster import Roster, read_roster
from scoring.rules.edition import Edition
from scoring.rules.schema import Rules


def roster_from(file: bytes) -> Roster:
    return read_roster(file) if file else Roster()


class Contest:
    def __init__(
        self, rules: Rules, roster_file: bytes = b"", reminds: bool = False, country_file: bytes = b""
    ) -> None:
        self.id = rules.id
        self.rules = rules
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

    def edition(self, day: date) -> Edition:
        if day not in self._editions:
            self._editions[day] = Edition(self.rules, day, self.country_file)
        return self._editions[day]
