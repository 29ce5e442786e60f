import ast
import re
import tomllib
from pathlib import Path
from typing import get_args

import pytest

from robot.text.words import Words
from scoring.common.exchange import Kind
from scoring.common.log import Format
from scoring.entries.results import COUNTING, Screened, Status, Verdict
from scoring.judgement import judge
from scoring.review.flags import review
from scoring.rules.schema import HeaderItem
from tests.judging.builder import CONTESTS
from tests.judging.test_properties import noisy

ROOT = Path(__file__).parents[2]
TOPICS = ("verdict", "judging", "checks", "review")
WORDS = {
    f"{topic}.{name}": texts
    for topic in TOPICS
    for name, texts in tomllib.loads((ROOT / f"templates/words/{topic}.toml").read_text("utf-8")).items()
}
BUILT_CODES = {
    "verdict.{}": [*get_args(Screened), "restored", "voided"],
    "verdict.label_{}": get_args(Verdict),
    "verdict.missing_{}": get_args(Kind),
    "verdict.wrong_{}": get_args(Kind),
    "judging.wrong_own_{}": set(get_args(Kind)) - {"serial"},
    "judging.moved_{}": ["abroad", "at_home", "club_station", "personal_call", "licence_class"],
    "judging.status_{}": get_args(Status),
    "checks.format_{}": get_args(Format),
    "checks.name_{}": get_args(Format),
    "checks.item_{}": set(get_args(HeaderItem)) - {"distances"},
    "checks.no_{}": get_args(HeaderItem),
    "review.{}_more": ["distance", "mode", "cross_band", "unique"],
    "review.log_{}": ["days", "hours"],
    "review.run_{}": ["days", "hours", "minutes"],
    "review.most_{}": set(get_args(Verdict)) - COUNTING - {"excluded", "voided"},
    "review.costs_{}": ["not_in_log", "time_mismatch", "busted_exchange"],
}
NO_CODES = {"review.max_km", "review.log_checks", "checks.no_"}


def placeholders(text):
    return set(re.findall(r"\{(\w+)[:}]", text))


def written_codes():
    """Each code that the source spells out, with the values that the same call gives it, if they can be seen."""
    for path in (*ROOT.glob("scoring/**/*.py"), *ROOT.glob("robot/cli/*.py")):
        tree = ast.parse(path.read_text("utf-8"))
        parts = {id(part) for node in ast.walk(tree) if isinstance(node, ast.JoinedStr) for part in node.values}
        given = {
            id(node.args[0]): {keyword.arg for keyword in node.keywords}
            for node in ast.walk(tree)
            if isinstance(node, ast.Call)
            and node.args
            and getattr(node.func, "id", "") in ("warning", "error", "words")
        }
        for node in ast.walk(tree):
            is_code = isinstance(node, ast.Constant) and re.fullmatch(rf"({'|'.join(TOPICS)})\.\w+", str(node.value))
            if is_code and id(node) not in parts and node.value not in NO_CODES:
                yield node.value, given.get(id(node), {None})


def test_both_languages_have_the_same_placeholders():
    assert [code for code, texts in WORDS.items() if placeholders(texts["en"]) != placeholders(texts["sr"])] == []


def test_every_code_has_wording_and_is_given_its_values():
    written = list(written_codes())
    built = {form.format(name) for form, names in BUILT_CODES.items() for name in names}
    assert len(written) > 50
    assert (built | {code for code, _ in written}) - WORDS.keys() == set()
    assert [code for code, given in written if None not in given and placeholders(WORDS[code]["en"]) - given] == []


@pytest.mark.parametrize("contest", CONTESTS[:5])
def test_all_that_is_said_of_a_noisy_contest_can_be_worded(contest):
    results = judge(*noisy(contest, 1))
    reasons = [each.reason for entry in results.entries for each in (entry, *entry.lines) if each.reason]
    problems = reasons + [flag.problem for flag in review(results)]
    assert problems
    assert all(Words("sr").problem(each) != Words("en").problem(each) for each in problems)
