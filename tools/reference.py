"""Writes docs/reference/ from the code: `python -m tools.reference`. A test fails while a page is out of date."""

import ast
import json
import re
import tomllib
from collections.abc import Iterable, Iterator, Sequence
from inspect import cleandoc, getsource
from itertools import pairwise
from pathlib import Path
from typing import Any

import click
import msgspec
from msgspec import inspect

from robot.actions.table import ACTIONS
from robot.cli import SECTIONS, cli
from robot.club.config import ConfigFile
from robot.system.resources import TEMPLATES
from scoring.entries import results
from scoring.radio.bands import BANDS
from scoring.rules import overlay, spellings
from scoring.rules.loader import built_in_contests, load_rules
from scoring.rules.schema import Condition, Rules
from scoring.rules.toml_mistakes import alternatives

ROOT = Path(__file__).parents[1]
FOLDER = ROOT / "docs/reference"

_SHARED_BY = 8
"""An option that so many commands have alike is described once."""
_FIELDS_OF_A_COMMAND = re.compile(r" (?:[A-Z]+|--(?:in-time|minutes|lines|band|log|call|to))\b")
_TYPES = {
    inspect.StrType: "text",
    inspect.IntType: "number",
    inspect.BoolType: "switch",
    inspect.LiteralType: "choice",
    inspect.VarTupleType: "list",
    inspect.DictType: "map",
}


def pages() -> dict[Path, str]:
    """Returns each page's text by its path."""
    notice = "<!-- `make reference` writes this page. Change the code that it is made from. -->"
    return {
        FOLDER / f"{blocks.__name__}.md": "\n\n".join([notice, *filter(None, blocks())]) + "\n"
        for blocks in (commands, configuration, rules, contests, buttons, verdicts)
    }


def commands() -> Iterator[str]:
    context = click.Context(cli)
    sections = {title: list(_commands_in(cli, names, "")) for title, names in SECTIONS.items()}
    every = [each for section in sections.values() for _, command in section for each in _options(command)]
    shared = [each for each in dict.fromkeys(every) if every.count(each) >= _SHARED_BY]
    yield "# Commands"
    yield (
        "A command is written `logrobot [--config FILE] COMMAND`. It exits with 0 when it is done, with 1 when the log "
        "or the action was refused, and with 2 for a mistake in the usage or the configuration. Any command may be "
        "given while the service runs, and the mail that it causes goes out with the next tick."
    )
    yield _table(["Common option", "Meaning"], [*_options(cli), *shared])
    for title, section in sections.items():
        yield f"## {title}"
        for name, command in section:
            yield f"### `{' '.join([name, *command.collect_usage_pieces(context)[1:]])}`"
            yield _prose(command.help)
            options = _options(command)
            yield "\n".join(f"- {flags}: {text}".rstrip(": ") for flags, text in options if (flags, text) not in shared)
            if common := [each[0] for each in options if each in shared]:
                yield f"Common options: {', '.join(common)}."


def _commands_in(group: click.Group, names: Iterable[str], prefix: str) -> Iterator[tuple[str, click.Command]]:
    context = click.Context(group)
    for name in names:
        command = group.get_command(context, name)
        assert command
        yield prefix + name, command
        if isinstance(command, click.Group):
            yield from _commands_in(command, command.list_commands(context), f"{name} ")


def _options(command: click.Command) -> list[tuple[str, str]]:
    options = (each for each in command.params if isinstance(each, click.Option))
    records = filter(None, (each.get_help_record(click.Context(command)) for each in options))
    # The bounds of a number only keep it within the database's range.
    return [
        (f"`{flags.replace('INTEGER RANGE', 'N')}`", _prose(re.sub(r"-?\d+<=x<=\d+(; )?", "", text).replace("[]", "")))
        for flags, text in records
    ]


