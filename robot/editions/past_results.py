"""The stored tables of editions and years, with their corrections, and the bulletins that the committee gets."""

from collections import defaultdict
from datetime import date
from itertools import pairwise

from msgspec.structs import replace

from robot.club.contest import Contest
from robot.club.context import Context
from robot.editions.inputs import inputs_of
from robot.editions.published import published_results
from robot.editions.runs import latest_run, summary_of
from robot.editions.seasons import is_over, year_of
from robot.reports.entrant.publication import Correction
from robot.reports.result_tables import PastEdition, PastYear
from robot.store.tables import EditionRow, RunRow
from scoring.entries.results import Results
from scoring.season.summary import Summary, details_of

Attachment = tuple[str, str, bytes]
"""A name, a media type and the content."""


def past_edition(context: Context, edition: EditionRow) -> PastEdition:
    """Returns an edition's stored tables. Only for a run that was stored without details are the logs read."""
    run = latest_run(context, edition)
    summary = summary_of(run)
    if not summary.from_table and not all(row.details for row in summary.entries):
        summary = detailed(summary, published_results(context, edition))
    return PastEdition(inputs_of(run).rules, summary, edition.stage == "official", corrections(context, edition))


def detailed(summary: Summary, results: Results) -> Summary:
    """Gives a summary that an earlier release stored the details of its published results."""
    rules, pairs = results.edition.rules, zip(summary.entries, results.entries, strict=True)
    return replace(
        summary, entries=[replace(row, details=row.details or details_of(rules, entry)) for row, entry in pairs]
    )


def past_year(context: Context, contest: Contest, number: int) -> PastYear:
    """Returns a year's table of the published editions."""
    year, editions = year_of(context, contest, number, "unofficial"), context.store.editions.of_year(contest.id, number)
    corrected = [each for edition in editions for each in corrections(context, edition)]
    return PastYear(year.rules, number, year.table, is_over(context, contest, number), corrected)


def corrections(context: Context, edition: EditionRow) -> tuple[Correction, ...]:
    """Lists the days on which a place or a score changed after the results had become official."""
    since = edition.official_at
    if edition.stage != "official" or not since or latest_run(context, edition).made_at <= since:
        return ()
    changed: dict[date, set[str]] = defaultdict(set)
    for later, earlier in pairwise(context.store.editions.runs(edition)):
        if later.made_at > since:
            day = later.made_at.astimezone(context.edition(edition).zone).date()
            changed[day] |= {call for call, *_ in _standings(earlier) ^ _standings(later)}
    return tuple(Correction(edition.date, day, tuple(sorted(calls))) for day, calls in sorted(changed.items()) if calls)


def _standings(run: RunRow) -> set[tuple[str, object]]:
    summary = summary_of(run)
    entries = {(row.call, (row.category, row.status, row.place, row.score)) for row in summary.entries}
    return {*entries, *((club.club, (club.place, club.score)) for club in summary.clubs)}


def edition_bulletin(context: Context, edition: EditionRow) -> Attachment:
    """Renders an edition's latest results. Until they are official, every page says that they are not."""
    return _bulletin(context, past_edition(context, edition), edition.date)


def year_bulletin(context: Context, contest: Contest, year: int) -> Attachment:
    """Renders a year's table of the published editions. Until it is final, every page says that it is not."""
    return _bulletin(context, past_year(context, contest, year), year)


def _bulletin(context: Context, results: PastEdition | PastYear, when: object) -> Attachment:
    from robot.reports.diplomas import signer_of
    from robot.reports.diplomas.bulletin import bulletin_pdf

    name = f"{results.rules.id}-{when}-{context.style.words()('site.file_bulletin')}.pdf"
    return name, "application/pdf", bulletin_pdf(context.style, results, signer_of(context.config))
