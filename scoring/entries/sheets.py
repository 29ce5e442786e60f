"""Which of a station's files stand, and which of them are joined into one log."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence

from msgspec.structs import replace

from scoring.common.log import Log
from scoring.common.memo import Memo
from scoring.common.messages import warning
from scoring.entries.categories import header_category, merged_category, mixed_category
from scoring.entries.decisions import Decision
from scoring.entries.results import NO_PERIOD, Sheet, Submission
from scoring.entries.screen import Screen, shift_by_periods
from scoring.radio.calls import home_call
from scoring.rules.edition import Edition
from scoring.rules.schema import CHECKLOG, Rules

# A file's lines in a period are strays if they are this few, and the other file has this many times more there.
_MOST_STRAYS = 2
_TIMES_MORE = 4


def log_band(rules: Rules, log: Log) -> str:
    """Returns the band for which a log stands, or "" where one log holds all bands."""
    if not rules.logs.per_band:
        return ""
    return log.band or next((qso.band for qso in log.qsos if qso.band), "")


def new_sheet(rules: Rules, submission: Submission, decisions: Sequence[Decision] = ()) -> Sheet:
    """Makes a submission's sheet, in its declared category and with the committee's corrections."""
    log = submission.log
    category = submission.category or header_category(rules, log)
    sheet = Sheet(submission, home_call(log.call), log_band(rules, log), category)
    for decision in decisions:
        if not sheet.is_under(decision):
            continue
        if decision.action == "shift" and decision.lines:
            sheet.run_shifts[decision.lines] = int(decision.value)
        elif decision.action == "shift":
            sheet.shift, sheet.shift_is_decided = int(decision.value), True
        elif decision.action in ("locator", "code") and (index := rules.field_index(decision.action)) is not None:
            sheet.corrected[index] = decision.value.upper()
    return sheet


def standing_sheets(
    edition: Edition, submissions: Iterable[Submission], decisions: Sequence[Decision] = ()
) -> list[Sheet]:
    """Returns a sheet for each submission that is not superseded, by station, band and order of arrival."""
    sent: dict[tuple[str, str], list[Sheet]] = defaultdict(list)
    for submission in sorted(submissions, key=lambda each: (each.sequence, each.file)):
        sheet = new_sheet(edition.rules, submission, decisions)
        sent[sheet.station, sheet.band].append(sheet)
    return [sheet for key in sorted(sent) for sheet in _standing(edition, sent[key])]


def reference_sheets(edition: Edition, references: Iterable[Submission], entered: list[Sheet]) -> list[Sheet]:
    """Returns a sheet for each reference log whose station has no log of its own for that band.

    Of two copies the longer stands, since another contest's may be cut to its hours. Of equal ones, the later does.
    """
    ordered = sorted(references, key=lambda each: (len(each.log.qsos), each.sequence, each.file))
    copies = [replace(each, sequence=at) for at, each in enumerate(ordered) if each.log.qsos]
    own = {(sheet.station, sheet.band) for sheet in entered}
    return [
        replace(sheet, is_reference=True)
        for sheet in standing_sheets(edition, copies)
        if (sheet.station, sheet.band) not in own and (sheet.station, "") not in own
    ]


def _standing(edition: Edition, sent: list[Sheet]) -> list[Sheet]:
    """Picks those that stand among the files of one station and band, and joins them."""
    if len(sent) == 1:
        return sent
    rules, screen = edition.rules, Screen(edition)
    periods: Memo[Sheet, Counter[int]] = Memo(lambda sheet: _lines_by_period(rules, sheet, screen))

    def are_rivals(old: Sheet, new: Sheet) -> bool:
        if old.submission.late == new.submission.late and merged_category(rules, old.category, new.category):
            return False
        return not _are_complements(periods[old], periods[new])

    standing: list[Sheet] = []
    for new in sent:
        rivals = [old for old in standing if are_rivals(old, new)]
        if not new.submission.late or all(old.submission.late for old in rivals):
            standing = [old for old in standing if old not in rivals] + [new]
    for late in (False, True):
        _join(rules, [sheet for sheet in standing if sheet.submission.late == late])
    _note_dropped_periods(rules, sent, standing, periods)
    return standing


def _lines_by_period(rules: Rules, sheet: Sheet, screen: Screen) -> Counter[int]:
    """Counts a file's lines in each period. Where its clock misses the periods, the modes tell."""
    trial = Sheet(sheet.submission, sheet.station, sheet.band, None, shift=sheet.shift, run_shifts=sheet.run_shifts)
    screen.lay_out(trial)
    if not sheet.shift_is_decided and (shift := shift_by_periods(trial, screen)):
        trial.shift = shift
        screen.lay_out(trial)
    counts = Counter(line.period for line in trial.lines if line.period != NO_PERIOD)
    placed_modes = {line.mode for line in trial.lines if line.period != NO_PERIOD}
    for mode, count in Counter(line.mode for line in trial.lines if line.mode not in placed_modes).items():
        if mode or not placed_modes:
            counts.update({at: count for at, period in enumerate(rules.periods) if not mode or mode in period.modes})
    return counts


def _are_complements(one: Counter[int], other: Counter[int]) -> bool:
    """Tells whether each of two files has periods of its own, and they share none but for stray lines."""
    for period in one.keys() & other.keys():
        fewer, more = sorted((one[period], other[period]))
        if fewer > _MOST_STRAYS or more < _TIMES_MORE * fewer:
            return False
    return bool(one - other) and bool(other - one)


def _join(rules: Rules, sheets: list[Sheet]) -> None:
    """Gives the files of one log one category, and tells their sender."""
    if len(sheets) < 2:
        return
    declared = [sheet.category for sheet in sheets]
    category = _joint_category(rules, declared)
    if len(set(declared) - {None}) > 1:
        entered = " + ".join(sorted(set(filter(None, declared))))
        sheets[-1].notes.append(warning("judging.merged", entered=entered, category=str(category)))
    else:
        sheets[-1].notes.append(warning("judging.joined", count=len(sheets)))
    for sheet in sheets:
        sheet.category = category


def _joint_category(rules: Rules, declared: list[str | None]) -> str | None:
    """Returns the mixed category for files that name different modes, else the last one in which any competes."""
    competing = [name for name in declared if name not in (None, CHECKLOG)]
    if not competing:
        return CHECKLOG if CHECKLOG in declared else None
    joint = competing[0]
    for name in competing[1:]:
        joint = mixed_category(rules, joint, name) or name
    return joint


def _note_dropped_periods(
    rules: Rules, sent: list[Sheet], standing: list[Sheet], periods: Memo[Sheet, Counter[int]]
) -> None:
    """Warns where a superseded file had QSOs in a period for which no file stands."""
    covered = {period for sheet in standing for period in periods[sheet]}
    for old in reversed(sent):
        if not old.submission.late and (dropped := sorted(periods[old].keys() - covered)):
            names = ", ".join(rules.periods[period].name for period in dropped)
            count = min(sum(periods[old][period] for period in dropped), len(old.log.qsos))
            standing[-1].notes.append(warning("judging.period_dropped", file=old.file, periods=names, count=count))
            return
