"""Which logs stand, and in which category each is entered."""

from collections.abc import Iterable, Sequence

from scoring.common.log import Log
from scoring.common.problems import Problem, warning
from scoring.entries.categories import Traits, described_category, for_band, header_category, header_traits
from scoring.entries.decisions import Decision
from scoring.entries.results import Entry, Sheet, Submission
from scoring.entries.roster import Member, Roster
from scoring.radio.calls import home_call, operates_under
from scoring.rules.edition import Edition
from scoring.rules.schema import CHECKLOG, Rules


def log_band(rules: Rules, log: Log) -> str:
    """The band for which a log stands; "" where one log holds all bands."""
    if not rules.logs.per_band:
        return ""
    return log.band or next((qso.band for qso in log.qsos if qso.band), "")


def merged_category(rules: Rules, first: str | None, second: str | None) -> str | None:
    """The category that two single-mode entries of one call become, if they merge."""
    one, other = rules.category(first), rules.category(second)
    if not one or not other or set(one.modes) & set(other.modes):
        return None
    return next((each.id for each in rules.categories if {one.id, other.id} <= set(each.merges)), None)


def replaces(rules: Rules, new: tuple[bool, str | None], old: tuple[bool, str | None]) -> bool:
    """Whether a newer log of one call and band puts an older aside. Each is given as (late, category)."""
    if new[0] != old[0]:
        return old[0]
    return not merged_category(rules, new[1], old[1])


def standing_sheets(rules: Rules, submissions: Iterable[Submission]) -> list[Sheet]:
    standing: dict[tuple[str, str], list[Sheet]] = {}
    for submission in sorted(submissions, key=lambda each: (each.sequence, each.file)):
        log = submission.log
        category = submission.category or header_category(rules, log)
        sheet = Sheet(submission, home_call(log.call), log_band(rules, log), category)
        rivals = standing.setdefault((sheet.station, sheet.band), [])
        if submission.late and any(not rival.submission.late for rival in rivals):
            continue
        new = (submission.late, category)
        rivals[:] = [old for old in rivals if not replaces(rules, new, (old.submission.late, old.category))] + [sheet]
    for sheets in standing.values():
        if len(sheets) > 1:
            merged = merged_category(rules, sheets[0].category, sheets[1].category)
            entered = " + ".join(sorted(str(sheet.category) for sheet in sheets))
            sheets[-1].notes.append(warning("judging.merged", entered=entered, category=str(merged)))
            for sheet in sheets:
                sheet.category = merged
    return [sheet for key in sorted(standing) for sheet in standing[key]]


def placed_category(
    rules: Rules, declared: str | None, log: Log, member: Member | None
) -> tuple[str | None, Problem | None]:
    """The category in which a log may compete, and what to tell its sender if that is not the declared one."""
    if declared == CHECKLOG:
        return declared, None
    category = rules.category(declared)
    target, why = declared, ""
    abroad = not operates_under(log.call, rules.home_prefixes)
    club_category = next((each for each in rules.categories if each.club_stations), None)
    if any(each.abroad for each in rules.categories) and (category.abroad if category else False) != abroad:
        operators = (category and category.operators) or header_traits(log).operators
        target = described_category(rules, Traits(operators, None, None), log)
        why = "abroad" if abroad else "at_home"
    elif member and member.club_station and club_category:
        target, why = club_category.id, "club_station"
    elif member and category and category.club_stations:
        target, why = category.otherwise, "personal_call"
    elif member and category and category.licence_class not in ("", member.licence_class):
        target, why = category.otherwise, "licence_class"
    if target == declared or declared is None:
        return target, None
    return target, warning(f"judging.moved_{why}", entered=declared, category=target or "?")


def check_log_reason(rules: Rules, category: str | None, log: Log, late: bool) -> Problem | None:
    """Why a log only confirms others, where that is plain from the log alone."""
    if late:
        return warning("judging.late")
    if rules.conditions.abroad == "checklog" and not operates_under(log.call, rules.home_prefixes):
        return warning("judging.abroad", prefixes=", ".join(rules.home_prefixes))
    if category == CHECKLOG:
        ranked_band = not log.band or any(not each.bands or log.band in each.bands for each in rules.categories)
        return warning("judging.sent_as_checklog" if ranked_band else "judging.band_without_category")
    return None


def make_entries(edition: Edition, sheets: list[Sheet], roster: Roster, decisions: Sequence[Decision]) -> list[Entry]:
    rules = edition.rules
    entries: dict[tuple[str, str | None, str, str], Entry] = {}
    for sheet in sheets:
        member = roster.member(sheet.log.call, edition.date)
        own = [decision for decision in decisions if decision.covers(sheet.station, sheet.band)]
        assigned = (for_band(rules, [each.value], sheet.log) for each in reversed(own) if each.action == "category")
        if chosen := next(assigned, None):
            sheet.category = chosen[0]
        else:
            sheet.category, move = placed_category(rules, sheet.category, sheet.log, member)
            sheet.notes += [move] if move else []
        entry = Entry(sheet.log.call, sheet.station, sheet.category, "ranked", [], member)
        _set_status(entry, own, check_log_reason(rules, sheet.category, sheet.log, sheet.submission.late))
        # Logs that have no category have nothing to be summed in.
        apart = sheet.band if sheet.category in (None, CHECKLOG) else ""
        entry = entries.setdefault((sheet.station, sheet.category, entry.status, apart), entry)
        entry.sheets.append(sheet)
        entry.decisions += [decision for decision in own if decision not in entry.decisions]
    return list(entries.values())


def _set_status(entry: Entry, decisions: list[Decision], check_log: Problem | None) -> None:
    reasons = {decision.action: decision.reason for decision in decisions}
    if "disqualify" in reasons:
        entry.status, entry.reason = "disqualified", warning("judging.disqualified", reason=reasons["disqualify"])
    elif "checklog" in reasons:
        entry.status, entry.reason = "checklog", warning("judging.made_checklog", reason=reasons["checklog"])
    elif check_log:
        entry.status, entry.reason = "checklog", check_log
    elif "unrank" in reasons:
        entry.status, entry.reason = "unranked", warning("judging.unranked", reason=reasons["unrank"])
    elif entry.category is None:
        entry.status, entry.reason = "unranked", warning("judging.category_unclear")
