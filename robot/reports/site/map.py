"""The figures for a map of an entry's QSOs. `templates/site/map.svg` draws it.

The projection is azimuthal equidistant around the station, so that rings are circles and bearings are true.
"""

from functools import cache
from math import atan2, cos, degrees, hypot, radians, sin

from msgspec import Struct

from scoring.entries.results import COUNTING, Entry, Line
from scoring.radio.locators import KM_PER_DEGREE, centre, is_locator
from scoring.rules.schema import Rules

_WIDTH, _HEIGHT = 720, 500
_FILLED = 0.82
"""The share of the width or height that the stations take up."""
_LEAST_KM_PER_UNIT = 0.45
_RING_KM = (25, 50, 100, 200, 250, 500, 1000, 2000, 5000)
_MOST_RINGS = 5
_LABEL_MARGIN = 24
_SQUARES_UP_TO_KM = 2200
_FIELDS_UP_TO_KM = 9000
_NARROWEST_NAMED_CELL = 34

Point = tuple[float, float]


class Dot(Struct):
    at: Point
    line: Line
    locator: str
    counts: bool


class Map(Struct):
    locator: str
    home: Point
    dots: list[Dot]
    beyond: list[Dot]
    """The lost QSOs that lie outside the frame."""
    best: Dot | None
    rings: list[tuple[int, float, Point | None]]
    """Kilometres, the radius, and where its label goes."""
    cells: list[tuple[str, Point, list[Point], bool]]
    """The locator grid: a name ("" where it would not fit), its middle, its outline, and whether it was worked."""
    size: tuple[int, int] = (_WIDTH, _HEIGHT)


class _View:
    """A part of the world that takes in the station and all of `places`."""

    def __init__(self, home: Point, places: list[Point]) -> None:
        self.home = home
        east, north = zip((0.0, 0.0), *map(self._km, places), strict=True)
        spans = (max(east) - min(east)) / _WIDTH, (max(north) - min(north)) / _HEIGHT
        self.km_per_unit = max(max(spans) / _FILLED, _LEAST_KM_PER_UNIT)
        self._middle = (max(east) + min(east)) / 2, (max(north) + min(north)) / 2
        self.reach_km = max(map(hypot, east, north))

    def point(self, place: Point) -> Point:
        east, north = (km - middle for km, middle in zip(self._km(place), self._middle, strict=True))
        return round(_WIDTH / 2 + east / self.km_per_unit, 1), round(_HEIGHT / 2 - north / self.km_per_unit, 1)

    def _km(self, place: Point) -> Point:
        (lat1, lon1), (lat2, lon2) = map(radians, self.home), map(radians, place)
        east = cos(lat2) * sin(lon2 - lon1)
        north = cos(lat1) * sin(lat2) - sin(lat1) * cos(lat2) * cos(lon2 - lon1)
        angle = atan2(hypot(east, north), sin(lat1) * sin(lat2) + cos(lat1) * cos(lat2) * cos(lon2 - lon1))
        km, bearing = degrees(angle) * KM_PER_DEGREE, atan2(east, north)
        return km * sin(bearing), km * cos(bearing)


def qso_map(rules: Rules, entry: Entry) -> Map | None:
    """Lays out an entry's map, or returns None if no QSO has two valid locators. A lost QSO is drawn if it fits."""
    index, own = rules.field_index("locator"), entry.sheets[0].own_locator(rules)
    if index is None or not is_locator(own):
        return None
    lines = [line for line in entry.lines if line.verdict != "dupe"]
    located = {line: locator for line in lines if is_locator(locator := line.received(index))}
    if not located:
        return None
    counting = [locator for line, locator in located.items() if line.verdict in COUNTING]
    view = _View(centre(own), list(map(centre, counting or located.values())))
    dots = [Dot(view.point(centre(at)), line, at, line.verdict in COUNTING) for line, at in located.items()]
    dots, beyond = [dot for dot in dots if _inside(dot.at)], [dot for dot in dots if not _inside(dot.at)]
    best = max((dot for dot in dots if dot.counts), key=lambda dot: dot.line.km, default=None)
    return Map(own, view.point(view.home), dots, beyond, best, _rings(view), _cells(view, counting))


def _rings(view: _View) -> list[tuple[int, float, Point | None]]:
    """Lays out the rings of distance. Their labels run towards the farthest corner, where there is the most room."""
    x, y = view.point(view.home)
    direction = atan2((_HEIGHT if 2 * y < _HEIGHT else 0) - y, (_WIDTH if 2 * x < _WIDTH else 0) - x)
    step = next(km for km in _RING_KM if view.reach_km <= km * _MOST_RINGS)
    rings = []
    for km in range(step, int(view.reach_km) + step + 1, step):
        radius = round(km / view.km_per_unit, 1)
        label = round(x + radius * cos(direction), 1), round(y + radius * sin(direction), 1)
        rings.append((km, radius, label if _inside(label, _LABEL_MARGIN) else None))
    return rings


def _inside(point: Point, margin: float = 0) -> bool:
    return margin <= point[0] <= _WIDTH - margin and margin <= point[1] <= _HEIGHT - margin


def _cells(view: _View, worked: list[str]) -> list[tuple[str, Point, list[Point], bool]]:
    """Lays out the grid: squares such as KN04, on a wide map fields such as KN, and on half the world nothing."""
    width_km = view.km_per_unit * _WIDTH
    if width_km > _FIELDS_UP_TO_KM:
        return []
    size, letters = (1, 4) if width_km <= _SQUARES_UP_TO_KM else (10, 2)
    names, cells = {locator[:letters] for locator in worked}, []
    latitude, longitude = view.home
    corner = cache(view.point)
    reach = int(1.3 * width_km / KM_PER_DEGREE) + size
    sideways = min(180, int(reach / cos(radians(min(abs(latitude) + reach / 2, 89)))) + 2 * size)
    for south in (each for each in range(-90, 90, size) if abs(each - latitude) <= reach):
        for west in (
            each for each in range(-180, 180, 2 * size) if abs((each - longitude + 180) % 360 - 180) <= sideways
        ):
            corners = ((0, 0), (0, 2), (1, 2), (1, 0))
            outline = [corner((south + up * size, west + right * size)) for up, right in corners]
            middle = view.point((south + size / 2, west + size))
            if any(map(_inside, (middle, *outline))):
                name = _square(south, west)[:letters]
                fits = abs(outline[1][0] - outline[0][0]) >= _NARROWEST_NAMED_CELL * letters / 4
                cells.append((name if fits else "", middle, outline, name in names))
    return cells


def _square(south: int, west: int) -> str:
    (field_east, east), (field_north, north) = divmod((west + 180) // 2, 10), divmod(south + 90, 10)
    return f"{chr(ord('A') + field_east)}{chr(ord('A') + field_north)}{east}{north}"
