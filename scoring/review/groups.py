"""Finds logs that may be made up: those that hardly any other sender's log confirms.

Logs that confirm each other prove nothing, since one person can write them all. So the *field* is found first: the
weightiest set of stations in which each is confirmed by two other senders of the set. The doubtful logs are outside it.
"""

from collections import Counter, defaultdict
from collections.abc import Collection, Mapping
from statistics import median

from msgspec import Struct

from scoring.entries.results import Line, Results, Sheet
from scoring.rules.long_forms import scores_distance

_CONFIRMING_SENDERS = 2
_FEWEST_SENDERS_OF_A_FIELD = 4
"""With fewer, the edition has too few logs to doubt any."""
_MOST_FIELDS_TRIED = 20
_FEWEST_OF_A_GROUP = 3
_FEWEST_OF_A_CROWD = 10
_FEWEST_SHARED_CALLS = 3
_FIELD_FOR_EACH_ODD_LOG = 20
"""Even on HF, about one honest log in so many is too short to be confirmed twice."""


class Group(Struct, frozen=True):
    """Doubtful logs, which the committee lets in or leaves out together."""

    receipts: tuple[int, ...]
    stations: tuple[str, ...]
    """Home calls, in alphabetical order."""
    senders: tuple[str, ...]
    """Addresses, in alphabetical order; an imported log has none."""
    confirmed_by: tuple[str, ...] = ()
    """The stations outside the group whose logs confirm any of these."""


def doubtful_groups(results: Results, sender_of: Mapping[int, str], trusted: Collection[int] = ()) -> list[Group]:
    """Returns the edition's doubtful logs as one group, or no group.

    `sender_of` gives each submission's sender by its receipt; a log with none counts as sent by its own station.
    The `trusted` receipts, which the committee has let in, are in no group.
    """
    network = _Network(results, sender_of)
    field = network.field()
    if len({network.sender[station] for station in field}) < _FEWEST_SENDERS_OF_A_FIELD:
        return []
    outside = {
        station
        for station, sheets in network.sheets.items()
        if station not in field and any(sheet.submission.receipt not in trusted for sheet in sheets)
    }
    stations = sorted(network.doubtful(field, outside))
    if not stations:
        return []
    receipts = {sheet.submission.receipt for station in stations for sheet in network.sheets[station]} - set(trusted)
    senders = {sender_of.get(receipt, "") for receipt in receipts} - {""}
    confirming = set().union(*(network.partners[station] for station in stations)).difference(stations)
    return [Group(tuple(sorted(receipts)), tuple(stations), tuple(sorted(senders)), tuple(sorted(confirming)))]


def _entered(line: Line) -> Line | None:
    """Returns a line's partner, unless that is in a reference log: those make no log doubtful, and clear none."""
    return line.partner if line.partner and not line.partner.sheet.is_reference else None


