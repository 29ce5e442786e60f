"""What the contest is, when it is held, and when each step follows."""

from collections.abc import Iterator
from datetime import datetime, timedelta

from robot.reports.plain_rules.voice import Telling, Voice, listed
from scoring.common.log import from_minute
from scoring.rules.edition import DEFAULT_DEADLINE_DAYS, Edition
from scoring.rules.long_forms import needs_countries
from scoring.rules.schema import Calendar, Deadline, Period, Promise, Rules, Source


def contest(rules: Rules, say: Voice) -> Telling:
    """Names the contest, its organiser, its bands, its country and the source of its rules."""
    yield say("name", name=rules.name, id=rules.id)
    if rules.organiser:
        yield say("organiser", organiser=rules.organiser.rstrip("."))
    yield say("bands", bands=say.bands(rules.bands))
    yield say("home", prefixes=listed(rules.home_prefixes), zone=rules.time_zone)
    if needs_countries(rules):
        yield say("needs_countries")
    yield from source(rules, say)


def source(rules: Rules, say: Voice) -> Iterator[str]:
    """Names the edition and the pages, says what was not seen, and asks for a comparison with this year's rules."""
    rule = rules.source
    if rule.edition:
        yield say("source_edition", edition=rule.edition.rstrip("."))
    if rule.pages:
        yield say("source_pages", pages="; ".join(rule.pages))
    if rule.url:
        yield say("source_url", url=rule.url)
    for key, texts in (("not_seen", rule.not_seen), ("left_out", rule.left_out)):
        if texts:
            yield say(f"source_{key}", text=say.in_language(texts))
    if rule != Source():
        yield say("source_compare")


def when(rules: Rules, say: Voice) -> Telling:
    """Describes the calendar and the periods."""
    calendar = rules.calendar
    if calendar.months:
        weekday = calendar.weekday
        day = _nth_weekday(calendar.week, weekday, say) if weekday else say("day_of_month", day=calendar.day)
        yield say("held", day=day, months=_months(calendar, say))
        if calendar.full_weekend and weekday:
            yield say("full_weekend")
        if calendar.years != "all":
            yield say.choice("calendar.years")
    elif not calendar.dates:
        yield say("no_calendar")
    if calendar.dates:
        yield say("moved_dates" if calendar.months else "dates", days=listed(map(say.words.day, calendar.dates)))
    if calendar.cancelled:
        yield say("cancelled", days=listed(map(say.words.day, calendar.cancelled)))
    for period in rules.periods:
        yield _period(period, say)
    yield say("period_ends")


def timeline(rules: Rules, say: Voice) -> Telling:
    """Describes the deadline and the stages after it."""
    rule = rules.timeline
    yield _deadline(rules.deadline, say)
    for key in ("claimed_days", "unofficial_days", "appeal_days"):
        yield say.setting(f"timeline.{key}", say(key, days=getattr(rule, key)))
    if rule.official_not_before:
        text = say("official_not_before", day=say.day_of_year(rule.official_not_before))
        yield say.setting("timeline.official_not_before", text)
    for promise in rule.promises:
        yield _promise(promise, say)


def edition_times(edition: Edition, say: Voice) -> Telling:
    """Gives one edition's exact times, in UTC and in local time."""

    def both(moment: datetime, starts: bool = False) -> str:
        utc, local = (_moment(each, starts, say) for each in (moment, moment.astimezone(edition.zone)))
        return f"{utc} ({local})"

    rule, deadline = edition.rules.timeline, edition.deadline
    for period, start, end in edition.windows:
        yield say("starts_at", name=period.name, moment=both(from_minute(start), starts=True))
        yield say("ends_at", name=period.name, moment=both(from_minute(end)))
    yield say("deadline_at", moment=both(deadline))
    for stage, days in (("claimed", rule.claimed_days), ("unofficial", rule.unofficial_days)):
        yield say("stage_at", stage=say(f"stage_{stage}"), moment=both(edition.days_after_deadline(deadline, days)))
    if (earliest := edition.official_not_before()) > edition.end:
        yield say("official_from", moment=both(earliest, starts=True))
    for promise in rule.promises:
        yield say("promised_at", stage=say(f"stage_{promise.stage}"), moment=both(edition.promised(promise, deadline)))


def _moment(moment: datetime, starts: bool, say: Voice) -> str:
    """Writes a moment with its zone. Midnight is 24:00 of the day before, unless something starts at it."""
    day, time = moment.date(), f"{moment:%H:%M}"
    if time == "00:00" and not starts:
        day, time = day - timedelta(days=1), "24:00"
    return say("moment", day=say.words.day(day), time=time, zone=moment.tzname())


def _nth_weekday(week: int, weekday: str, say: Voice) -> str:
    """Writes "the second Friday". A Serbian ordinal agrees with the gender of its weekday."""
    index = week - 1 if week > 0 else -1
    nth, feminine = (say(name).split()[index] for name in ("ordinals", "ordinals_feminine"))
    return say(f"nth_{weekday}", nth=nth, nth_feminine=feminine)


def _months(calendar: Calendar, say: Voice) -> str:
    months = sorted(set(calendar.months))
    return say("every_month") if len(months) == 12 else say("of_months", months=listed(map(say.month, months)))


def _period(period: Period, say: Voice) -> str:
    start, end = (
        say("later_day", time=time, day=day + 1) if day else time
        for time, day in ((period.start, period.start_day), (period.end, period.end_day))
    )
    clock = say(f"clock_{period.clock}")
    modes = listed(say("cross_mode") if mode == "CROSS" else mode for mode in period.modes)
    text = say("period", name=period.name, start=start, end=end, clock=clock, modes=modes)
    if period.months:
        text += " " + say("period_months", months=listed(map(say.month, period.months)))
    segments = listed(f"{low}-{high}" for low, high in period.segments)
    return f"{text} {say('segments', segments=segments)}" if segments else text


def _deadline(rule: Deadline, say: Voice) -> str:
    days = [] if rule.days_after is None else [say("deadline_days", days=rule.days_after)]
    if rule.weekday:
        days.append(say("deadline_weekday", day=_nth_weekday(1, rule.weekday, say)))
    if rule.date:
        days.append(say("deadline_date", day=say.day_of_year(rule.date)))
    day = say("or").join(days) or say("deadline_days", days=DEFAULT_DEADLINE_DAYS)
    name = "deadline_latest" if len(days) > 1 else "deadline"
    return say(name, day=day, time=rule.time, clock=say(f"clock_{rule.clock}"))


def _promise(promise: Promise, say: Voice) -> str:
    stage = say(f"stage_{promise.stage}")
    if promise.by:
        return say("promise_by", stage=stage, day=say.day_of_year(promise.by))
    return say(f"promise_after_{promise.after}", stage=stage, days=promise.days)
