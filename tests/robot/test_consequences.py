"""The committee is told what a decision leads to, and what is left undone."""

import pytest

from tests.support.club import (
    CLOSED,
    IN_WINDOW,
    MANAGER,
    OFFICIAL,
    SATURDAY,
    SUNDAY,
    UNOFFICIAL,
    address,
    cabrillo,
    to_entrants,
)

pytestmark = pytest.mark.usefixtures("no_site")

MEMBER = "member@example.org"
LATER = "2017-03-25T10:00+01:00"


def to(sent, recipient, kind=None):
    return next(each for each in reversed(sent) if each.to == recipient and kind in (None, each.kind))


def with_an_appeal(club):
    """Returns the committee's letter on the appeal of a station that has lost QSOs."""
    club.send_log()
    club.send_log("YU1CD", data=cabrillo("YU1CD", worked=["YU7EF"]))
    club.reply(to(club.tick(UNOFFICIAL), address("YU1AB"), "report"), "YU1CD je dobra veza.", IN_WINDOW)
    return to(club.tick(IN_WINDOW), MANAGER, "letter")


def test_an_appeal_that_is_upheld_with_nothing_restored_says_so_and_offers_the_qso(club):
    club.press(with_an_appeal(club), "upheld", 1, arrived=IN_WINDOW, typed="It counts.")
    answer = to(club.tick(IN_WINDOW), MANAGER, "notice")
    assert "the score is as it was" in answer.words
    assert answer.button("restore", "YU1AB")


def test_the_digest_and_the_answer_say_that_the_last_decision_makes_results_official(club):
    letter = with_an_appeal(club)
    assert "as soon as nothing below is waited for" in to(club.tick(LATER), MANAGER, "digest").words
    assert "the results now become official" in club.run("answer", 1, "--no-appeal", "--preview", "--now", LATER).output
    club.press(letter, "no-appeal", 1, arrived=LATER)
    assert any("the results now become official" in each.words for each in club.tick(LATER) if each.to == MANAGER)


def test_a_decision_on_official_results_is_a_task_until_they_are_scored_again(club):
    club.send_log()
    club.tick(UNOFFICIAL)
    club.tick(OFFICIAL)
    assert club.matters(OFFICIAL) == []
    club.run("decide", "disqualify", "YU1AB", "--reason", "Power", "--now", LATER)
    assert [each["kind"] for each in club.matters(LATER)] == ["outdated"]
    club.press(to(club.tick("2017-03-26T10:00+02:00"), MANAGER, "digest"), "rescore", arrived="2017-03-26T11:00+02:00")
    club.tick("2017-03-26T11:00+02:00")
    assert club.entries()["YU1AB"]["status"] == "disqualified"
    assert club.matters("2017-03-26T11:00+02:00") == []


def test_a_station_is_told_when_a_decision_puts_anothers_log_in_its_place_and_when_that_is_undone(club):
    club.send_log()
    club.tick(SATURDAY)
    club.send_log(data=cabrillo(worked=["YU1XX"]), sender="other@example.org", arrived=SUNDAY)
    digest, now = to(club.tick(SUNDAY), MANAGER, "digest"), SUNDAY
    club.press(digest, "accept", 2, arrived=now)
    sent = club.tick(now)
    told = to(sent, address("YU1AB"))
    assert "Another log of this station stands in its place" in told.words
    assert "other@example.org" not in told.text
    club.press(to(sent, MANAGER, "notice"), "undo", arrived=now)
    assert to(to_entrants(club.tick(now)), address("YU1AB")).words.startswith("Log accepted")
    club.press(digest, "accept", 2, arrived=now)
    assert "has since been undone" in to(club.tick(now), MANAGER).words


def test_advancing_early_says_what_is_cut_short(club):
    club.send_log()
    club.tick(SATURDAY)
    assert "2017-03-13 24:00 CET, is cut short" in club.run("advance", "--preview", "--now", SUNDAY).output
    club.tick(UNOFFICIAL)
    assert "The time for appeals" in club.run("advance", "--preview", "--now", IN_WINDOW).output


def test_resuming_after_the_next_date_says_that_it_moves_on_now(club):
    club.send_log()
    club.tick(CLOSED)
    club.run("hold", "--now", CLOSED)
    assert "it now moves on" in club.run("resume", "--now", IN_WINDOW).output


def test_the_digest_tells_each_member_what_the_others_have_done(club):
    club.configure(manager=f'committee = ["{MEMBER}"]')
    club.send_log()
    club.tick(SATURDAY)
    club.press(to(club.tick(SUNDAY), MEMBER, "digest"), "hold", arrived=SUNDAY)
    club.tick("2017-03-12T10:05+01:00")
    sent = club.tick("2017-03-13T10:00+01:00")
    assert f"{MEMBER}, 2017-03-12 10:05 CET" in to(sent, MANAGER, "digest").words
    assert "other members" not in to(sent, MEMBER, "digest").words
