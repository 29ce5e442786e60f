"""The manual as a whole: its reference is current, and what it links to or quotes exists."""

import re
import tomllib
from typing import get_args

import pytest

from robot.cli import SECTIONS
from scoring.entries.results import Verdict
from tools.reference import FOLDER, ROOT, pages, schema_keys

PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/**/*.md"))]
each_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(ROOT)))


def test_the_reference_is_current():
    assert {path: path.read_text("utf-8") for path in FOLDER.iterdir()} == pages(), "Run: make reference"


def test_the_reference_explains_every_verdict():
    explained = re.findall(r"(?m)^\| `(\w+)` \|", (FOLDER / "verdicts.md").read_text("utf-8"))
    assert sorted(explained) == sorted(get_args(Verdict))


@each_page
def test_every_link_leads_somewhere(page):
    for path, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
        target = page.parent / path if path else page
        assert target.exists(), path
        if anchor:
            headings = re.findall(r"(?m)^#+ (.+)", target.read_text("utf-8"))
            assert anchor in [re.sub(r"[^\w -]", "", each.lower()).replace(" ", "-") for each in headings], anchor


def test_every_page_that_the_code_or_the_words_name_exists():
    sources = [path for each in ("robot/**/*.py", "scoring/**/*.py", "templates/words/*") for path in ROOT.glob(each)]
    named = {name for path in sources for name in re.findall(r"docs/[\w/-]+\.md", path.read_text("utf-8"))}
    assert named
    assert [name for name in named if not (ROOT / name).exists()] == []


@each_page
def test_the_commands_and_rules_keys_that_it_names_exist(page):
    text, keys = page.read_text("utf-8"), schema_keys()
    commands = set(re.findall(r"(?m)(?:^|`|/|sudo )logrobot ([a-z][a-z-]*)", text))
    assert commands <= {name for section in SECTIONS.values() for name in section}
    tables = "|".join({key.partition(".")[0] for key in keys if "." in key})
    assert set(re.findall(rf"`((?:{tables})\.(?!py\b)[a-z_]+)[` ]", text)) <= keys.keys()


@pytest.mark.parametrize(("guide", "language", "quotes"), [("manager", "en", "“(.+?)”"), ("uputstvo", "sr", "„(.+?)“")])
def test_the_managers_guide_quotes_buttons_as_they_are_labelled(guide, language, quotes):
    words = tomllib.loads((ROOT / "templates/words/button.toml").read_text("utf-8"))
    quoted = re.findall(quotes, " ".join((ROOT / f"docs/{guide}.md").read_text("utf-8").split()))
    assert quoted
    assert set(quoted) <= {each[language] for each in words.values()}
