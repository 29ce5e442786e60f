"""Files in, checked offers out. It needs no database, so it can run in the sandbox."""

from collections.abc import Iterable, Mapping

from robot.editions.claims import claim_from
from robot.editions.readings import pack_log
from robot.intake.calendar import right_days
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
from scoring.rules.schema import CHECKLOG

MOST_LOGS = 50
"""In one mail or upload."""
_UNREAD_BYTES_UNPACKED = 32_000
"""Enough for an ordinary log that cannot be read, so that the committee can look at it."""


def check_files(
    files: Iterable[File], destination: Destination, form: Mapping[str, str] = {}, most_logs: int | None = None
) -> list[Offer]:
    """Reads and checks files that came with no subject. A category that is chosen in `form` stands over a header."""
    return check_offers(read_files(files, destination), form, most_logs)


def check_offers(offers: list[Offer], form: Mapping[str, str] = {}, most_logs: int | None = None) -> list[Offer]:
    """Settles each log's category, leaves out what cannot stand, and runs the policy's checks."""
    has_several = sum(offer.log is not None for offer in offers) > 1
    for number, offer in enumerate(offers):
        offer.field = f"category-{number}-{offer.call}"
        _declare(offer, form, has_several)
    offers = select_logs(offers)
    if most_logs and len(offers) > most_logs:
        first, too_many = offers[0], error("intake.too_many_logs", limit=most_logs)
        offers = [Offer(file_name="", data=b"", call=first.call, edition=first.edition, problems=[too_many])]
    for offer in offers:
        _claim(offer)
        offer.problems = problems_of(offer)
        if offer.has_other_dates and offer.log and offer.edition:
            offer.right_days = right_days(offer.log, offer.edition, offer.open_instead or offer.edition)
    _leave_packed([offer for offer in offers if offer.part is None])
    for offer in offers:
        offer.log = offer.edition = offer.open_instead = offer.subject = offer.roster = offer.came_in = None
    return offers


def _leave_packed(unread: list[Offer]) -> None:
    """Has what was sent stored in place of much that was unpacked from it and holds no log."""
    if sum(len(offer.data) for offer in unread if offer.came_in) > _UNREAD_BYTES_UNPACKED:
        for offer in unread:
            if offer.came_in:
                name, offer.data = offer.came_in
                offer.file_name = name if name.startswith(offer.file_name) else f"{offer.file_name} - {name}"


def _declare(offer: Offer, form: Mapping[str, str], has_several: bool) -> None:
    if not offer.edition:
        return
    rules, log = offer.edition.rules, offer.log
    if log:
        offer.in_header = header_category(rules, log)
        # One category for several logs does not make a check log compete.
        for_all = "" if has_several and offer.in_header == CHECKLOG else form.get("category")
        if offer.subject:
            offer.meant, offer.possible, offer.of_other_bands = categories_in(offer.subject, rules, log)
        elif category := form.get(offer.field) or for_all:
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
