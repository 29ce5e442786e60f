"""Finds a rules file, lays it over the one that it extends, and fills in its code lists."""

import re
from contextlib import suppress
from pathlib import Path
from typing import Any

from msgspec.structs import replace

from scoring.common.exchange import Field
from scoring.common.messages import InputError
from scoring.rules.consistency import inconsistencies
from scoring.rules.overlay import overlay
from scoring.rules.schema import Rules
from scoring.rules.toml_files import convert, read_toml

_CONTESTS = Path(__file__).parent.parent / "contests"
_MORE_CONTESTS = _CONTESTS / "more"
_CODE_LISTS = _CONTESTS / "codes"


def built_in_contests() -> list[str]:
    """Returns the ids of the contests that are shipped, the first release's before the others."""
    return first_contests() + sorted(path.stem for path in _MORE_CONTESTS.glob("*.toml"))


def first_contests() -> list[str]:
    """Returns the ids of the contests that the first release had, which scripts may count on."""
    return sorted(path.stem for path in _CONTESTS.glob("*.toml"))


def load_rules(name: str | Path, folder: Path = Path()) -> Rules:
    """Loads the rules of a built-in contest, or of a file whose path is relative to `folder`."""
    chain = _chain(_locate(str(name), folder))
    path = chain[0][0]
    # A mistake can only be told from the merged table, so every file that may hold it is named.
    source = ", which extends ".join(str(each) for each, _ in chain if each == path or not _is_shipped(each))
    table = {"id": re.sub(r"[^\w. -]+", "-", path.stem).strip("-. ")} | _merged(chain)
    try:
        rules = convert(table, Rules, source)
    except InputError as fault:
        raise InputError(f"{fault}{_replacement_hint(str(fault)) if len(chain) > 1 else ''}") from None
    rules = replace(rules, exchange=tuple(_with_code_list(field, source) for field in rules.exchange))
    if mistake := next(inconsistencies(rules), None):
        raise InputError(f"{source}: {mistake}")
    return rules


def _is_shipped(path: Path) -> bool:
    return path.parent in (_CONTESTS, _MORE_CONTESTS)


def _locate(name: str, folder: Path) -> Path:
    contests, path = built_in_contests(), folder / name
    if name in contests:
        return (_CONTESTS if name in first_contests() else _MORE_CONTESTS) / f"{name}.toml"
    what = "neither a built-in contest nor a rules file"
    with suppress(OSError):  # a name that is too long for a path
        if path.is_file():
            return path
        if name and path.is_dir():
            what = "a folder, not a rules file"
    if name.lower() in contests:
        return _locate(name.lower(), folder)
    from scoring.rules.toml_mistakes import did_you_mean

    raise InputError(
        f"{name!r} is {what}.{did_you_mean(name, contests)} The choices: {', '.join(contests)}, "
        "or the path of a .toml file."
    )


def _chain(path: Path) -> list[tuple[Path, dict[str, Any]]]:
    """Returns a file and its table, then the one that it extends, and so on."""
    chain = [(path, _read(path))]
    while (base := chain[-1][1].pop("extends", None)) is not None:
        last = chain[-1][0]
        try:
            if not isinstance(base, str):
                raise InputError(f"name one file or contest, in quotes. The choices: {', '.join(built_in_contests())}.")
            path = _locate(base, last.parent)
        except InputError as fault:
            raise InputError(f"{last}: extends: {fault}") from None
        if any(path.samefile(each) for each, _ in chain):
            raise InputError(f"{last}: extends goes round in a circle. Extend a built-in contest or another file.")
        chain.append((path, _read(path)))
    return chain


def _read(path: Path) -> dict[str, Any]:
    table = read_toml(path)
    if not table:
        raise InputError(
            f"{path}: the file sets nothing. Give name, bands, [[period]], [[exchange]] and [[category]], "
            f"or extends with one of: {', '.join(built_in_contests())}."
        )
    if _is_shipped(path):
        return table
    if any(isinstance(each, dict) and "extends" in each for each in table.values()):
        raise InputError(f"{path}: extends is inside a table. It belongs at the top of the file, before any [table].")
    if isinstance(kinds := table.get("multipliers"), list) and len(kinds) > 1:
        raise InputError(f"{path}: multipliers is one table. Put each of several under the heading [[multiplier]].")
    from scoring.rules.spellings import tidied  # only here, so that a built-in contest loads quickly

    return tidied(table)


def _merged(chain: list[tuple[Path, dict[str, Any]]]) -> dict[str, Any]:
    merged: dict[str, Any] = {}
    for path, table in reversed(chain):
        merged.pop("id", None)
        try:
            merged = overlay(merged, table)
        except InputError as fault:
            raise InputError(f"{path}: {fault}") from None
    return merged


def _replacement_hint(mistake: str) -> str:
    found = re.search(r": (period|category|exchange)\[\d+\]\.\w+ is missing", mistake)
    return f" [[{found[1]}]] replaces all that the base has; [{found[1]}.NAME] changes one." if found else ""


def _with_code_list(field: Field, source: str) -> Field:
    shipped: dict[str, Any] = {"codes": [], "aliases": {}}
    if field.list:
        choices = sorted(path.stem for path in _CODE_LISTS.glob("*.toml"))
        if field.list not in choices:
            raise InputError(f"{source}: exchange.list: no list {field.list!r}. The choices: {', '.join(choices)}.")
        shipped |= read_toml(_CODE_LISTS / f"{field.list}.toml")
    return replace(
        field,
        codes=tuple(dict.fromkeys(code.upper() for code in (*shipped["codes"], *field.codes))),
        aliases={alias.upper(): code.upper() for alias, code in (shipped["aliases"] | field.aliases).items()},
        omitted_with=tuple(code.upper() for code in field.omitted_with),
        abroad_codes=tuple(code.upper() for code in field.abroad_codes),
    )
