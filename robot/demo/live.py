"""The demo that keeps running: one edition takes logs, another takes appeals, and the real service serves both."""

import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from datetime import UTC, datetime, timedelta
from pathlib import Path

from robot.club.config import Config, load_config
from robot.demo.earlier_months import enter_earlier_months
from robot.demo.month import address_of, log_mail, plain_mail
from robot.demo.play import configure, demo_edition, make_empty, save_mail
from robot.demo.servers import HOST, ImapServer, SmtpServer, imap_server, smtp_server
from robot.demo.simulation import Simulation, simulate
from robot.service.supervisor import run_tick
from robot.system.threads import meanwhile
from robot.text.refusal import Refusal
from scoring.rules.calendar import edition_dates
from scoring.rules.edition import Edition

_STATIONS = 24
_ERROR_RATE = 0.04
_LOGS_SENT = 14
_SAMPLES = slice(-2, None)
_HOUR = timedelta(hours=1)
_LOOK_SECONDS = 0.3


@contextmanager
def running_demo(folder: Path, language: str, port: int, report: Callable[[str], None]) -> Iterator[Config]:
    """Plays the last weeks, and keeps the mail servers up. Each later mail of the robot's is saved and reported.

    `folder`/try holds two logs that have not been sent, one of them with the wrong date.
    """
    now = datetime.now(UTC).replace(microsecond=0)
    rules = demo_edition(now.date()).rules
    disputed, running = (Edition(rules, now.date() - timedelta(days=days)) for days in (15, 1))
    past, present = (simulate(each, _STATIONS, error_rate=_ERROR_RATE) for each in (disputed, running))
    make_empty(folder)
    (folder / "roster.csv").write_bytes(past.roster_csv)
    _write_samples(folder / "try", running, present)
    with imap_server() as imap, smtp_server() as smtp:
        config = _with_editions_and_web(configure(folder, disputed, language, imap, smtp), disputed, running, port)
        enter_earlier_months(config, disputed, _STATIONS, disputed.start)
        for tick, mails in _story(disputed, past, running, present, now):
            _deliver_and_tick(config, imap, tick, mails)
        with _mail_saved(folder, smtp, report):
            yield config


def _story(
    disputed: Edition, past: Simulation, running: Edition, present: Simulation, now: datetime
) -> Iterator[tuple[datetime, list[tuple[datetime, bytes]]]]:
    """Yields each tick, with the mail that arrives before it."""
    # The calls of the samples have no owner, so they can be uploaded with any address.
    newcomers = {log.call for log in present.logs[_SAMPLES]}
    regulars = [log for log in past.logs if log.call not in newcomers]
    yield disputed.end + 2 * _HOUR, [log_mail(log, disputed.end + _HOUR) for log in regulars]
    yield running.start - _HOUR, []
    careless, moved, *others = present.logs[:_LOGS_SENT]
    evening, appellant = running.end + _HOUR, regulars[3]
    mails = [log_mail(log, evening + timedelta(minutes=4 * index)) for index, log in enumerate(others)]
    mails.append(log_mail(careless, evening, subject="my log"))
    from_elsewhere = log_mail(moved, evening)[1].replace(address_of(moved).encode(), b"new.address@example.org")
    appeal = plain_mail(address_of(appellant), f"{appellant.call}: lost QSOs", evening)
    appeal.set_content("I am sure that I copied the QSOs that my report lists as lost. Please look at them again.")
    yield now, [*mails, (evening, from_elsewhere), (evening, appeal.as_bytes())]


def _deliver_and_tick(config: Config, imap: ImapServer, tick: datetime, mails: list[tuple[datetime, bytes]]) -> None:
    for arrived, raw in mails:
        imap.deliver(raw, arrived)
    if faults := run_tick(config, tick).faults:
        raise Refusal("command.demo_failed", part=faults[0].part, cause=faults[0].message)


def _with_editions_and_web(config: Config, disputed: Edition, running: Edition, port: int) -> Config:
    """Holds the contest on the demo's two days in place of its usual ones, and turns the web on."""
    days = [disputed.date, running.date]
    usual = {day for each in days for day in edition_dates(running.rules, each.year)}
    cancelled = sorted(day for day in usual if day not in days and days[0] <= day <= days[1] + timedelta(days=1))
    with config.path.open("a") as file:
        for key, dates in (("dates", days), ("cancelled", cancelled)):
            file.write(f"{key} = [{', '.join(map(str, dates))}]\n")
        file.write(f'\n[web]\nlisten = "{HOST}:{port}"\n')
    return load_config(config.path)


def _write_samples(folder: Path, edition: Edition, simulation: Simulation) -> None:
    sound, misdated = simulation.logs[_SAMPLES]
    wrong_day = edition.date - timedelta(days=3)
    folder.mkdir()
    (folder / sound.file_name).write_bytes(sound.data)
    (folder / misdated.file_name).write_bytes(
        misdated.data.replace(str(edition.date).encode(), str(wrong_day).encode())
    )


@contextmanager
def _mail_saved(folder: Path, smtp: SmtpServer, report: Callable[[str], None]) -> Iterator[None]:
    """Saves the mail so far, and then each new one as it comes, since the demo's addresses have no mailboxes."""
    earlier = len(smtp.messages)
    for index in range(earlier):
        save_mail(folder, index, smtp)

    def watch(is_over: threading.Event) -> None:
        saved = earlier
        while not is_over.wait(_LOOK_SECONDS):
            for index in range(saved, len(smtp.messages)):
                before = set((folder / "mail").glob("*.html"))
                kind, saved = save_mail(folder, index, smtp), index + 1
                for path in set((folder / "mail").glob("*.html")) - before:
                    report(f"Mail to {smtp.recipients[index]} ({kind}): {path.absolute().as_uri()}")

    with meanwhile(watch):
        yield
