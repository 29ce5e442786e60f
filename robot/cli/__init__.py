"""The `logrobot` command. A subcommand's module is imported only when it is used, so that each starts quickly."""

import sys
from importlib import import_module
from io import TextIOWrapper
from pathlib import Path
from typing import Any

import click

from robot.cli.common import printable
from robot.cli.hints import with_hint
from robot.system.version import VERSION
from robot.text.refusal import Mistake
from scoring.common.messages import InputError, MessageError, message

# The command's name, and where it is: a module of this package, and the attribute if that is not `command`.
SECTIONS = {
    "With no configuration": {
        "demo": "demo",
        "check": "check",
        "score": "score",
        "contests": "contests",
        "rules": "rules",
    },
    "Setting up and running": {
        "install": "install",
        "init": "init",
        "doctor": "doctor",
        "run": "service:run",
        "tick": "service:tick",
        "web": "web:web",
        "status": "status",
        "backup": "backups:backup",
        "restore": "backups:restore",
    },
    "Logs and mail": {
        "logs": "logs:logs",
        "import": "logs:import_",
        "import-results": "club_files:import_results",
        "roster": "club_files:roster",
        "references": "reference_logs:references",
        "withdraw": "reference_logs:withdraw",
        "export": "mails:export",
        "replay": "mails:replay",
        "outbox": "mails:outbox",
        "resend": "mails:resend",
        "report-to": "mails:report_to",
        "dismiss": "mails:dismiss",
    },
    "The committee": {
        "login": "web:login",
        "results": "results:results",
        "rescore": "results:rescore",
        "explain": "results:explain",
        "decide": "decide",
        "decisions": "decisions:decisions",
        "undo": "decisions:undo",
        "history": "decisions:history",
        "appeals": "appeals:appeals",
        "answer": "appeals:answer",
        "make-appeal": "appeals:make_appeal",
        "hold": "stages:hold",
        "resume": "stages:resume",
        "advance": "stages:advance",
        "go-on": "stages:go_on",
        "extend": "stages:extend",
        "site": "publications:site",
        "season": "publications:season",
        "close-year": "stages:close_year",
        "awards": "publications:awards",
    },
}
_PLACES = {name: place for section in SECTIONS.values() for name, place in section.items()}
_ON_WINDOWS = ("check", "score", "contests", "rules")


def _works_here(name: str) -> bool:
    """Tells whether a command can run on this system. The robot's locks, users and sandbox are those of Unix."""
    if name in _ON_WINDOWS:
        return True
    from importlib.util import find_spec

    return find_spec("fcntl") is not None


def _needs_linux(name: str) -> click.Command:
    @click.command(name, context_settings={"ignore_unknown_options": True, "allow_extra_args": True})
    def command() -> None:
        """Needs Linux."""
        raise InputError("install.needs_linux", command=name, choices=", ".join(_ON_WINDOWS))

    return command


class _LazyGroup(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(_PLACES)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in _PLACES:
            return None
        if not _works_here(cmd_name):
            return _needs_linux(cmd_name)
        module, _, attribute = _PLACES[cmd_name].partition(":")
        command: click.Command = getattr(import_module(f"robot.cli.{module}"), attribute or "command")
        return command

    def format_commands(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        for title, names in SECTIONS.items():
            commands = {name: self.get_command(ctx, name) for name in names}
            with formatter.section(title):
                formatter.write_dl([(name, each.get_short_help_str(66)) for name, each in commands.items() if each])

    def invoke(self, ctx: click.Context) -> Any:
        try:
            return super().invoke(ctx)
        except BrokenPipeError:
            raise
        except (MessageError, OSError) as fault:
            click.echo(f"Error: {printable(_describe(fault))}", err=True)
            ctx.exit(2 if isinstance(fault, InputError | Mistake) else 1)


def _describe(fault: MessageError | OSError) -> str:
    if isinstance(fault, MessageError):
        return with_hint(fault.message)
    return with_hint(message("setup.file_fault", path=str(fault.filename or "A file"), cause=fault))


@click.group(cls=_LazyGroup, context_settings={"help_option_names": ["-h", "--help"]})
@click.option(
    "--config",
    type=click.Path(path_type=Path),
    default="config.toml",
    envvar="LOGROBOT_CONFIG",
    metavar="FILE",
    help="The configuration. Default: $LOGROBOT_CONFIG, or config.toml.",
)
@click.version_option(VERSION, prog_name="logrobot")
@click.pass_context
def cli(context: click.Context, config: Path) -> None:
    """A log robot for amateur radio contests.

    Exit status: 0 done, 1 the log or the action was refused, 2 wrong usage or configuration.
    """
    context.obj = config


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, TextIOWrapper):
            # A terminal that has no č must not cost the whole output.
            stream.reconfigure(errors="backslashreplace")
    cli(prog_name="logrobot")