def configuration() -> Iterator[str]:
    """Describes each key by the comment above it in the example."""
    fields = schema_keys(inspect.type_info(ConfigFile)).items()
    defaults = {key: _default(field) for key, field in fields if default_of(field) or default_of(field) is False}
    yield "# The configuration"
    yield (
        "One TOML file describes one mailbox. `logrobot init` writes it with these comments in your language, like "
        "[config.example.toml](../../config.example.toml). Paths start from the file's folder, and may begin with `~/`."
        " An unknown key is a mistake."
    )
    for block in (ROOT / "config.example.toml").read_text("utf-8").split("\n\n")[1:]:
        table, comment, rows = "", "", list[tuple[list[str], str]]()
        for line in block.splitlines():
            if heading := re.fullmatch(r"(?:# )?(\[+([\w.]+)\]+)", line):
                yield f"## `{heading[1]}`"
                yield comment
                table, comment = f"{heading[2]}.", ""
            elif key := re.match(r"(?:# )?(\w+) = ", line):
                if comment or not rows:
                    rows.append(([], comment or "As under `[imap]`."))
                rows[-1][0].append(key[1])
                comment = ""
            else:
                comment = f"{comment} {line.removeprefix('# ')}".strip()
        yield _table(
            ["Key", "Default", "Meaning"],
            ((_codes(keys), _defaults_of(keys, table, defaults), text) for keys, text in rows),
        )


def _defaults_of(keys: Sequence[str], table: str, defaults: dict[str, str]) -> str:
    label = "`{key}`: {default}" if len(keys) > 1 else "{default}"
    return "; ".join(label.format(key=key, default=defaults[table + key]) for key in keys if table + key in defaults)


def rules() -> Iterator[str]:
    yield "# The keys of a rules file"
    yield (
        '[Your own contest](../own-contest.md) shows how to write one. Text stands in quotes: a time is `"17:00"`, up'
        ' to `"24:00"`, and a day of the year is `"07-28"`. A number is whole, and as a limit 0 means none. A switch is'
        ' `true` or `false`, a list is `["CW", "SSB"]`, and a map is `{ CW = 3, SSB = 2 }`. Dates have no quotes.'
    )
    yield _prose((spellings.__doc__ or "").partition("\n\n")[2])
    yield f"The bands are {_codes(BANDS)}."
    yield "## Extending"
    yield "`extends`, at the top, names a built-in contest, or another file by its path from this one."
    yield (overlay.__doc__ or "").partition("\n\n")[2].strip()
    yield from _rules_table("Top of the file", "", inspect.type_info(Rules))
    yield from _rules_table("Conditions on a QSO", "", inspect.type_info(Condition))


def _rules_table(title: str, path: str, table: Any) -> Iterator[str]:
    described = _docstrings(ast.parse(getsource(table.cls)).body[0])
    rows, inner_tables = [], []
    for field in table.fields:
        key, inner = field.encode_name, table_of(field.type)
        is_list = isinstance(field.type, inspect.VarTupleType)
        if not inner:
            kind = _TYPES[type(alternatives(field.type)[0])]
            kind += f" of {_codes(choices_of(field))}" if choices_of(field) else ""
            default = "the file's name" if path + key == "id" else _default(field)
            rows.append((f"`{key}`", kind, default, described[field.name]))
        elif inner.cls is Condition:
            link = "[condition](#conditions-on-a-qso)"
            rows.append((f"`[[{key}]]`" if is_list else f"`{key}`", link, "none", described[field.name]))
        else:
            name = f"[[{path}{key}]]" if is_list else f"[{path}{key}]"
            inner_tables += _rules_table(f"`{name}`", f"{path}{key}.", inner)
    yield from (f"## {title}", _prose(table.cls.__doc__), _table(["Key", "Type", "Default", "Meaning"], rows))
    yield from inner_tables


def contests() -> Iterator[str]:
    shipped = [load_rules(name) for name in built_in_contests()]
    yield "# The built-in contests"
    yield "`logrobot rules ID` prints a contest's rules in plain words, and `logrobot contests` its next date."
    yield _table(["Id", "Contest", "Rules of"], ((f"`{each.id}`", each.name, each.source.edition) for each in shipped))
    for each in shipped:
        notes = {"Not seen": each.source.not_seen, "Left to the committee": each.source.left_out}
        if any(notes.values()):
            yield f"## `{each.id}`"
            yield from (f"**{title}.** {_prose(text['en'])}" for title, text in notes.items() if text)


