"""Finds the country file for a contest that needs one."""

from pathlib import Path

from scoring.common.messages import InputError, located, message
from scoring.rules.long_forms import conditions_by_key, needs_countries
from scoring.rules.schema import CONDITION_WORDS, Rules

SYSTEM_FILE = Path("/usr/share/hamradio-files/cty.dat")
"""Where Debian's package puts it."""
_LARGEST_FILE = 5_000_000


def country_file_for(rules: Rules, path: Path | None = None) -> bytes:
    """Returns the named country file, or else the system's; nothing where the rules need none."""
    if not needs_countries(rules):
        return b""
    if path is None and not SYSTEM_FILE.exists():
        raise InputError("mistakes.no_country_file", contest=rules.id)
    path = path or SYSTEM_FILE
    try:
        with path.open("rb") as file:
            data = file.read(_LARGEST_FILE)
        _require_countries(rules, data)
    except OSError as fault:
        raise InputError(located(path, message("mistakes.unreadable", cause=fault))) from None
    except InputError as fault:
        raise InputError(located(path, fault)) from None
    return data


def check_countries(rules: Rules, path: Path | None) -> None:
    """Checks the countries that the rules name, where there is a country file to check them by."""
    if path or SYSTEM_FILE.exists():
        country_file_for(rules, path)


def _require_countries(rules: Rules, data: bytes) -> None:
    """Raises `InputError` unless the file is sound and has each country that the rules name."""
    from scoring.radio.countries import read_countries  # most contests should not wait for it

    known = read_countries(data).names
    for key, condition in conditions_by_key(rules).items():
        for side, names in (("my_country", condition.my_country), ("their_country", condition.their_country)):
            for name in names:
                if name not in known and name not in CONDITION_WORDS:
                    raise InputError("mistakes.unknown_country", name=repr(name), key=f"{key}.{side}", contest=rules.id)
