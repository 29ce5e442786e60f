"""Puts msgspec's refusal of a table into a manager's words: the key, and what it may hold. Never the value."""

import re
from collections.abc import Iterator
from typing import Any

from msgspec import inspect

_KINDS: dict[type, str] = {
    inspect.BoolType: "true or false, with no quotes",
    inspect.StrType: 'text in "double quotes"',
    inspect.DateType: "a date such as 2027-03-12",
    inspect.DateTimeType: "a time such as 2027-03-15T23:59:00+01:00",
    inspect.TimeType: "a time such as 07:30:00",
}


def explain(message: str, shape: type) -> str:
    """Turns a validation error into a message that names the key and the cure."""
    what, place = re.findall(r"(?s)(.*?)(?: - at (`[^\n]*`))?\Z", message)[0]
    steps = re.findall(r"\.(\w+)|\[(\d+|\.\.\.)\]", place)
    key = "".join(f".{name}" if name else f"[{int(at) + 1}]" if at.isdigit() else "" for name, at in steps).lstrip(".")
    root = inspect.type_info(shape)
    info = _type_at(root, [name for name, _ in steps])
    if named := re.match(r"(?s)Object (contains unknown|missing required) field `(.*)`", what):
        name, table = named[2], _having(info, "fields")
        key = f"{key}.{name if name.isprintable() else ascii(name)}".lstrip(".")
        if named[1] == "missing required":
            return f"{key} is missing. It must be {_wanted(_type_at(table, [name]), key)}."
        choices = [field.encode_name for field in table.fields]
        return f"{key} is not a known key.{_advice(name, choices, root)} The choices: {', '.join(choices)}."
    if place.startswith("`key`"):
        return f"{key}: each key must be {_wanted(_having(info, 'key_type').key_type, key)}."
    if re.match(r"Expected `|Invalid (enum|RFC)|\w+ (value )?(is )?out of range", what):
        return f"{key}{': each value' if place.endswith('[...]`') else ''} must be {_wanted(info, key)}."
    # The table's own check has put it into words already.
    return f"{key}: {what}".lstrip(": ").rstrip(".") + "."


def did_you_mean(word: str, choices: list[str]) -> str:
    """Suggests the nearest of the choices for a mistyped name."""
    from difflib import get_close_matches  # a sound file should not wait for it

    by_lower = {choice.lower(): choice for choice in choices}
    return "".join(f" Did you mean {by_lower[close]}?" for close in get_close_matches(word.lower(), by_lower, 1))


def alternatives(info: Any) -> list[Any]:
    """Returns the types that a key can have in a file, where there is no null."""
    return [each for each in getattr(info, "types", [info]) if not isinstance(each, inspect.NoneType)]


def _advice(name: str, choices: list[str], root: Any) -> str:
    """Says what to do about an unknown key. A line added at the end of a file lands in whichever table is last."""
    homes = " or ".join(_homes(name, root, ""))
    return f" It belongs {homes}." if homes else did_you_mean(name, choices)


def _homes(name: str, info: Any, path: str) -> Iterator[str]:
    item = _having(info, "item_type")
    for field in getattr(_having(getattr(item, "item_type", info), "fields"), "fields", ()):
        if field.encode_name == name:
            heading = f"under [[{path}]]" if hasattr(item, "item_type") else f"under [{path}]"
            yield heading if path else "at the top of the file, before any [table]"
        yield from _homes(name, field.type, f"{path}.{field.encode_name}".lstrip("."))


def _wanted(info: Any, key: str) -> str:
    return ", or ".join(_described(each, re.sub(r"\[\d+\]", "", key)) for each in alternatives(info))


def _described(info: Any, key: str) -> str:
    match info:
        case inspect.LiteralType():
            values = (f'"{value}"' if isinstance(value, str) else str(value) for value in info.values)
            return f"one of {', '.join(values)}"
        case inspect.IntType() | inspect.FloatType():
            limits = (("from", info.ge), ("above", info.gt), ("up to", info.le), ("below", info.lt))
            kind = "a whole number" if isinstance(info, inspect.IntType) else "a number"
            return kind + "".join(f" {word} {at}" for word, at in limits if at is not None) + ", with no quotes"
        case inspect.StructType():
            return f"a table, under the heading [{key}]"
        case inspect.DictType():
            return "a table, such as { key = value }"
        case inspect.TupleType():
            return f"a list of {len(info.item_types)} values in [brackets]"
        case inspect.CollectionType() if isinstance(info.item_type, inspect.StructType):
            return f"one or more tables, each under the heading [[{key}]]"
        case inspect.CollectionType():
            return f"a list in [brackets], each item {_wanted(info.item_type, key)}"
    return _KINDS.get(type(info), "a value of another kind")


def _having(info: Any, attribute: str) -> Any:
    return next((each for each in alternatives(info) if hasattr(each, attribute)), info)


def _type_at(info: Any, steps: list[str]) -> Any:
    """Follows field names ("" for an item of a list or table) through msgspec's description of a type."""
    for step in steps:
        if step:
            info = next(field.type for field in _having(info, "fields").fields if field.encode_name == step)
        elif pair := getattr(info, "item_types", None):
            info = pair[0]
        else:
            inner = (getattr(_having(info, name), name, None) for name in ("item_type", "value_type"))
            info = next(filter(None, inner), info)
    return info
