"""The mistakes in a rules file that its types alone do not catch."""

import re
from collections.abc import Collection, Iterable, Iterator
from datetime import date
from itertools import combinations
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError

from scoring.common.messages import LANGUAGES, Message, message
from scoring.radio.bands import BANDS, band_of
from scoring.radio.calls import is_call
from scoring.rules.edition import Edition
from scoring.rules.long_forms import conditions_by_key
from scoring.rules.schema import CHECKLOG, CONDITION_WORDS, FIELD_OF_MULTIPLIER, Condition, Multipliers, Rules

_CONTINENTS = ("AF", "AN", "AS", "EU", "NA", "OC", "SA")
_YEARS = range(1980, 2200)
# Periods by the local clock and by UTC can meet in one season only.
_WINTER_AND_SUMMER = (date(2001, 1, 15), date(2001, 7, 15))


def inconsistencies(rules: Rules) -> Iterator[Message]:
    """Yields a message for each mistake. Take only the first: each check relies on those before it."""
    for check in (_basics, _calendar, _timeline, _periods, _overlaps, _exchange, _categories, _scoring, _conditions):
        yield from check(rules)


def _among(key: str, values: Iterable[str], choices: Collection[str]) -> Iterator[Message]:
    for value in values:
        if value not in choices:
            yield message("inconsistent.not_known", key=key, value=value, choices=", ".join(choices))


def _calls(key: str, calls: Iterable[str]) -> Iterator[Message]:
    for call in calls:
        if not is_call(call) or "/" in call:
            yield message("inconsistent.no_call", key=key, call=call)


def _needs_field(rules: Rules, what: str, kind: str | None) -> Iterator[Message]:
    if kind and rules.field_index(kind) is None:
        yield message("inconsistent.needs_field", what=what, kind=kind)


def _time(key: str, value: str) -> Iterator[Message]:
    if not re.fullmatch(r"([01][0-9]|2[0-3]):[0-5][0-9]|24:00", value):
        yield message("inconsistent.no_time", key=key, value=value)


def _day_of_year(key: str, value: str) -> Iterator[Message]:
    try:
        date(2000, *map(int, re.findall(r"^([0-9]{2})-([0-9]{2})$", value or "01-01")[0]))
    except (ValueError, IndexError):
        yield message("inconsistent.no_day", key=key, value=value)


def _basics(rules: Rules) -> Iterator[Message]:
    if not re.fullmatch(r"\w[\w. -]*", rules.id):
        yield message("inconsistent.bad_id", id=rules.id)
    required = {"bands": rules.bands, "period": rules.periods, "exchange": rules.exchange, "category": rules.categories}
    for key, value in (required | {"name": rules.name, "logs.formats": rules.logs.formats}).items():
        if not value:
            yield message("inconsistent.empty", key=key)
    yield from _among("bands", rules.bands, BANDS)
    if not rules.home_prefixes or not all(re.fullmatch("[A-Z0-9]+", each) for each in rules.home_prefixes):
        yield message("inconsistent.home_prefixes")
    if rules.logs.formats == ("edi",) and len(rules.bands) > 1 and not rules.logs.per_band:
        yield message("inconsistent.per_band")
    try:
        ZoneInfo(rules.time_zone)
    except (ZoneInfoNotFoundError, ValueError, OSError):
        yield message("inconsistent.time_zone", zone=rules.time_zone)
    yield from _calls("conditions.compulsory_station", filter(None, [rules.conditions.compulsory_station]))
    yield from _calls("multipliers.stations", filter(None, rules.multipliers.stations))
    if not re.fullmatch(r"(https?://\S+)?", rules.source.url):
        yield message("mistakes.url", key="source.url")
    yield from _among("source.not_seen", rules.source.not_seen, LANGUAGES)
    yield from _among("source.left_out", rules.source.left_out, LANGUAGES)


def _calendar(rules: Rules) -> Iterator[Message]:
    calendar = rules.calendar
    if bool(calendar.months) != bool(calendar.weekday or calendar.day):
        yield message("inconsistent.months")
    if calendar.weekday and calendar.day:
        yield message("inconsistent.set_together", key="calendar", one="weekday", other="day")
    for key, days in (("dates", calendar.dates), ("cancelled", calendar.cancelled)):
        for day in days:
            if day.year not in _YEARS:
                yield message("inconsistent.year", key=key, day=str(day), first=_YEARS[0], last=_YEARS[-1])