def buttons() -> Iterator[str]:
    labels, rows = _words("button"), list[tuple[str, ...]]()
    for name, action in ACTIONS.items():
        verb = "category" if name == "choose" else name
        label = labels[verb.replace("-", "_")] if action.button else {}
        rows.append(
            (
                f"`{verb}`",
                "entrant" if action.by_entrant else "committee",
                *(re.sub(r"\{.*?\}", "…", label.get(language, "")) for language in ("en", "sr")),
                action.words,
                action.command and f"`{_FIELDS_OF_A_COMMAND.sub('', action.command)}`",
                "" if action.form is None else "yes",
                "`undo`" if action.words == "reason" else _codes(filter(None, [action.opposite])),
            )
        )
    yield "# Buttons, and the same actions by other means"
    yield (
        "A button is a `mailto:` link whose subject is `logrobot ACTION [ARGUMENTS] CODE`. The code is good only for "
        "that action, on that thing, from the address that got it. A task may give a button a label of its own. An "
        "action with no label has no button. [The manager's guide](../manager.md#buttons) says how to use them."
    )
    yield _table(["Action", "Who", "Label", "In Serbian", "You write", "Command", "Console", "Taken back by"], rows)


def verdicts() -> Iterator[str]:
    labels = _words("verdict")
    yield "# Verdicts"
    for paragraph in _docstrings(ast.parse(getsource(results)))["Verdict"].split("\n\n"):
        rows = [
            (
                f"`{name}`",
                *(labels[f"label_{name}"][each] for each in ("en", "sr")),
                "yes" if name in results.COUNTING else "no",
                text,
            )
            for name, text in re.findall(r"(?m)^- (\w+): (.+(?:\n  .+)*)", paragraph)
        ]
        yield _table(["Verdict", "In a report", "In Serbian", "Counts", "Why"], rows) if rows else _prose(paragraph)


def schema_keys(table: Any = None, path: str = "") -> dict[str, inspect.Field]:
    """Returns each key that holds a value, as `table.key`, with msgspec's description of it."""
    keys: dict[str, inspect.Field] = {}
    for field in (table or inspect.type_info(Rules)).fields:
        key, inner = path + field.encode_name, table_of(field.type)
        keys |= schema_keys(inner, f"{key}.") if inner else {key: field}
    return keys


def table_of(info: inspect.Type) -> inspect.StructType | None:
    """Returns the table that a key holds, alone or in a list."""
    item = _item_of(info)
    return item if isinstance(item, inspect.StructType) else None


def choices_of(field: inspect.Field) -> Sequence[object]:
    return getattr(_item_of(field.type), "values", ())


def default_of(field: inspect.Field) -> Any:
    return field.default if field.default_factory is msgspec.NODEFAULT else field.default_factory()


def _item_of(info: inspect.Type) -> inspect.Type:
    first = alternatives(info)[0]
    return getattr(first, "item_type", first)


def _default(field: inspect.Field) -> str:
    if field.required:
        return "required"
    return "none" if default_of(field) is None else f"`{json.dumps(msgspec.to_builtins(default_of(field)))}`"


def _docstrings(scope: Any) -> dict[str, str]:
    """Returns, by name, the text that stands under each assignment of a class or a module."""
    return {
        ast.unparse(getattr(line, "target", None) or line.targets[0]): cleandoc(ast.literal_eval(below.value))
        for line, below in pairwise(scope.body)
        if isinstance(line, ast.Assign | ast.AnnAssign) and isinstance(below, ast.Expr)
    }


def _words(topic: str) -> dict[str, dict[str, str]]:
    return tomllib.loads((TEMPLATES / f"words/{topic}.toml").read_text("utf-8"))


def _prose(text: str | None) -> str:
    return "\n\n".join(" ".join(each.split()) for each in cleandoc(text or "").split("\n\n"))


def _codes(values: Iterable[object]) -> str:
    return ", ".join(f"`{each}`" for each in values)


def _table(headings: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    lines = [headings, ["---"] * len(headings), *rows]
    return "\n".join(
        "| " + " | ".join(" ".join(cell.split()).replace("|", r"\|") for cell in row) + " |" for row in lines
    )


if __name__ == "__main__":
    FOLDER.mkdir(exist_ok=True)
    for path, text in pages().items():
        path.write_text(text, "utf-8")
