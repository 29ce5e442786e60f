"""A log goes to the edition that its dates mean, and wrong dates lose no log."""

import shlex

import pytest

from tests.support.club import (
    CLOSED,
    MANAGER,
    SATURDAY,
    SUNDAY,
    answer,
    cabrillo,
    to_entrants,
)

pytestmark = pytest.mark.usefixtures("no_site")


@pytest.mark.parametrize("arrived", [SATURDAY, CLOSED])
def test_a_log_of_the_whole_year_is_for_its_latest_edition(club, arrived):
    """February and fifty other days each have more QSOs than March."""
    days = ["2017-02-10", *(f"2016-{month:02}-{day}" for month in range(1, 11) for day in range(20, 25))]
    logs = (cabrillo(day=day, worked=["YU1CD", "YU7EF", "YT2GH", "YU1IJ"]).decode() for day in days)
    earlier = "".join(line for log in logs for line in log.splitlines(True) if line.startswith("QSO"))
    club.send_log(data=cabrillo(extra=earlier), arrived=arrived)
    assert "YU KT Maraton, 2017-03-10" in answer(club, arrived).words


def test_a_log_with_last_month_s_dates_is_put_before_the_manager_until_the_right_one_comes(club):
    club.send_log(data=cabrillo(day="2017-02-10"))
    club.tick(SUNDAY)
    (matter,) = club.matters(SUNDAY)
    assert "has sent none for that day" in matter["text"]
    club.send_log(arrived=SUNDAY)
    club.tick(SUNDAY)
    assert club.matters(SUNDAY) == []


def test_a_refused_correction_says_which_log_stands_but_not_to_a_stranger(club):
    club.send_log()
    club.send_log(data=cabrillo(day="2017-03-09"))
    club.send_log(subject="log", data=cabrillo(worked=["YU1CD"]), sender="stranger@example.org")
    sent = club.tick(SUNDAY)
    _, own, strange = to_entrants(sent)
    assert "(receipt 1) still stands" in own.words
    assert "stands" not in strange.words
    (digest,) = (each for each in sent if each.to == MANAGER)
    assert "not from the address known for this call, yu1ab@example.org" in digest.words


def test_a_log_of_other_dates_is_accepted_only_with_a_shift_and_never_over_a_good_one(club):
    club.send_log()
    club.send_log(data=cabrillo(day="2017-03-09"))
    club.send_log("YU1ZZ", data=cabrillo("YU1ZZ", day="2017-03-09"))
    club.tick(CLOSED)
    alone, beside_good = (matter["commands"] for matter in club.matters(CLOSED))
    assert [shlex.split(command)[3] for command in beside_good] == ["export", "dismiss"]
    club.run(*shlex.split(alone[0])[3:])
    assert {qso["verdict"] for qso in club.entries()["YU1ZZ"]["qsos"]} == {"unverified"}
