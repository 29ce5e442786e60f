"""`logrobot demo`: a month of a contest in a few seconds."""

import socket
from contextlib import suppress
from datetime import UTC, datetime
from importlib.util import find_spec
from pathlib import Path

import click

from robot.cli.access import ENGLISH, say
from robot.cli.standings import print_results
from robot.club.context import open_context
from robot.editions.published import published_results
from robot.text.words import LANGUAGE_SETTINGS
from scoring.common.messages import InputError


@click.command("demo")
@click.option(
    "--out",
    type=click.Path(file_okay=False, path_type=Path),
    default="logrobot-demo",
    show_default=True,
    metavar="DIR",
    help="Where its mail, site and diplomas go. An earlier demo there is replaced.",
)
@click.option("--language", type=click.Choice(LANGUAGE_SETTINGS), default="en", show_default=True)
@click.option("--serve", is_flag=True, help="Keep running on this computer, with the upload page and the console.")
@click.option("--port", type=click.IntRange(1, 65535), help="For --serve. Default: 8080 or, if that is taken, any.")
def command(out: Path, language: str, serve: bool, port: int | None) -> None:
    """Run the real robot through the last month of a simulated year."""
    if not (find_spec("pymap") and find_spec("aiosmtpd")):
        raise InputError("command.demo_needs_servers")
    if serve or port:
        _serve(out, language, port)
        return
    from robot.demo.play import demo_edition, play

    edition = demo_edition(datetime.now(UTC).date())
    click.secho(f"{edition.rules.name}, {edition.date}: simulated stations, real IMAP and SMTP.\n", bold=True)
    config = play(out, edition, language, say)
    say("")
    with open_context(config, write=False) as context:
        results = published_results(context, context.store.editions.of_contests(config.contests)[-1])
    print_results(results, ENGLISH)
    winner = results.entries[0].station
    click.secho("\nOpen these in a browser:", bold=True)
    for title, pattern in {
        "A receipt": "mail/*-accepted-*.html",
        "A refusal": "mail/*-rejected-*.html",
        "A report": f"mail/*-report-{winner.lower()}@*.html",
        "The digest": "mail/*-digest-*.html",
        "The site": "site/index.html",
        "A diploma": f"diplomas/*-{winner}-*.pdf",
    }.items():
        # Only members get a diploma.
        found = [*sorted(out.glob(pattern)), *sorted(out.glob(pattern.replace(winner, "*")))]
        say(f"  {title:<12}{found[0].absolute()}")
    say(f"\nEvery mail is in {out / 'mail'}. The manager's commands work on the demo's data:")
    say(f"  {config.command('status')}\n  {config.command('explain', winner)}")


def _serve(out: Path, language: str, port: int | None) -> None:
    from robot.demo.live import running_demo
    from robot.service.daemon import Service
    from robot.web.logins import make_link

    click.secho("Playing the last two weeks: simulated stations, real IMAP and SMTP.", bold=True)
    with running_demo(out, language, _free_port(port), say) as config:
        assert config.web
        with open_context(config) as context, context.store.transaction():
            link = make_link(context, config.web.url, config.committee[0])
        lines = [
            "\nOne edition takes logs, and another takes appeals. Open these in a browser:",
            f"  The upload page  {config.web.url}/upload",
            f"  The console      {link}",
            f"  The site         {config.web.url}/",
            f"\nLogs to upload are in {(out / 'try').absolute()}.",
            f"The console's link is good once. For another: {config.command('login')}",
            "Ctrl-C stops the demo.\n",
        ]
        Service(config.path).run(on_ready=lambda: say("\n".join(lines)))


def _free_port(wanted: int | None) -> int:
    for port in [wanted] if wanted else [8080, 0]:
        with suppress(OSError), socket.create_server(("127.0.0.1", port)) as probe:
            return int(probe.getsockname()[1])
    raise InputError("command.demo_port", port=wanted or 0)
