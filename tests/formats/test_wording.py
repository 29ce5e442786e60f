import ast
import re
import tomllib
from pathlib import Path

import scoring.formats
from robot.system.resources import TEMPLATES

WORDS = tomllib.loads((TEMPLATES / "words" / "reading.toml").read_text("utf-8"))
KINDS = {"pdf", "image", "binary", "spreadsheet", "archive", "text", "empty"}
STORED_BY_OLDER_RELEASES = {"code_page", "hour_carried", "more_lines_lost"}
NODES = [
    node
    for path in Path(scoring.formats.__file__).parent.rglob("*.py")
    for node in ast.walk(ast.parse(path.read_text("utf-8")))
]


def strings(nodes):
    return {node.value for node in nodes if isinstance(node, ast.Constant) and isinstance(node.value, str)}


def placeholders(sentence):
    return set(re.findall(r"{(\w+)[:}]", sentence))


def raised():
    """Each problem that a reader names, with the values that it gives."""
    for node in NODES:
        if isinstance(node, ast.Call) and re.search(
            r"(\.warn|\.lose|\.leave_out|\.refuse|^Refusal)$", ast.unparse(node.func)
        ):
            first = node.args[0]
            names = strings([first.body, first.orelse] if isinstance(first, ast.IfExp) else [first])
            yield from ((name, {keyword.arg for keyword in node.keywords}) for name in names)


def test_each_problem_has_wording_that_its_values_fill():
    problems = list(raised())
    assert len(problems) > 40
    for name, values in problems:
        assert placeholders(WORDS[name]["en"]) <= values | {"count", "lines"}, name


def test_each_wording_is_used():
    assert set(WORDS) - strings(NODES) == {f"is_{kind}" for kind in KINDS} | STORED_BY_OLDER_RELEASES


def test_both_languages_show_the_same_values():
    for name, sentences in WORDS.items():
        assert placeholders(sentences["en"]) == placeholders(sentences["sr"]), name
