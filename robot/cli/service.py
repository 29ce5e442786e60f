"""`logrobot run` and `logrobot tick`."""

import logging
from pathlib import Path

import click

from robot.cli.access import config_path, given_now, now_option, say, the_config
from robot.cli.common import printable
from robot.service.supervisor import require_passwords, run_tick


@click.command()
def run() -> None:
    """Run as a service, with a tick every minute and when mail comes."""
    from robot.service.daemon import Service

    logging.basicConfig(format="%(asctime)s %(levelname)s %(message)s")
    logging.getLogger("robot").setLevel(logging.INFO)
    Service(config_path()).run()


@click.command()
@now_option
@click.option("--retry", is_flag=True, help="Try at once whatever is waiting after a failure.")
@click.option(
    "--rehearse",
    type=click.Path(file_okay=False, path_type=Path),
    metavar="DIR",
    help="Read the real mailbox, but write the mail to DIR, and remember nothing.",
)
def tick(retry: bool, rehearse: Path | None) -> None:
    """Do all that is due, once: poll, reply, score, publish, send.

    Prints nothing when there was nothing to do. Exits with 1 on a fault that will not mend itself.
    """
    config = the_config()
    require_passwords(config)
    if rehearse:
        from robot.service.rehearsal import rehearse as run_rehearsal

        done = run_rehearsal(config, rehearse, given_now())
        say(f"Mails read: {done.read}. Mails written to {rehearse}: {done.sent}. Nothing was sent.")
    else:
        done = run_tick(config, given_now(), retry_now=retry)
        if done.read or done.sent:
            say(f"Mails read: {done.read}. Mails sent: {done.sent}.")
    for fault in done.faults:
        click.echo(printable(f"{fault.part}: {fault.message}"), err=True)
    if any(fault.needs_person and fault.part not in ("disk", "receipts") for fault in done.faults):
        raise SystemExit(1)
