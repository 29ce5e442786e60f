"""Lays one rules file's table over that of the file which it extends.

- A key, or one entry of a map, replaces that value. A list replaces the whole list, and `{}` empties a map.
- `[period.CW]`, `[category.SO]` and `[exchange.code]` change the one with that `name`, `id` or `kind`. A new one is
  added if its table sets that key.
- Tables in double brackets replace all that the base has of them. `[source]` is replaced as a whole.
- `[[multiplier]]` replaces the base's multipliers in either form, and `multipliers.kind` drops its `[[multiplier]]`.
- `clubs = false` and `season = false` remove that table.
- A new way of giving the calendar's day, the deadline's day or a field's senders drops the base's way, and
  `points.per_qso` drops its `by_mode`.
"""

from typing import Any

from scoring.common.messages import InputError

Table = dict[str, Any]

NAMING_KEY = {"period": "name", "category": "id", "exchange": "kind"}
_MAPS = frozenset({"by_mode", "by_band", "stations", "min_qsos", "max_km", "aliases", "name"})
_OPTIONAL_TABLES = frozenset({"clubs", "season"})
_DEADLINE_DAYS = ("days_after", "weekday", "date")
_SENDERS = ("sent_by", "optional_abroad")
# Keys that say one thing in different ways. Kept, the base's way would quietly win over the new one.
_DISPLACES: dict[str, dict[str, tuple[str, ...]]] = {
    "calendar": {"day": ("weekday", "week", "full_weekend"), "weekday": ("day",)},
    "deadline": dict.fromkeys(_DEADLINE_DAYS, _DEADLINE_DAYS),
    "exchange": dict.fromkeys(_SENDERS, _SENDERS),
    "points": {"per_qso": ("by_mode",)},
}


def overlay(base: Table, changes: Table, name: str = "") -> Table:
    """Lays the keys of one table over those of another. `name` is the key under which both tables stand."""
    displaced = {old for key in changes for old in _DISPLACES.get(name, {}).get(key, ())}
    if name == "calendar" and changes.get("months") == []:
        displaced |= {"day", "weekday"}
    if not name:
        displaced |= _displaced_at_top(changes)
    merged = {key: value for key, value in base.items() if key not in displaced}
    for key, value in changes.items():
        old = merged.get(key)
        if not name and key in _OPTIONAL_TABLES and value is False:
            merged.pop(key, None)
        elif not name and key in NAMING_KEY and isinstance(value, dict):
            merged[key] = _changed_by_name(key, old if isinstance(old, list) else [], value)
        elif isinstance(value, dict) and isinstance(old, dict) and (value or key not in _MAPS):
            merged[key] = overlay(old, value, key)
        else:
            merged[key] = value
    return merged


def _displaced_at_top(changes: Table) -> set[str]:
    """Returns the base's tables that go as a whole: its source, and its multipliers in the other form."""
    short_form = changes.get("multipliers")
    replacing = {
        "source": "source" in changes,
        "multipliers": "multiplier" in changes,
        "multiplier": isinstance(short_form, dict) and "kind" in short_form,
    }
    return {key for key, is_replaced in replacing.items() if is_replaced}


def _changed_by_name(key: str, old: list[Any], changes: dict[str, Table]) -> list[Any]:
    """Changes tables of a list by their names.

    `[period.CW]` changes one period, where `[[period]]` would replace them all.
    """
    items, naming_key = list(old), NAMING_KEY[key]
    names = {str(item.get(naming_key)): at for at, item in enumerate(old) if isinstance(item, dict)}
    for name, change in changes.items():
        at = next((at for known, at in names.items() if known.upper() == name.upper()), None)
        if at is not None:
            items[at] = overlay(items[at], change, key)
        elif naming_key in change or not old:
            items.append({naming_key: name} | change)
        else:
            raise InputError(
                "mistakes.not_there_to_change", table=key, name=name, key=naming_key, choices=", ".join(names)
            )
    return items
