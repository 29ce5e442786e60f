"""The flags on a log that loses most of its QSOs for one reason, or that costs several partners theirs."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from typing import Literal

from scoring.common.messages import warning
from scoring.entries.results import COUNTING, Line, Results, Sheet, Verdict
from scoring.review.flag import Flag, flag_on
from scoring.review.log_checks import line_numbers, listed_calls
from scoring.rules.schema import CHECKLOG
from scoring.score.tallies import scored_lines

SEVERAL = 3
# The percentage of other logs' lines with a station that must be lost: their own slips always cost a few.
_UNUSUAL_PERCENT = {"not_in_log": 10, "time_mismatch": 10, "busted_exchange": 25}
_FEWEST_LOGS_TO_JUDGE_RARITY = 10
_FOR_WANT_OF_LOGS = ("too_few_logs", "no_log")


def loss_flags(results: Results, explained: set[Line]) -> Iterator[Flag]:
    """Yields the flags, leaving out the lines whose loss another flag has `explained`."""
    yield from _own_losses(results, explained)
    yield from _partners_losses(results, explained)


def _own_losses(results: Results, explained: set[Line]) -> Iterator[Flag]:
    found: list[tuple[Sheet, Literal[Verdict, ""], list[Line], int]] = []
    for entry in results.entries:
        if entry.category == CHECKLOG or entry.status == "disqualified":
            continue
        scored: dict[Sheet, list[Line]] = defaultdict(list)
        for line in scored_lines(results.edition.rules, entry):
            if not line.qso.mark:
                scored[line.sheet].append(line)
        if not scored and len(entry.lines) >= SEVERAL and not all(line.qso.mark for line in entry.lines):
            count = len(entry.lines)
            problem = warning("review.outside_category", count=count, category=str(entry.category))
            yield flag_on(entry.sheets[-1], problem, action="category", cost=count, leads=True)
        for sheet in entry.sheets:
            lost = [line for line in scored[sheet] if line.verdict not in COUNTING and line not in explained]
            for verdict, count in Counter(line.verdict for line in lost).items():
                if count >= SEVERAL and 2 * count > len(scored[sheet]) and verdict != "voided":
                    found.append(
                        (sheet, verdict, [line for line in lost if line.verdict == verdict], len(scored[sheet]))
                    )
    # While few logs are in, every station is in too few of them.
    logs, rare = len(results.sheets), sum(verdict in _FOR_WANT_OF_LOGS for _, verdict, *_ in found)
    rarity_tells = logs >= _FEWEST_LOGS_TO_JUDGE_RARITY and 4 * rare <= logs
    for sheet, verdict, lines, whole in found:
        if verdict not in _FOR_WANT_OF_LOGS or rarity_tells:
            problem = warning(f"review.most_{verdict}", count=len(lines), whole=whole, lines=line_numbers(lines))
            yield flag_on(sheet, problem, cost=len(lines), leads=True)


def _partners_losses(results: Results, explained: set[Line]) -> Iterator[Flag]:
    logs = {(sheet.station, sheet.band): sheet for sheet in results.sheets}
    per_band = results.edition.rules.logs.per_band
    logged: Counter[tuple[str, str]] = Counter()
    lost: dict[tuple[tuple[str, str], str], list[Line]] = defaultdict(list)
    for sheet in results.sheets:
        for line in sheet.lines:
            key = line.station, line.band if per_band else ""
            if key in logs and line.station != sheet.station:
                logged[key] += 1
                if line.verdict in _UNUSUAL_PERCENT and line not in explained:
                    lost[key, line.verdict].append(line)
    for (key, verdict), lines in lost.items():
        others = tuple(sorted({line.sheet.station for line in lines}))
        if len(others) >= SEVERAL and 100 * len(lines) >= _UNUSUAL_PERCENT[verdict] * logged[key]:
            problem = warning(f"review.costs_{verdict}", count=len(lines), calls=listed_calls(others))
            yield flag_on(logs[key], problem, cost=len(lines), others=others, leads=True)
