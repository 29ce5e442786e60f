"""Makes the site's pages from the database: into the site's folder, or live for a web server."""

from collections.abc import Iterable, Sequence
from copy import copy
from datetime import datetime

from msgspec.structs import replace

from robot.club.context import Context
from robot.editions.expected import announced_editions
from robot.editions.inputs import inputs_of
from robot.editions.past_results import corrections, detailed, past_year
from robot.editions.prize_giving import PrizeGiving
from robot.editions.published import published_results
from robot.editions.runs import has_competitors, latest_run, summary_of
from robot.editions.schedule import has_reached, publication
from robot.reports import site
from robot.reports.site.downloads import diploma_files
from robot.reports.site.files import File, replace_folder
from robot.reports.site.index import RECEPTION_STAGES, RESULT_STAGES, index_files
from robot.reports.site.pages import shared_files
from robot.reports.site.reception import reception_files, remove_receptions
from robot.store.contests import STANDING
from robot.store.tables import EditionRow
from scoring.radio.bands import band_label
from scoring.rules.edition import Edition
from scoring.rules.schema import CHECKLOG, Rules
from scoring.season.summary import Summary


def write_results(
    context: Context, editions: Sequence[EditionRow], withdrawn: Iterable[str] = (), whole_history: bool = False
) -> None:
    """Writes the pages of editions whose logs are public, and then their years, the records and the calls.

    The `withdrawn` folders are removed first. With `whole_history`, every year and contest is written again.
    """
    for path in withdrawn:
        replace_folder(context.config.site_dir / path, ())
    for edition in editions:
        context.should_stop()  # Asking feeds the service's watchdog.
        _write_edition(context, edition)
    changed = context.store.editions.of_contests(context.config.contests) if whole_history else editions
    if (ranked := [edition for edition in changed if has_reached(edition, "unofficial")]) or whole_history:
        _write_history(context, ranked)


def write_front(context: Context) -> bool:
    """Writes the front pages, and those of each edition whose logs are not public. Returns if the first changed."""
    folder, listings = context.config.site_dir, _listings(context)
    for reception in _receptions(context, listings):
        site.write_reception(folder, context.style, reception)
    for contest in context.config.contests:
        remove_receptions(folder, contest, {listing.path for listing in listings})
    return site.write_index(folder, context.style, listings, _upload_url(context))


def live_file(context: Context, path: str) -> bytes | None:
    """Renders a file of the site that is never older than the database, or returns None for any other path.

    These are the front page, each contest's own, the pages of an edition whose logs are not public, and the
    stylesheet, icon and logo. `path` starts from the site's top folder, as in "vidovdan/2027-06-28/index.sr.html".
    """
    folder, _, name = path.rpartition("/")
    name = name or "index.html"
    files: Iterable[File] = ()
    if not name.startswith(("index.", "rules.")):
        if not folder:
            files = shared_files(context.style)
    elif not folder or folder in context.config.contests:
        listings = _listings(context)
        live = {each.path for each in listings if each.stage in RECEPTION_STAGES}
        written, name = context.config.site_dir, f"{folder}/{name}".lstrip("/")

        def exists(file: str) -> bool:
            return file.rpartition("/")[0] in live or (written / file).is_file()

        files = index_files(context.style, listings, exists, _upload_url(context))
    else:
        for reception in _receptions(context, [each for each in _listings(context) if each.path == folder]):
            files = reception_files(context.style, reception)
    return next((content for each, content in files if each == name), None)


def _write_edition(context: Context, row: EditionRow) -> None:
    config, style, run = context.config, context.style, latest_run(context, row)
    summary, announced = summary_of(run), _as_announced(context, row, inputs_of(run).rules)
    stage = replace(publication(context, row), corrections=corrections(context, row))
    files: Iterable[File] = ()
    if summary.from_table:
        files = site.entered_files(style, announced, summary, stage)
    elif has_competitors(run):
        results = published_results(context, row)
        files = site.edition_files(
            style,
            results,
            stage,
            public_reports=config.site.public_reports,
            summary=detailed(summary, results),
            announced=announced,
            diplomas=_diplomas(context, row, row.date),
            call_pages=True,
        )
    site.write_edition(config.site_dir, style, announced, files)


def _as_announced(context: Context, row: EditionRow, rules: Rules) -> Edition:
    """Returns an edition with these rules and the deadline that it has. A run keeps no calendar and no source."""
    present = context.contest(row).on(row.date).rules
    edition = Edition(replace(rules, calendar=present.calendar, source=present.source), row.date)
    edition.deadline = context.deadline(row)
    return edition


