"""`logrobot web` and `logrobot login`."""

import signal
from contextlib import suppress

import click

from robot.cli.access import address_option, changing, given_now, now_option, say, the_config
from robot.club.config import Config, WebTable, load_config
from robot.club.context import open_context
from robot.outbox.alerts import tell_of_templates
from robot.store.database import open_store
from robot.text.jinja import forget_templates
from scoring.common.messages import InputError, MessageError

_RELOAD_SECONDS = 5


@click.command()
@now_option
def web() -> None:
    """Serve the upload page and the console, and nothing else.

    `run` serves them too. This is for a robot whose ticks come from cron, and which sends its mail at the next one.
    """
    from robot.intake import uploads
    from robot.system.sandbox import start_launcher
    from robot.web.server import WebServer
    from robot.web.visit import Robot

    config = the_config()
    table, stops = _web_table(config), (signal.SIGTERM, signal.SIGINT)
    with open_store(config.data_dir, write=False):
        start_launcher(uploads.__name__)
    signal.pthread_sigmask(signal.SIG_BLOCK, stops)
    server = WebServer(table, Robot(lambda: config, now=given_now()))
    say(f"Serving {table.url}/upload and {table.url}/committee/")
    is_stopped = False
    while not is_stopped:
        is_stopped = bool(signal.sigtimedwait(stops, _RELOAD_SECONDS))
        if config.templates:
            forget_templates()
            with suppress(MessageError, OSError), open_context(config, given_now()) as context:
                tell_of_templates(context)
        with suppress(InputError):  # The next tick tells the manager.
            config = load_config(config.path)
    server.stop()


@click.command()
@address_option("--member", "Whom it logs in. Default: the manager.")
@now_option
def login(member: str) -> None:
    """Print a link into the committee's console.

    It is good once, for 15 minutes.
    """
    from robot.web.logins import make_link

    with changing() as context:
        config = context.config
        if member and member not in config.committee:
            raise InputError("command.not_a_member", address=member, members=", ".join(config.committee))
        with context.store.transaction():
            link = make_link(context, _web_table(config).url, member or config.committee[0])
    say(link)


def _web_table(config: Config) -> WebTable:
    if not config.web:
        raise InputError("command.no_web", path=config.path)
    return config.web
