"""The service: a tick at every interval, until a signal says stop."""

import gc
import logging
import signal
import threading
import time
from contextlib import suppress
from datetime import UTC, datetime
from pathlib import Path

from apscheduler.executors.debug import DebugExecutor
from apscheduler.schedulers.blocking import BlockingScheduler

from robot.club.config import load_config
from robot.service.supervisor import require_passwords, run_tick
from robot.service.watchdog import notify
from robot.store.database import open_store
from robot.system.errors import Refused, StorageError
from robot.text.jinja import forget_templates
from scoring.common.problems import InputError

logger = logging.getLogger(__name__)

GRACE_SECONDS = 5
"""How long a tick may take to come to a stop. Then it is broken off, which loses nothing."""


class Service:
    def __init__(self, config_path: Path) -> None:
        self._config = load_config(config_path)
        self._stopping = False
        self._faults: dict[str, str] = {}
        # Ticks run in the main thread, so that none overlaps another and the reader's process is forked safely.
        self._scheduler = BlockingScheduler(executors={"default": DebugExecutor()}, timezone=UTC)
        require_passwords(self._config)
        # A database from a newer version ends the service here. A full disk must not: the first tick sends its alert.
        with suppress(StorageError), open_store(self._config.data_dir, write=False):
            pass

    def run(self) -> None:
        self._scheduler.add_job(
            self._tick,
            "interval",
            seconds=self._config.poll_seconds,
            next_run_time=datetime.now(UTC),
            misfire_grace_time=None,
            coalesce=True,
        )
        for number in (signal.SIGTERM, signal.SIGINT):
            signal.signal(number, self._on_signal)
        signal.signal(signal.SIGALRM, signal.default_int_handler)
        logger.info("Serving %s, every %d s", ", ".join(self._config.contests), self._config.poll_seconds)
        notify("READY=1")
        with suppress(KeyboardInterrupt):
            self._scheduler.start()
            signal.alarm(0)
        logger.info("Stopped")

    def _on_signal(self, number: int, frame: object) -> None:
        if not self._stopping:
            self._stopping = True
            notify("STOPPING=1")
            signal.alarm(GRACE_SECONDS)
            # The scheduler's locks may be held by the very code that this signal interrupts.
            threading.Thread(target=self._shut_down, daemon=True).start()

    def _shut_down(self) -> None:
        while not self._scheduler.running:
            time.sleep(0.01)
        self._scheduler.shutdown(wait=False)

    def _should_stop(self) -> bool:
        notify("WATCHDOG=1")
        return self._stopping

    def _tick(self) -> None:
        if self._should_stop():
            return
        config_fault = self._reload()
        try:
            done = run_tick(self._config, should_stop=self._should_stop, config_fault=config_fault)
            faults = {outage.part: outage.message for outage in done.faults}
        except (Refused, InputError, OSError) as fault:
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

    def _reload(self) -> str:
        """A new roster, rules file or template counts from the next tick. Returns what is wrong, if anything."""
        if self._config.templates:
            forget_templates()
        try:
            self._config = load_config(self._config.path)
        except InputError as fault:
            return str(fault)
        return ""
