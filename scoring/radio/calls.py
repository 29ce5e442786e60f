"""What a call sign says: which station it is, and under which prefix it operates."""

import re
from functools import lru_cache

_WHOLE_CALL = re.compile(r"[A-Z0-9]*[A-Z][0-9]+[A-Z0-9]*[A-Z]")
_UP_TO_LAST_DIGIT = re.compile(r".+[0-9]")
_PREFIX_LIKE_A_CALL = re.compile(r"(?:VP2|VK[09]|CE0|PY0|HK0|KH7|3D2|FT[0-9])[A-Z]")
# After a call, these say how a station operates and not where: portable, at sea, a licence class, QRP, an event.
_WAY_OF_OPERATING = re.compile(r"[^FGIKW0-9]|MM|AM|LH|AE|AG|KT|[A-Z]{3,}")
_CACHED_CALLS = 1 << 16


def is_call(text: str) -> bool:
    """Tells whether upper-case text has the shape of a call, with or without an added prefix or suffix."""
    return len(text) <= 20 and bool(re.fullmatch(r"[A-Z0-9/]+", text) and _WHOLE_CALL.fullmatch(home_call(text)))


@lru_cache(_CACHED_CALLS)
def home_call(call: str) -> str:
    """Returns the call without its added prefix and suffix. Calls with one home call are one station."""
    if "/" not in call:
        return call
    return max(call.split("/"), key=_likeness_to_a_call)


def _likeness_to_a_call(part: str) -> tuple[bool, bool, int]:
    return bool(_WHOLE_CALL.fullmatch(part)), not _PREFIX_LIKE_A_CALL.fullmatch(part), len(part)


def parts_of(call: str) -> tuple[str, str, str]:
    """Returns the home call, an added prefix and an added district's digit; "" for one that is not there."""
    home = home_call(call)
    before, _, after = f"/{call}/".partition(f"/{home}/")
    added = [part for part in before.split("/") if part]
    added += [part for part in after.split("/") if part and not _WAY_OF_OPERATING.fullmatch(part)]
    country = next((part for part in added if not part.isdigit()), "")
    return home, country, next((part for part in added if part.isdigit()), "")


def is_at_sea(call: str) -> bool:
    """Tells whether a station is on a ship or an aircraft, and so in no country."""
    return call.endswith(("/MM", "/AM"))


@lru_cache(_CACHED_CALLS)
def prefix(call: str) -> str:
    """Returns the WPX prefix."""
    home, country, district = parts_of(call)
    numbered = _UP_TO_LAST_DIGIT.match(country or home)
    found = numbered[0] if numbered else (country or home[:2]) + "0"
    # The digit of S5, E7 and their like belongs to the country: S51AB/7 is S57.
    return re.sub(r"(?<=..)[0-9]+$|(?<=^[A-Z])[0-9]$", "", found) + district if district else found


def is_home(call: str, home_prefixes: tuple[str, ...]) -> bool:
    """Tells whether a station is in the contest's own country, by its prefix, an added one first. One at sea is not."""
    return prefix(call).startswith(home_prefixes) and not is_at_sea(call)
