import json
from pathlib import Path

from click.testing import CliRunner

from robot.cli import cli


def test_the_demo_plays_a_month_and_says_where_to_look(tmp_path):
    result = CliRunner().invoke(cli, ["demo", "--out", str(tmp_path / "demo")], catch_exceptions=False)
    assert result.exit_code == 0, result.output
    for said in ("1 rejected", "presses the button", "Sent: 2 accepted.", "1 checklog", "32 report", "100.00", "Clubs"):
        assert said in result.output
    (year,) = (tmp_path / "demo/site").glob("*/*/season.json")
    table = json.loads(year.read_text())
    assert (table["final"], len(table["entries"][0]["editions"])) == (True, 12)
    paths = [Path(line[14:]) for line in result.output.partition("browser:\n")[2].splitlines()[:6]]
    assert [path.suffix for path in paths if path.stat().st_size] == [".html"] * 5 + [".pdf"]


def test_the_demo_never_replaces_a_folder_that_is_not_its_own(tmp_path):
    (tmp_path / "precious").write_text("kept")
    assert CliRunner().invoke(cli, ["demo", "--out", str(tmp_path)]).exit_code == 1
    assert (tmp_path / "precious").read_text() == "kept"
