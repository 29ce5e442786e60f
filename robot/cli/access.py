"""How a command reaches the configuration, the database and the edition that it is about."""

import logging
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from datetime import date, datetime
from pathlib import Path
from typing import Any, TypeVar

import click

from robot.cli.common import DAY, TIME, printable
from robot.club.config import Config, load_config
from robot.club.context import Context, open_context
from robot.editions.runs import without_empty
from robot.mail.addresses import is_address
from robot.store.tables import EditionRow
from robot.text.refusal import Refusal
from robot.text.words import Words
from scoring.common.messages import message, sentences

Command = TypeVar("Command", bound=Callable[..., Any])
Row = TypeVar("Row")

ENGLISH = Words("en")
NUMBER = click.IntRange(1, 2**62)

contest_option = click.option("--contest", metavar="ID", help="Needed where the mailbox serves several contests.")
_date_option = click.option("--date", "day", type=DAY, help="The day on which the edition starts. Default: the latest.")


def edition_options(command: Command) -> Command:
    return contest_option(_date_option(command))


def _keep_now(context: click.Context, parameter: click.Parameter, now: datetime | None) -> None:
    context.meta["now"] = now


now_option = click.option(
    "--now", type=TIME, expose_value=False, callback=_keep_now, help="Act as at this time. For rehearsals and tests."
)


def given_now() -> datetime | None:
    now: datetime | None = click.get_current_context().meta.get("now")
    return now


def address_option(name: str, help: str) -> Callable[[Command], Command]:
    def check(context: click.Context, parameter: click.Parameter, address: str) -> str:
        if address and not is_address(address):
            raise click.BadParameter(f"{address!r} is no mail address. Write it as yu1ab@example.org.")
        return address.lower()

    return click.option(name, default="", metavar="ADDRESS", callback=check, help=help)


def config_path() -> Path:
    path: Path = click.get_current_context().obj
    return path


def the_config() -> Config:
    logging.basicConfig(format="%(message)s")
    return load_config(config_path())


@contextmanager
def reading() -> Iterator[Context]:
    with open_context(the_config(), given_now(), write=False) as context:
        yield context


@contextmanager
def changing() -> Iterator[Context]:
    """Opens the database for an action, which has its own transaction."""
    with open_context(the_config(), given_now()) as context:
        yield context


def latest_edition(context: Context, name: str, day: date | None) -> EditionRow | None:
    """Finds the edition of that day or, with no day, the latest that has a log. An empty one is the last resort."""
    editions = context.store.editions
    if day:
        return editions.find(name, day)
    with_logs = editions.with_logs(name)
    return next(reversed(without_empty(context, with_logs) or with_logs or editions.of_contests([name])), None)


def find_edition(context: Context, contest: str | None, day: date | None) -> EditionRow:
    name = context.config.find_contest(contest).id
    found = latest_edition(context, name, day)
    if not found:
        days = ", ".join(str(edition.date) for edition in context.store.editions.with_logs(name)[-12:])
        cause = (
            message("command.no_logs_on", contest=name, day=day) if day else message("command.no_logs", contest=name)
        )
        raise Refusal(sentences(cause, message("command.latest_editions", days=days) if days else None))
    return found


def existing(row: Row | None, what: str, number: int) -> Row:
    if row is None:
        raise Refusal(f"command.no_{what.replace(' ', '_')}", number=number)
    return row


def label(edition: EditionRow) -> str:
    return f"{edition.contest} {edition.date}"


def local(context: Context, moment: datetime) -> str:
    return ENGLISH.moment(moment, context.config.zone)


def say(text: object) -> None:
    click.echo(printable(text))
