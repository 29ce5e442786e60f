"""Finds a rules file, lays it over the one that it extends, and fills in its code lists."""

import re
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

from msgspec.structs import fields, replace

from scoring.common.exchange import Field
from scoring.common.messages import InputError, Message, located, message, sentences
from scoring.rules.consistency import inconsistencies
from scoring.rules.overlay import NAMING_KEY, overlay
from scoring.rules.schema import Category, Period, Rules
from scoring.rules.toml_files import convert, read_toml

_CONTESTS = Path(__file__).parent.parent / "contests"
_MORE_CONTESTS = _CONTESTS / "more"
_CODE_LISTS = _CONTESTS / "codes"


def built_in_contests() -> list[str]:
    """Returns the ids of the contests that are shipped, the first release's before the others."""
    return list(_shipped_files())


def first_contests() -> list[str]:
    """Returns the ids of the contests that the first release had, which scripts may count on."""
    return [name for name, path in _shipped_files().items() if path.parent == _CONTESTS]


@cache
def _shipped_files() -> dict[str, Path]:
    folders = (sorted(folder.glob("*.toml"), key=lambda path: path.stem) for folder in (_CONTESTS, _MORE_CONTESTS))
    return {path.stem: path for paths in folders for path in paths}


def load_rules(name: str | Path, folder: Path = Path()) -> Rules:
    """Loads the rules of a built-in contest, or of a file whose path is relative to `folder`."""
    path = _locate(str(name), folder)
    return _load_shipped(path) if _is_shipped(path) else _load(path)


@cache  # The service reads its configuration anew for each tick.
def _load_shipped(path: Path) -> Rules:
    return _load(path)


def _load(path: Path) -> Rules:
    chain = _chain(path)
    # A mistake can only be told from the merged table, so every file that may hold it is named.
    source: Path | Message = path
    for base in (each for each, _ in chain[1:] if not _is_shipped(each)):
        source = message("mistakes.which_extends", path=source, base=base)
    table = {"id": re.sub(r"[^\w. -]+", "-", path.stem).strip("-. ")} | _merged(chain)
    try:
        rules = convert(table, Rules, source)
    except InputError as fault:
        raise InputError(sentences(fault.message, _hint_on_changing(table) if len(chain) > 1 else None)) from None
    rules = replace(rules, exchange=tuple(_with_code_list(field, source) for field in rules.exchange))
    if mistake := next(inconsistencies(rules), None):
        raise InputError(located(source, sentences(_hint_on_adding(chain, mistake), mistake)))
    return rules


def _is_shipped(path: Path) -> bool:
    return path.parent in (_CONTESTS, _MORE_CONTESTS)


def _locate(name: str, folder: Path) -> Path:
    if name in _shipped_files():
        return _shipped_files()[name]
    contests, path = built_in_contests(), folder / name
    what = "mistakes.unknown_contest"
    with suppress(OSError):  # a name that is too long for a path
        if path.is_file():
            return path
        if name and path.is_dir():
            what = "mistakes.contest_is_folder"
    if name.lower() in contests:
        return _locate(name.lower(), folder)
    from scoring.rules.toml_mistakes import did_you_mean

    choices = message("mistakes.contest_choices", choices=", ".join(contests))
    raise InputError(sentences(message(what, name=repr(name)), did_you_mean(name, contests), choices))


def _chain(path: Path) -> list[tuple[Path, dict[str, Any]]]:
    """Returns a file and its table, then the one that it extends, and so on."""
    chain = [(path, _read(path))]
    while (base := chain[-1][1].pop("extends", None)) is not None:
        last = chain[-1][0]
        try:
            if not isinstance(base, str):
                raise InputError("mistakes.extends_one", choices=", ".join(built_in_contests()))
            path = _locate(base, last.parent)
        except InputError as fault:
            raise InputError(located(f"{last}: extends", fault)) from None
        if any(path.samefile(each) for each, _ in chain):
            raise InputError("mistakes.extends_circle", path=last)
        chain.append((path, _read(path)))
    return chain


def _read(path: Path) -> dict[str, Any]:
    table = read_toml(path)
    if not table:
        raise InputError("mistakes.sets_nothing", path=path, choices=", ".join(built_in_contests()))
    if _is_shipped(path):
        return table
    if any(isinstance(each, dict) and "extends" in each for each in table.values()):
        raise InputError("mistakes.extends_inside", path=path)
    if isinstance(kinds := table.get("multipliers"), list) and len(kinds) > 1:
        raise InputError("mistakes.multipliers_twice", path=path)
    from scoring.rules.spellings import tidied  # only here, so that a built-in contest loads quickly

    return tidied(table)


def _merged(chain: list[tuple[Path, dict[str, Any]]]) -> dict[str, Any]:
    merged: dict[str, Any] = {}
    for path, table in reversed(chain):
        merged.pop("id", None)
        try:
            merged = overlay(merged, table)
        except InputError as fault:
            raise InputError(located(path, fault)) from None
    return merged


def _hint_on_changing(table: dict[str, Any]) -> Message | None:
    """Tells of the other heading where a table lacks a key, as one does that was meant to change the base's."""
    for key, shape in (("period", Period), ("category", Category), ("exchange", Field)):
        required = {field.encode_name for field in fields(shape) if field.required}
        items = table[key] if isinstance(table.get(key), list) else []
        if any(isinstance(item, dict) and not required <= item.keys() for item in items):
            return message("mistakes.replaces_all", table=key)
    return None


def _hint_on_adding(chain: list[tuple[Path, dict[str, Any]]], mistake: Message) -> Message | None:
    """Tells how to add a category or period, where a list of them has replaced one that is still referred to."""
    for at, (_, table) in enumerate(chain[:-1]):
        base = _merged(chain[at + 1 :])
        for key, naming_key in NAMING_KEY.items():
            if not (isinstance(table.get(key), list) and isinstance(base.get(key), list)):
                continue
            old, new = ([each.get(naming_key) for each in of[key] if isinstance(each, dict)] for of in (base, table))
            if mistake.values.get("value") in (name for name in old if name and name not in new):
                name = next((str(name) for name in new if name not in old), "NAME")
                heading = name if re.fullmatch(r"[\w-]+", name, re.ASCII) else f'"{name}"'
                return message(
                    "mistakes.add_by_name",
                    table=key,
                    lost=", ".join(str(each) for each in old if each not in new),
                    heading=heading,
                    key=naming_key,
                    name=name,
                )
    return None


def _with_code_list(field: Field, source: Path | Message) -> Field:
    shipped: dict[str, Any] = {"codes": [], "aliases": {}}
    if field.list:
        choices = sorted(path.stem for path in _CODE_LISTS.glob("*.toml"))
        if field.list not in choices:
            raise InputError("mistakes.no_code_list", path=source, name=field.list, choices=", ".join(choices))
        shipped |= read_toml(_CODE_LISTS / f"{field.list}.toml")
    return replace(
        field,
        codes=tuple(dict.fromkeys(code.upper() for code in (*shipped["codes"], *field.codes))),
        aliases={alias.upper(): code.upper() for alias, code in (shipped["aliases"] | field.aliases).items()},
        omitted_with=tuple(code.upper() for code in field.omitted_with),
        abroad_codes=tuple(code.upper() for code in field.abroad_codes),
    )
