"""The expected days come from Sakamoto's formula and the EU's summer-time rule, not from the calendar code."""

from datetime import UTC, date, datetime, timedelta

import pytest

from scoring.rules.calendar import edition_dates, next_date
from scoring.rules.edition import Edition, next_edition
from scoring.rules.loader import load_rules

YEARS = range(1997, 2101)
SUNDAY, FRIDAY, SATURDAY = 0, 5, 6
MARATON, SUMADIJA, VIDOVDAN, OKTOBARSKO, MARTOVSKO = map(
    load_rules, ("yu-kt-maraton", "sumadija-kup", "vidovdan", "oktobarsko-uhf", "martovsko-vhf")
)


def on_or_after(year, month, day, weekday):
    y = year - (month < 3)
    its_weekday = (y + y // 4 - y // 100 + y // 400 + int("032503514624"[month - 1]) + day) % 7
    return date(year, month, day + (weekday - its_weekday) % 7)


def utc(day, hours, days_later=0):
    return datetime(day.year, day.month, day.day, tzinfo=UTC) + timedelta(days=days_later, hours=hours)


def evening(day, hours, days_later=0):
    """An afternoon or evening hour by the clock in Belgrade."""
    day += timedelta(days=days_later)
    summer = on_or_after(day.year, 3, 25, SUNDAY) <= day < on_or_after(day.year, 10, 25, SUNDAY)
    return utc(day, hours - 1 - summer)


def at(text):
    return datetime.fromisoformat(f"{text}Z")


def held(rules, day):
    return Edition(rules, date.fromisoformat(day))


def times(rules, year):
    editions = (Edition(rules, day) for day in edition_dates(rules, year))
    return [(each.start, each.end, each.deadline) for each in editions]


def days(rules, year):
    return [f"{day:%m-%d}" for day in edition_dates(rules, year)]


def test_maraton_over_a_century():
    for year in YEARS:
        fridays = [on_or_after(year, month, 8, FRIDAY) for month in range(1, 13)]
        assert times(MARATON, year) == [(utc(day, 17), utc(day, 18), evening(day, 24, 3)) for day in fridays]


def test_sumadija_over_a_century():
    for year in YEARS:
        day = on_or_after(year, 12, 15, FRIDAY)
        assert times(SUMADIJA, year) == [(utc(day, 18), utc(day, 19), utc(day, 23, 10))] * (year % 2)


def test_vidovdan_over_a_century():
    for year in YEARS:
        day = date(year, 6, 28)
        assert times(VIDOVDAN, year) == [(utc(day, 17.5), utc(day, 19), utc(date(year, 7, 7), 22))]


def test_the_weekend_contests_over_a_century():
    for year in YEARS:
        march, october = (on_or_after(year, month, 1, SATURDAY) for month in (3, 10))
        assert times(MARTOVSKO, year) == [(utc(march, 14), utc(march, 14, 1), evening(march, 24, 8))]
        assert times(OKTOBARSKO, year) == [(utc(october, 14), utc(october, 14, 1), utc(october, 22, 8))]


def test_the_dates_that_the_organisers_give():
    assert days(SUMADIJA, 2011) + days(MARTOVSKO, 2012) + days(OKTOBARSKO, 2012) == ["12-16", "03-03", "10-06"]


@pytest.mark.parametrize(
    ("rules", "day", "start", "deadline"),
    [
        (MARATON, "2027-03-26", "2027-03-26T17:00", "2027-03-29T22:00"),  # summer time begins in between
        (MARATON, "2027-10-29", "2027-10-29T17:00", "2027-11-01T23:00"),  # and ends
        (MARATON, "2027-03-15", "2027-03-15T17:00", "2027-03-22T23:00"),  # held on a Monday
        (SUMADIJA, "2027-03-28", "2027-03-28T17:00", "2027-04-07T22:00"),  # on the very day
        (SUMADIJA, "2027-10-31", "2027-10-31T18:00", "2027-11-10T23:00"),
        (OKTOBARSKO, "2027-10-23", "2027-10-23T14:00", "2027-10-31T22:00"),  # stays at its hour in UTC
        (MARTOVSKO, "2016-05-07", "2016-05-07T14:00", "2016-05-15T22:00"),
        (VIDOVDAN, "2027-06-20", "2027-06-20T17:30", "2027-07-07T22:00"),
        (VIDOVDAN, "2027-07-02", "2027-07-02T17:30", "2027-07-10T22:00"),  # 8 days are later than 7 July
        (VIDOVDAN, "2027-07-10", "2027-07-10T17:30", "2027-07-18T22:00"),  # not next year's 7 July
        (VIDOVDAN, "2027-02-01", "2027-02-01T18:30", "2027-02-09T23:00"),  # nor one that is months away
    ],
)
def test_an_edition_off_the_calendar(rules, day, start, deadline):
    edition = held(rules, day)
    assert (edition.start, edition.deadline) == (at(start), at(deadline))


@pytest.mark.parametrize(
    ("deadline", "count", "expected"),
    [
        ("2027-03-15T23:00", 0, "2027-03-15T23:00"),
        ("2027-03-15T23:00", 1, "2027-03-16T23:00"),  # 24:00 belongs to the day that it ends
        ("2027-03-15T23:01", 1, "2027-03-17T23:00"),
        ("2027-03-15T11:00", 0, "2027-03-15T11:00"),
        ("2027-03-15T11:00", 2, "2027-03-17T23:00"),
        ("2027-03-26T23:00", 2, "2027-03-28T22:00"),
        ("2027-10-29T22:00", 2, "2027-10-31T23:00"),
    ],
)
def test_days_after_a_deadline_end_at_local_midnight(deadline, count, expected):
    assert held(MARATON, "2027-03-12").days_after_deadline(at(deadline), count) == at(expected)


@pytest.mark.parametrize(
    ("rules", "day", "expected"),
    [
        (MARATON, "2027-01-08", ["2027-01-16T23:00", "2027-01-20T23:00", "2027-12-30T23:00"]),
        (MARATON, "2027-12-10", ["2027-12-18T23:00", "2027-12-22T23:00", "2027-12-30T23:00"]),
        (MARATON, "2027-12-31", ["2028-01-08T23:00", "2028-01-12T23:00", "2028-01-20T23:00"]),  # 21 days late
        (SUMADIJA, "2025-12-19", ["2026-01-13T23:00", "2026-02-28T23:00"]),
        (SUMADIJA, "2027-12-17", ["2028-01-11T23:00", "2028-02-29T23:00"]),
        (SUMADIJA, "2028-01-07", ["2028-02-01T23:00", "2028-02-29T23:00"]),
        (OKTOBARSKO, "2012-10-06", ["2013-02-28T23:00"]),
        (VIDOVDAN, "2027-06-28", ["2027-08-27T22:00"]),
        (MARTOVSKO, "2012-03-03", ["2012-04-03T22:00", "2012-04-20T22:00"]),
        (MARTOVSKO, "2016-05-07", ["2016-06-07T22:00", "2016-06-22T22:00"]),  # 63 days late, and not next April
    ],
)
def test_promises(rules, day, expected):
    edition = held(rules, day)
    assert [edition.promised(each, edition.deadline) for each in rules.timeline.promises] == [*map(at, expected)]


def test_a_promise_counts_from_an_extended_deadline():
    claimed = MARATON.timeline.promises[0]
    assert held(MARATON, "2027-01-08").promised(claimed, at("2027-01-14T23:00")) == at("2027-01-19T23:00")


@pytest.mark.parametrize("day", ["2027-12-17", "2027-11-26", "2028-01-07"])
def test_official_results_wait_for_february(day):
    assert held(SUMADIJA, day).official_not_before() == at("2028-01-31T23:00")


@pytest.mark.parametrize(
    ("rules", "day"), [(SUMADIJA, "2028-02-04"), (SUMADIJA, "2028-07-07"), (MARATON, "2028-01-14")]
)
def test_official_results_do_not_wait_for_a_distant_february(rules, day):
    edition = held(rules, day)
    assert edition.official_not_before() == edition.end


@pytest.mark.parametrize(
    ("base", "calendar", "year", "expected"),
    [
        ("vidovdan", "dates = [2027-06-26]", 2027, ["06-26"]),
        ("vidovdan", "dates = [2027-06-26]", 2028, ["06-28"]),
        ("vidovdan", "dates = [2027-07-03]", 2027, ["07-03"]),
        ("vidovdan", "dates = [2027-06-28, 2027-09-04]", 2027, ["06-28", "09-04"]),
        ("vidovdan", "cancelled = [2027-06-28]", 2027, []),
        ("vidovdan", "dates = [2027-06-26]\ncancelled = [2027-06-26]", 2027, []),
        ("vidovdan", "dates = [2027-06-26]\ncancelled = [2027-06-28]", 2027, ["06-26"]),
        ("vidovdan", "months = [2]\nday = 31", 2028, ["02-29"]),
        ("vidovdan", 'weekday = "sunday"\nweek = -1', 2027, ["06-27"]),
        ("vidovdan", "months = []\ndates = [2027-05-01]", 2027, ["05-01"]),
        ("sumadija-kup", "dates = [2028-01-07]", 2027, []),
        ("sumadija-kup", "dates = [2028-01-07]", 2028, ["01-07"]),
        ("sumadija-kup", "dates = [2026-12-11]", 2025, ["12-19"]),  # an extra year displaces neither neighbour
        ("sumadija-kup", "dates = [2026-12-28]", 2027, ["12-17"]),
        ("sumadija-kup", 'years = "even"', 2026, ["12-18"]),
        ("yu-kt-maraton", "months = [3, 4]\ndates = [2027-03-28]", 2027, ["03-28", "04-09"]),  # though 04-09 is nearer
        ("yu-kt-maraton", "months = [3, 3]\nday = 15", 2027, ["03-15"]),
        ("martovsko-vhf", "months = [7]\nweek = -1", 2027, ["07-24"]),  # the 31st has its Sunday in August
        ("martovsko-vhf", 'months = [8]\nweekday = "sunday"', 2027, ["08-08"]),
    ],
)
def test_a_managers_calendar(extend, base, calendar, year, expected):
    assert days(extend(base, f"[calendar]\n{calendar}"), year) == expected


def test_the_next_date(extend):
    first = date(2026, 12, 11)
    assert next_date(MARATON, first) == first
    assert next_date(SUMADIJA, date(2025, 12, 20)) == date(2027, 12, 17)
    once = extend("vidovdan", "[calendar]\nmonths = []\ndates = [2040-05-01]")
    assert (next_date(once, first), next_date(once, date(2040, 5, 2))) == (date(2040, 5, 1), None)


def test_the_next_edition_is_the_one_on_the_air():
    assert next_edition(MARTOVSKO, at("2027-03-07T13:59")).date == date(2027, 3, 6)
    assert next_edition(MARTOVSKO, at("2027-03-07T14:00")).date == date(2028, 3, 4)


def test_a_rules_file_takes_a_date_as_people_write_it(tmp_path):
    path = tmp_path / "moved.toml"
    path.write_text('extends = "vidovdan"\ncalendar.dates = [27. 6. 2027., 1.7.2028]')
    assert list(map(str, load_rules(path).calendar.dates)) == ["2027-06-27", "2028-07-01"]
