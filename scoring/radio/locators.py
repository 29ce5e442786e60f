"""Maidenhead locators, and distance as IARU Region 1 counts it."""

import re
from functools import lru_cache, partial
from math import asin, cos, degrees, dist, pi, radians, sin

from scoring.common.memo import Memo

KM_PER_DEGREE = 111.2
_KM_PER_RADIAN = degrees(KM_PER_DEGREE)


@lru_cache(1 << 14)
def is_locator(text: str, length: int = 6) -> bool:
    """Tells whether text is a valid locator of six characters, or of four."""
    return len(text) == length and re.fullmatch(r"[A-R]{2}[0-9]{2}(?:[A-X]{2})?", text) is not None


def centre(locator: str) -> tuple[float, float]:
    """Returns the latitude and longitude of a locator's centre, in degrees."""

    def letter(index: int) -> int:
        return ord(locator[index]) - ord("A")

    north, east = ((letter(5) + 0.5) / 24, (letter(4) + 0.5) / 12) if len(locator) > 4 else (0.5, 1)
    latitude = letter(1) * 10 - 90 + int(locator[3]) + north
    longitude = letter(0) * 20 - 180 + int(locator[2]) * 2 + east
    return latitude, longitude


def _on_sphere(length: int, locator: str) -> tuple[float, ...]:
    """Returns a point on the unit sphere; none for what is no locator."""
    if not is_locator(locator, length):
        return ()
    latitude, longitude = map(radians, centre(locator))
    return cos(latitude) * cos(longitude), cos(latitude) * sin(longitude), sin(latitude)


_POINTS = {length: Memo(partial(_on_sphere, length)) for length in (4, 6)}


def distance_km(here: str, there: str, length: int = 6) -> int:
    """Returns the distance by the rule of IARU Region 1, or 0 unless both are locators of that length."""
    points = _POINTS[length]
    one, other = points[here], points[there]
    if not one or not other:
        return 0
    chord = dist(one, other)
    # Near the antipode the arc sine loses its precision, so the arc is measured from there.
    angle = 2 * asin(chord / 2) if chord < 1.9 else pi - 2 * asin(dist(one, [-axis for axis in other]) / 2)
    # Without the millionth, a true 139 km computes as 138.99999999998.
    return int(angle * _KM_PER_RADIAN + 1e-6) + 1


def in_iaru_region_1(locator: str) -> bool:
    """Tells roughly whether a locator is in Europe, Africa, the Middle East or northern Asia.

    That is good enough for a flag, but not for a ruling.
    """
    latitude, longitude = centre(locator)
    return -32 <= longitude <= 60 or (longitude > 60 and latitude >= (36 if longitude < 76 else 41))
