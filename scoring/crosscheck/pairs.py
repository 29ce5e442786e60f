"""Finds the two lines of each QSO, in four passes, surest first."""

from collections import defaultdict
from collections.abc import Callable, Collection, Hashable, Iterable, Iterator
from itertools import product
from operator import itemgetter
from typing import Any

from scoring.common.exchange import Exchange
from scoring.common.memo import Memo
from scoring.crosscheck.edits import edits
from scoring.crosscheck.nearby import NearbyLines
from scoring.crosscheck.votes import plain_code
from scoring.entries.results import Line, Sheet
from scoring.rules.schema import Rules

# This bounds the work on a nonsense log. Further lines stay unpaired.
_MOST_LINES_WITH_ONE_STATION = 100
_MOST_LINES_COMPARED_WITH_ALL = 16

Channel = tuple[str, str]
"""Band and mode."""
Page = dict[str, Line | list[Line]]
"""One station's lines on one channel, by the station logged. Most have one line, and a million lists would cost."""
Candidate = tuple[tuple[Any, ...], Line, Line]
"""A rank (the lowest is paired first) and two lines."""


class Pairing:
    """Pairs lines. `enter` each of the `stations` in alphabetical order, `finish_first_pass`, then `pair_the_rest`."""

    def __init__(self, rules: Rules, stations: Collection[str]) -> None:
        self._tolerance = rules.crosscheck.tolerance_minutes
        self._by_mode = rules.crosscheck.modes_must_agree
        self._serial = rules.field_index("serial")
        self._fixed = next((at for at, field in enumerate(rules.exchange) if field.kind in ("code", "locator")), None)
        self._stand_ins = rules.exchange[self._serial].omitted_with if self._serial is not None else ()
        self._all_send_serials = self._serial is not None and rules.exchange[self._serial].sent_by == "all"
        self._serial_of = Memo(self._serial_in)
        self._edits: Memo[tuple[str, str], int] = Memo(lambda calls: edits(*calls))
        self._swapped: set[Sheet] = set()
        self._stations = stations
        self._entered: dict[str, list[Line]] = {}
        self._pages: Memo[str, dict[Channel, Page]] = Memo(
            lambda station: self._pages_of(self._entered.get(station, []))
        )
        self._waiting: dict[Channel, dict[str, list[Line | list[Line]]]] = defaultdict(lambda: defaultdict(list))
        """By the station logged, the lines of the stations entered before it."""
        self._leftovers: list[tuple[list[Line], list[Line]]] = []

    def enter(self, station: str, lines: list[Line]) -> None:
        """Makes pass 1, with the stations entered so far, for each QSO of which both have just one line."""
        tolerance, stations = self._tolerance, self._stations
        self._entered[station] = lines
        for channel, page in self._pages_of(lines).items():
            waiting = self._waiting[channel]
            for two in waiting.pop(station, ()):
                one = page.get((two[0] if isinstance(two, list) else two).sheet.station)
                if type(one) is Line and type(two) is Line and -tolerance <= one.minute - two.minute <= tolerance:
                    _join(one, two)
                elif one:
                    self._leftovers.append((_listed(two), _listed(one)))
            for other, own in page.items():
                if other > station and other in stations:
                    waiting[other].append(own)

    def finish_first_pass(self) -> None:
        """Makes pass 1 for the stations that logged each other more than once."""
        self._pair_exact_calls(lambda apart, serials: apart <= self._tolerance)

    def pair_the_rest(self, disputed: dict[Sheet, list[Line]], swapped: set[Sheet]) -> None:
        """Makes passes 2 to 4. `disputed` holds every unpaired line; `swapped` logs have their serials swapped."""
        self._swapped = swapped
        self._pair_exact_calls(lambda apart, serials: serials == 2)
        self._pair_miscopied_calls(disputed)
        self._pair_exact_calls(lambda apart, serials: serials >= 1)

    def count_matches(self, sheet: Sheet, move: int) -> int:
        """Counts the sheet's lines that, moved in time, have a line with exact calls within the tolerance."""
        return sum(
            any(
                abs(line.minute + move - other.minute) <= self._tolerance
                for other in _listed(self._pages[line.station].get(self._channel(line), {}).get(sheet.station, []))
            )
            for line in sheet.lines
            if line.station != sheet.station
        )

    def _channel(self, line: Line) -> Channel:
        return line.band, line.mode if self._by_mode else ""

    def _pages_of(self, lines: list[Line]) -> dict[Channel, Page]:
        channels: dict[Channel, list[Line]] = defaultdict(list)
        run: list[Line] = []
        band = mode = None
        for line in lines:
            if line.band != band or line.mode != mode:
                band, mode, run = line.band, line.mode, channels[self._channel(line)]
            run.append(line)
        return {channel: _page(own) for channel, own in channels.items()}

    def _pair_exact_calls(self, fits: Callable[[int, int], bool]) -> None:
        """Pairs the lines that `fits`, given how many minutes apart they are and how many serials agree."""
        for ours, theirs in self._leftovers:
            candidates = []
            for one, two in self._combinations(_unpaired(ours), _unpaired(theirs)):
                apart, serials = abs(one.minute - two.minute), self._agreeing_serials(one, two)
                if fits(apart, serials):
                    candidates.append(((-serials, apart, *_tie_break(one, two)), one, two))
            _take(candidates)

    def _combinations(self, ours: list[Line], theirs: list[Line]) -> Iterable[tuple[Line, Line]]:
        """Returns each of our lines with each of theirs or, where they are many, with the likeliest."""
        if len(theirs) <= _MOST_LINES_COMPARED_WITH_ALL:
            return product(ours, theirs)
        nearby = NearbyLines(theirs, lambda line: ["any", *self._serial_keys(line)])
        keys = ((one, ["any", *self._serial_keys(one, mirrored=True)]) for one in ours)
        return [(one, two) for one, wanted in keys for two in nearby.around(one.minute, wanted)]

    def _serial_keys(self, line: Line, *, mirrored: bool = False) -> list[Hashable]:
        """Returns keys that a line shares with the mirrored keys of each line that agrees with it in a serial."""
        sent, received = self._serials(line)
        if mirrored:
            sent, received = received, sent
        channel = self._channel(line)
        pairs = {(sent, received), (sent, ""), ("", received)} - {("", "")}
        return [(channel, pair) for pair in pairs]

    def _pair_miscopied_calls(self, disputed: dict[Sheet, list[Line]]) -> None:
        """Makes pass 3, in which a pair with no agreeing serial yields to one with two."""
        paired = (line for lines in disputed.values() for line in lines if line.partner)
        weak = {line for line in paired if line.partner and not self._agreeing_serials(line, line.partner)}
        free = {
            sheet: [line for line in lines if not line.partner or line in weak] for sheet, lines in disputed.items()
        }
        candidates = sorted(self._miscopied_calls(free), key=itemgetter(0))
        for _, one, two in candidates:
            strong = bool(weak) and self._agreeing_serials(one, two) == 2
            if all(not line.partner or (strong and line in weak) for line in (one, two)):
                for line in (one, two):
                    if line.partner:
                        weak -= {line, line.partner}
                        _part(line, line.partner)
                _take([((), one, two)])
        # A line that lost its partner may have another among the candidates that were passed over.
        _take(candidates)

    def _miscopied_calls(self, free: dict[Sheet, list[Line]]) -> Iterator[Candidate]:
        """Yields each free line with the free lines that log its station and could be its partner."""
        logging: dict[str, list[Line]] = {sheet.station: [] for sheet in free}
        for sheet, lines in free.items():
            for line in lines:
                if line.station in logging and line.station != sheet.station:
                    logging[line.station].append(line)
        nearby: Memo[str, NearbyLines] = Memo(lambda station: NearbyLines(logging[station], self._serial_keys))
        for sheet, lines in free.items():
            if not logging[sheet.station]:
                continue
            # Most lines have no such line anywhere near, and this is the cheapest way to tell.
            their_sent, their_received = map(set, zip(*map(self._serials, logging[sheet.station]), strict=True))
            for ours in lines:
                sent, received = self._serials(ours)
                if received in their_sent or sent in their_received:
                    keys = self._serial_keys(ours, mirrored=True)
                    yield from self._miscopies(ours, nearby[sheet.station].around(ours.minute, keys))

    def _miscopies(self, ours: Line, others: set[Line]) -> Iterator[Candidate]:
        """Yields those of the others whose evidence is enough for the edits between the calls."""
        for theirs in others:
            apart = abs(ours.minute - theirs.minute)
            if apart <= self._tolerance:
                count = self._edits[ours.station, theirs.sheet.station]
                serials, fixed = self._agreeing_serials(ours, theirs), self._fixed_field_agrees(ours, theirs)
                if count and serials + fixed >= min(count, 3):
                    yield (count, -serials, -fixed, apart, *_tie_break(ours, theirs)), ours, theirs

    def _serials(self, line: Line) -> tuple[str, str]:
        """Returns the serials that a line sent and received."""
        sent, received = self._serial_of[line.qso.sent], self._serial_of[line.qso.received]
        return (received, sent) if line.sheet in self._swapped else (sent, received)

    def _serial_in(self, exchange: Exchange) -> str:
        """Returns an exchange's serial. The code stands in where a station, or the whole contest, sends none."""
        code = exchange[self._fixed] if self._fixed is not None else ""
        if self._serial is None or code in self._stand_ins:
            return plain_code(code)
        return exchange[self._serial] or ("" if self._all_send_serials else plain_code(code))

    def _agreeing_serials(self, one: Line, two: Line) -> int:
        (sent, received), (their_sent, their_received) = self._serials(one), self._serials(two)
        return (sent == their_received != "") + (received == their_sent != "")

    def _fixed_field_agrees(self, ours: Line, theirs: Line) -> bool:
        index = self._fixed
        if index is None:
            return False
        return plain_code(ours.qso.received[index]) == plain_code(theirs.sheet.sent(theirs, index)) != ""


