"""Checks the configuration's secrets, its fit with the service, and the contests."""

import os
import shlex
from collections.abc import Iterator
from datetime import datetime
from pathlib import Path

from msgspec import structs

from robot.club.config import Config
from robot.mail.settings import SECRET_KEYS
from robot.setup import systemd
from robot.setup.findings import Finding
from scoring.rules.calendar import next_date
from scoring.rules.schema import Rules


def secrets(config: Config) -> Iterator[Finding]:
    """A file that is missing is told by the login that needs it."""
    for path in filter(os.path.isfile, _files_with_secrets(config)):
        # A group may be the way in which the service reads a file of root's.
        if path.stat().st_mode & 0o007:
            cure = shlex.join(["chmod", "600", str(path)])
            yield Finding("secrets", "warning", f"{path} holds a secret, and is open to every user. Run: {cure}")
        else:
            yield Finding("secrets", "ok", f"{path} is private.")


def _files_with_secrets(config: Config) -> list[Path]:
    paths = []
    for table in filter(None, (config.imap, config.smtp, config.imap.oauth, config.smtp.oauth)):
        values = structs.asdict(table)
        paths += [config.path for key in SECRET_KEYS if values.get(key)]
        paths += [Path(name) for key in SECRET_KEYS if (name := values.get(f"{key}_file"))]
    return list(dict.fromkeys(paths))


def service(config: Config) -> Iterator[Finding]:
    if name := systemd.instance_of(config.path):
        misfits = [*filter(None, [systemd.installation_misfit()]), *systemd.misfits(config)]
        yield from (Finding("service", "warning", misfit) for misfit in misfits)
        if not misfits:
            yield Finding("service", "ok", f"The paths fit logrobot@{name}.")


def rules(config: Config, now: datetime) -> Iterator[Finding]:
    for name, contest in config.contests.items():
        if day := next_date(contest.rules, now.astimezone(config.zone).date()):
            yield Finding("rules", "ok", f"{name}: the next edition is on {day}.")
        else:
            yield Finding("rules", "warning", f"{name} has no coming edition. Set dates in its [[contest]].")


def rosters(config: Config) -> Iterator[Finding]:
    is_told = any(key.endswith(".roster") for key in config.faults)
    for name, contest in config.contests.items():
        if contest.roster:
            yield Finding("roster", "ok", f"{name}: calls listed: {len(contest.roster)}.")
        elif not is_told and (uses := _uses_of_a_roster(contest.rules)):
            cure = 'Set roster = "roster.csv" in its [[contest]], and list the members there.'
            yield Finding("roster", "warning", f"{name} has no roster, and needs one for {', '.join(uses)}. {cure}")


def _uses_of_a_roster(rules: Rules) -> list[str]:
    uses = {
        "the club table": rules.clubs is not None,
        "categories": any(each.club_stations or each.licence_class for each in rules.categories),
        "members' awards": rules.awards.members_only,
    }
    return [use for use, applies in uses.items() if applies]
