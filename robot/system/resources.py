"""Where the templates, migrations and unit files are."""

from scoring.common.wording import SHIPPED
from scoring.common.wording import TEMPLATES as TEMPLATES

MIGRATIONS = SHIPPED / "migrations"
SYSTEMD = SHIPPED / "systemd"
