"""The command line as a whole."""

import re
from pathlib import Path

import pytest
from click.testing import CliRunner

from robot.cli import SECTIONS, cli

ROOT = Path(__file__).parent.parent
COMMANDS = [name for section in SECTIONS.values() for name in section]


@pytest.mark.parametrize("name", COMMANDS)
def test_each_command_has_help_and_is_in_the_reference(name):
    assert CliRunner().invoke(cli, [name, "--help"], catch_exceptions=False).exit_code == 0
    assert re.search(f"`{name}[ `]", (ROOT / "docs/commands.md").read_text("utf-8"))


def test_the_top_help_lists_every_command_with_a_whole_sentence():
    listed = dict(re.findall(r"(?m)^  ([a-z][a-z-]+) +(.+)$", CliRunner().invoke(cli, ["--help"]).output))
    assert list(listed) == COMMANDS
    assert [name for name, summary in listed.items() if summary.endswith("...")] == []


@pytest.mark.parametrize("page", [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))], ids=lambda page: page.name)
def test_every_link_in_the_docs_leads_somewhere(page):
    for path, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
        target = page.parent / path if path else page
        assert target.exists(), path
        if anchor:
            headings = re.findall(r"(?m)^#+ (.+)", target.read_text("utf-8"))
            assert anchor in [re.sub(r"[^\w -]", "", each.lower()).replace(" ", "-") for each in headings], anchor
