"""Finds a call's DXCC country and continent in a country file, which is AD1C's cty.dat."""

import re
from functools import lru_cache
from typing import NamedTuple

from scoring.common.memo import Memo
from scoring.common.messages import InputError
from scoring.radio.calls import is_at_sea, parts_of, prefix

# Name, two zones, continent, latitude, longitude, time zone and main prefix; then the prefixes, up to a semicolon.
_RECORD = re.compile(r"(?:[^:;]*:){3}\s*([A-Z]{2})\s*:(?:[^:;]*:){3}\s*(\*?)([A-Za-z0-9/]+)\s*:([^:;]*)")
_PREFIX = re.compile(r"(=?[A-Z0-9/]+)[^,{]*(?:\{([A-Z]{2})\}[^,]*)?")
_CALL_OF_THE_USA = re.compile(r"A[A-L]|[KNW]")
_NOT_GUANTANAMO = re.compile(r"KG4(?:[A-Z]|[A-Z]{3})")
_LONGEST_CALL = 20


class Place(NamedTuple):
    """Where a station is. A country is named by its main prefix, as in YU or DL."""

    country: str
    continent: str


NOWHERE = Place("", "")


class Countries:
    """The contents of a country file. Raises `InputError` for a file that is none."""

    def __init__(self, data: bytes) -> None:
        self._places: dict[str, Place] = {}
        """By prefix, and by whole call with "=" before it."""
        self._regions: dict[str, Place] = {}
        """The same for what is marked as no DXCC country, such as European Turkey. It only sets the continent."""
        *texts, rest = data.decode("latin-1").split(";")
        records = [record for text in texts if (record := _RECORD.fullmatch(text))]
        if not records or len(records) < len(texts) or re.search(r"\w", rest):
            raise InputError("mistakes.bad_country_file")
        for record in records:
            continent, is_region, country, prefixes = record.groups()
            place = Place(country.upper(), continent)
            (self._regions if is_region else self._places).update(
                (name, Place(place.country, other) if other else place) for name, other in _PREFIX.findall(prefixes)
            )
        self.names = frozenset(place.country for place in self._places.values())
        self.place_of: Memo[str, Place] = Memo(self._find)
        """Where each call is. An unknown prefix is `NOWHERE`, and so is a ship or an aircraft that is not listed."""

    def _find(self, call: str) -> Place:
        for key in _keys(call):
            if key in self._places and key not in self._regions:
                return self._places[key]
            if key in self._regions:
                country = next((self._places[each].country for each in _keys(call) if each in self._places), "")
                return Place(country, self._regions[key].continent)
        return NOWHERE


@lru_cache(4)
def read_countries(data: bytes) -> Countries:
    """Reads a country file, once for all the editions that use it."""
    return Countries(data)


def _keys(call: str) -> list[str]:
    """Lists what to look a call up by, surest first: the whole call, then ever shorter prefixes."""
    if is_at_sea(call):
        return [f"={call}"]
    home, added, district = parts_of(call)
    where = [added, "K" if _NOT_GUANTANAMO.fullmatch(home) else home]
    if district and not added:
        # KH6AB/7 is on the mainland, and not in KH7.
        where[0] = "K" if _CALL_OF_THE_USA.match(home) else prefix(call)
    whole = [f"={call}"] if added or district else [f"={call}", f"={home}"]
    return whole + [part[:length] for part in where for length in range(min(len(part), _LONGEST_CALL), 0, -1)]
