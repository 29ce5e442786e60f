"""The colours and the background of a diploma: `diploma/look.toml`, with a club's own keys over the shipped ones."""

import re
from pathlib import Path

from msgspec import Struct

from robot.system.resources import TEMPLATES
from robot.text.style import Style
from scoring.common.messages import InputError
from scoring.rules.toml_files import convert, read_toml

_FILE = Path("diploma/look.toml")
_COLOURS = ("paper", "ink", "main", "accent", "silver", "bronze")


class Look(Struct, frozen=True, forbid_unknown_fields=True):
    paper: str
    ink: str
    main: str
    accent: str
    silver: str
    bronze: str
    frame: bool
    background: str
    """The path of a picture, or ""."""


def read_look(style: Style) -> Look:
    """Reads the look, and raises `InputError` for a mistake in the club's file."""
    path = TEMPLATES / _FILE
    table = read_toml(path)
    if style.overrides and (style.overrides / _FILE).is_file():
        path = style.overrides / _FILE
        table |= read_toml(path)
    if isinstance(table["background"], str) and table["background"]:
        table["background"] = str(path.parent / table["background"])
    look = convert(table, Look, path)
    for key in _COLOURS:
        if not re.fullmatch("#[0-9a-fA-F]{6}", table[key]):
            raise InputError("mistakes.no_colour", path=path, key=key, value=repr(table[key]))
    return look
