"""A tick on the real mailbox and a copy of the database, with all its mail written to a folder."""

import copy
import re
from contextlib import nullcontext
from datetime import datetime
from email import message_from_bytes, policy
from pathlib import Path
from tempfile import TemporaryDirectory

from msgspec.structs import replace

from robot.club.config import Config
from robot.club.context import open_context
from robot.service.tick import Round, tick
from robot.store.copies import copy_database
from robot.store.database import database_path
from robot.store.schema import require_known_version
from robot.system.filenames import safe_name
from robot.system.folders import is_inside
from robot.text.refusal import Refusal


class _Folder:
    """Takes mail in place of the SMTP server, and writes each as a file."""

    def __init__(self, path: Path) -> None:
        self._path = path
        # An earlier rehearsal's mail stays, and the numbers go on from it.
        numbers = (each.name.partition("-")[0] for each in path.glob("*-*.eml"))
        self._count = max((int(number) for number in numbers if number.isdecimal()), default=0)

    def send(self, recipient: str, message: bytes) -> None:
        self._count += 1
        path = self._path / eml_name(self._count, recipient, message)
        path.write_bytes(message)
        path.with_suffix(".txt").write_text(_readable(message), "utf-8")


def _readable(raw: bytes) -> str:
    """Returns a mail as plain text, for a manager who has only a terminal."""
    message = message_from_bytes(raw, policy=policy.default)
    text = next(part for part in message.walk() if part.get_content_type() == "text/plain").get_content()
    return f"To: {message['To']}\nSubject: {message['Subject']}\n\n{text}".replace("\r\n", "\n")


def eml_name(number: int, recipient: str, message: bytes) -> str:
    """Returns the name of a mail's file, which shows its kind and its recipient."""
    kind = re.search(rb"(?m)^X-Logrobot: (\w+)", message)
    return f"{number:04}-{kind[1].decode() if kind else 'mail'}-{safe_name(recipient)}.eml"


def stand_in_config(config: Config, data_dir: Path, site_dir: Path) -> Config:
    """Returns the configuration of the same robot in other folders, with no upload and no backups."""
    trial = copy.copy(config)
    trial.data_dir, trial.site_dir, trial.backups_kept = data_dir, site_dir, 0
    trial.site = replace(config.site, command="")
    return trial


def rehearse(config: Config, folder: Path, now: datetime | None) -> Round:
    """Runs a tick that sends, uploads and remembers nothing. The real robot later answers every mail all the same."""
    if is_inside(folder / "site", config.site_dir):
        raise Refusal("command.rehearsal_in_site", folder=folder, site=config.site_dir)
    database = database_path(config.data_dir)
    require_known_version(database)
    folder.mkdir(mode=0o700, parents=True, exist_ok=True)
    with TemporaryDirectory(dir=folder) as scratch:
        trial = stand_in_config(config, Path(scratch), folder / "site")
        if database.exists():
            copy_database(database, database_path(trial.data_dir))
        with open_context(trial, now) as context:
            transport = _Folder(folder)
            return tick(context, retry_now=True, stand_in=lambda: nullcontext(transport))
