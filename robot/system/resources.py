"""Where the templates, migrations and unit files are: beside the code in a checkout, under one folder in a wheel."""

from pathlib import Path

_TOP = Path(__file__).resolve().parents[2]
_DATA = _TOP / "logrobot_data" if (_TOP / "logrobot_data").is_dir() else _TOP

TEMPLATES = _DATA / "templates"
MIGRATIONS = _DATA / "migrations"
SYSTEMD = _DATA / "systemd"
