"""The catalogue that translates the lower layers' English messages."""

import ast
import errno
import os
import re
import tomllib
from pathlib import Path

import pytest

from robot.setup.translation import translate
from robot.system.resources import TEMPLATES

TOP = Path(__file__).parents[2]
CATALOGUE = tomllib.loads((TEMPLATES / "words/mistakes.toml").read_text("utf-8"))
# The code puts these together from smaller pieces.
ASSEMBLED = {
    "whole_number_from",
    "whole_number_between",
    "not_a_file",
    "not_a_folder",
    "under_either",
    "unknown_contest",
}


@pytest.fixture(scope="module")
def texts_in_the_code():
    paths = [*TOP.glob("robot/**/*.py"), *TOP.glob("scoring/**/*.py")]
    nodes = [node for path in paths for node in ast.walk(ast.parse(path.read_text("utf-8")))]
    texts = [node.value for node in nodes if isinstance(node, ast.Constant) and isinstance(node.value, str)]
    return "\n".join([*texts, *map(os.strerror, errno.errorcode)])


def test_the_code_still_says_what_the_catalogue_translates(texts_in_the_code):
    """A message that is reworded in the code alone would fall back to English unnoticed."""
    stale = {
        name
        for name, entry in CATALOGUE.items()
        for phrase in re.split(r"{[a-z]+}|[.,:] ", entry["en"])
        if len(phrase.split()) > 3 and phrase.strip(' .:"[]()') not in texts_in_the_code
    }
    assert stale <= ASSEMBLED


@pytest.mark.parametrize("name", CATALOGUE)
def test_each_entry_is_found_and_keeps_its_values(name):
    values = {key: f"<{key} č>" for key in re.findall(r"{([a-z]+)}", CATALOGUE[name]["en"])}
    english, serbian = (CATALOGUE[name][language].format(**values) for language in ("en", "sr"))
    assert translate(f"/a b/config.toml: {english}", "sr") == f"/a b/config.toml: {serbian}"


def test_what_is_not_known_stays_as_it_is():
    assert (
        translate("Something new: at last. Did you mean x?", "sr") == "Something new: at last. Da li ste mislili na x?"
    )
