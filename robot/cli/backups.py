"""`logrobot backup` and `logrobot restore`."""

from datetime import datetime
from pathlib import Path

import click

from robot.cli.access import ENGLISH, say, the_config
from robot.store import backups


@click.command()
@click.argument("file", required=False, type=click.Path(path_type=Path))
def backup(file: Path | None) -> None:
    """Copy all that the robot has stored into one file.

    It is safe while the service runs. Without FILE, the copy goes into the backup folder.
    """
    config = the_config()
    if not file or file.is_dir():
        file = backups.unused_name(file or config.backup_dir, "backup", datetime.now(config.zone))
    backups.backup(config.data_dir, file)
    say(file)


@click.command()
@click.argument("file", type=click.Path(exists=True, dir_okay=False, path_type=Path))
def restore(file: Path) -> None:
    """Put a backup in the database's place, and keep the old one aside.

    The next tick goes through the newer mail and the stages again, buttons included. What was done at the command
    line or on the web since the backup must be done again.
    """
    config = the_config()
    aside, losses = backups.restore(config.data_dir, file, datetime.now(config.zone))
    say(f"Restored from {file}." + (f" The database that was in use is now {aside}." if aside else ""))
    say("The next tick goes through the newer mail and the stages again, and sends nothing that is known to have gone.")
    if not losses:
        say("What was done since the backup at the command line, in the console or by upload does not come back.")
    elif losses.actions or losses.logs:
        say("This was not done by mail, so it does not come back:")
        for at, author, done in losses.actions:
            say(f"  {ENGLISH.moment(at, config.zone)}, {author}: {' '.join(map(ENGLISH.problem, done))}")
        for call, name, sender in losses.logs:
            say(f"  The log of {call or '?'}, {name}" + (f", from {sender}" if sender else ""))
    else:
        return
    say("Do it again. Repeat `hold` and `extend` before that tick, and use `hold` if results are about to be official.")
