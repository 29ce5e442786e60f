"""Runs every check, whatever the earlier ones found. None changes what the robot will do."""

from collections.abc import Callable, Iterator
from datetime import datetime
from functools import partial
from pathlib import Path

from robot.club.config import Config, read_config
from robot.mail.errors import MailError
from robot.setup import file_checks, mail_checks, store_checks, template_checks
from robot.setup.findings import Finding
from robot.system.errors import Refused
from scoring.common.problems import InputError

CONFIGURATION = "configuration"


def examine(path: Path, now: datetime, *, send_test: bool) -> Iterator[Finding]:
    try:
        config = read_config(path)
    except InputError as fault:
        yield Finding(CONFIGURATION, "failed", str(fault))
        return
    yield from _configuration(config)
    checks: dict[str, Callable[[Config], Iterator[Finding]]] = {
        "secrets": file_checks.secrets,
        "service": file_checks.service,
        "rules": partial(file_checks.rules, now=now),
        "roster": file_checks.rosters,
        "logo": template_checks.logo,
        "templates": partial(template_checks.templates, now=now),
        "data": store_checks.data_folder,
        "database": store_checks.database,
        "site": store_checks.site_folder,
        "backups": store_checks.backups,
        "imap": partial(mail_checks.imap, now=now),
        "smtp": mail_checks.smtp,
    }
    failed = set()
    for name, check in checks.items():
        for finding in _guarded(name, check, config):
            failed |= {name} if finding.status == "failed" else set()
            yield finding
    if send_test and failed & {"imap", "smtp"}:
        yield Finding("test mail", "skipped", "It needs both IMAP and SMTP.")
    elif send_test:
        yield from _guarded("test mail", partial(mail_checks.test_mail, now=now), config)


def _configuration(config: Config) -> Iterator[Finding]:
    for key, fault in config.faults.items():
        yield Finding(CONFIGURATION, "failed", f"{key}: {fault}")
    if not config.faults:
        yield Finding(CONFIGURATION, "ok", str(config.path))


def _guarded(name: str, check: Callable[[Config], Iterator[Finding]], config: Config) -> Iterator[Finding]:
    try:
        yield from check(config)
    except (InputError, Refused, MailError) as fault:
        yield Finding(name, "failed", str(fault))
    except OSError as fault:
        cause = f"{fault.filename or 'A file'}: {fault.strerror or fault}"
        yield Finding(name, "failed", f"{cause}. Check the path, its permissions and the free space.")
