"""Makes the site's pages from the database: into the site's folder, or live for a web server."""

from collections.abc import Iterable, Sequence
from datetime import datetime

from robot.club.contest import Contest
from robot.club.context import Context
from robot.editions.expected import expected_editions
from robot.editions.inputs import inputs_of
from robot.editions.prize_giving import PrizeGiving
from robot.editions.published import published_results
from robot.editions.runs import has_competitors, latest_run, summary_of
from robot.editions.schedule import has_reached, publication
from robot.editions.seasons import is_over, year_of
from robot.reports import site
from robot.reports.site.diplomas import diploma_files
from robot.reports.site.files import File, replace_folder
from robot.reports.site.index import RECEPTION_STAGES, index_files
from robot.reports.site.pages import shared_files
from robot.reports.site.reception import reception_files, remove_receptions
from robot.store.contests import STANDING
from robot.store.tables import EditionRow
from scoring.radio.bands import band_label
from scoring.rules.edition import Edition
from scoring.rules.schema import CHECKLOG


def write_results(context: Context, editions: Sequence[EditionRow]) -> None:
    """Writes the pages of editions whose logs are public, and then their years, the records and the calls."""
    for edition in editions:
        context.should_stop()  # Asking feeds the service's watchdog.
        _write_edition(context, edition)
    if ranked := [edition for edition in editions if has_reached(edition, "unofficial")]:
        _write_history(context, ranked)


def write_front(context: Context) -> bool:
    """Writes the front page, and the page of each edition whose logs are not public. Returns if the first changed."""
    folder, listings = context.config.site_dir, _listings(context)
    for reception in _receptions(context, listings):
        site.write_reception(folder, context.style, reception)
    for contest in context.config.contests:
        remove_receptions(folder, contest, {_path(listing) for listing in listings})
    return site.write_index(folder, context.style, listings, _upload_url(context))


def live_file(context: Context, path: str) -> bytes | None:
    """Renders a file of the site that is never older than the database, or returns None for any other path.

    These are the front page, the page of an edition whose logs are not public, and the stylesheet, icon and logo.
    `path` starts from the site's top folder, as in "vidovdan/2027-06-28/index.sr.html".
    """
    folder, _, name = path.rpartition("/")
    name = name or "index.html"
    files: Iterable[File] = ()
    if not name.startswith("index."):
        if not folder:
            files = shared_files(context.style)
    elif not folder:
        listings = _listings(context)
        live = {f"{_path(each)}/index.html" for each in listings if each.stage in RECEPTION_STAGES}
        written = context.config.site_dir
        files = index_files(
            context.style, listings, lambda each: each in live or (written / each).is_file(), _upload_url(context)
        )
    else:
        for reception in _receptions(context, [each for each in _listings(context) if _path(each) == folder]):
            files = reception_files(context.style, reception)
    return next((content for each, content in files if each == name), None)


def _write_edition(context: Context, edition: EditionRow) -> None:
    config, run = context.config, latest_run(context, edition)
    if not has_competitors(run):
        replace_folder(config.site_dir / edition.contest / str(edition.date), ())
        return
    site.write_edition(
        config.site_dir,
        context.style,
        published_results(context, edition),
        publication(context, edition),
        public_reports=config.site.public_reports,
        summary=summary_of(run),
        diplomas=_diplomas(context, edition, edition.date),
        call_pages=True,
    )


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
        year = _past_year(context, config.contests[name], number)
        if year.rules.season:
            years.append(year)
            if (name, number) in changed_years:
                site.write_season(folder, style, year, _diplomas(context, last, number))
    for name, number in changed_years - {(year.rules.id, year.year) for year in years}:
        replace_folder(folder / name / str(number), ())
    for name in {row.contest for row in changed}:
        site.write_records(folder, style, config.contests[name].rules, editions)
    site.write_calls(folder, style, editions, years, public_reports=config.site.public_reports)


def _past_year(context: Context, contest: Contest, number: int) -> site.PastYear:
    year = year_of(context, contest, number, "unofficial")
    return site.PastYear(year.rules, number, year.table, is_over(context, contest, number))


def _diplomas(context: Context, edition: EditionRow, when: object) -> Iterable[File]:
    """Renders the diplomas that were given for `when`, the edition's day or its year, once they have been mailed."""
    if not edition.awarded_at:
        return ()
    giving = PrizeGiving(context, edition)
    if giving.when != when or not giving.is_settled():
        return ()
    return diploma_files(context.style, giving.rules, giving.awards(), giving.when)


def _listings(context: Context) -> list[site.Listing]:
    """Lists the editions on the front page: those with a row, and those that the calendar expects."""
    config = context.config
    rows = context.store.editions.of_contests(config.contests)
    listings = [
        _listing(context, context.edition(row), row.stage, context.deadline(row))
        for row in rows
        if _is_listed(context, row)
    ]
    known = {(row.contest, row.date) for row in rows}
    for contest in config.contests.values():
        for edition in expected_editions(contest, context.now):
            if (contest.id, edition.date) not in known:
                listings.append(_listing(context, edition, "open", edition.deadline))
    order = list(config.contests)
    return sorted(listings, key=lambda listing: order.index(listing.contest))


def _listing(context: Context, edition: Edition, stage: str, deadline: datetime) -> site.Listing:
    if stage == "open" and context.now < edition.start:
        stage = "upcoming"
    elif stage == "open" and context.now >= deadline:
        stage = "closed"
    return site.Listing.of(edition.rules, edition.date, stage, deadline)


def _is_listed(context: Context, row: EditionRow) -> bool:
    """Tells a real edition from one that a stray log made. One that has its results' pages needs no look at its run."""
    page = context.config.site_dir / row.contest / str(row.date) / "claimed.json"
    if row.stage == "open" or (has_reached(row, "claimed") and page.is_file()):
        return True
    run = context.store.editions.latest_run(row)
    return not run or has_competitors(run)


def _receptions(context: Context, listings: Iterable[site.Listing]) -> Iterable[site.Reception]:
    for listing in listings:
        if listing.stage in RECEPTION_STAGES:
            row = context.store.editions.find(listing.contest, listing.date)
            yield site.Reception(
                edition=context.config.contests[listing.contest].edition(listing.date),
                stage=listing.stage,
                deadline=listing.deadline,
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


def _path(listing: site.Listing) -> str:
    return f"{listing.contest}/{listing.date}"
