"""The flags that come of comparing logs: a station's with each other, and the operators that they name."""

from collections import defaultdict
from collections.abc import Iterator

from scoring.common.messages import warning
from scoring.entries.categories import header_traits
from scoring.entries.results import Results, Sheet
from scoring.radio.bands import band_label
from scoring.radio.calls import home_call
from scoring.review.flag import Flag
from scoring.review.log_checks import MOST_LISTED, listed_calls
from scoring.rules.schema import Rules


def station_flags(results: Results) -> Iterator[Flag]:
    """Yields the flags on stations that differ between their bands, or that share an operator."""
    rules = results.edition.rules
    by_station: dict[str, list[Sheet]] = defaultdict(list)
    for sheet in results.sheets:
        by_station[sheet.station].append(sheet)
    for station, sheets in by_station.items():
        if rules.logs.per_band and len(sheets) > 1:
            yield from _differences(rules, station, sheets)
    if rules.review.one_call_per_operator:
        yield from _shared_operators(results.sheets)


def _differences(rules: Rules, station: str, sheets: list[Sheet]) -> Iterator[Flag]:
    said = {
        "call": [sheet.log.call for sheet in sheets],
        "locator": [sheet.own_locator(rules) for sheet in sheets],
        "operators": [_operator_class(rules, sheet) for sheet in sheets],
    }
    for item, values in said.items():
        if len(set(values) - {""}) > 1:
            listed = ", ".join(
                f"{band_label(each.band)}: {value}" for each, value in zip(sheets, values, strict=True) if value
            )
            action = {"locator": "locator", "operators": "category"}.get(item, "")
            yield Flag(station, "", warning(f"review.{item}_by_band", values=listed), action)


def _operator_class(rules: Rules, sheet: Sheet) -> str:
    category = rules.category(sheet.category)
    operators = (category and category.operators) or header_traits(sheet.log).operators
    return {"single": "SO", "multi": "MO"}.get(operators or "", "")


def _shared_operators(sheets: list[Sheet]) -> Iterator[Flag]:
    used: dict[str, set[str]] = defaultdict(set)
    for sheet in sheets:
        # A log that names nobody was operated by the holder of its call.
        for operator in sheet.log.header.operators or (sheet.station,):
            used[home_call(operator)].add(sheet.station)
    for operator, stations in sorted(used.items()):
        if len(stations) < 2:
            continue
        in_order = sorted(stations)
        for station in in_order:
            others = listed_calls([each for each in in_order[: MOST_LISTED + 2] if each != station])
            yield Flag(station, "", warning("review.shared_operator", operator=operator, others=others), "disqualify")
