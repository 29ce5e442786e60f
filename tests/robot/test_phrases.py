"""Nothing that people write releases a log by mistake, and no complaint misses the committee."""

import re
import tomllib
from pathlib import Path

import pytest

from robot.inbox.phrases import read_words
from tests.support.club import IN_WINDOW, MANAGER, SUNDAY, UNOFFICIAL, address, cabrillo, to_entrants

pytestmark = pytest.mark.usefixtures("no_site")

PHRASES = tomllib.loads(Path(__file__).with_name("phrases.toml").read_text("utf-8"))
SIGNING_CALLS = {"YU1AB", "YT2CD", "YU7EF", "DL1ABC", "G4ABC"}
MOST_TAPS = 0.15
"""The share of harmless phrases that may go to the committee, for a word that the robot does not know."""


def understood(text):
    said = read_words(text, SIGNING_CALLS)
    return "yes" if said.is_yes else "no" if said.is_no else "courtesy" if said.is_courtesy else "letter"


@pytest.mark.parametrize("kind", ["yes", "no", "courtesy"])
def test_a_plain_phrase_is_mostly_understood_and_never_taken_for_another(kind):
    others = {text: understood(text) for text in PHRASES[kind] if understood(text) != kind}
    assert {text: taken for text, taken in others.items() if taken != "letter"} == {}
    assert len(others) <= MOST_TAPS * len(PHRASES[kind]), others


def test_no_doubtful_reply_releases_or_refuses_a_log(club):
    club.configure(top="replies_per_sender = 1000")
    club.send_log()
    club.send_log(data=cabrillo(worked=["YU1CD"]), sender="stranger@example.org")
    (question,) = (each for each in club.tick(SUNDAY) if (each.to, each.kind) == (address("YU1AB"), "notice"))
    for text in PHRASES["neither"]:
        club.reply(question, text, SUNDAY)
    sent = club.tick(SUNDAY)
    assert club.statuses() == [("YU1AB", "accepted"), ("YU1AB", "held")]
    assert sum("stays on hold" in each.words for each in to_entrants(sent)) == len(PHRASES["neither"])


def test_every_complaint_is_an_appeal_that_reaches_the_committee_whole(club):
    club.send_log()
    report = to_entrants(club.tick(UNOFFICIAL))[-1]
    for number, text in enumerate(PHRASES["complaint"]):
        club.reply(report, text, IN_WINDOW, sender=f"entrant{number}@example.org")
    sent = club.tick(IN_WINDOW)
    # A digest has room for 30 appeals, and the others move up as those are closed.
    for day in (19, 20, 21):
        (digest,) = (each for each in club.tick(f"2017-03-{day}T10:00+01:00") if each.kind == "digest")
        sent.append(digest)
        for number in re.findall(r"(?m)^logrobot no-appeal (\d+) ", digest.text):
            club.run("answer", number, "--no-appeal", "--now", f"2017-03-{day}T11:00+01:00")
    appellants = {appeal["sender"] for appeal in club.json("appeals")}
    assert [text for at, text in enumerate(PHRASES["complaint"]) if f"entrant{at}@example.org" not in appellants] == []
    told = {word for each in sent if each.to == MANAGER for word in each.text.split()}
    assert [text for text in PHRASES["complaint"] if not told.issuperset(text.split())] == []
