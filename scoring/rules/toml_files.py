"""Reads a TOML file that a manager wrote into a typed structure, or says which key is wrong.

The robot's configuration is read here too, so no message quotes a value: it could be a password.
"""

import re
import tomllib
from pathlib import Path
from typing import Any, TypeVar

import msgspec

from scoring.common.messages import InputError, Message, located, message, sentences
from scoring.formats.text import decode_as, encoding_of

T = TypeVar("T")

LARGEST_FILE = 1 << 20

_CURLY = "“”„‟«»‘’‚″"
# Strings and comments come first, so that nothing inside them is taken for a slip.
_SLIPS = rf"""(?xm)
    (?P<sound> \"{{3}}[\s\S]*?\"{{3}} | '{{3}}[\s\S]*?'{{3}} | "(?:[^"\\\n]|\\.)*" | '[^'\n]*' | \#.* )
  | ["{_CURLY}] (?P<quoted> [^"\\\n]{{0,500}}? ) ["{_CURLY}] (?= [ \t]* (?: [,\]}}=\#] | $ ) )
  | (?P<equals> = [ \t]* ) (?: (?P<time> \d\d?:\d\d ) | (?P<truth> True | False | TRUE | FALSE ) )
    (?= [ \t]* (?: [,}}\#] | $ ) )
  | (?<![\w.]) (?P<day> \d\d? ) \.[ ]? (?P<month> \d\d? ) \.[ ]? (?P<year> \d{{4}} ) \.?
    (?= [ \t]* (?: [,\]}}\#] | $ ) )
  | (?P<fence> ^```\w*$ )
"""
_CURES = {
    "Cannot overwrite|Duplicate": "mistakes.key_twice",
    "Cannot declare|Cannot mutate|Cannot redefine": "mistakes.table_twice",
    "Unescaped|Invalid hex|Escaped char": "mistakes.backslash",
    "Illegal character|Unterminated": "mistakes.open_quote",
    "Invalid date": "mistakes.no_such_day",
}


class SettingError(InputError, ValueError):
    """What a table's own check raises. msgspec adds the table's place only to a `ValueError`."""


def read_toml(path: Path) -> dict[str, Any]:
    """Reads a TOML file, mending the slips that a word processor or a habit makes. Raises `InputError`."""
    text = _read_text(path)
    if "\ufffd" in text and (damaged := re.search("(?m)^[^#\n]*\ufffd", text)):
        line = text.count("\n", 0, damaged.start()) + 1
        cause = message("mistakes.not_text") if _is_no_text(text) else message("mistakes.damaged_letter", line=line)
        raise InputError(located(path, cause))
    try:
        try:
            return tomllib.loads(text)
        except tomllib.TOMLDecodeError:
            text = re.sub(_SLIPS, _mended, text)
            return tomllib.loads(text)
    except (ValueError, RecursionError) as fault:
        raise InputError(located(path, _syntax_mistake(text, str(fault)))) from None


def convert(table: dict[str, Any], shape: type[T], source: Path | Message) -> T:
    """Makes a typed structure of a table, or raises an `InputError` that names the wrong key."""
    try:
        return msgspec.convert(table, shape, str_keys=True)
    except msgspec.ValidationError as fault:
        from scoring.rules.toml_mistakes import explain

        raise InputError(located(source, explain(fault, shape))) from None


def _read_text(path: Path) -> str:
    try:
        with path.open("rb") as file:
            data = file.read(LARGEST_FILE + 1)
    except OSError as fault:
        raise InputError(located(path, message("mistakes.unreadable", cause=fault))) from None
    if len(data) > LARGEST_FILE:
        raise InputError(located(path, message("mistakes.too_large")))
    return decode_as(data, encoding_of(data))


def _mended(slip: re.Match[str]) -> str:
    """Mends curly quotation marks, a date such as 1.6.2026., a bare time, True, or a copied example's fence."""
    if slip["fence"]:
        return ""
    if slip["quoted"] is not None:
        return f'"{slip["quoted"]}"'
    if slip["year"]:
        return f"{slip['year']}-{slip['month']:0>2}-{slip['day']:0>2}"
    if slip["time"]:
        return f'{slip["equals"]}"{slip["time"]}"'
    return slip[0].lower() if slip["truth"] else slip[0]


def _is_no_text(text: str) -> bool:
    from scoring.formats.sniff import container_of

    return bool(container_of(text[:20].encode())) or len(re.findall(r"[\x01-\x08\x0e-\x19]", text[:4000])) > 2


def _syntax_mistake(text: str, complaint: str) -> Message:
    if _is_no_text(text):
        return message("mistakes.not_text")
    found = re.search(r"at line (\d+)", complaint)
    number = int(found[1]) if found else text.rstrip().count("\n") + 1
    # Only what looks like one of our keys is shown, not a password that was pasted on a line of its own.
    key = re.match(r"\s*([a-z][a-z_.]*)(\s+=|=[^=]|:\s)", text.split("\n")[number - 1])
    cure = next((cure for cause, cure in _CURES.items() if re.match(cause, complaint)), "mistakes.syntax")
    place = message("mistakes.bad_line_of_key" if key else "mistakes.bad_line", line=number, key=key[1] if key else "")
    return sentences(place, message(cure))
