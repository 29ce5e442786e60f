"""Brings the site up to date, and runs the club's command to upload it."""

import os
import signal
import subprocess
from collections.abc import Sequence
from tempfile import TemporaryFile

from robot.club.context import Context
from robot.editions.runs import has_competitors, latest_results
from robot.editions.schedule import has_reached, publication
from robot.editions.seasons import is_over, season_of
from robot.store.tables import EditionRow
from robot.system.errors import Refused

_COMMAND_SECONDS = 300


def publish_due(context: Context) -> None:
    if stale := context.store.editions.with_stale_site(context.config.contests):
        publish(context, stale)


def publish(context: Context, editions: Sequence[EditionRow]) -> None:
    """The editions stay marked as stale until the command has succeeded too."""
    from robot.reports.site import Listing, write_edition, write_index, write_season

    config, folder = context.config, context.config.site_dir
    public = [each for each in editions if has_reached(each, "claimed") and _is_listed(context, each)]
    for edition in public:
        results, stage = latest_results(context, edition), publication(context, edition)
        write_edition(folder, context.style, results, stage, public_reports=config.site.public_reports)
    for name, year in {(each.contest, each.date.year) for each in public if has_reached(each, "unofficial")}:
        contest = config.contests[name]
        if contest.rules.season:
            table = season_of(context, contest, year, "unofficial")
            write_season(folder, context.style, contest.rules, year, table, final=is_over(context, contest, year))
    listed = [each for each in context.store.editions.of_contests(config.contests) if _is_listed(context, each)]
    listings = [Listing(context.contest(each).rules, each.date, each.stage, context.deadline(each)) for each in listed]
    write_index(folder, context.style, listings)
    if config.site.command:
        _run_command(context)
    with context.store.transaction():
        for edition in editions:
            edition.site_stale = False


def _is_listed(context: Context, edition: EditionRow) -> bool:
    run = context.store.editions.latest_run(edition)
    return not run or has_competitors(run)


def _run_command(context: Context) -> None:
    config = context.config
    with (
        TemporaryFile() as output,
        subprocess.Popen(
            config.site.command,
            shell=True,
            cwd=config.path.parent,
            env=os.environ | {"LOGROBOT_SITE": str(config.site_dir)},
            stdin=subprocess.DEVNULL,
            stdout=output,
            stderr=output,
            start_new_session=True,
        ) as process,
    ):
        try:
            status = process.wait(_COMMAND_SECONDS)
        except subprocess.TimeoutExpired:
            os.killpg(process.pid, signal.SIGKILL)
            raise Refused(f"The command in [site] did not end within {_COMMAND_SECONDS} s, and was stopped.") from None
        if status:
            output.seek(max(0, output.tell() - 300))
            said = " ".join(output.read().decode(errors="replace").split())
            raise Refused(f"The command in [site] ended with status {status}: {said}")
