"""Every key of `templates/words/` that the source or a template names is there, and is given its values.

The `test_wording.py` files compare the two languages, and enumerate the keys that `scoring` builds.
"""

import ast
import fnmatch
import re
import tomllib
from itertools import product
from pathlib import Path
from string import Formatter
from typing import get_args

import jinja2
import pytest
from jinja2 import nodes

from robot.store.tables import Delivery, Stage, Status
from robot.tasks.gate import GATE

ROOT = Path(__file__).parents[1]
WORDS = {
    f"{path.stem}.{name}": texts
    for path in ROOT.glob("templates/words/*.toml")
    for name, texts in tomllib.loads(path.read_text("utf-8")).items()
}
KEY = re.compile(rf"({'|'.join({key.partition('.')[0] for key in WORDS})})\.[a-z0-9_*]+")
"""A `*` stands for a part that is filled in."""

# These only look like keys.
NO_KEY = re.compile(
    r""".*\.(toml|html|css|js|jinja|txt|csv|json|pdf|zip)
    | site\.(folder|url|command) | web\.(listen|url|proxy) | review\.max_km  # Of the configuration and of rules files.
    | review\.log_checks | rules\.(edition|loader)  # Modules.
    | report\.formula  # It is built, and not used, where a score has no formula.
    """,
    re.VERBOSE,
)
# These take a key's name alone: the function or method, the place of that argument, and the topic.
SHORT_FORMS = {
    "robot/actions": {".say": (0, "action")},
    "robot/inbox": {".notify": (0, "reply")},
    "robot/setup": dict.fromkeys(("ok", "warning", "failed", "skipped"), (0, "doctor")),
    "robot/web": {"refuse": (1, "web"), "fault_page": (1, "web"), "_again": (2, "web")},
    "robot/reports/plain_rules": {"say": (0, "rules")},
}
# These take a key and all of its values.
WORDING_CALLS = {"w", "words", "ENGLISH", "message", "InputError", "Refusal", "Mistake", "Fault"}

WAITS = [each.kind for each in GATE]
FILLED_WITH = {
    "action.status_*": get_args(Status),
    "action.waits_for_*": [each.kind for each in GATE if each.stops_advance],
    "console.state_*": get_args(Delivery),
    "digest.stage_*": get_args(Stage),
    "digest.status_*": get_args(Status),
    "digest.waits_*": WAITS,
    "report.month_*": range(1, 13),
    "site.stage_*": get_args(Stage),
}


def python_texts(node):
    """Returns the texts that an expression can stand for."""
    match node:
        case ast.Constant(value=str(text)):
            return [text]
        case ast.IfExp():
            return python_texts(node.body) + python_texts(node.orelse)
        case ast.FormattedValue():
            return python_texts(node.value)
        case ast.JoinedStr():
            return joined(map(python_texts, node.values))
    return ["*"]


def template_texts(node):
    match node:
        case nodes.Const(value=str(text)):
            return [text]
        case nodes.CondExpr():
            return template_texts(node.expr1) + template_texts(node.expr2)
        case nodes.Concat():
            return joined(map(template_texts, node.nodes))
    return ["*"]


def joined(parts):
    return ["".join(each) for each in product(*parts)]


def in_python(path, place):
    """Yields each text that may be a key, with the names of its values if they can all be seen."""
    short = {
        name: form for room, forms in SHORT_FORMS.items() if place.startswith(room) for name, form in forms.items()
    }
    tree = ast.parse(path.read_text("utf-8"))
    parts = {part for node in ast.walk(tree) if isinstance(node, ast.JoinedStr) for part in node.values}
    for node in ast.walk(tree):
        if isinstance(node, ast.Constant | ast.JoinedStr) and node not in parts:
            yield from ((text, None) for text in python_texts(node))
        elif isinstance(node, ast.Call) and node.args:
            name = f".{node.func.attr}" if isinstance(node.func, ast.Attribute) else getattr(node.func, "id", "")
            given = {keyword.arg for keyword in node.keywords}
            given = None if None in given else given
            if name in short and node.args[short[name][0] :]:
                at, topic = short[name]
                yield from ((f"{topic}.{text}", None) for text in python_texts(node.args[at]) if "." not in text)
            elif name.lstrip(".") in WORDING_CALLS:
                yield from ((text, given) for text in python_texts(node.args[0]))


def in_template(path, _):
    tree = jinja2.Environment().parse(path.read_text("utf-8"))
    parts = {id(part) for node in tree.find_all(nodes.Concat) for part in node.find_all(nodes.Const)}
    for node in tree.find_all((nodes.Const, nodes.Concat, nodes.Call)):
        if not isinstance(node, nodes.Call):
            yield from ((text, None) for text in template_texts(node) if id(node) not in parts)
        elif getattr(node.node, "name", "") == "w" and node.args and not node.dyn_kwargs:
            yield from ((text, {keyword.key for keyword in node.kwargs}) for text in template_texts(node.args[0]))


@pytest.fixture(scope="module")
def named():
    """Lists the place, the key and the given values of each use."""
    files = [(path, in_python) for top in ("robot", "scoring") for path in ROOT.glob(f"{top}/**/*.py")]
    files += [
        (path, in_template) for kind in ("html", "jinja", "txt", "svg") for path in ROOT.glob(f"templates/**/*.{kind}")
    ]
    uses = []
    for path, read in files:
        place = path.relative_to(ROOT).as_posix()
        uses += [(place, key, given) for key, given in read(path, place) if KEY.fullmatch(key)]
    return [use for use in uses if use[1] in WORDS or not NO_KEY.fullmatch(use[1])]


def test_every_key_that_is_named_has_words(named):
    """One that is built in part must fit some key. A text that ends in _ is the start of a key."""
    assert len({key for _, key, _ in named} & WORDS.keys()) > len(WORDS) / 3
    unknown = {(place, key) for place, key, _ in named if key not in WORDS}
    missing = sorted((place, key) for place, key in unknown if not fnmatch.filter(WORDS, re.sub("_$", "_*", key)))
    assert not missing, missing


@pytest.mark.parametrize("form", FILLED_WITH)
def test_a_key_that_is_built_has_words_for_each_case(form):
    missing = {form.replace("*", str(case)) for case in FILLED_WITH[form]} - WORDS.keys()
    assert not missing


def placeholders(sentence):
    return {name for _, name, _, _ in Formatter().parse(sentence) if name}


def test_every_sentence_is_given_its_values(named):
    lacking = {
        (place, key, name)
        for place, key, given in named
        if given is not None
        for sentence in WORDS.get(key, {}).values()
        for name in placeholders(sentence) - given
    }
    assert not lacking, sorted(lacking)
