"""`logrobot init`."""

from datetime import UTC, datetime
from typing import Any

import click

from robot.cli.access import config_path, say
from robot.club.config import Config
from robot.setup import systemd
from robot.setup.interview import Flags, set_up


@click.command("init")
@click.option("--address", metavar="ADDRESS", help="The robot's mail address, to which logs are sent.")
@click.option("--provider", metavar="gmail|hosting", help="Default: hosting with --imap, gmail for a Gmail address.")
@click.option("--imap", metavar="HOST[:PORT]", help="The server that holds the mailbox.")
@click.option("--smtp", metavar="HOST[:PORT]", help="The server that sends mail.")
@click.option("--security", type=click.Choice(["tls", "starttls", "none"]), help="Default: as each port suggests.")
@click.option("--user", metavar="NAME", help="The login name. Default: the address.")
@click.option("--manager", metavar="ADDRESS", help="Your own address, for the digest and alerts.")
@click.option("--contest", metavar="ID", multiple=True, help="A built-in contest or a rules file. May be repeated.")
@click.option("--roster", metavar="CSV", help="The roster of members and clubs.")
@click.option("--language", metavar="sr|en|both", help="Of mails and pages. Default: sr.")
@click.option("--since", metavar="DATE", help="Older mail is left alone. Default: today.")
@click.option("--data-dir", metavar="DIR", help="Default: data beside the configuration, or the service's folder.")
@click.option("--password-file", metavar="FILE", help="A file that holds the password already.")
@click.option("--password-env", metavar="NAME", help="The environment variable that will hold the password.")
@click.option("--oauth-client-id", metavar="ID", help="Log in by XOAUTH2. Asks for the client secret and the token.")
@click.option("--oauth-token-url", metavar="URL", help="Needed with any provider but Gmail.")
@click.option("--force", is_flag=True, help="Replace a configuration and secrets that exist.")
@click.option("--systemd", "print_unit", is_flag=True, help="Print the systemd unit, and write nothing.")
def command(print_unit: bool, **flags: Any) -> None:
    """Write a configuration from a few answers.

    Asks for what the flags leave open, on the terminal or a line each from piped input. The password is kept in a
    private file beside the configuration. No server is contacted.
    """
    if print_unit:
        if any(flags.values()):
            raise click.UsageError("--systemd only prints the unit, and goes with no other option.")
        click.echo(systemd.unit_text(), nl=False)
        if misfit := systemd.installation_misfit():
            click.echo(f"Warning: {misfit}", err=True)
        return
    config, written = set_up(config_path(), Flags(**flags), datetime.now(UTC).date())
    say(f"Wrote {', '.join(map(str, written))}.")
    for misfit in systemd.misfits(config):
        say(f"Warning: {misfit}")
    _say_next_steps(config)


def _say_next_steps(config: Config) -> None:
    name = systemd.instance_of(config.path)
    if variable := config.imap.password_env:
        say(f"Set {variable} to the password wherever the robot runs.")
    steps = {
        "Check the set-up": config.command("doctor", "--send-test"),
        "See what it would answer": config.command("tick", "--rehearse", config.data_dir / "rehearsal"),
        "Start it": f"sudo systemctl enable --now logrobot@{name}" if name else config.command("run"),
    }
    for number, (step, line) in enumerate(steps.items(), 1):
        say(f"\n{number}. {step}:\n   {line}")
