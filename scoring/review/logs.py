"""The flags that concern one log as a whole."""

from collections.abc import Iterator

from scoring.common.problems import Problem, warning
from scoring.entries.results import Entry, Results, Sheet
from scoring.radio.locators import in_iaru_region_1, is_locator
from scoring.review.flag import Flag
from scoring.review.log_checks import dates_problem, missing_items, own_exchange_problems, serial_problems
from scoring.rules.schema import Rules

_CORRECTIONS = {
    "judging.wrong_own_locator": "locator",
    "judging.wrong_own_code": "code",
    "checks.no_own_locator": "locator",
    "checks.own_code_off_list": "code",
}

Finding = tuple[Problem, str, str]
"""With the action and the value that would settle it."""


def log_flags(results: Results) -> Iterator[Flag]:
    edition, rules = results.edition, results.edition.rules
    for entry in results.entries:
        for sheet in entry.sheets:
            findings = [*_notes(rules, sheet), *_clock(rules, sheet)]
            if entry.category is None and entry.status == "unranked":
                findings.append((warning("judging.category_unclear"), "category", ""))
            if not sheet.shift and (other_dates := dates_problem(edition, sheet.log)):
                findings.append((warning("review.other_dates", other_dates.line, "", **other_dates.values), "", ""))
            findings += [*_power(rules, sheet), *_region(rules, sheet)]
            findings += [(each, "", "") for each in (*_serials(rules, entry, sheet), *missing_items(rules, sheet.log))]
            yield from (Flag(sheet.station, sheet.band, *finding) for finding in findings)


def _notes(rules: Rules, sheet: Sheet) -> Iterator[Finding]:
    for note in sheet.notes:
        action = _CORRECTIONS.get(note.code, "")
        yield note, action, str(note.values["value"]) if action else ""
    for problem in own_exchange_problems(rules, sheet):
        yield problem, _CORRECTIONS[problem.code], ""


def _serials(rules: Rules, entry: Entry, sheet: Sheet) -> Iterator[Problem]:
    """Of two merged logs, the second takes up the serials where the first left off."""
    merged = not sheet.band and len(entry.sheets) > 1
    problems = serial_problems(rules, sheet.log)
    return (problem for problem in problems if not (merged and problem.code == "checks.first_serial"))


def _clock(rules: Rules, sheet: Sheet) -> Iterator[Finding]:
    offset = sheet.clock_offset
    if offset and abs(offset) >= rules.review.clock_minutes:
        lost = sum(line.verdict == "time_mismatch" for line in sheet.lines)
        code = "review.clock_fast" if offset > 0 else "review.clock_slow"
        yield warning(code, minutes=abs(offset), lost=lost), "shift", str(sheet.shift - offset)


def _power(rules: Rules, sheet: Sheet) -> Iterator[Finding]:
    watts, limit = sheet.log.header.watts, rules.review.max_watts
    if watts and 0 < limit < watts:
        yield warning("review.power", watts=f"{watts:g}", limit=limit), "disqualify", ""


def _region(rules: Rules, sheet: Sheet) -> Iterator[Finding]:
    locator = sheet.own_locator(rules)
    if rules.review.iaru_region_1 and is_locator(locator) and not in_iaru_region_1(locator):
        yield warning("review.outside_region_1", locator=locator), "unrank", ""
