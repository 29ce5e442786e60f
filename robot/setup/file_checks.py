"""Checks the configuration, its secrets and contests, and its fit with the service and the machine."""

import os
import shlex
from collections.abc import Iterator
from datetime import datetime
from pathlib import Path

from msgspec import structs

from robot.club.config import Config
from robot.mail.settings import SECRET_KEYS
from robot.setup import systemd
from robot.setup.cautions import own_address_warning, roster_warnings, source_note
from robot.setup.findings import CheckResult, failed_by, ok, skipped, warning
from robot.setup.systemctl import CLOCK_UNIT, loaded_unit
from robot.text.words import Words
from scoring.common.messages import Message, located, message, sentences
from scoring.formats.archives import missing_library
from scoring.radio.countries import read_countries
from scoring.rules.schema import Rules


def check_configuration(config: Config) -> Iterator[CheckResult]:
    """Tells each key that names something missing or wrong, and a member who has the robot's own address."""
    for key, fault in config.faults.items():
        yield failed_by(located(key, fault))
    if not config.faults:
        yield ok("configuration_sound", path=config.path)
    if sentence := own_address_warning(config):
        yield CheckResult("warning", sentence)


def check_secrets(config: Config) -> Iterator[CheckResult]:
    """Tells whether each file with a secret is private. A missing one is told by the login that needs it."""
    for path in filter(os.path.isfile, _files_with_secrets(config)):
        # A group may be the way in which the service reads a file of root's.
        if path.stat().st_mode & 0o007:
            yield warning("secret_open", path=path, command=shlex.join(["chmod", "600", str(path)]))
        else:
            yield ok("secret_private", path=path)


def _files_with_secrets(config: Config) -> list[Path]:
    paths = []
    for table in filter(None, (config.imap, config.smtp, config.imap.oauth, config.smtp.oauth)):
        values = structs.asdict(table)
        paths += [config.path for key in SECRET_KEYS if values.get(key)]
        paths += [Path(name) for key in SECRET_KEYS if (name := values.get(f"{key}_file"))]
    return list(dict.fromkeys(paths))


def check_service(config: Config) -> Iterator[CheckResult]:
    """Tells, for a configuration in the service's folder, whether the service runs and what it could not reach."""
    if not (name := systemd.instance_of(config.path)):
        return
    misfits = [*systemd.installation_misfits(), *systemd.configuration_misfits(config)]
    clock = loaded_unit(CLOCK_UNIT)
    if clock and clock.is_enabled and clock.properties.get("TimeoutStartUSec") == "infinity":
        misfits.append(message("install.endless_wait"))
    yield from (CheckResult("warning", misfit) for misfit in misfits)
    unit = systemd.unit_of(config.path)
    if unit and (reason := unit.why_not_running()):
        if reason.code == "install.service_fails":
            yield failed_by(reason)
        else:
            yield CheckResult("warning", reason) if unit.is_enabled else skipped("service_not_enabled", name=name)
    elif unit:
        yield ok("service_runs", name=name)
    elif not misfits and not any(systemd.folder_misfit(config, key) for key in systemd.written_folders(config)):
        yield ok("service_fits", name=name)


def check_libraries(config: Config) -> Iterator[CheckResult]:
    """Tells what to install where the system's library for archives is missing."""
    if package := missing_library():
        yield warning("library_missing", package=package)


def check_rules(config: Config, now: datetime, words: Words) -> Iterator[CheckResult]:
    """Tells each contest's next edition, the source of its rules, and the size of the country file that it uses."""
    for name, contest in config.contests.items():
        if day := contest.next_date(now.astimezone(config.zone).date()):
            yield ok("next_edition", contest=name, day=day)
            contest = contest.on(day)
        else:
            yield warning("no_edition", contest=name)
        if note := source_note(contest, words):
            yield CheckResult("warning" if contest.rules.source.not_seen else "ok", note)
        if contest.country_file:
            yield ok("country_file", contest=name, count=len(read_countries(contest.country_file).names))


def check_rosters(config: Config) -> Iterator[CheckResult]:
    """Tells each roster's size and doubtful rows, and which contest needs one and has none."""
    is_told = any(key.endswith(".roster") for key in config.faults)
    for name, contest in config.contests.items():
        if contest.roster:
            yield ok("roster_size", contest=name, count=len(contest.roster))
            # The first note lists the columns that were used, which is no news by itself.
            if len(contest.roster.notes) > 1:
                yield CheckResult("ok", sentences(*contest.roster.notes))
        elif not is_told and not contest.roster_file and (uses := _uses_of_a_roster(contest.rules)):
            yield warning("no_roster", contest=name, uses=uses)
    for sentence in roster_warnings(config):
        yield CheckResult("warning", sentence)


def _uses_of_a_roster(rules: Rules) -> list[Message]:
    uses = {
        "doctor.for_clubs": rules.clubs is not None,
        "doctor.for_categories": any(each.club_stations or each.licence_class for each in rules.categories),
        "doctor.for_awards": rules.awards.members_only,
    }
    return [message(use) for use, applies in uses.items() if applies]
