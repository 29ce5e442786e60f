"""`logrobot init`."""

from collections.abc import Iterator
from datetime import UTC, datetime
from pathlib import Path
from typing import Any, NoReturn

import click

from robot.cli.access import config_path, given_now, now_option, say
from robot.cli.common import printable
from robot.club.config import Config
from robot.setup import systemd
from robot.setup.cautions import (
    future_since_warning,
    open_edition_warning,
    own_address_warning,
    roster_warnings,
    source_note,
)
from robot.setup.findings import file_fault
from robot.setup.interview import set_up
from robot.setup.prompts import Asker, Flags
from robot.text.words import LANGUAGE_SETTINGS, Words
from scoring.common.messages import InputError, Message, MessageError, message


@click.command("init")
@click.option("--address", metavar="ADDRESS", help="The robot's mail address, to which logs are sent.")
@click.option("--provider", metavar="NAME", help="gmail, microsoft or hosting. --imap or a Gmail address implies it.")
@click.option("--imap", metavar="HOST[:PORT]", help="The server that holds the mailbox.")
@click.option("--smtp", metavar="HOST[:PORT]", help="The server that sends mail.")
@click.option("--security", type=click.Choice(["tls", "starttls", "none"]), help="Default: as each port suggests.")
@click.option("--user", metavar="NAME", help="The login name. Default: the address.")
@click.option("--list-address", metavar="ADDRESS", multiple=True, help="A group or list that forwards to the robot.")
@click.option("--manager", metavar="ADDRESS", help="Your own address, for the digest and alerts.")
@click.option("--committee", metavar="ADDRESS", multiple=True, help="A further member. May be repeated.")
@click.option("--signer", metavar="NAME", help="Who signs the diplomas.")
@click.option("--signer-title", metavar="TEXT", help="As what they sign.")
@click.option("--contest", metavar="ID", multiple=True, help="A built-in contest or a rules file. May be repeated.")
@click.option("--roster", metavar="CSV", help="The roster of members and clubs.")
@click.option("--language", metavar="|".join(LANGUAGE_SETTINGS), help="Of the questions, mails and pages. Default: sr.")
@click.option("--since", metavar="DATE", help="Older mail is left alone: 1.6.2026. or 2026-06-01. Default: today.")
@click.option("--web-url", metavar="URL", help="Serve the web pages, which visitors reach here. https unless loopback.")
@click.option("--web-listen", metavar="HOST:PORT", help="Serve the web pages here. Default: 127.0.0.1:8080.")
@click.option("--data-dir", metavar="DIR", help="Default: data beside the configuration, or the service's folder.")
@click.option("--password-file", metavar="FILE", help="A file that holds the password already.")
@click.option("--password-env", metavar="NAME", help="The environment variable that will hold the password.")
@click.option("--oauth-client-id", metavar="ID", help="Log in by XOAUTH2. Asks for the client secret and the token.")
@click.option("--oauth-token-url", metavar="URL", help="Needed with any provider but Gmail and Microsoft.")
@click.option("--force", is_flag=True, help="Replace a configuration and secrets that exist.")
@click.option("--systemd", "print_unit", is_flag=True, help="Print the systemd unit, and write nothing.")
@now_option
def command(print_unit: bool, **flags: Any) -> None:
    """Write a configuration from a few answers.

    Asks for what the flags leave open, on the terminal or a line each from piped input. The committee, the signer,
    a list's address and the web are asked for only on a terminal. The password is kept in a private file beside the
    configuration. No server is contacted.

    Piped answers come in this order: address, provider, IMAP server, SMTP server, manager, contests, roster, language,
    first day, password. Leave out what the flags and the provider settle. Ports 25, 143 and 587 mean STARTTLS.
    """
    if print_unit:
        if any(flags.values()):
            raise click.UsageError("--systemd only prints the unit, and goes with no other option.")
        click.echo(systemd.unit_text(), nl=False)
        for misfit in systemd.installation_misfits():
            click.echo(Words("en").problem(message("setup.warning", text=misfit)), err=True)
        return
    ask, now = Asker(), given_now() or datetime.now(UTC)
    try:
        config, written = set_up(ask, config_path(), Flags(**flags), now)
    except MessageError as fault:
        _stop(ask, message("setup.error", cause=fault), 2 if isinstance(fault, InputError) else 1)
    except OSError as fault:
        _stop(ask, message("setup.error", cause=file_fault(fault)), 1)
    except (click.Abort, KeyboardInterrupt):
        click.echo(err=True)
        _stop(ask, message("setup.stopped"), 1)
    if ask.on_terminal:
        click.echo(err=True)
    words = Words(config.languages[0])
    for sentence in (*remarks_on(config, written, now), _next_steps(config)):
        say(words.problem(sentence))


def _stop(ask: Asker, reason: Message, status: int) -> NoReturn:
    for words in ask.voices:
        click.echo(printable(words.problem(reason)), err=True)
    raise SystemExit(status)


def remarks_on(config: Config, written: list[Path], now: datetime) -> Iterator[Message]:
    """Says what was written, and what in it may be a mistake."""
    words = Words(config.languages[0])
    yield message("setup.wrote", files=", ".join(map(str, written)))
    yield from filter(None, (source_note(contest, words) for contest in config.contests.values()))
    for warning in _warnings(config, now):
        yield message("setup.warning", text=warning)
    if variable := config.imap.password_env:
        yield message("setup.set_variable", variable=variable)
    if config.web:
        key = "setup.web_needs_proxy" if config.web.url.startswith("https://") else "setup.web_is_local"
        yield message(key, url=config.web.url, listen=config.web.listen)


def _next_steps(config: Config) -> Message:
    name = systemd.instance_of(config.path)
    return message(
        "setup.next_steps",
        check=config.command("doctor", "--send-test"),
        rehearse=config.command("tick", "--rehearse", config.data_dir / "rehearsal"),
        start=f"sudo systemctl enable --now logrobot@{name}" if name else config.command("run"),
    )


def _warnings(config: Config, now: datetime) -> Iterator[Message]:
    yield from systemd.configuration_misfits(config)
    yield from filter(None, (systemd.folder_misfit(config, key) for key in systemd.written_folders(config)))
    yield from config.faults.values()
    yield from roster_warnings(config)
    first_day = future_since_warning(config, now) or open_edition_warning(config, config.imap.since, now)
    yield from filter(None, (own_address_warning(config), first_day))