def _write_history(context: Context, changed: Sequence[EditionRow]) -> None:
    """Writes the pages that span editions. They come from the stored summaries, so no log is read."""
    config, folder, style = context.config, context.config.site_dir, context.style
    editions: list[site.PastEdition] = []
    last_of_year: dict[tuple[str, int], EditionRow] = {}
    for row in context.store.editions.of_contests(config.contests):
        if has_reached(row, "unofficial") and has_competitors(run := latest_run(context, row)):
            editions.append(site.PastEdition(inputs_of(run).rules, summary_of(run), row.stage == "official"))
            last_of_year[row.contest, row.date.year] = row
    changed_years = {(row.contest, row.date.year) for row in changed}
    years = []
    for (name, number), last in last_of_year.items():
        year = past_year(context, config.contests[name], number)
        if year.rules.season:
            years.append(year)
            if (name, number) in changed_years:
                site.write_season(folder, style, year, _diplomas(context, last, number))
    for name, number in changed_years - {(year.rules.id, year.year) for year in years}:
        replace_folder(folder / name / str(number), ())
    for name in {row.contest for row in changed}:
        site.write_records(folder, style, config.contests[name].rules, editions)
    site.write_calls(folder, style, editions, years, public_reports=config.site.public_reports)


def _diplomas(context: Context, edition: EditionRow, when: object) -> Iterable[File]:
    """Renders the diplomas that were given for `when`, the edition's day or its year, once they have been mailed."""
    if not edition.awarded_at:
        return ()
    giving = PrizeGiving(context, edition)
    # What was entered from tables alone was awarded by hand.
    if giving.when != when or not giving.is_settled() or all(each.results_table for each in giving.editions):
        return ()
    unsent, _ = giving.changed_diplomas()
    awards = [award for winner, own in giving.winners().items() if winner not in unsent for award in own]
    return diploma_files(context.style, giving.rules, awards, giving.when)


def _listings(context: Context) -> list[site.Listing]:
    """Lists the editions on the front page: those with a row, and those that the calendar expects."""
    config = context.config
    rows = context.store.editions.of_contests(config.contests)
    listed = [row for row in rows if _is_listed(context, row)]
    latest = {row.contest: row for row in listed if row.stage in RESULT_STAGES}.values()
    summaries = {row: summary_of(latest_run(context, row)) for row in latest}
    listings = [
        _listing(context, context.edition(row), row.stage, context.deadline(row), summaries.get(row)) for row in listed
    ]
    known = {(row.contest, row.date) for row in rows}
    for contest in config.contests.values():
        for edition in announced_editions(contest, context.now):
            if (contest.id, edition.date) not in known:
                listings.append(_listing(context, edition, "open", edition.deadline))
    order = list(config.contests)
    return sorted(listings, key=lambda listing: order.index(listing.contest))


def _listing(
    context: Context, edition: Edition, stage: str, deadline: datetime, summary: Summary | None = None
) -> site.Listing:
    if stage == "open" and context.now < edition.start:
        stage = "upcoming"
    elif stage == "open" and context.now >= deadline:
        stage = "closed"
    return site.Listing.of(edition, stage, deadline, summary)


def _is_listed(context: Context, row: EditionRow) -> bool:
    """Tells a real edition from one that a stray log made. One that has its results' pages needs no look at its run."""
    name = "results.json" if row.stage in RESULT_STAGES else "claimed.json"
    page = context.config.site_dir / row.contest / str(row.date) / name
    if row.stage == "open" or (has_reached(row, "claimed") and page.is_file()):
        return True
    run = context.store.editions.latest_run(row)
    return not run or has_competitors(run)


def _receptions(context: Context, listings: Iterable[site.Listing]) -> Iterable[site.Reception]:
    for listing in listings:
        if listing.stage in RECEPTION_STAGES:
            row = context.store.editions.find(listing.contest, listing.date)
            edition = copy(
                context.edition(row) if row else context.config.contests[listing.contest].edition(listing.date)
            )
            edition.deadline = listing.deadline
            yield site.Reception(
                edition=edition,
                stage=listing.stage,
                address=context.config.smtp.address,
                upload_url=_upload_url(context),
                logs=_sent_logs(context, row) if row else [],
            )


def _sent_logs(context: Context, row: EditionRow) -> list[site.SentLog]:
    """Lists the standing logs by call. A held one may be an impostor's, so it is left out."""
    logs = [log for log in context.store.submissions.of_edition(row) if log.status in STANDING]
    return [
        site.SentLog(
            log.call, CHECKLOG if log.status == "checklog" else log.category, band_label(log.band), log.received
        )
        for log in sorted(logs, key=lambda log: (log.call, log.received, log.id))
    ]


def _upload_url(context: Context) -> str:
    return f"{context.config.web.url}/upload" if context.config.web else ""
