"""Walks the schema, so that a new key cannot slip past the tests."""

import msgspec
from msgspec import inspect

from scoring.rules.schema import Rules
from scoring.rules.toml_mistakes import alternatives


def table_of(info):
    """The table that a key holds, alone or in a list; else None."""
    info = alternatives(info)[0]
    info = getattr(info, "item_type", info)
    return info if isinstance(info, inspect.StructType) else None


def schema_keys(table=None, path=""):
    """Each key that holds a value, as `table.key`, with msgspec's description of it."""
    keys = {}
    for field in (table or inspect.type_info(Rules)).fields:
        key, inner = path + field.encode_name, table_of(field.type)
        keys |= schema_keys(inner, f"{key}.") if inner else {key: field}
    return keys


def choices_of(field):
    info = alternatives(field.type)[0]
    return getattr(getattr(info, "item_type", info), "values", ())


def default_of(field):
    return field.default if field.default_factory is msgspec.NODEFAULT else field.default_factory()