def _timeline(rules: Rules) -> Iterator[Message]:
    yield from _time("deadline.time", rules.deadline.time)
    yield from _day_of_year("deadline.date", rules.deadline.date)
    yield from _day_of_year("timeline.official_not_before", rules.timeline.official_not_before)
    for number, promise in enumerate(rules.timeline.promises, 1):
        yield from _day_of_year(f"timeline.promises[{number}].by", promise.by)
        if promise.by and promise.days:
            yield message("inconsistent.set_together", key=f"timeline.promises[{number}]", one="days", other="by")
    if rules.timeline.unofficial_days < rules.timeline.claimed_days:
        yield message("inconsistent.stage_order")


def _periods(rules: Rules) -> Iterator[Message]:
    names = [period.name for period in rules.periods]
    for number, period in enumerate(rules.periods, 1):
        key = f"period[{number}]"
        yield from _time(f"{key}.start", period.start)
        yield from _time(f"{key}.end", period.end)
        if (period.end_day, period.end) <= (period.start_day, period.start):
            yield message("inconsistent.end_before_start", key=key)
        if period.end[3:] in ("29", "59"):
            after = f"{period.end[:2]}:30" if period.end[3:] == "29" else f"{int(period.end[:2]) + 1:02}:00"
            yield message("inconsistent.last_minute", key=key, end=period.end, after=after)
        if not period.modes:
            yield message("inconsistent.no_modes", key=key)
        if names.count(period.name) > 1:
            yield message("inconsistent.period_twice", key=key, name=period.name)
        for low, high in period.segments:
            if low > high or band_of(low) not in rules.bands or band_of(high) != band_of(low):
                yield message("inconsistent.segment", key=key, low=low, high=high)
    yield from _among("conditions.min_qsos", rules.conditions.min_qsos, names)


def _overlaps(rules: Rules) -> Iterator[Message]:
    """Finds periods that share a time and a mode, which are all that a QSO finds its period by."""
    for day in (*_WINTER_AND_SUMMER, *(date(2001, month, 15) for each in rules.periods for month in each.months)):
        for one, other in combinations(Edition(rules, day).windows, 2):
            first, second = (rules.periods.index(each.period) + 1 for each in (one, other))
            months = [set(each.period.months) for each in (one, other)]
            is_together = not all(months) or set.intersection(*months)
            shared = [mode for mode in one.period.modes if is_together and mode in other.period.modes]
            if shared and one.start < other.end and other.start < one.end:
                yield message("inconsistent.overlap", first=first, second=second, mode=shared[0])


def _exchange(rules: Rules) -> Iterator[Message]:
    codes = [code for field in rules.exchange for code in (*field.codes, *field.abroad_codes)]
    for number, field in enumerate(rules.exchange, 1):
        key = f"exchange[{number}]"
        if field.kind != "code" and (field.codes or field.aliases):
            yield message("inconsistent.codes_need_kind", key=key)
        if field.length == 4 and (field.kind != "locator" or "edi" in rules.logs.formats):
            yield message("inconsistent.length", key=key)
        if field.optional_abroad and field.sent_by not in ("all", "home"):
            yield message("inconsistent.set_together", key=key, one="optional_abroad", other="sent_by")
        for code in field.codes:
            if not re.fullmatch(r"[^\s,]+", code):
                yield message("inconsistent.code", key=key, code=code)
        if field.codes:
            yield from _among(f"{key}.aliases", field.aliases.values(), field.codes + field.abroad_codes)
        if any(each.codes for each in rules.exchange):
            yield from _among(f"{key}.omitted_with", field.omitted_with, codes)


def _modes(rules: Rules) -> list[str]:
    return list(dict.fromkeys(mode for period in rules.periods for mode in period.modes))


