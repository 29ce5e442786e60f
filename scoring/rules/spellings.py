"""Respells what a manager wrote in a rules file as the schema wants it, where the meaning is plain.

A value may be in either letter case, and a time needs no quotes. `"3.5 MHz"` is `"80m"`, and `"PH"` is `"SSB"`.
`"CW, SSB"` or a single value stands for a list, and `[period]` for a single `[[period]]`. Anything else that the
schema does not know is refused.
"""

import re
from collections.abc import Callable
from datetime import datetime, time
from typing import Any

from msgspec import inspect

from scoring.common.days import read_day
from scoring.common.messages import LANGUAGES
from scoring.formats.radio import read_frequency, read_mode
from scoring.radio.bands import BANDS
from scoring.rules.schema import CONDITION_WORDS, Condition, Rules
from scoring.rules.toml_mistakes import alternatives, type_of

_TRUTHS = {"true": True, "yes": True, "false": False, "no": False}
_IN_LANGUAGES = ("category.name", "source.not_seen", "source.left_out")


def tidied(table: dict[str, Any]) -> dict[str, Any]:
    """Returns a rules table with its values spelt as the schema has them."""
    return _table(table, type_of(Rules), "")


def _table(table: dict[str, Any], info: Any, path: str) -> dict[str, Any]:
    types = {field.encode_name: alternatives(field.type)[0] for field in info.fields}
    path = "when" if info.cls is Condition else path
    tidy = {
        key: _value(value, types[key], f"{path}.{key}".lstrip(".")) if key in types else value
        for key, value in table.items()
    }
    return {key: _with_not_apart(value) for key, value in tidy.items()} if info.cls is Condition else tidy


def _with_not_apart(value: Any) -> Any:
    """Turns ["not YU", "9A"] into ["not", "YU", "9A"]."""
    if not isinstance(value, list):
        return value
    items = []
    for item in value:
        is_negated = isinstance(item, str) and item.startswith("NOT ")
        items += ["not", _condition_item(item[4:].strip())] if is_negated else [item]
    return items


def _value(value: Any, info: Any, path: str) -> Any:
    match info, value:
        case inspect.StructType(), dict():
            return _table(value, info, path)
        case inspect.StructType(), [dict() as only]:
            return _table(only, info, path)
        case inspect.VarTupleType(), _:
            return _list(value, info.item_type, path)
        case inspect.DictType(), dict():
            return _map(value, info, path)
        case inspect.DictType(), str() if path in _IN_LANGUAGES:
            return dict.fromkeys(LANGUAGES, value)
        case inspect.LiteralType(), str():
            return _choice(value, info.values)
        case inspect.BoolType(), str():
            return _TRUTHS.get(value.strip().lower(), value)
        case inspect.IntType(), str() | float() if whole := re.fullmatch(r"([0-9]{1,9})(\.0)?", str(value).strip()):
            return int(whole[1])
        case inspect.StrType(), str() | int() | float() | time() if not isinstance(value, bool):
            return _SPELLINGS.get(path, str)(str(value).strip())
        case inspect.DateType(), datetime():
            return value.date()
        case inspect.DateType(), str():
            return read_day(value) or value
    return value


def _list(value: Any, item: Any, path: str) -> Any:
    if isinstance(value, dict) and isinstance(item, inspect.StructType):
        is_one_table = any(field.encode_name in value for field in item.fields)
        if is_one_table or not all(isinstance(each, dict) for each in value.values()):
            return [_table(value, item, path)]
        return {name: _table(each, item, path) for name, each in value.items()}
    if isinstance(value, str) and not isinstance(item, inspect.StructType):
        value = [part for part in value.split(",") if part.strip()]
    is_one_pair = isinstance(item, inspect.TupleType) and isinstance(value, list) and {*map(type, value)} == {int}
    values = value if isinstance(value, list) and not is_one_pair else [value]
    return [_value(each, item, path) for each in values]


def _map(table: dict[str, Any], info: Any, path: str) -> dict[str, Any]:
    # TOML reads the band in `1.2cm = 5` as two keys.
    flat = {key: value for key, value in table.items() if not (key.isdigit() and isinstance(value, dict))}
    flat |= {f"{key}.{rest}": value for key in table.keys() - flat.keys() for rest, value in table[key].items()}
    return {_value(key, info.key_type, path): _value(value, info.value_type, "") for key, value in flat.items()}


def _choice(word: str, choices: tuple[Any, ...]) -> Any:
    def squeezed(text: object) -> str:
        return re.sub(r"(?<=\w)[-_ ]", "", str(text).strip().lower())

    by_spelling = {squeezed(choice): choice for choice in choices}
    return by_spelling.get(squeezed(word)) or by_spelling.get(squeezed(read_mode(word.upper()) or ""), word)


def _clock_time(text: str) -> str:
    found = re.fullmatch(r"(\d\d?)[:.](\d\d)(:00)?|(\d\d)(\d\d)", text)
    return f"{found[1] or found[4]:0>2}:{found[2] or found[5]}" if found else text


def _band(text: str) -> str:
    band, _ = read_frequency(text.upper()) or ("?", 0)
    return band if band in BANDS else text


def _condition_item(text: str) -> str:
    return text.lower() if text.lower() in CONDITION_WORDS else text.upper()


_STATION_KEYS = [f"when.{key}" for key in Condition.__struct_fields__ if key.startswith(("my_", "their_"))]
_SPELLINGS: dict[str, Callable[[str], str]] = {
    **dict.fromkeys(("period.start", "period.end", "deadline.time"), _clock_time),
    **dict.fromkeys(("bands", "category.bands", "points.by_band", "review.max_km", "when.bands"), _band),
    **dict.fromkeys(_STATION_KEYS, _condition_item),
    **dict.fromkeys(("category.id", "category.otherwise", "category.merges", "clubs.reference_category"), str.upper),
    **dict.fromkeys(("home_prefixes", "conditions.compulsory_station", "multipliers.stations"), str.upper),
    **dict.fromkeys((*_IN_LANGUAGES, "exchange.list"), str.lower),
}
