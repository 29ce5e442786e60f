"""Chooses among the files of one delivery. People attach a logo, a summary sheet, or one log in two formats."""

from collections import defaultdict

from robot.intake.offers import Offer
from scoring.common.messages import Message, warning
from scoring.entries.results import Submission
from scoring.entries.sheets import standing_sheets
from scoring.radio.calls import home_call
from scoring.rules.edition import Edition

_FORMATS_BY_TRUST = ("table", "adif", "cabrillo", "edi")
_MOST_NAMED = 50


def select_logs(offers: list[Offer]) -> list[Offer]:
    """Keeps the logs that can stand together, and tells of each that is left out. With no log, keeps one file."""
    logs = _without_summary_sheets([offer for offer in offers if offer.is_log])
    stations: dict[tuple[Edition, str], list[Offer]] = defaultdict(list)
    kept = []
    for offer in logs or offers[:1]:
        if offer.log and offer.edition:
            stations[offer.edition, home_call(offer.call)].append(offer)
        else:
            kept.append(offer)
    for (edition, _), own in stations.items():
        chosen = _standing(edition, own) if len(own) > 1 else own
        for offer in chosen:
            offer.beside = list(dict.fromkeys(each.declared for each in chosen if each.declared))
        used = {(offer.data, offer.part) for offer in chosen}
        for unused in (offer for offer in own if (offer.data, offer.part) not in used):
            chosen[0].problems.append(warning("intake.file_unused", file=unused.file_name))
        kept += chosen
    for offer in sorted(kept, key=lambda offer: offer.log is None)[:1]:
        offer.problems += _left_out(offers, logs or offers[:1])
    return kept


def _left_out(offers: list[Offer], logs: list[Offer]) -> list[Message]:
    """Names each file that is no log, or has no QSOs."""
    unused = [offer for offer in offers if offer not in logs]
    named = [
        warning("intake.file_without_qsos", file=offer.file_name)
        if offer.is_log
        else warning("intake.file_no_log", file=offer.file_name, cause=offer.problems[:1])
        for offer in unused[:_MOST_NAMED]
    ]
    return named + [warning("intake.more_files_unused", count=len(unused) - len(named))] * (len(unused) > len(named))


def _standing(edition: Edition, offers: list[Offer]) -> list[Offer]:
    """Keeps what would stand if the files had come one by one, the most trusted and the fullest last."""
    best = max(_trust(edition, offer) for offer in offers)
    rivals = sorted((offer for offer in offers if _trust(edition, offer) == best), key=lambda offer: offer.qso_count)
    submissions = [
        Submission(offer.file_name, offer.log, offer.declared, sequence=index)
        for index, offer in enumerate(rivals)
        if offer.log
    ]
    standing = {rivals[sheet.submission.sequence] for sheet in standing_sheets(edition, submissions)}
    return [offer for offer in offers if offer in standing]


def _trust(edition: Edition, offer: Offer) -> tuple[bool, int]:
    assert offer.log
    return offer.log.format in edition.rules.logs.formats, _FORMATS_BY_TRUST.index(offer.log.format)


def _without_summary_sheets(offers: list[Offer]) -> list[Offer]:
    """Drops each file with no QSOs that came beside a real log. Some loggers write their summary so."""
    if not any(offer.log for offer in offers):
        return offers
    return [offer for offer in offers if all(problem.code != "reading.no_qsos" for problem in offer.problems)]