def _categories(rules: Rules) -> Iterator[Message]:
    ids = [category.id for category in rules.categories]
    for number, category in enumerate(rules.categories, 1):
        key = f"category[{number}]"
        if not re.fullmatch(r"[A-Z0-9]+([-_ ][A-Z0-9]+)*", category.id):
            yield message("inconsistent.category_id", key=key, id=category.id)
        if ids.count(category.id) > 1 or category.id == CHECKLOG:
            yield message("inconsistent.category_taken", key=key, id=category.id, checklog=CHECKLOG)
        yield from _among(f"{key}.name", category.name, LANGUAGES)
        if category.modes and set(category.modes).isdisjoint(_modes(rules)):
            yield message(
                "inconsistent.category_mode", key=key, mode=category.modes[0], choices=", ".join(_modes(rules))
            )
        yield from _among(f"{key}.bands", category.bands, rules.bands)
        yield from _among(f"{key}.otherwise", filter(None, [category.otherwise]), ids)
        yield from _among(f"{key}.merges", category.merges, ids)
        if (category.club_stations or category.licence_class) and not category.otherwise:
            yield message("inconsistent.otherwise", key=key)
    if rules.clubs:
        yield from _among("clubs.reference_category", filter(None, [rules.clubs.reference_category]), ids)
        if rules.clubs.single_mode != "percent" and not rules.clubs.reference_category:
            yield message("inconsistent.reference_category", choices=", ".join(ids))


def _scoring(rules: Rules) -> Iterator[Message]:
    yield from _among("points.by_band", rules.points.by_band, BANDS)
    yield from _among("review.max_km", rules.review.max_km, BANDS)
    kinds = {f"multiplier[{number}]": each.kind for number, each in enumerate(rules.multiplier_list, 1)}
    for key, kind in {"multipliers": rules.multipliers.kind, **kinds}.items():
        yield from _needs_field(rules, f"{key}.kind: {kind!r}", FIELD_OF_MULTIPLIER.get(kind))
    short_form = rules.multipliers
    if rules.multiplier_list and short_form != Multipliers() and short_form.kind == "none" and not short_form.stations:
        yield message("inconsistent.multipliers_kind")
    if rules.points.per_km:
        yield from _needs_field(rules, "points.per_km", "locator")
    for number, case in enumerate(rules.points.cases, 1):
        if case.per_km:
            yield from _needs_field(rules, f"points.case[{number}].per_km", "locator")
        if case.when == Condition() and number < len(rules.points.cases):
            yield message("inconsistent.case_order", number=number)
    if rules.awards.basis == "season" and not rules.season:
        yield message("inconsistent.season")


def _conditions(rules: Rules) -> Iterator[Message]:
    for key, condition in conditions_by_key(rules).items():
        if key.startswith("eligible") and condition == Condition():
            yield message("inconsistent.empty", key=key)
        yield from _among(f"{key}.bands", condition.bands, rules.bands)
        yield from _among(f"{key}.modes", condition.modes, _modes(rules))
        if condition.max_km:
            yield from _needs_field(rules, f"{key}.max_km", "locator")
        for name in condition.__struct_fields__:
            if name.startswith(("my_", "their_")) and (items := getattr(condition, name)):
                yield from _station_key(rules, f"{key}.{name}", name, items)


def _station_key(rules: Rules, key: str, name: str, items: tuple[str, ...]) -> Iterator[Message]:
    """Checks one list of a condition. Its countries can be checked only against the country file."""
    side, what = name.split("_")
    listed = items[1:] if items[0] == "not" else items
    if not listed or "not" in listed:
        yield message("inconsistent.not_first", key=key)
    words = {"country": ["home"], "code": ["listed"]}.get(what, [])
    words += ["same", "other"] if side == "their" and what != "call" else []
    for word in listed:
        if word in CONDITION_WORDS and word not in words:
            yield message("inconsistent.word", key=key, word=word)
    values = [each for each in listed if each not in words]
    if what == "call":
        yield from _calls(key, values)
    elif what == "continent":
        yield from _among(key, values, (*_CONTINENTS, *words))
    elif what == "code":
        yield from _needs_field(rules, key, "code")
        field = rules.exchange[rules.field_index("code") or 0]
        if field.codes:
            yield from _among(key, values, (*field.codes, *field.abroad_codes, *words))
        elif "listed" in listed:
            yield message("inconsistent.listed", key=key)
