"""`logrobot doctor`."""

from collections import Counter
from datetime import UTC, datetime

import click

from robot.cli.access import config_path, given_now, now_option, say
from robot.cli.common import json_option, print_json, printable
from robot.setup.doctor import CONFIGURATION, managers_languages, run_checks
from robot.setup.findings import Finding
from robot.text.words import LANGUAGES, Words

_COLOURS = {"ok": "green", "warning": "yellow", "failed": "red", "skipped": None}
_STATUS_WIDTH = 10
_CHECK_WIDTH = 14


@click.command("doctor")
@click.option("--send-test", is_flag=True, help="Also mail the robot a test, and wait for it to come.")
@click.option("--language", type=click.Choice(LANGUAGES), help="Default: that of the configuration.")
@json_option
@now_option
def command(send_test: bool, language: str | None, as_json: bool) -> None:
    """Check the whole set-up, and say how to mend each fault.

    It changes nothing. Exits with 1 when a check fails, and with 2 when the configuration is wrong.
    """
    languages = (language,) if language else managers_languages(config_path())
    words, findings = Words(languages[0]), []
    for finding in run_checks(config_path(), given_now() or datetime.now(UTC), languages, send_test=send_test):
        findings.append(finding)
        if not as_json:
            _print_finding(finding, words)
    counts = Counter(finding.status for finding in findings)
    if as_json:
        print_json({"healthy": not counts["failed"], "checks": findings})
    else:
        click.echo()
        for each in languages:
            say(_verdict(counts["failed"], counts["warning"], Words(each)))
    if failed := {finding.check for finding in findings if finding.status == "failed"}:
        raise SystemExit(2 if CONFIGURATION in failed else 1)


def _print_finding(finding: Finding, words: Words) -> None:
    status = words(f"doctor.status_{finding.status}").ljust(_STATUS_WIDTH)
    check = words(f"doctor.check_{finding.check.replace(' ', '_')}").ljust(_CHECK_WIDTH)
    message = printable(finding.message).replace("\n", "\n" + " " * len(f"{status} {check} "))
    click.echo(f"{click.style(status, fg=_COLOURS[finding.status])} {check} {message}")


def _verdict(failures: int, warnings: int, words: Words) -> str:
    verdict = words("doctor.failures", count=failures) if failures else words("doctor.can_run")
    return f"{verdict} {words('doctor.warnings', count=warnings)}" if warnings else verdict
