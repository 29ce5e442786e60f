"""The service: a tick at every interval and whenever the bell rings, until a signal says stop."""

import gc
import logging
import signal
import time
from collections.abc import Callable
from contextlib import suppress
from datetime import UTC, datetime
from pathlib import Path
from typing import TYPE_CHECKING

from apscheduler.executors.debug import DebugExecutor
from apscheduler.schedulers.background import BackgroundScheduler

from robot.club.config import load_config
from robot.mail.imap_session import TOO_MANY_CONNECTIONS
from robot.service.bell import BELL
from robot.service.listeners import Listeners
from robot.service.supervisor import require_passwords, run_tick
from robot.service.tick import Round
from robot.service.watchdog import notify
from robot.store.database import open_store
from robot.system.errors import StorageError
from robot.system.sandbox import start_launcher
from robot.text.jinja import forget_templates
from scoring.common.messages import InputError, Message, MessageError, located

if TYPE_CHECKING:
    from robot.web.server import WebServer

logger = logging.getLogger(__name__)

GRACE_SECONDS = 5
"""How long a tick may take to come to a stop. Then it is broken off, which loses nothing."""
_READER_MODULE = "robot.inbox.contents"
_UPLOAD_MODULE = "robot.intake.uploads"
_SECONDS_WITHOUT_IDLE = 3600
_SECONDS_LATE = 5
_SECONDS_BETWEEN_TICKS = 0.5
"""A provider may lock out an account that logs in many times a second, as a stream of mail would make it do."""


class Service:
    """Runs ticks in the main thread, one at a time. The scheduler and IDLE only ring the bell."""

    def __init__(self, config_path: Path) -> None:
        self._config = load_config(config_path)
        self._stopping = False
        self._faults: dict[str, str] = {}
        self._listeners = Listeners(BELL.ring)
        self._no_idle_until = 0.0
        self._web: WebServer | None = None
        require_passwords(self._config)
        # A database from a newer version ends the service here. A full disk must not: the first tick sends its alert.
        with suppress(StorageError), open_store(self._config.data_dir, write=False):
            pass

    def run(self, on_ready: Callable[[], None] = lambda: None) -> None:
        """Serves until SIGTERM or SIGINT."""
        for number in (signal.SIGTERM, signal.SIGINT):
            signal.signal(number, self._on_signal)
        signal.signal(signal.SIGALRM, signal.default_int_handler)
        start_launcher(_READER_MODULE, *[_UPLOAD_MODULE] * bool(self._config.web))
        self._serve_web()
        self._listeners.start(self._config.imap)
        scheduler = BackgroundScheduler(executors={"default": DebugExecutor()}, timezone=UTC)
        scheduler.add_job(
            BELL.ring, "interval", seconds=self._config.poll_seconds, misfire_grace_time=None, coalesce=True
        )
        scheduler.start()
        logger.info("Serving %s, every %d s", ", ".join(self._config.contests), self._config.poll_seconds)
        notify("READY=1")
        on_ready()
        BELL.ring()
        with suppress(KeyboardInterrupt):
            while not self._stopping:
                if not BELL.answer(self._config.poll_seconds + _SECONDS_LATE):
                    # The scheduler goes by the wall clock, and would sit out a whole year by which that was set back.
                    scheduler.get_jobs()[0].modify(next_run_time=datetime.now(UTC))
                    continue
                began = time.monotonic()
                self._tick()
                time.sleep(max(0.0, began + _SECONDS_BETWEEN_TICKS - time.monotonic()))
            signal.alarm(0)
        if self._web:
            self._web.stop()
        self._listeners.stop()
        scheduler.shutdown(wait=False)
        logger.info("Stopped")

    def _on_signal(self, number: int, frame: object) -> None:
        if not self._stopping:
            self._stopping = True
            notify("STOPPING=1")
            signal.alarm(GRACE_SECONDS)
            BELL.ring()

    def _should_stop(self) -> bool:
        notify("WATCHDOG=1")
        return self._stopping

    def _tick(self) -> None:
        if self._should_stop():
            return
        config_fault = self._reload() or self._serve_web()
        try:
            done = run_tick(self._config, should_stop=self._should_stop, config_fault=config_fault, bell=BELL)
            self._listen_after(done)
            faults = {outage.part: outage.message for outage in done.faults}
        except (MessageError, OSError) as fault:
            faults = {"storage": str(fault)}
        except KeyboardInterrupt:
            logger.warning("The tick was broken off. The next one finishes its work")
            return
        for part in faults.keys() - self._faults.keys():
            logger.error("%s: %s", part, faults[part])
        for part in self._faults.keys() - faults.keys():
            logger.info("%s works again", part)
        self._faults = faults
        # An idle tick makes too few objects to start the collector, and its garbage would pile up for hours.
        gc.collect()

    def _listen_after(self, done: Round) -> None:
        """Listens for mail only while the poll works, so that IDLE never takes the connection that the poll needs."""
        if done.mailbox_fault and done.mailbox_fault.message.code == TOO_MANY_CONNECTIONS:
            self._no_idle_until = time.monotonic() + _SECONDS_WITHOUT_IDLE
        if any(outage.part == "mailbox" for outage in done.faults) or time.monotonic() < self._no_idle_until:
            self._listeners.stop()
        else:
            self._listeners.start(self._config.imap)

    def _serve_web(self) -> Message | None:
        """Starts, moves or stops the web, as `[web]` now says. Returns why it cannot listen. Mail goes on anyway."""
        web = self._config.web
        if self._web and self._web.web != web:
            self._web.stop()
            self._web = None
        if web and not self._web:
            from robot.web.server import WebServer
            from robot.web.visit import Robot

            try:
                self._web = WebServer(web, Robot(lambda: self._config, BELL.ring))
            except InputError as fault:
                return located(self._config.path, fault)
            logger.info("Serving %s on %s", web.url, web.listen)
        return None

    def _reload(self) -> Message | None:
        """Reads the configuration, rules, roster and templates anew. Returns what is wrong with them, if anything."""
        if self._config.templates:
            forget_templates()
        try:
            self._config = load_config(self._config.path)
        except InputError as fault:
            return fault.message
        return None