class _Network:
    """The stations that sent a log, and whose logs confirm whose."""

    def __init__(self, results: Results, sender_of: Mapping[int, str]) -> None:
        self.sheets: dict[str, list[Sheet]] = defaultdict(list)
        for sheet in results.sheets:
            self.sheets[sheet.station].append(sheet)
        self.sender = {
            station: sender_of.get(sheets[0].submission.receipt, "").lower() or station
            for station, sheets in self.sheets.items()
        }
        self.partners = {
            station: {partner.sheet.station for sheet in sheets for line in sheet.lines if (partner := _entered(line))}
            for station, sheets in self.sheets.items()
        }
        self._without_logs = {
            station: {
                line.station
                for sheet in sheets
                for line in sheet.lines
                if not _entered(line) and line.station not in self.sheets
            }
            for station, sheets in self.sheets.items()
        }
        self._rules = results.edition.rules
        self._on_roster = {entry.station for entry in results.entries if entry.member}
        self._weight: Counter[str] = Counter()
        for entry in results.entries:
            if entry.status != "checklog":
                self._weight[entry.station] += sum(-1 if self._is_denied(line) else 1 for line in entry.lines)

    def field(self) -> set[str]:
        """Grows sets from the best-connected pairs, and returns the one with most of the roster, then most QSOs."""
        partners, sender = self.partners, self.sender
        others_of = {one: {sender[other] for other in partners[one]} - {sender[one]} for one in partners}
        order = sorted(partners, key=lambda station: (-len(others_of[station]), station))
        rank = {station: at for at, station in enumerate(order)}
        fields: list[set[str]] = []
        for one in order:
            if len(fields) == _MOST_FIELDS_TRIED:
                break
            if any(one in field for field in fields):
                continue
            if others := [other for other in partners[one] if sender[other] != sender[one]]:
                fields.append(self._grown({one, min(others, key=rank.__getitem__)}))
        return max(fields, key=self._standing, default=set())

    def doubtful(self, field: set[str], outside: set[str]) -> set[str]:
        """Picks, of the stations outside the field, those that are more than its usual thin edge."""
        is_dense = self._is_dense(field)
        # Where nearly everyone works everyone and most logs are in, no honest log holds only stations without logs.
        known = set() if is_dense and self._is_mostly_in(field) else self._known_calls(field, is_dense)
        unknown = {station for station in outside if not self._is_mostly_of(known, station, field)}
        if is_dense:
            suspects, fewest = unknown, max(_FEWEST_OF_A_GROUP, len(field) // _FIELD_FOR_EACH_ODD_LOG)
        else:
            # On VHF a station far away may work only its neighbours, but those are in its neighbours' logs too.
            suspects, fewest = self._strangers(unknown), max(_FEWEST_OF_A_CROWD, len(field) // 3)
        if len(suspects) >= fewest:
            return suspects
        sent, suspected = Counter(self.sender.values()), Counter(self.sender[station] for station in suspects)
        senders = {each for each, count in suspected.items() if count >= _FEWEST_OF_A_GROUP and 2 * count > sent[each]}
        around = Counter(partner for station in unknown for partner in self.partners[station])
        return {station for station in suspects if self.sender[station] in senders} | {
            station
            for station in unknown
            if any(around[partner] >= _FEWEST_OF_A_CROWD for partner in self.partners[station])
        }

    def _is_dense(self, field: set[str]) -> bool:
        """Tells whether most stations work most others, as on HF, or the rules take it that they do."""
        if self._rules.thresholds.min_share:
            return True
        typical = median(len(self.partners[station] & field) for station in field)
        return not scores_distance(self._rules) and 2 * typical >= len(field) - 1

    def _is_mostly_in(self, field: set[str]) -> bool:
        """Tells whether the field has many senders, and most of the stations that it worked have sent their logs."""
        with_logs = sum(len(self.partners[station]) for station in field)
        without = sum(len(self._without_logs[station]) for station in field)
        return len({self.sender[station] for station in field}) >= _FEWEST_OF_A_CROWD and with_logs > without

    def _known_calls(self, field: set[str], is_dense: bool) -> set[str]:
        """Returns the stations without logs that the field worked. In a dense field, one log's word is not enough."""
        logs = Counter(call for station in field for call in self._without_logs[station])
        return {call for call, count in logs.items() if count > 1 or not is_dense}

    def _strangers(self, stations: set[str]) -> set[str]:
        """Returns those whose logs share no more absent stations with other senders than they have QSOs denied."""
        senders: dict[str, set[str]] = defaultdict(set)
        for station, calls in self._without_logs.items():
            for call in calls:
                senders[call].add(self.sender[station])
        return {
            station
            for station in stations
            if sum(len(senders[call]) > 1 for call in self._without_logs[station]) <= self._denied(station)
        }

    def _grown(self, seed: set[str]) -> set[str]:
        """Adds to a set each station that two other senders of the set confirm, until there is none."""
        field, waiting = set(seed), list(seed)
        confirming: dict[str, set[str]] = defaultdict(set)
        while waiting:
            member = waiting.pop()
            for station in self.partners[member] - field:
                if self.sender[station] != self.sender[member]:
                    confirming[station].add(self.sender[member])
                if len(confirming[station]) >= _CONFIRMING_SENDERS:
                    field.add(station)
                    waiting.append(station)
        return field

    def _standing(self, field: set[str]) -> tuple[bool, int, int]:
        is_a_field = len({self.sender[station] for station in field}) >= _FEWEST_SENDERS_OF_A_FIELD
        return is_a_field, len(field & self._on_roster), sum(self._weight[station] for station in field)

    def _denied(self, station: str) -> int:
        return sum(self._is_denied(line) for sheet in self.sheets[station] for line in sheet.lines)

    def _is_denied(self, line: Line) -> bool:
        return line.verdict == "not_in_log" and line.station in self.sheets

    def _is_mostly_of(self, known: set[str], station: str, field: set[str]) -> bool:
        """Tells whether a log is mostly of `known` stations, which the field worked too and which sent no log."""
        shared = len(self._without_logs[station] & known)
        return shared >= _FEWEST_SHARED_CALLS and shared > self._denied(station) + len(self.partners[station] - field)
