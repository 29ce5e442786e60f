"""The mistakes in a rules file that its types alone do not catch."""

import re
from collections.abc import Collection, Iterable, Iterator
from datetime import date
from itertools import combinations
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError

from scoring.radio.bands import BANDS, band_of
from scoring.radio.calls import is_call
from scoring.rules.edition import Edition
from scoring.rules.long_forms import conditions_by_key
from scoring.rules.schema import CHECKLOG, CONDITION_WORDS, FIELD_OF_MULTIPLIER, Condition, Multipliers, Rules

_CONTINENTS = ("AF", "AN", "AS", "EU", "NA", "OC", "SA")
_YEARS = range(1980, 2200)
# Periods by the local clock and by UTC can meet in one season only.
_WINTER_AND_SUMMER = (date(2001, 1, 15), date(2001, 7, 15))


def inconsistencies(rules: Rules) -> Iterator[str]:
    """Yields a message for each mistake. Take only the first: each check relies on those before it."""
    for check in (_basics, _calendar, _timeline, _periods, _overlaps, _exchange, _categories, _scoring, _conditions):
        yield from check(rules)


def _among(key: str, values: Iterable[str], choices: Collection[str]) -> Iterator[str]:
    for value in values:
        if value not in choices:
            yield f"{key}: {value!r} is not known. The choices: {', '.join(choices)}."


def _calls(key: str, calls: Iterable[str]) -> Iterator[str]:
    for call in calls:
        if not is_call(call) or "/" in call:
            yield f"{key}: {call!r} is no call. Write it in capitals, with no added prefix or suffix."


def _needs_field(rules: Rules, what: str, kind: str | None) -> Iterator[str]:
    if kind and rules.field_index(kind) is None:
        yield f'{what} needs an [[exchange]] with kind = "{kind}".'


def _time(key: str, value: str) -> Iterator[str]:
    if not re.fullmatch(r"([01][0-9]|2[0-3]):[0-5][0-9]|24:00", value):
        yield f'{key}: {value!r} is no time. Write it as "17:00", from "00:00" to "24:00".'


def _day_of_year(key: str, value: str) -> Iterator[str]:
    try:
        date(2000, *map(int, re.findall(r"^([0-9]{2})-([0-9]{2})$", value or "01-01")[0]))
    except (ValueError, IndexError):
        yield f'{key}: {value!r} is no day. Write the month and the day, as "07-28".'


def _basics(rules: Rules) -> Iterator[str]:
    if not re.fullmatch(r"\w[\w. -]*", rules.id):
        yield f"id: {rules.id!r} cannot name a folder. Use letters, digits and hyphens, here or in the file's name."
    required = {"bands": rules.bands, "period": rules.periods, "exchange": rules.exchange, "category": rules.categories}
    for key, value in (required | {"name": rules.name, "logs.formats": rules.logs.formats}).items():
        if not value:
            yield f"{key} is empty. Fill it in."
    yield from _among("bands", rules.bands, BANDS)
    if not rules.home_prefixes or not all(re.fullmatch("[A-Z0-9]+", each) for each in rules.home_prefixes):
        yield 'home_prefixes must list the prefixes of the contest\'s own country, as ["YU", "YT"].'
    if rules.logs.formats == ("edi",) and len(rules.bands) > 1 and not rules.logs.per_band:
        yield "logs.per_band must be true: an EDI log holds one band, and would replace the sender's other bands."
    try:
        ZoneInfo(rules.time_zone)
    except (ZoneInfoNotFoundError, ValueError, OSError):
        yield f'time_zone: {rules.time_zone!r} is not known. Use a name such as "Europe/Belgrade".'
    yield from _calls("conditions.compulsory_station", filter(None, [rules.conditions.compulsory_station]))
    yield from _calls("multipliers.stations", filter(None, rules.multipliers.stations))
    yield from _among("source.not_seen", rules.source.not_seen, ("sr", "en"))
    yield from _among("source.left_out", rules.source.left_out, ("sr", "en"))


