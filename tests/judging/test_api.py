import re
import subprocess
import sys
from datetime import date
from pathlib import Path

import scoring
from robot.demo.simulation import simulate
from tests.judging.builder import MARATON, edition_of

PAGE = (Path(__file__).parents[2] / "docs/developers.md").read_text("utf-8")


def test_the_example_runs(tmp_path):
    simulation = simulate(edition_of(MARATON, day=date(2027, 3, 12)), error_rate=0.05)
    (tmp_path / "logs").mkdir()
    (tmp_path / "roster.csv").write_bytes(simulation.roster_csv)
    for log in simulation.logs:
        (tmp_path / "logs" / log.file_name).write_bytes(log.data)
    example = re.search(r"```python\n(.*?)```", PAGE, re.DOTALL)[1]
    printed = subprocess.run([sys.executable, "-c", example], cwd=tmp_path, capture_output=True, text=True, check=True)
    assert all(log.call in printed.stdout for log in simulation.logs)
    assert "busted_call" in printed.stdout


def test_every_public_name_exists_and_is_documented():
    assert [name for name in scoring.__all__ if not getattr(scoring, name) or f"`{name}" not in PAGE] == []
