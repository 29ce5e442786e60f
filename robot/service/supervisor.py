"""A tick as the command line and the service run it, with what lies outside the database."""

import logging
from collections.abc import Callable
from contextlib import suppress
from datetime import UTC, datetime
from http.client import HTTPException

from robot.club.config import Config
from robot.club.context import open_context
from robot.mail.errors import MailError
from robot.mail.secrets import Secrets
from robot.outbox.alerts import Outages
from robot.reports.alert import alert_letter, word_fault
from robot.service.bell import Bell
from robot.service.direct_mail import send_directly
from robot.service.tick import Round, tick
from robot.store.database import require_room
from robot.store.locks import tick_lock
from robot.system.errors import Fault, StorageError
from scoring.common.messages import InputError, Message, located

logger = logging.getLogger(__name__)

_HEARTBEAT_SECONDS = 10


def require_passwords(config: Config) -> None:
    """Raises `InputError` if a password is not where the configuration says."""
    try:
        for settings in (config.imap, config.smtp):
            Secrets().read(settings, settings.TABLE, "password")
    except MailError as fault:
        raise InputError(located(config.path, fault)) from None


def run_tick(
    config: Config,
    now: datetime | None = None,
    *,
    retry_now: bool = False,
    should_stop: Callable[[], bool] = lambda: False,
    config_fault: Message | None = None,
    bell: Bell | None = None,
) -> Round:
    """Runs one tick in its turn, and then the heartbeat. `config_fault` is why `config` is not the newest."""
    told = config.data_dir / "storage-alert-sent"
    try:
        if told.exists():
            # A tick that happens to write little must not pass for a mended disk, and bring a second alert.
            require_room(config.data_dir)
        with tick_lock(config.data_dir), open_context(config, now) as context:
            context.should_stop = should_stop
            if config_fault:
                Outages(context).begin("configuration", Fault("fault.bad_file", answer=config_fault))
            else:
                Outages(context).end("configuration")
            done = tick(context, is_live=now is None, retry_now=retry_now, bell=bell)
    except StorageError as fault:
        # The outbox is on that same disk. An empty file, which needs no room, keeps this to one alert.
        with suppress(OSError):
            told.touch(exist_ok=False)
            if not _alert_directly(config, fault, now or datetime.now(UTC)):
                told.unlink()
        raise
    told.unlink(missing_ok=True)
    if config.manager.heartbeat_url and not done.faults:
        _send_heartbeat(config.manager.heartbeat_url)
    return done


def _alert_directly(config: Config, fault: StorageError, now: datetime) -> bool:
    """Sends the alert past the outbox, and returns whether it went."""
    try:
        send_directly(
            config, alert_letter(config, "storage", word_fault(config, fault), now), config.manager.email, now
        )
    except MailError:
        return False
    return True


def _send_heartbeat(url: str) -> None:
    from urllib.request import urlopen

    try:
        urlopen(url, timeout=_HEARTBEAT_SECONDS).close()
    except (OSError, ValueError, HTTPException) as fault:
        # The address itself is often a secret.
        logger.warning("The heartbeat_url did not answer (%s)", type(fault).__name__)
