"""The command line as a whole."""

import re

import pytest
from click.testing import CliRunner

from robot.cli import SECTIONS, cli

COMMANDS = [name for section in SECTIONS.values() for name in section]


@pytest.mark.parametrize("name", COMMANDS)
def test_each_command_has_help(name):
    assert CliRunner().invoke(cli, [name, "--help"], catch_exceptions=False).exit_code == 0


def test_the_top_help_lists_every_command_with_a_whole_sentence():
    listed = dict(re.findall(r"(?m)^  ([a-z][a-z-]+) +(.+)$", CliRunner().invoke(cli, ["--help"]).output))
    assert list(listed) == COMMANDS
    assert [name for name, summary in listed.items() if summary.endswith("...")] == []
