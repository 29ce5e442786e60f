"""Runs every check, whatever the earlier ones found. None changes what the robot will do."""

import re
from collections.abc import Callable, Iterator
from contextlib import suppress
from datetime import datetime
from functools import partial
from pathlib import Path

from robot.club.config import Config, read_config
from robot.setup import file_checks, mail_checks, store_checks, template_checks, web_checks
from robot.setup.findings import CheckResult, Finding, failed_by, file_fault, skipped
from robot.text.words import LANGUAGE_SETTINGS, LANGUAGES, Words, languages_of
from scoring.common.messages import InputError, MessageError
from scoring.formats.text import decode_as, encoding_of
from scoring.rules.toml_files import LARGEST_FILE

CONFIGURATION = "configuration"
_TEST_MAIL = "test mail"
_LANGUAGE_LINE = re.compile(rf"(?m)^[ \t]*language[ \t]*=[^\w\n]*({'|'.join(LANGUAGE_SETTINGS)})\b")

Check = Callable[[Config], Iterator[CheckResult]]


def managers_languages(path: Path) -> tuple[str, ...]:
    """Returns the configuration's language, even that of a broken file. Where it cannot be told, returns both."""
    with suppress(InputError):
        return read_config(path).languages[:1]
    with suppress(OSError), path.open("rb") as file:
        data = file.read(LARGEST_FILE)
        if found := _LANGUAGE_LINE.search(decode_as(data, encoding_of(data))):
            return languages_of(found[1])[:1]
    return LANGUAGES


def run_checks(path: Path, now: datetime, languages: tuple[str, ...], *, send_test: bool) -> Iterator[Finding]:
    """Yields each finding as soon as it is known. A club's own words are not used, since they may be what is broken."""
    for check, (status, sentence) in _outcomes(path, now, Words(languages[0]), send_test):
        yield Finding(check, status, "\n".join(Words(language).problem(sentence) for language in languages))


def _outcomes(path: Path, now: datetime, words: Words, send_test: bool) -> Iterator[tuple[str, CheckResult]]:
    try:
        config = read_config(path)
    except InputError as fault:
        yield CONFIGURATION, failed_by(fault)
        return
    checks: dict[str, Check] = {
        CONFIGURATION: file_checks.check_configuration,
        "secrets": file_checks.check_secrets,
        "service": file_checks.check_service,
        "libraries": file_checks.check_libraries,
        "rules": partial(file_checks.check_rules, now=now, words=words),
        "roster": file_checks.check_rosters,
        "logo": template_checks.check_logo,
        "templates": partial(template_checks.check_templates, now=now),
        "data": store_checks.check_data_folder,
        "database": store_checks.check_database,
        "site": store_checks.check_site_folder,
        "backups": store_checks.check_backups,
        "web": web_checks.check_web,
        "imap": partial(mail_checks.check_imap, now=now),
        "smtp": mail_checks.check_smtp,
    }
    failures = set()
    for name, check in checks.items():
        for outcome in _run_check(check, config):
            if outcome.status == "failed":
                failures.add(name)
            yield name, outcome
    if send_test and failures & {"imap", "smtp"}:
        yield _TEST_MAIL, skipped("test_needs_both")
    elif send_test:
        for outcome in _run_check(mail_checks.check_test_mail, config):
            yield _TEST_MAIL, outcome


def _run_check(check: Check, config: Config) -> Iterator[CheckResult]:
    """Yields a check's outcomes, and a failure for what it raises."""
    try:
        yield from check(config)
    except MessageError as fault:
        yield failed_by(fault)
    except OSError as fault:
        yield CheckResult("failed", file_fault(fault))
