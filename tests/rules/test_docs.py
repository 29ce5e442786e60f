"""The rules files that the manual shows."""

import json
import re
from datetime import date
from pathlib import Path

import pytest

from scoring.rules.calendar import edition_dates
from scoring.rules.loader import load_rules
from tests.judging.cabrillo_air import Air

DOCS = Path(__file__).parents[2] / "docs"
TUTORIAL = (DOCS / "own-contest.md").read_text("utf-8")


def tutorial_files():
    for block in re.findall(r"(?s)```toml\n(.*?)```", TUTORIAL):
        if (name := block.split()[1]) != "config.toml":
            yield name, block


def test_the_tutorials_examples_load_and_say_what_it_claims(write):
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


@pytest.mark.parametrize("path", sorted((DOCS / "examples").glob("*.toml")), ids=lambda path: path.stem)
def test_the_example_files_can_be_said_back(logrobot, path):
    assert load_rules(path).name in logrobot("rules", path, "--date", "2022-01-09").stdout
