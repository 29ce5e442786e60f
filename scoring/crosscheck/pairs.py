"""Finds the two lines of each QSO, in four passes, surest first."""

from collections import defaultdict
from collections.abc import Callable, Collection, Iterator
from operator import itemgetter
from typing import Any

from scoring.common.exchange import Exchange
from scoring.common.memo import Memo
from scoring.crosscheck.edits import edits
from scoring.entries.results import Line, Sheet
from scoring.rules.schema import Rules

# These bound the work on a nonsense log. Further lines stay unpaired.
_MOST_LINES_WITH_ONE_STATION = 100
_MOST_LINES_WITH_ONE_SERIAL = 1000

Channel = tuple[str, str]
"""Band and mode."""
Page = dict[str, Line | list[Line]]
"""One station's lines on one channel, by the station logged. Most have one line, and a million lists would cost."""
Candidate = tuple[tuple[Any, ...], Line, Line]
"""A rank (the lowest is paired first) and two lines."""


class Pairing:
    """`enter` each of the `stations` in alphabetical order, `finish_first_pass`, then `pair_the_rest`."""

    def __init__(self, rules: Rules, stations: Collection[str]) -> None:
        self._tolerance = rules.crosscheck.tolerance_minutes
        self._by_mode = rules.crosscheck.modes_must_agree
        self._serial = rules.field_index("serial")
        self._fixed = next((at for at, field in enumerate(rules.exchange) if field.kind in ("code", "locator")), None)
        self._stand_ins = rules.exchange[self._serial].omitted_with if self._serial is not None else ()
        self._serial_of = Memo(self._serial_in)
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
        """Pass 1, with the stations entered so far, for each QSO of which both have just one line."""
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
        self._pair_exact_calls(lambda apart, serials: apart <= self._tolerance)

    def pair_the_rest(self, disputed: dict[Sheet, list[Line]], swapped: set[Sheet]) -> None:
        """Passes 2 to 4. `disputed` holds every unpaired line; `swapped` are the logs with their serials swapped."""
        self._swapped = swapped
        self._pair_exact_calls(lambda apart, serials: serials == 2)
        _take(list(self._miscopied_calls(disputed)))
        self._pair_exact_calls(lambda apart, serials: serials >= 1)

    def count_matches(self, sheet: Sheet, move: int) -> int:
        """How many of a sheet's lines, moved in time, have a line with exact calls within the tolerance."""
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
        by_mode, channels = self._by_mode, defaultdict(list)
        for line in lines:
            channels[line.band, line.mode if by_mode else ""].append(line)
        return {channel: _page(own) for channel, own in channels.items()}

    def _pair_exact_calls(self, fits: Callable[[int, int], bool]) -> None:
        for ours, theirs in self._leftovers:
            candidates = []
            for one in (line for line in ours if not line.partner):
                for two in (line for line in theirs if not line.partner):
                    apart, serials = abs(one.minute - two.minute), self._agreeing_serials(one, two)
                    if fits(apart, serials):
                        candidates.append(((-serials, apart, *_tie_break(one, two)), one, two))
            _take(candidates)

    def _miscopied_calls(self, disputed: dict[Sheet, list[Line]]) -> Iterator[Candidate]:
        """Every miscopy needs a serial that agrees, so the unpaired lines that log a station are indexed by theirs."""
        logging: dict[str, list[Line]] = {sheet.station: [] for sheet in disputed}
        for sheet, lines in disputed.items():
            for line in lines:
                if line.station in logging and not line.partner and line.station != sheet.station:
                    logging[line.station].append(line)
        for sheet, lines in disputed.items():
            if logging[sheet.station]:
                by_sent, by_received = self._by_serial(logging[sheet.station])
                for ours in (line for line in lines if not line.partner):
                    sent, received = self._serials(ours)
                    if received in by_sent or sent in by_received:
                        yield from self._miscopies(ours, {*by_sent.get(received, ()), *by_received.get(sent, ())})

    def _by_serial(self, lines: list[Line]) -> list[dict[str, list[Line]]]:
        sides: list[dict[str, list[Line]]] = [{}, {}]
        for line in lines:
            for side, serial in zip(sides, self._serials(line), strict=True):
                if serial and len(alike := side.setdefault(serial, [])) < _MOST_LINES_WITH_ONE_SERIAL:
                    alike.append(line)
        return sides

    def _miscopies(self, ours: Line, others: set[Line]) -> Iterator[Candidate]:
        for theirs in others:
            apart = abs(ours.minute - theirs.minute)
            if apart <= self._tolerance and self._channel(ours) == self._channel(theirs):
                count = edits(ours.station, theirs.sheet.station)
                serials, fixed = self._agreeing_serials(ours, theirs), self._fixed_field_agrees(ours, theirs)
                if count and serials + fixed >= min(count, 3):
                    yield (count, -serials, -fixed, apart, *_tie_break(ours, theirs)), ours, theirs

    def _serials(self, line: Line) -> tuple[str, str]:
        sent, received = self._serial_of[line.qso.sent], self._serial_of[line.qso.received]
        return (received, sent) if line.sheet in self._swapped else (sent, received)

    def _serial_in(self, exchange: Exchange) -> str:
        """The code stands in where a station, or the whole contest, sends no serial, whatever a logger filled in."""
        code = exchange[self._fixed] if self._fixed is not None else ""
        return code if self._serial is None or code in self._stand_ins else exchange[self._serial]

    def _agreeing_serials(self, one: Line, two: Line) -> int:
        (sent, received), (their_sent, their_received) = self._serials(one), self._serials(two)
        return (sent == their_received != "") + (received == their_sent != "")

    def _fixed_field_agrees(self, ours: Line, theirs: Line) -> bool:
        index = self._fixed
        return index is not None and ours.qso.received[index] == theirs.sheet.sent(theirs, index) != ""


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


def _join(one: Line, two: Line) -> None:
    """Compares the lines here, once: in a large contest, fetching a partner from memory is the dearest step."""
    one.partner, two.partner = two, one
    one.ahead = ahead = one.minute - two.minute
    two.ahead = -ahead
    ours, theirs = one.qso, two.qso
    sent, received = ours.sent, ours.received
    one.agrees = two.agrees = received == theirs.sent and sent == theirs.received and "" not in sent + received


def _tie_break(one: Line, two: Line) -> tuple[Any, ...]:
    """Lines that can count come first, then the earlier; nothing here depends on the order of the logs."""
    void = bool(one.verdict) + bool(two.verdict)
    stations = one.sheet.station, two.sheet.station
    return void, one.minute, two.minute, *stations, one.qso.line, two.qso.line, one.sheet.file, two.sheet.file


def _take(candidates: list[Candidate]) -> None:
    for _, one, two in sorted(candidates, key=itemgetter(0)):
        if not one.partner and not two.partner:
            _join(one, two)
            if one.station != two.sheet.station:
                one.agrees = False
