"""Runs the checks on a draft, and works out what the log claims."""

from collections import Counter

from robot.intake.draft import Draft
from robot.intake.offers import Offer
from robot.intake.policy import run_checks
from scoring.entries.admission import check_log_reason, log_band, placed_category
from scoring.entries.results import NO_PERIOD, Submission
from scoring.formats.first_lines import first_lines
from scoring.judgement import claim


def make_offer(draft: Draft) -> Offer:
    log, edition = draft.log, draft.edition
    offer = Offer(file_name=draft.file_name, data=draft.data, part=draft.part, call=draft.call)
    offer.declared = offer.category = draft.declared
    offer.problems = run_checks(draft)
    if edition:
        offer.contest, offer.day = edition.rules.id, edition.date
    if log:
        offer.qso_count, offer.locator = len(log.qsos), log.locator
        offer.first_lines = first_lines(log)
    if log and edition:
        rules = edition.rules
        offer.band = log_band(rules, log)
        offer.category, _ = placed_category(rules, draft.declared, log, draft.member)
        offer.check_only = check_log_reason(rules, offer.category, log, late=False) is not None
        entry = claim(edition, [Submission(draft.file_name, log, draft.declared)], offer.category)
        offer.tallies, offer.claimed_score = entry.tallies, entry.score
        periods = Counter([line.period for line in entry.lines if line.period != NO_PERIOD])
        offer.by_period = {period.name: periods[index] for index, period in enumerate(rules.periods)}
    return offer
