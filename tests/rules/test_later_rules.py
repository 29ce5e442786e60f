"""One contest, with other rules from some day on."""

from datetime import date

from robot.club.config import load_config
from tests.support.club import SUNDAY, cabrillo

LATER = 'later = [{ from = "1.10.2017.", rules = "autumn.toml" }]'
AUTUMN = """extends = "yu-kt-maraton"
[calendar]
week = 3
[period.CW]
start = "16:00"
end = "16:30"
"""


def with_autumn(club, **changes):
    (club.folder / "autumn.toml").write_text(AUTUMN)
    club.configure(**changes or {"end": LATER})


def test_the_calendar_and_the_commands_go_by_the_editions_date(club):
    with_autumn(club)
    editions = [each for each in club.json("contests", "--year", 2017) if each["contest"] == "yu-kt-maraton"]
    assert [each["start"][5:16] for each in editions[8:10]] == ["09-08T17:00", "10-20T16:00"]
    assert len(editions) == 12
    for day, start, in_time in (("2017-09-08", "17:00", True), ("2017-10-20", "16:00", False)):
        assert club.json("rules", "yu-kt-maraton", "--date", day)["rules"]["period"][0]["start"] == start
        (club.folder / "a.log").write_bytes(cabrillo(day=day))
        said = club.run("check", club.folder / "a.log", "--contest", "yu-kt-maraton", "--date", day, status=None).output
        assert ("local time" not in said) == in_time, said


def test_two_built_in_contests_can_be_one(club):
    club.configure(["vidovdan"], end='later = [{ from = 2019-01-01, rules = "vidovdan-2019" }]')
    config = load_config(club.config)
    contest = config.find_contest("vidovdan-2019")
    assert (list(config.contests), contest.dates(2018), contest.dates(2019)) == (
        ["vidovdan"],
        [date(2018, 6, 28)],
        [date(2019, 6, 21)],
    )
    assert (contest.next_date(date(2018, 7, 1)), contest.next_date(date(2019, 7, 1))) == (date(2019, 6, 21), None)
    assert [len(contest.edition(date(year, 6, 21)).rules.categories) for year in (2018, 2019)] == [4, 3]


def test_a_mistake_in_later_rules_names_its_key(club):
    club.configure(end=LATER)
    assert "contest[1].later[1]: 'autumn.toml' is neither" in club.run("status", status=2).output


def test_a_contest_that_is_no_longer_named_is_reported_with_the_cure(club):
    club.send_log()
    club.tick(SUNDAY)
    with_autumn(club, contests=["autumn.toml"])
    assert "no longer names that contest" in " ".join(club.run("doctor", status=1).output.split())
    with_autumn(club)
    assert "no longer names" not in club.run("doctor", status=None).output
