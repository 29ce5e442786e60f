"""In which category each standing log is entered, and whether it competes."""

from collections import defaultdict
from collections.abc import Sequence

from scoring.common.log import Log
from scoring.common.messages import Message, warning
from scoring.entries.categories import Traits, described_category, for_band, header_traits, twin_category
from scoring.entries.decisions import Decision
from scoring.entries.results import Entry, Sheet
from scoring.entries.roster import Member, Roster
from scoring.radio.calls import is_home
from scoring.rules.edition import Edition
from scoring.rules.schema import CHECKLOG, Rules


def placed_category(
    rules: Rules, declared: str | None, log: Log, member: Member | None
) -> tuple[str | None, Message | None]:
    """Returns the category in which a log may compete, and what to tell its sender if that is not the declared one."""
    if declared == CHECKLOG:
        return declared, None
    category = rules.category(declared)
    target, why = declared, ""
    abroad = not is_home(log.call, rules.home_prefixes)
    club_categories = for_band(rules, [each.id for each in rules.categories if each.club_stations], log)
    if any(each.abroad for each in rules.categories) and (category.abroad if category else False) != abroad:
        operators = (category and category.operators) or header_traits(log).operators
        twin = twin_category(rules, category) if category else None
        target = twin or described_category(rules, Traits(operators, None, None), log)
        why = "abroad" if abroad else "at_home"
    elif member and member.club_station and club_categories:
        target, why = declared if declared in club_categories else club_categories[0], "club_station"
    elif member and member.club_station and rules.conditions.club_stations_are_multi:
        if not category or category.operators == "single":
            target = described_category(rules, Traits("multi", None, None), log) or declared
            why = "club_station"
    elif member and member.club_station is not None and category and category.club_stations:
        target, why = category.otherwise, "personal_call"
    elif member and category and category.licence_class and member.licence_class not in (None, category.licence_class):
        target, why = category.otherwise, "licence_class"
    if target == declared or declared is None:
        return target, None
    return target, warning(f"judging.moved_{why}", entered=declared, category=target or "?")


def check_log_reason(rules: Rules, category: str | None, log: Log, late: bool) -> Message | None:
    """Returns why a log only confirms others, where that is plain from the log alone."""
    if late:
        return warning("judging.late")
    if rules.conditions.abroad == "checklog" and not is_home(log.call, rules.home_prefixes):
        return warning("judging.abroad", prefixes=", ".join(rules.home_prefixes))
    if category == CHECKLOG:
        ranked_band = not log.band or any(not each.bands or log.band in each.bands for each in rules.categories)
        return warning("judging.sent_as_checklog" if ranked_band else "judging.band_without_category")
    return None


def make_entries(edition: Edition, sheets: list[Sheet], roster: Roster, decisions: Sequence[Decision]) -> list[Entry]:
    """Enters the standing sheets: one entry for each call and category."""
    logs: dict[tuple[str, str, bool], list[Sheet]] = defaultdict(list)
    for sheet in sheets:
        logs[sheet.station, sheet.band, sheet.submission.late].append(sheet)
    entries: dict[tuple[str, str | None, str, str], Entry] = {}
    for files in logs.values():
        own = [decision for decision in decisions if any(sheet.is_under(decision) for sheet in files)]
        entry = _entry_of_log(edition, files, roster, own)
        # Logs that have no category have nothing to be summed in.
        apart = files[0].band if entry.category in (None, CHECKLOG) else ""
        entry = entries.setdefault((entry.station, entry.category, entry.status, apart), entry)
        entry.sheets += files
        entry.decisions += [decision for decision in own if decision not in entry.decisions]
    return list(entries.values())


def _entry_of_log(edition: Edition, files: list[Sheet], roster: Roster, decisions: list[Decision]) -> Entry:
    """Gives the files of one log their category, and returns their entry, still without sheets."""
    rules, last = edition.rules, files[-1]
    member = roster.member(last.log.call, edition.date)
    assigned = (for_band(rules, [each.value], last.log) for each in reversed(decisions) if each.action == "category")
    category: str | None
    if chosen := next(assigned, None):
        category = chosen[0]
    else:
        category, move = placed_category(rules, last.category, last.log, member)
        if move:
            last.notes.append(move)
    for sheet in files:
        sheet.category = category
    entry = Entry(files[0].log.call, last.station, category, "ranked", [], member)
    _set_status(entry, decisions, check_log_reason(rules, category, last.log, last.submission.late))
    return entry


def _set_status(entry: Entry, decisions: list[Decision], check_log: Message | None) -> None:
    reasons: dict[str, str] = {}
    for decision in decisions:
        reasons[decision.action] = decision.reason
        if decision.action == "category":
            reasons.pop("checklog", None)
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
