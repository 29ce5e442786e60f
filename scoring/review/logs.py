"""The flags that concern one log as a whole."""

from collections.abc import Iterator

from scoring.common.messages import Message, warning
from scoring.entries.results import COUNTING, Entry, Results, Sheet
from scoring.radio.locators import in_iaru_region_1, is_locator
from scoring.review.clocks import ClockFault
from scoring.review.flag import Flag, flag_on
from scoring.review.log_checks import dates_problem, missing_items, own_exchange_problems, serial_problems
from scoring.review.losses import SEVERAL
from scoring.rules.long_forms import scores_distance
from scoring.rules.schema import Rules
from scoring.score.standings import faulty_share

_CORRECTIONS = {
    "judging.wrong_own_locator": "locator",
    "judging.wrong_own_code": "code",
    "checks.no_own_locator": "locator",
    "checks.no_own_code": "code",
    "checks.own_code_off_list": "code",
}


def log_flags(results: Results, faults: dict[Sheet, list[ClockFault]]) -> Iterator[Flag]:
    """Yields what the judging did to each log, its clock `faults`, and what it lacks or declares against the rules."""
    edition, rules = results.edition, results.edition.rules
    for entry in results.entries:
        if entry.category is None and entry.status == "unranked":
            yield flag_on(entry.sheets[-1], warning("judging.category_unclear"), action="category")
        yield from _too_many_faults(rules, entry)
        for sheet in entry.sheets:
            yield from _notes(sheet)
            yield from _own_exchange(rules, sheet)
            yield from map(_clock_flag, faults.get(sheet, ()))
            is_moved = sheet.shift or sheet.run_shifts or sheet in faults
            if not is_moved and (dates := dates_problem(edition, sheet.log)):
                yield flag_on(sheet, warning("review.other_dates", dates.line, "", **dates.values))
            yield from _against_the_rules(rules, sheet)
            for problem in (*_serials(rules, entry, sheet), *missing_items(rules, sheet.log)):
                yield flag_on(sheet, problem)


def _too_many_faults(rules: Rules, entry: Entry) -> Iterator[Flag]:
    limit = rules.review.max_faulty_share
    if limit and entry.status in ("ranked", "unranked") and (share := faulty_share(rules, entry)).exceeds(limit):
        problem = warning("review.faulty_share", count=share.part, whole=share.whole, limit=limit)
        yield flag_on(entry.sheets[-1], problem, action="disqualify")


def _notes(sheet: Sheet) -> Iterator[Flag]:
    for note in sheet.notes:
        if action := _CORRECTIONS.get(note.code):
            yield flag_on(sheet, note, action=action, value=str(note.values["value"]))
        elif note.code == "judging.period_dropped":
            count = note.number("count")
            problem = warning("review.period_dropped", None, "", **note.values)
            yield flag_on(sheet, problem, cost=count, leads=count >= SEVERAL)
        else:
            yield flag_on(sheet, note)


def _own_exchange(rules: Rules, sheet: Sheet) -> Iterator[Flag]:
    for problem in own_exchange_problems(rules, sheet):
        cost = 0
        if problem.code == "checks.no_own_locator" and scores_distance(rules):
            cost = sum(line.verdict in COUNTING for line in sheet.lines)
        yield flag_on(sheet, problem, action=_CORRECTIONS[problem.code], cost=cost, leads=cost > 0)


def _clock_flag(fault: ClockFault) -> Flag:
    sheet = fault.sheet
    others = tuple(sorted({line.sheet.station for line in fault.lost} - {sheet.station}))
    own = sum(line.sheet is sheet for line in fault.lost)
    return flag_on(
        sheet,
        fault.problem,
        action="shift",
        value=str(fault.shift),
        lines=fault.lines,
        cost=len(fault.lost),
        others=others,
        leads=len(others) >= SEVERAL or 2 * own > len(sheet.lines),
    )


def _serials(rules: Rules, entry: Entry, sheet: Sheet) -> Iterator[Message]:
    """Yields the faults of the sent serials. Of joined files, one takes them up where another left off."""
    joined = not sheet.band and len(entry.sheets) > 1
    problems = serial_problems(rules, sheet.log)
    return (problem for problem in problems if not (joined and problem.code == "checks.first_serial"))


def _against_the_rules(rules: Rules, sheet: Sheet) -> Iterator[Flag]:
    """Yields a flag for too much power, and for a locator outside the region."""
    watts, limit = sheet.log.header.watts, rules.review.max_watts
    if watts and 0 < limit < watts:
        yield flag_on(sheet, warning("review.power", watts=f"{watts:g}", limit=limit), action="disqualify")
    locator = sheet.own_locator(rules)
    if rules.review.iaru_region_1 and is_locator(locator, rules.locator_length) and not in_iaru_region_1(locator):
        yield flag_on(sheet, warning("review.outside_region_1", locator=locator), action="unrank")