def _page(lines: list[Line]) -> Page:
    page: Page = {line.station: line for line in lines}
    if len(page) < len(lines):
        repeated = defaultdict(list)
        for line in lines:
            if page[line.station] is not line:
                repeated[line.station].append(line)
        for station, earlier in repeated.items():
            page[station] = [*earlier, *_listed(page[station])][:_MOST_LINES_WITH_ONE_STATION]
    return page


def _listed(lines: Line | list[Line]) -> list[Line]:
    return lines if isinstance(lines, list) else [lines]


def _unpaired(lines: list[Line]) -> list[Line]:
    return [line for line in lines if not line.partner]


def _part(one: Line, two: Line) -> None:
    for line in (one, two):
        line.partner, line.ahead, line.agrees = None, 0, False


def _join(one: Line, two: Line) -> None:
    """Makes two unpaired lines partners, and compares them now: fetching a partner later is the dearest step."""
    one.partner, two.partner = two, one
    if ahead := one.minute - two.minute:
        one.ahead, two.ahead = ahead, -ahead
    ours, theirs = one.qso, two.qso
    sent, received = ours.sent, ours.received
    one.agrees = two.agrees = received == theirs.sent and sent == theirs.received and "" not in sent + received


def _tie_break(one: Line, two: Line) -> tuple[Any, ...]:
    """Ranks equal pairs: lines that can count first, then the earlier, whatever the order of the logs."""
    void = bool(one.verdict) + bool(two.verdict)
    stations = one.sheet.station, two.sheet.station
    return void, one.minute, two.minute, *stations, one.qso.line, two.qso.line, one.sheet.file, two.sheet.file


def _take(candidates: list[Candidate]) -> None:
    """Pairs the candidates, best first, as far as their lines are still unpaired."""
    for _, one, two in sorted(candidates, key=itemgetter(0)):
        if not one.partner and not two.partner:
            _join(one, two)
            if one.station != two.sheet.station:
                one.agrees = False
