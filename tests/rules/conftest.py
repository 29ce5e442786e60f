import pytest
from click.testing import CliRunner

from robot.cli import cli
from scoring.rules.loader import load_rules


@pytest.fixture
def logrobot():
    return lambda *arguments: CliRunner().invoke(cli, list(map(str, arguments)), catch_exceptions=False)


@pytest.fixture
def write(tmp_path):
    def write(content, name="kup.toml"):
        path = tmp_path / name
        path.parent.mkdir(exist_ok=True)
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return path

    return write


@pytest.fixture
def extend(write):
    return lambda base, changes: load_rules(write(f'extends = "{base}"\n{changes}'))
