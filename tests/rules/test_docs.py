import json
import re
from datetime import date
from pathlib import Path
from typing import get_args

import msgspec
import pytest
from msgspec import inspect

from scoring.entries.results import Verdict
from scoring.radio.bands import BANDS
from scoring.rules.calendar import edition_dates
from scoring.rules.loader import built_in_contests, load_rules
from scoring.rules.schema import Mode, Weekday
from scoring.rules.toml_mistakes import alternatives
from tests.judging.cabrillo_air import Air
from tests.rules.schema_keys import choices_of, default_of, schema_keys

DOCS = Path(__file__).parents[2] / "docs"
REFERENCE, TUTORIAL, CONTESTS = (
    (DOCS / f"{name}.md").read_text("utf-8") for name in ("rules-reference", "own-contest", "contests")
)
TYPES = {
    inspect.StrType: "text",
    inspect.IntType: "number",
    inspect.BoolType: "switch",
    inspect.LiteralType: "choice",
    inspect.VarTupleType: "list",
    inspect.DictType: "map",
}
LISTED_ONCE = {*get_args(Mode), *get_args(Weekday), *BANDS}


def reference_rows():
    rows = {}
    for section in REFERENCE.partition("## Top of the file")[2].split("\n## "):
        table = "".join(f"{name}." for name in re.findall(r"\A`\[+([\w.]+)\]+`", section))
        tables = ("eligible.", "points.case.when.", "multiplier.when.") if section.startswith("Conditions") else [table]
        for key, *cells in re.findall(r"(?m)^\| `(\w+)` \| (.+?) \| (.+?) \| (.+) \|$", section):
            rows |= {each + key: cells for each in tables}
    return rows


def written_default(key, field):
    if field.required:
        return "the file's name" if key == "id" else "required"
    return "none" if default_of(field) is None else f"`{json.dumps(msgspec.to_builtins(default_of(field)))}`"


def test_the_reference_has_the_schemas_keys_types_and_defaults():
    assert {key: cells[:2] for key, cells in reference_rows().items()} == {
        key: [TYPES[type(alternatives(field.type)[0])], written_default(key, field)]
        for key, field in schema_keys().items()
    }


def test_the_reference_has_every_choice():
    rows = reference_rows()
    assert [name for name in LISTED_ONCE if f"`{name}`" not in REFERENCE] == []
    for key, field in schema_keys().items():
        named = set(re.findall(r'[`"]([\w-]+)[`"]', " ".join(rows[key])))
        assert set(map(str, choices_of(field))) <= named | LISTED_ONCE, key


def tutorial_files():
    """Each file as it stands after each step. A block that names no file continues the one before."""
    for block in re.findall(r"(?s)```toml\n(.*?)```", TUTORIAL):
        if named := re.match(r"# (\S+\.toml)\n", block):
            name, text = named[1], ""
        text += block
        if name != "config.toml":
            yield name, text


def test_the_tutorials_examples_load_at_every_step_and_say_what_it_claims(write):
    contests = {name: load_rules(write(text, name)) for name, text in tutorial_files()}
    assert {name: edition_dates(rules, 2026) for name, rules in contests.items()} == {
        "zimski-kup.toml": [date(2026, 1, 16)],
        "prolecni-kup.toml": [date(2026, 4, 24)],
        "letnji-vhf.toml": [date(2026, 7, 4)],
        "medjunarodni-kup.toml": [date(2026, 11, 7)],
    }


def test_the_tutorials_contest_scores_logs(logrobot, write):
    rules = write(dict(tutorial_files())["prolecni-kup.toml"], "prolecni-kup.toml")
    codes = {
        f"YU1AA{letter}": code for letter, code in zip("ABCDEF", ("BG", "BG", "NS", "NI", "KG", "SU"), strict=True)
    }
    for call, code in codes.items():
        lines = [
            f"QSO: 3520 CW 2026-04-24 1610 {call} 599 1 {code} {to} 599 1 {codes[to]}\n" for to in codes if to != call
        ]
        log = write(
            f"START-OF-LOG: 3.0\nCALLSIGN: {call}\nCATEGORY: A\n{''.join(lines)}END-OF-LOG:\n", f"logs/{call}.log"
        )
    result = logrobot("score", log.parent, "--contest", rules, "--date", "2026-04-24", "--json")
    assert [entry["score"] for entry in json.loads(result.stdout)["entries"]] == [15 * 5] * 2 + [15 * 4] * 4


def test_the_tutorials_international_contest_scores_as_it_says(write):
    rules = write(dict(tutorial_files())["medjunarodni-kup.toml"])
    air = Air(rules, sends={"YU1AAA": "BG", "YU7BB": "NS"})
    air.work("YU7BB", "YU1AAA", "DL1AB", "K1AB")
    air.work("DL1AB", "K1AB")
    assert (air.points("YU7BB"), air.entry("YU7BB").score) == ([10, 2, 3], 15 * 3)
    assert air.points("DL1AB") == [5, 0]


def test_the_judging_page_lists_the_built_in_contests():
    assert set(re.findall(r"(?m)^\| `([\w-]+)` \|", CONTESTS.partition("###")[0])) == set(built_in_contests())


@pytest.mark.parametrize("path", sorted((DOCS / "examples").glob("*.toml")), ids=lambda path: path.stem)
def test_the_example_files_can_be_said_back(logrobot, path):
    assert load_rules(path).name in logrobot("rules", path, "--date", "2022-01-09").stdout


def test_the_judging_page_has_every_verdict_and_only_real_keys():
    assert set(re.findall(r"(?m)^\| `(\w+)` \| (?:yes|no) \|", CONTESTS)) == set(get_args(Verdict))
    assert set(re.findall(r"`([a-z]+\.[a-z_]+)`", CONTESTS)) <= schema_keys().keys()
