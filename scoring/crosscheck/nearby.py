"""Finds a few lines near a time, however many there are. This is what bounds the work on a nonsense log."""

from bisect import bisect_left
from collections import Counter, defaultdict
from collections.abc import Callable, Hashable, Iterable
from operator import attrgetter

from scoring.entries.results import Line

_MOST_ON_EACH_SIDE = 8
_MOST_OF_ONE_LOG_IN_A_MINUTE = 3
_minute = attrgetter("minute")


class NearbyLines:
    """Lines by time, filed under each of the keys that `keys_of` gives them."""

    def __init__(self, lines: Iterable[Line], keys_of: Callable[[Line], Iterable[Hashable]]) -> None:
        self._filed: dict[Hashable, list[Line]] = defaultdict(list)
        for line in lines:
            for key in keys_of(line):
                self._filed[key].append(line)
        for key, alike in self._filed.items():
            if len(alike) > 1:
                self._filed[key] = _thinned(alike)

    def around(self, minute: int, keys: Iterable[Hashable]) -> set[Line]:
        """Returns the lines nearest to a minute under each of the keys."""
        found: set[Line] = set()
        for key in keys:
            if alike := self._filed.get(key):
                middle = bisect_left(alike, minute, key=_minute)
                found.update(alike[max(0, middle - _MOST_ON_EACH_SIDE) : middle + _MOST_ON_EACH_SIDE])
        return found


def _thinned(lines: list[Line]) -> list[Line]:
    """Sorts lines by time, and keeps few of each log, so that one log cannot crowd the others out."""
    seen: Counter[tuple[int, str]] = Counter()
    kept = []
    for line in sorted(lines, key=lambda line: (line.minute, line.sheet.station, line.sheet.file, line.qso.line)):
        seen[line.minute, line.sheet.station] += 1
        if seen[line.minute, line.sheet.station] <= _MOST_OF_ONE_LOG_IN_A_MINUTE:
            kept.append(line)
    return kept
