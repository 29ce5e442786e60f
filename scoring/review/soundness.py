"""What the logs themselves say of whether results are fit to publish. Who sent a log is for the caller to weigh."""

from collections import Counter, defaultdict
from collections.abc import Collection, Sequence
from typing import get_args

from msgspec import Struct

from scoring.entries.results import COUNTING, Results, Sheet, Submission
from scoring.entries.sheets import log_band
from scoring.judgement import judge
from scoring.radio.calls import home_call
from scoring.review.stakes import PlaceChange, place_changes
from scoring.rules.schema import Fault
from scoring.score.standings import Share

_FEWEST_LACKING = 5
_UNCONFIRMED = frozenset({*get_args(Fault), "dupe", "excluded", "voided"})


class ThinLog(Struct, frozen=True):
    """A standing log that lacks most of the QSOs that other logs have with its station."""

    station: str
    band: str
    receipts: tuple[int, ...]
    """Of the files that are joined into it."""
    lacking: Share
    """The QSOs that it lacks, of all that other logs have with it."""
    gains: tuple[PlaceChange, ...]
    """The other entries, and then the clubs, whose place would be better without it."""


def lost_share(results: Results) -> Share:
    """Counts the edition's QSOs that do not count, of all but those that entrants themselves struck out."""
    verdicts = Counter(line.verdict for sheet in results.sheets for line in sheet.lines if not line.qso.mark)
    return Share(verdicts.total() - sum(verdicts[each] for each in COUNTING), verdicts.total())


def thin_logs(results: Results, trusted: Collection[int] = ()) -> list[ThinLog]:
    """Finds the thin logs, but for those with only `trusted` receipts. Each costs one more judging of the edition."""
    per_band = results.edition.rules.logs.per_band
    logs: dict[tuple[str, str], list[Sheet]] = defaultdict(list)
    lacking: Counter[tuple[str, str]] = Counter()
    for sheet in results.sheets:
        logs[sheet.station, sheet.band].append(sheet)
        denied = (line for line in sheet.lines if line.verdict == "not_in_log" and line.station != sheet.station)
        # A QSO that is not in the other log makes no dupe of its repeat, and the two are one QSO lost.
        lost = {(line.station, line.band, line.mode, line.period) for line in denied}
        lacking.update((station, band if per_band else "") for station, band, *_ in lost)
    found = []
    for (station, band), sheets in sorted(logs.items()):
        receipts, count = tuple(sheet.submission.receipt for sheet in sheets), lacking[station, band]
        if count < _FEWEST_LACKING or all(receipt in trusted for receipt in receipts):
            continue
        partners = (line.partner for sheet in sheets for line in sheet.lines)
        share = Share(count, count + sum(not partner.sheet.is_reference for partner in partners if partner))
        if share.exceeds(50):
            without, clubs = _judged_again(results, sheets), {club.club: club.place for club in results.clubs}
            changes = place_changes(results, without)
            changes += [PlaceChange(club.club, clubs.get(club.club), club.place) for club in without.clubs]
            gains = tuple(each for each in changes if each.after and (not each.before or each.after < each.before))
            found.append(ThinLog(station, band, receipts, share, gains))
    return found


def confirmed_qsos(results: Results, other: Submission) -> tuple[Share, Share]:
    """Counts the QSOs that other logs confirm: in a log that does not stand, and in its station's standing one.

    `other` must have been read for this edition. Counting it costs one more judging.
    """
    key = home_call(other.log.call), log_band(results.edition.rules, other.log)
    standing = [sheet for sheet in results.sheets if (sheet.station, sheet.band) == key]
    tried = [sheet for sheet in _judged_again(results, standing, other).sheets if sheet.submission is other]
    return _confirmed(tried), _confirmed(standing)


def _confirmed(sheets: list[Sheet]) -> Share:
    lines = [line for sheet in sheets for line in sheet.lines]
    return Share(sum(bool(line.partner) and line.verdict not in _UNCONFIRMED for line in lines), len(lines))


def _judged_again(results: Results, without: Sequence[Sheet], *instead: Submission) -> Results:
    submissions = [*(sheet.submission for sheet in results.sheets if sheet not in without), *instead]
    references = [sheet.submission for sheet in results.references]
    return judge(results.edition, submissions, results.roster, results.decisions, references=references)
