"""Reads a TOML file that a manager wrote into a typed structure, or says which key is wrong.

The robot's configuration is read here too, so no message quotes a value: it could be a password.
"""

import re
import tomllib
from pathlib import Path
from typing import Any, TypeVar

import msgspec

from scoring.common.messages import InputError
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
_NOT_TEXT = "not a text file. Write it in a plain text editor, not a word processor, and save it as UTF-8."
_SYNTAX_HINT = (
    'Write each setting as key = value, with text in "double quotes", lists as ["CW", "SSB"], dates as 2027-03-12, '
    "and numbers with no unit and no leading zero."
)
_CURES = {
    "Cannot overwrite|Duplicate": "A key is set twice. Keep one; and write [[double brackets]] on a repeated table.",
    "Cannot declare|Cannot mutate|Cannot redefine": (
        "A table is there twice. Put its keys under one heading, or write [[double brackets]] on a repeated table."
    ),
    "Unescaped|Invalid hex|Escaped char": "A backslash is special in \"double quotes\". Use / or 'single quotes'.",
    "Illegal character|Unterminated": "A quotation mark is not closed. Close it on the same line.",
    "Invalid date": "The calendar has no such day. Write year, month and day, as 2027-03-12.",
}


def read_toml(path: Path) -> dict[str, Any]:
    """Reads a TOML file, mending the slips that a word processor or a habit makes. Raises `InputError`."""
    text = _read_text(path)
    if "\ufffd" in text and (damaged := re.search("(?m)^[^#\n]*\ufffd", text)):
        line = text.count("\n", 0, damaged.start()) + 1
        cure = _NOT_TEXT if _is_no_text(text) else f"line {line} has a damaged letter. Retype it, and save as UTF-8."
        raise InputError(f"{path}: {cure}")
    try:
        try:
            return tomllib.loads(text)
        except tomllib.TOMLDecodeError:
            text = re.sub(_SLIPS, _mended, text)
            return tomllib.loads(text)
    except (ValueError, RecursionError) as fault:
        raise InputError(f"{path}: {_syntax_mistake(text, str(fault))}") from None


def convert(table: dict[str, Any], shape: type[T], source: object) -> T:
    """Makes a typed structure of a table, or raises an `InputError` that names the wrong key."""
    try:
        return msgspec.convert(table, shape, str_keys=True)
    except msgspec.ValidationError as fault:
        from scoring.rules.toml_mistakes import explain

        raise InputError(f"{source}: {explain(str(fault), shape)}") from None


def _read_text(path: Path) -> str:
    try:
        with path.open("rb") as file:
            data = file.read(LARGEST_FILE + 1)
    except OSError as fault:
        raise InputError(f"{path}: cannot be read ({fault.strerror}). Check the path.") from None
    if len(data) > LARGEST_FILE:
        raise InputError(f"{path}: over 1 MB, which is too large for a file of settings. Check the path.")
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


def _syntax_mistake(text: str, message: str) -> str:
    if _is_no_text(text):
        return _NOT_TEXT
    found = re.search(r"at line (\d+)", message)
    number = int(found[1]) if found else text.rstrip().count("\n") + 1
    # Only what looks like one of our keys is shown, not a password that was pasted on a line of its own.
    key = re.match(r"\s*([a-z][a-z_.]*)(\s+=|=[^=]|:\s)", text.split("\n")[number - 1])
    cure = next((cure for cause, cure in _CURES.items() if re.match(cause, message)), _SYNTAX_HINT)
    return f"line {number}{f', key {key[1]}' if key else ''}: not valid TOML. {cure}"
