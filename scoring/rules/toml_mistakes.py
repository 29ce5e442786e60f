"""Puts msgspec's refusal of a table into a manager's words: the key, and what it may hold. Never the value."""

import re
from collections.abc import Iterator
from functools import cache, reduce
from typing import Any

from msgspec import ValidationError, inspect

from scoring.common.messages import InputError, Message, NestedMessages, located, message, sentences

_KINDS: dict[type, str] = {
    inspect.BoolType: "mistakes.truth",
    inspect.StrType: "mistakes.text",
    inspect.DateType: "mistakes.date",
    inspect.DateTimeType: "mistakes.moment",
    inspect.TimeType: "mistakes.time",
    inspect.DictType: "mistakes.map",
}


@cache
def type_of(shape: type) -> Any:
    """Returns msgspec's description of a struct."""
    return inspect.type_info(shape)


def explain(fault: ValidationError, shape: type) -> Message:
    """Turns a validation error into a message that names the key and the cure."""
    what, place = re.findall(r"(?s)(.*?)(?: - at (`[^\n]*`))?\Z", str(fault))[0]
    steps = re.findall(r"\.(\w+)|\[(\d+|\.\.\.)\]", place)
    key = "".join(f".{name}" if name else f"[{int(at) + 1}]" if at.isdigit() else "" for name, at in steps).lstrip(".")
    root = type_of(shape)
    info = _type_at(root, [name for name, _ in steps])
    if named := re.match(r"(?s)Object (contains unknown|missing required) field `(.*)`", what):
        name, table = named[2], _having(info, "fields")
        key = f"{key}.{name if name.isprintable() else ascii(name)}".lstrip(".")
        if named[1] == "missing required":
            return message("mistakes.missing_key", key=key, wanted=_wanted(_type_at(table, [name]), key))
        choices = [field.encode_name for field in table.fields]
        listed = message("mistakes.choices", choices=", ".join(choices))
        return sentences(message("mistakes.unknown_key", key=key), _advice(name, choices, root), listed)
    if place.startswith("`key`"):
        return message("mistakes.wrong_keys", key=key, wanted=_wanted(_having(info, "key_type").key_type, key))
    if re.match(r"Expected `|Invalid (enum|RFC)|\w+ (value )?(is )?out of range", what):
        code = "mistakes.wrong_values" if place.endswith("[...]`") else "mistakes.wrong_value"
        return message(code, key=key, wanted=_wanted(info, key))
    own = fault.__cause__
    cause = own.message if isinstance(own, InputError) else message("mistakes.not_valid", cause=what.rstrip("."))
    return located(key, cause) if key else cause


def did_you_mean(word: str, choices: list[str]) -> Message | None:
    """Suggests the nearest of the choices for a mistyped name."""
    from difflib import get_close_matches  # a sound file should not wait for it

    by_lower = {choice.lower(): choice for choice in choices}
    close = get_close_matches(word.lower(), by_lower, 1)
    return message("mistakes.did_you_mean", name=by_lower[close[0]]) if close else None


def alternatives(info: Any) -> list[Any]:
    """Returns the types that a key can have in a file, where there is no null."""
    return [each for each in getattr(info, "types", [info]) if not isinstance(each, inspect.NoneType)]


def _advice(name: str, choices: list[str], root: Any) -> Message | None:
    """Says what to do about an unknown key. A line added at the end of a file lands in whichever table is last."""
    if homes := list(_homes(name, root, "")):
        return message("mistakes.belongs", place=_any_of(homes, "mistakes.or"))
    return did_you_mean(name, choices)


def _homes(name: str, info: Any, path: str) -> Iterator[Message]:
    item = _having(info, "item_type")
    for field in getattr(_having(getattr(item, "item_type", info), "fields"), "fields", ()):
        if field.encode_name == name:
            table = f"[{path}]" if hasattr(item, "item_type") else path
            yield message("mistakes.under", table=table) if path else message("mistakes.at_the_top")
        yield from _homes(name, field.type, f"{path}.{field.encode_name}".lstrip("."))


def _any_of(choices: list[Message], code: str) -> Message:
    return reduce(lambda one, other: message(code, one=one, other=other), choices)


def _wanted(info: Any, key: str) -> Message:
    return _any_of([_described(each, re.sub(r"\[\d+\]", "", key)) for each in alternatives(info)], "mistakes.or_else")


def _described(info: Any, key: str) -> Message:
    match info:
        case inspect.LiteralType(values=[str(), *_]):
            return message("mistakes.one_of", values='", "'.join(map(str, info.values)))
        case inspect.LiteralType():
            return message("mistakes.one_of_numbers", values=", ".join(map(str, info.values)))
        case inspect.IntType() | inspect.FloatType():
            kind = "whole_number" if isinstance(info, inspect.IntType) else "number"
            bounds = ((name, getattr(info, name)) for name in ("ge", "gt", "le", "lt"))
            limits = tuple(message(f"mistakes.limit_{name}", limit=at) for name, at in bounds if at is not None)
            return message(f"mistakes.{kind}{'_within' if limits else ''}", limits=NestedMessages(limits, " "))
        case inspect.StructType():
            return message("mistakes.table", table=key)
        case inspect.TupleType():
            return message("mistakes.list_of", count=len(info.item_types))
        case inspect.CollectionType() if isinstance(info.item_type, inspect.StructType):
            return message("mistakes.tables", table=key)
        case inspect.CollectionType():
            return message("mistakes.list", wanted=_wanted(info.item_type, key))
    return message(_KINDS.get(type(info), "mistakes.other_kind"))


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
