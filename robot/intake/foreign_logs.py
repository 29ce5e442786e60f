"""Picks the usable reference logs out of another organiser's files, and sums up the rest."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from robot.intake.files import File, NamedEdition, read_files
from robot.intake.offers import Offer
from scoring.common.messages import Message, warning
from scoring.entries.sheets import log_band
from scoring.review.log_checks import dates_problem, format_problem
from scoring.rules.edition import Edition

_NAMES_SHOWN = 5


class Usable(NamedTuple):
    """The logs that can serve an edition, and a sentence for each kind of file that cannot."""

    offers: list[Offer]
    left_out: list[Message]


def read_references(files: Iterable[File], edition: Edition) -> Usable:
    """Reads files and archives for an edition. What the rules ask of an entrant is not asked of these logs."""
    usable = []
    unusable: dict[str, list[str]] = defaultdict(list)
    for file in files:
        offers = read_files([file], NamedEdition(None, edition))
        if any(problem.code.startswith("mail.") for offer in offers for problem in offer.problems):
            unusable["archives"].append(file[0])
            offers = [offer for offer in offers if offer.log]
        for offer in offers:
            if why := _why_unusable(edition, offer):
                unusable[why].append(offer.file_name)
            elif offer.log:
                offer.band = log_band(edition.rules, offer.log)
                usable.append(offer)
    return Usable(usable, [counted(why, names) for why, names in unusable.items()])


def counted(name: str, items: Sequence[str]) -> Message:
    """Makes the sentence `reference.<name>`, with the number of the items and the first few of them."""
    names = list(dict.fromkeys(items))
    shown = ", ".join(names[:_NAMES_SHOWN]) + (" …" if len(names) > _NAMES_SHOWN else "")
    return warning(f"reference.{name}", count=len(items), names=shown)


def _why_unusable(edition: Edition, offer: Offer) -> str:
    log, rules = offer.log, edition.rules
    if not log or not log.qsos or log.is_doubtful:
        return "unreadable" if offer.is_log else "no_logs"
    if dates_problem(edition, log):
        return "other_dates"
    if format_problem(rules, log):
        return "other_format"
    return "" if any(qso.band in ("", *rules.bands) for qso in log.qsos) else "other_band"
