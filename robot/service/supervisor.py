"""A tick as the command line and the service run it, with what lies outside the database."""

import logging
from collections.abc import Callable
from contextlib import suppress
from datetime import UTC, datetime
from http.client import HTTPException

from robot.club.config import Config
from robot.club.context import open_context
from robot.mail.compose import compose, new_message_id
from robot.mail.errors import MailError
from robot.mail.secrets import Secrets
from robot.mail.smtp import Sender
from robot.outbox.alerts import Outages
from robot.reports.alert import alert_letter
from robot.service.tick import Round, tick
from robot.store.database import require_room
from robot.system.errors import StorageError
from scoring.common.problems import InputError

logger = logging.getLogger(__name__)

_HEARTBEAT_SECONDS = 10


def require_passwords(config: Config) -> None:
    try:
        for settings in (config.imap, config.smtp):
            Secrets().read(settings, settings.TABLE, "password")
    except MailError as fault:
        raise InputError(f"{config.path}: {fault}") from None


def run_tick(
    config: Config,
    now: datetime | None = None,
    *,
    retry_now: bool = False,
    should_stop: Callable[[], bool] = lambda: False,
    config_fault: str = "",
) -> Round:
    told = config.data_dir / "storage-alert-sent"
    try:
        if told.exists():
            # A tick that happens to write little must not pass for a mended disk, and bring a second alert.
            require_room(config.data_dir)
        with open_context(config, now) as context:
            context.should_stop = should_stop
            if config_fault:
                Outages(context).begin("configuration", config_fault)
            else:
                Outages(context).end("configuration")
            done = tick(context, retry_now=retry_now)
    except StorageError as fault:
        # The outbox is on that same disk. An empty file, which needs no room, keeps this to one alert.
        with suppress(OSError):
            told.touch(exist_ok=False)
            if not _alert_directly(config, str(fault), now or datetime.now(UTC)):
                told.unlink()
        raise
    told.unlink(missing_ok=True)
    if config.manager.heartbeat_url and not done.faults:
        _beat(config.manager.heartbeat_url)
    return done


def _alert_directly(config: Config, message: str, now: datetime) -> bool:
    letter, sender, manager = alert_letter(config, "storage", message, now), config.smtp.sender, config.manager.email
    mail = compose(
        sender=sender,
        recipient=manager,
        subject=letter.subject,
        text=letter.text,
        html=letter.html,
        kind=letter.kind,
        message_id=new_message_id(sender),
        date=now,
    )
    try:
        with Sender(config.smtp) as transport:
            transport.send(manager, mail)
    except MailError:
        return False
    return True


def _beat(url: str) -> None:
    from urllib.request import urlopen

    try:
        urlopen(url, timeout=_HEARTBEAT_SECONDS).close()
    except (OSError, ValueError, HTTPException) as fault:
        # The address itself is often a secret.
        logger.warning("The heartbeat_url did not answer (%s)", type(fault).__name__)
