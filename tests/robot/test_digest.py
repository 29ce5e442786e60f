from collections import Counter
from datetime import timedelta

import pytest

from tests.support.club import MANAGER, SATURDAY, SUNDAY, at, cabrillo, simulated

pytestmark = pytest.mark.usefixtures("no_site")


def digests(sent):
    return [each for each in sent if each.kind == "digest"]


def test_what_needs_a_person_comes_first_then_totals_missing_logs_dates_and_last_the_logs(club):
    month = simulated(stations=16)
    absent = month.logs.pop()
    club.send_all(month)
    club.send_log("YU9AA", subject="never corrected")
    club.send_log("YU9BB", subject="corrected")
    club.send_log("YU9BB")
    club.send_log("YU9CC", text="My antenna fell down in the second period.")
    (digest,) = digests(club.tick(SUNDAY))
    assert digest.to == MANAGER
    parts = [
        "YU9AA (3 QSOs): only the subject",
        "antenna fell down",
        "Logs in all",
        f"{absent.call} (",
        "2017-03-13 24:00",
        "2017-04-14",
        "New logs",
    ]
    places = [digest.words.index(part) for part in parts]
    assert places == sorted(places)
    assert digest.words.count("only the subject") == 1


def test_a_quiet_night_sends_nothing_but_a_weekly_sign_of_life(club):
    first = at("2017-03-20T12:00+01:00")
    nights = [day for day in range(16) if digests(club.tick(first + timedelta(days=day)))]
    assert nights == [7, 14]


def test_a_matter_that_was_told_is_no_reason_for_another_digest(club):
    club.send_log(subject="log")
    assert digests(club.tick(SATURDAY)) == []
    assert len(digests(club.tick(SUNDAY))) == 1
    assert digests(club.tick("2017-03-13T10:00+01:00")) == []


@pytest.mark.parametrize("saturday", ["2017-03-25T12:00+01:00", "2017-10-28T12:00+02:00"])
def test_once_a_night_when_the_clocks_change(club, saturday):
    """02:30 does not happen on the one night, and happens twice on the other."""
    club.configure(manager='digest_time = "02:30"')
    sent = Counter()
    for half_hours in (0, *range(24, 37), *range(72, 82)):
        now = at(saturday) + timedelta(minutes=30 * half_hours)
        club.send_log(f"YU{half_hours}AB", now - timedelta(minutes=1))
        sent[half_hours // 48] += len(digests(club.tick(now)))
    assert sent == {0: 1, 1: 1}


def test_a_digest_caught_up_on_in_the_evening_is_that_night_s(club):
    club.send_log()
    assert len(digests(club.tick("2017-03-12T23:00+01:00"))) == 1
    club.send_log("YU1CD", "2017-03-12T23:30+01:00", cabrillo("YU1CD"))
    assert digests(club.tick("2017-03-13T04:00+01:00")) == []
    assert "YU1CD" in digests(club.tick("2017-03-14T04:00+01:00"))[0].text


def test_the_digest_is_in_the_club_s_language(club):
    club.configure(language="sr")
    club.send_log(subject="log")
    assert "1 odbijen dnevnik bez ispravke" in digests(club.tick(SUNDAY))[0].text
