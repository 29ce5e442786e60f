"""`logrobot backup` and `logrobot restore`."""

from contextlib import suppress
from datetime import datetime
from pathlib import Path
from zoneinfo import ZoneInfo

import click

from robot.cli.access import ENGLISH, config_path, say, the_config
from robot.cli.common import FILE
from robot.club.config import read_config
from robot.club.own_files import missing_passwords, own_files, unpack_own_files
from robot.store import backups
from robot.store.copies import files_in
from robot.store.trace import ByHand
from scoring.common.messages import InputError, message


@click.command()
@click.argument("file", required=False, type=click.Path(path_type=Path))
def backup(file: Path | None) -> None:
    """Copy all that the robot needs to go on elsewhere into one file.

    That is the database, configuration, rules, roster, logo and templates, without any password. It is safe while the
    service runs. Without FILE, the copy goes into the backup folder.
    """
    config = the_config()
    if not file or file.is_dir():
        file = backups.unused_name(file or config.backup_dir, "backup", datetime.now(config.zone))
    backups.backup(config.data_dir, file, own_files(config))
    say(file)


@click.command()
@click.argument("file", type=FILE)
@click.option("--discard", is_flag=True, help="Do not repeat what was done by hand since the backup.")
def restore(file: Path, discard: bool) -> None:
    """Put a backup in the database's place, and keep the old one aside.

    Files that are missing, the configuration too, are written from the backup. The next tick goes through the newer
    mail and the stages again. It repeats the uploads, imports and decisions that the old database still tells of.
    """
    backups.require_backup(file)
    is_new_place = not config_path().exists()
    _unpack(files_in(file))
    config = the_config()
    aside, by_hand = backups.restore(config.data_dir, file, datetime.now(config.zone), carries_over=not discard)
    say(f"Restored from {file}." + (f" The database that was in use is now {aside}." if aside else ""))
    say("The next tick goes through the newer mail and the stages again, and sends nothing that is known to have gone.")
    if not by_hand:
        say("What was done since the backup at the command line, in the console or by upload does not come back.")
        say("Do it again. Repeat `hold` and `extend` before that tick, and `hold` results about to be official.")
    elif by_hand.actions or by_hand.logs:
        say(
            "This was not done by mail, " + ("and is left out:" if discard else "and that tick repeats it at its time:")
        )
        _print(by_hand, config.zone)
    if missing := missing_passwords(config):
        say(ENGLISH.problem(message("years.passwords_needed", files=", ".join(missing))))
    if is_new_place:
        if config.site.command:
            say(ENGLISH("years.command_needs_login"))
        say(f"Stop the robot on the old machine. Then check this one: {config.command('doctor')}")


def _unpack(files: dict[str, bytes]) -> None:
    present = {}
    with suppress(InputError, OSError):
        present = own_files(read_config(config_path()))
    changed = {name: data for name, data in files.items() if present.get(name) != data}
    for note in unpack_own_files(changed, config_path().absolute()):
        say(ENGLISH.problem(note))


def _print(by_hand: ByHand, zone: ZoneInfo) -> None:
    for action in by_hand.actions:
        say(f"  {ENGLISH.moment(action.at, zone)}, {action.author}: {' '.join(map(ENGLISH.problem, action.done))}")
    for log in by_hand.logs:
        say(f"  The log of {log.call or '?'}, {log.file_name}" + (f", from {log.sender}" if log.sender else ""))
