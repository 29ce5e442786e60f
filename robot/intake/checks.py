"""Files in, checked offers out. It needs no database, so it can run in the sandbox."""

from collections.abc import Iterable

from robot.editions.claims import claim_from
from robot.editions.readings import pack_log
from robot.intake.categories import categories_in
from robot.intake.files import Destination, File, read_files
from robot.intake.offers import Offer
from robot.intake.policy import problems_of
from robot.intake.selection import select_logs
from scoring.common.messages import error
from scoring.entries.categories import for_band, header_category, named_categories
from scoring.entries.results import Submission
from scoring.entries.sheets import log_band
from scoring.formats.first_lines import first_lines, lines_as_read
from scoring.judgement import claim_entries

MOST_LOGS = 50
"""In one mail or upload."""


def check_files(
    files: Iterable[File], destination: Destination, category: str = "", most_logs: int | None = None
) -> list[Offer]:
    """Reads and checks files that came with no subject. `category` stands over their headers."""
    return check_offers(read_files(files, destination), category, most_logs)


def check_offers(offers: list[Offer], category: str = "", most_logs: int | None = None) -> list[Offer]:
    """Settles each log's category, leaves out what cannot stand, and runs the policy's checks."""
    for offer in offers:
        _declare(offer, category)
    offers = select_logs(offers)
    if most_logs and len(offers) > most_logs:
        first, too_many = offers[0], error("intake.too_many_logs", limit=most_logs)
        offers = [Offer(file_name="", data=b"", call=first.call, edition=first.edition, problems=[too_many])]
    for offer in offers:
        _claim(offer)
        offer.problems = problems_of(offer)
        offer.log = offer.edition = offer.open_instead = offer.subject = offer.roster = None
    return offers


def _declare(offer: Offer, category: str) -> None:
    if not offer.edition:
        return
    rules, log = offer.edition.rules, offer.log
    if log:
        offer.in_header = header_category(rules, log)
        if offer.subject:
            offer.meant, offer.possible, offer.of_other_bands = categories_in(offer.subject, rules, log)
        elif category:
            offer.meant = for_band(rules, named_categories(rules, category), log)
    elif offer.subject:
        offer.meant = named_categories(rules, " ".join(offer.subject.without_call(offer.call)[:1]))
    offer.declared = offer.meant[0] if len(offer.meant) == 1 else offer.in_header


def _claim(offer: Offer) -> None:
    """Works out what the log says of itself."""
    log, edition = offer.log, offer.edition
    if edition:
        offer.contest, offer.day = edition.rules.id, edition.date
    if log:
        offer.locator, offer.band, offer.first_lines = log.locator, log.band, first_lines(log)
    if log and edition:
        offer.band, offer.packed = log_band(edition.rules, log), pack_log(log)
        (entry,) = claim_entries(edition, [Submission(offer.file_name, log, offer.declared)], offer.roster)
        offer.claim = claim_from(edition.rules, entry)
        if offer.claim.scores_little:
            offer.first_lines = lines_as_read(log)