def _calendar(rules: Rules) -> Iterator[str]:
    calendar = rules.calendar
    if bool(calendar.months) != bool(calendar.weekday or calendar.day):
        yield "calendar: give months together with weekday (and week) or with day."
    if calendar.weekday and calendar.day:
        yield "calendar: weekday and day are set together. Keep only one of them."
    for key, days in (("dates", calendar.dates), ("cancelled", calendar.cancelled)):
        for day in days:
            if day.year not in _YEARS:
                yield f"calendar.{key}: {day} is not between {_YEARS[0]} and {_YEARS[-1]}. Check the year."


def _timeline(rules: Rules) -> Iterator[str]:
    yield from _time("deadline.time", rules.deadline.time)
    yield from _day_of_year("deadline.date", rules.deadline.date)
    yield from _day_of_year("timeline.official_not_before", rules.timeline.official_not_before)
    for number, promise in enumerate(rules.timeline.promises, 1):
        yield from _day_of_year(f"timeline.promises[{number}].by", promise.by)
        if promise.by and promise.days:
            yield f"timeline.promises[{number}]: days and by are set together. Keep only one of them."
    if rules.timeline.unofficial_days < rules.timeline.claimed_days:
        yield "timeline.unofficial_days is less than claimed_days. Claimed results come first."


def _periods(rules: Rules) -> Iterator[str]:
    names = [period.name for period in rules.periods]
    for number, period in enumerate(rules.periods, 1):
        key = f"period[{number}]"
        yield from _time(f"{key}.start", period.start)
        yield from _time(f"{key}.end", period.end)
        if (period.end_day, period.end) <= (period.start_day, period.start):
            yield f"{key}.end is not after its start. For a period that ends on the next day, set end_day = 1."
        if period.end[3:] in ("29", "59"):
            after = f"{period.end[:2]}:30" if period.end[3:] == "29" else f"{int(period.end[:2]) + 1:02}:00"
            yield f'{key}.end is the first minute outside the period. For {period.end} to count, write "{after}".'
        if not period.modes:
            yield f"{key}.modes is empty. Give at least one."
        if names.count(period.name) > 1:
            yield f"{key}.name: {period.name!r} is used twice. Give each period its own."
        for low, high in period.segments:
            if low > high or band_of(low) not in rules.bands or band_of(high) != band_of(low):
                yield f"{key}.segments: [{low}, {high}] is within none of the bands. Write [lowest, highest], in kHz."
    yield from _among("conditions.min_qsos", rules.conditions.min_qsos, names)


def _overlaps(rules: Rules) -> Iterator[str]:
    """Finds periods that share a time and a mode, which are all that a QSO finds its period by."""
    for day in (*_WINTER_AND_SUMMER, *(date(2001, month, 15) for each in rules.periods for month in each.months)):
        for one, other in combinations(Edition(rules, day).windows, 2):
            first, second = (rules.periods.index(each.period) + 1 for each in (one, other))
            months = [set(each.period.months) for each in (one, other)]
            is_together = not all(months) or set.intersection(*months)
            shared = [mode for mode in one.period.modes if is_together and mode in other.period.modes]
            if shared and one.start < other.end and other.start < one.end:
                yield (
                    f"period[{second}] overlaps period[{first}], and both allow {shared[0]}. "
                    "Let one start where the other ends, or give them different modes."
                )


def _exchange(rules: Rules) -> Iterator[str]:
    codes = [code for field in rules.exchange for code in (*field.codes, *field.abroad_codes)]
    for number, field in enumerate(rules.exchange, 1):
        key = f"exchange[{number}]"
        if field.kind != "code" and (field.codes or field.aliases):
            yield f'{key}: list, codes and aliases need kind = "code".'
        if field.length == 4 and (field.kind != "locator" or "edi" in rules.logs.formats):
            yield f'{key}.length needs kind = "locator", and logs that are not EDI.'
        if field.optional_abroad and field.sent_by not in ("all", "home"):
            yield f"{key}: optional_abroad and sent_by are set together. Keep only one of them."
        for code in field.codes:
            if not re.fullmatch(r"[^\s,]+", code):
                yield f'{key}.codes: {code!r} is not one word. Write each code in its own quotes: ["BG", "NS"].'
        if field.codes:
            yield from _among(f"{key}.aliases", field.aliases.values(), field.codes + field.abroad_codes)
        if any(each.codes for each in rules.exchange):
            yield from _among(f"{key}.omitted_with", field.omitted_with, codes)


def _modes(rules: Rules) -> list[str]:
    return list(dict.fromkeys(mode for period in rules.periods for mode in period.modes))


