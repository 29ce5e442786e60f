"""A log that comes when the results are out is told truly what becomes of it."""

import pytest

from tests.robot.logs import VHF, VHF_MONDAY, edi
from tests.support.club import (
    CLAIMED,
    answer,
)

pytestmark = pytest.mark.usefixtures("no_site")


def test_nobody_is_asked_to_send_again_what_would_be_ignored(club):
    club.send_log()
    club.tick(CLAIMED)
    club.send_log("YU1CD", CLAIMED, subject="log")
    words = answer(club, CLAIMED).words
    assert ("no longer used" in words, "What to send" in words) == (True, False)


def test_a_check_log_after_the_official_results_is_told_that_it_changes_nothing(club):
    club.configure([VHF])
    club.mail("YU1AB SOA", {"a.edi": edi()}, VHF_MONDAY)
    club.tick("2012-03-14T10:00+01:00")
    club.tick("2012-04-01T10:00+02:00")
    club.mail("YU1CD SOA", {"a.edi": edi("YU1CD")}, "2012-04-02T10:00+02:00", sender="yu1cd@example.org")
    assert "does not change them" in answer(club, "2012-04-02T10:00+02:00").words
    assert list(club.entries()) == ["YU1AB"]