def _categories(rules: Rules) -> Iterator[str]:
    ids = [category.id for category in rules.categories]
    for number, category in enumerate(rules.categories, 1):
        key = f"category[{number}]"
        if not re.fullmatch(r"[A-Z0-9]+([-_ ][A-Z0-9]+)*", category.id):
            yield f"{key}.id: {category.id!r} must be capital letters and digits."
        if ids.count(category.id) > 1 or category.id == CHECKLOG:
            yield f"{key}.id: {category.id!r} is taken. Give each category its own; {CHECKLOG} is always there."
        yield from _among(f"{key}.name", category.name, ("sr", "en"))
        if category.modes and set(category.modes).isdisjoint(_modes(rules)):
            yield f"{key}.modes: no period allows {category.modes[0]}. The choices: {', '.join(_modes(rules))}."
        yield from _among(f"{key}.bands", category.bands, rules.bands)
        yield from _among(f"{key}.otherwise", filter(None, [category.otherwise]), ids)
        yield from _among(f"{key}.merges", category.merges, ids)
        if (category.club_stations or category.licence_class) and not category.otherwise:
            yield f"{key}.otherwise is missing. Name the category for those who may not enter this one."
    if rules.clubs:
        yield from _among("clubs.reference_category", filter(None, [rules.clubs.reference_category]), ids)
        if rules.clubs.single_mode != "percent" and not rules.clubs.reference_category:
            yield f"clubs.reference_category is missing. The choices: {', '.join(ids)}."


def _scoring(rules: Rules) -> Iterator[str]:
    yield from _among("points.by_band", rules.points.by_band, BANDS)
    yield from _among("review.max_km", rules.review.max_km, BANDS)
    kinds = {f"multiplier[{number}]": each.kind for number, each in enumerate(rules.multiplier_list, 1)}
    for key, kind in {"multipliers": rules.multipliers.kind, **kinds}.items():
        yield from _needs_field(rules, f"{key}.kind: {kind!r}", FIELD_OF_MULTIPLIER.get(kind))
    short_form = rules.multipliers
    if rules.multiplier_list and short_form != Multipliers() and short_form.kind == "none" and not short_form.stations:
        yield "multipliers: this table has no kind, so it sets nothing. Put its keys into each [[multiplier]]."
    if rules.points.per_km:
        yield from _needs_field(rules, "points.per_km", "locator")
    for number, case in enumerate(rules.points.cases, 1):
        if case.per_km:
            yield from _needs_field(rules, f"points.case[{number}].per_km", "locator")
        if case.when == Condition() and number < len(rules.points.cases):
            yield f"points.case[{number}] has no condition, so the cases after it are never reached. Put it last."
    if rules.awards.basis == "season" and not rules.season:
        yield 'awards.basis: "season" needs a [season] table.'


def _conditions(rules: Rules) -> Iterator[str]:
    for key, condition in conditions_by_key(rules).items():
        if key.startswith("eligible") and condition == Condition():
            yield f"{key} is empty. Fill it in."
        yield from _among(f"{key}.bands", condition.bands, rules.bands)
        yield from _among(f"{key}.modes", condition.modes, _modes(rules))
        if condition.max_km:
            yield from _needs_field(rules, f"{key}.max_km", "locator")
        for name in condition.__struct_fields__:
            if name.startswith(("my_", "their_")) and (items := getattr(condition, name)):
                yield from _station_key(rules, f"{key}.{name}", name, items)


def _station_key(rules: Rules, key: str, name: str, items: tuple[str, ...]) -> Iterator[str]:
    """Checks one list of a condition. Its countries can be checked only against the country file."""
    side, what = name.split("_")
    listed = items[1:] if items[0] == "not" else items
    if not listed or "not" in listed:
        yield f'{key}: "not" comes first, before what it excludes. Write it as ["not", "EU"].'
    words = {"country": ["home"], "code": ["listed"]}.get(what, [])
    words += ["same", "other"] if side == "their" and what != "call" else []
    for word in listed:
        if word in CONDITION_WORDS and word not in words:
            yield f"{key}: {word!r} has no meaning for this key. Compare it with the rules reference."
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
            yield f'{key}: "listed" needs codes or list in the [[exchange]].'
